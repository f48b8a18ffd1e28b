"""What waits for a person: groups that are out, calibrations, gaps and overheated groups."""

from collections import defaultdict
from collections.abc import Iterator

from ovenroom.alerts import history
from ovenroom.alerts.findings import Findings
from ovenroom.alerts.kinds import Concern, Family, Key, Kind
from ovenroom.alerts.rules import qualifications
from ovenroom.chambers.calibrations import in_force
from ovenroom.errors import listing
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import running_groups
from ovenroom.programmes.visits import goes_back_in
from ovenroom.store.schema import GroupState
from scheduler.units import DAY

KINDS = [kind for kind in Kind if kind.family == Family.TO_DO]
_CALIBRATION_NOTICE_DAYS = 30


def concerns(ledgers: Ledgers, findings: Findings) -> list[Concern]:
    return [
        *_left_out(ledgers),
        *_calibrations(ledgers),
        *qualifications.concerns(ledgers),
        *_gaps(ledgers, findings),
        *_overheats(ledgers, findings),
    ]


def _left_out(ledgers: Ledgers) -> Iterator[Concern]:
    """Groups that came out long ago, and wait to be tested or to go back in."""
    patience = ledgers.lab.room.file.alerts.results_days * DAY
    late = defaultdict(list)
    for group in running_groups(ledgers.session, GroupState.WITHDRAWN):
        if group.withdrawn is not None and ledgers.now - group.withdrawn >= patience:
            kind = Kind.RELOAD if goes_back_in(group) else Kind.RESULTS
            alike = kind, group.programme, group.hours, group.cycle
            late[alike].append((group.withdrawn, group.label))
    for (kind, programme, hours, cycle), groups in late.items():
        out = min(groups)[0]
        if kind == Kind.RELOAD:
            lack = f"are tested, but have not gone back in for cycle {cycle + 1}"
        elif programme.spec["cycles"]:
            lack = f"have no results for cycle {cycle}"
        else:
            lack = "have no results"
        text = (
            f"{programme.name}: {listing(label for _, label in groups)} came out on "
            f"{ledgers.lab.spoken(out)} and {lack}."
        )
        key = Key(kind, f"{programme.id}:{hours}:{cycle}")
        yield Concern(key, programme.name, text, out)


def _calibrations(ledgers: Ledgers) -> Iterator[Concern]:
    lab = ledgers.lab
    for sensor, row in in_force(ledgers.session, ledgers.now).items():
        if sensor not in lab.room.owners or row.expires is None:
            continue
        left = row.expires - ledgers.now
        if left <= _CALIBRATION_NOTICE_DAYS * DAY:
            kind = Kind.CALIBRATION_DUE if left > 0 else Kind.CALIBRATION_EXPIRED
            text = (
                f"The calibration of {sensor} (certificate {row.certificate}) is valid until "
                f"{lab.spoken(row.expires)}."
            )
            yield Concern(Key(kind, str(row.id)), sensor, text)


def _gaps(ledgers: Ledgers, findings: Findings) -> Iterator[Concern]:
    lab = ledgers.lab
    asked = {row.subject for row in history.active(ledgers.session) if row.kind == Kind.GAP.code}
    later = history.unsettled(ledgers.session).keys() - asked  # One question for a whole power cut.
    found = defaultdict(list)
    for gap in findings.gaps:
        chamber = lab.room.chambers.get(gap.chamber)
        # A ledger looks only a day past its withdrawal for the reading that ends a gap.
        is_over = gap.finished or gap.end < ledgers.now - DAY
        if chamber and chamber.sensors and is_over and gap.chamber not in later:
            found[gap.chamber].append(gap)
    for name, gaps in found.items():
        spans = listing(
            f"from {lab.spoken(gap.start)} to {lab.spoken(gap.end)} "
            f"(counted as {'at temperature' if gap.held else 'cold'})"
            for gap in gaps
        )
        text = f"{name} has no readings {spans}."
        yield Concern(Key(Kind.GAP, name), name, text, gaps[0].start, _level(gaps[-1].start))


def _overheats(ledgers: Ledgers, findings: Findings) -> Iterator[Concern]:
    found = defaultdict(list)
    for overheat in findings.overheats:
        found[overheat.programme_id, overheat.programme].append(overheat)
    for (number, name), overheats in found.items():
        times = [one.since for one in overheats]
        chambers = dict.fromkeys(one.chamber for one in overheats)
        text = (
            f"{name}: {listing(one.label for one in overheats)} in {listing(chambers)} were over "
            f"10 K too hot, first on {ledgers.lab.spoken(min(times))}."
        )
        key = Key(Kind.OVERHEAT, str(number))
        yield Concern(key, name, text, min(times), _level(max(times)))


def _level(newest: float) -> int:
    """It rises with each later gap or overheating, and so makes the alarm news again."""
    return int(newest // 60)
