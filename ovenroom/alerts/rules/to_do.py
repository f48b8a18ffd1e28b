"""What waits for a person: results, calibrations, gaps to confirm and overheated groups."""

from collections import defaultdict
from collections.abc import Iterator

from ovenroom.alerts.alarms import ADVICE, Concern, active, unsettled
from ovenroom.chambers.calibrations import in_force
from ovenroom.errors import listing
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import exposed_groups, open_gaps, running_groups
from ovenroom.store.schema import GroupState
from scheduler.units import DAY

KINDS = ("results", "calibration-due", "calibration-expired", "gap", "overheat")
_CALIBRATION_NOTICE_DAYS = 30


def concerns(ledgers: Ledgers) -> dict[str, Concern]:
    return dict(
        [*_results(ledgers), *_calibrations(ledgers), *_gaps(ledgers), *_overheats(ledgers)]
    )


def _results(ledgers: Ledgers) -> Iterator[tuple[str, Concern]]:
    patience = ledgers.lab.room.file.alerts.results_days * DAY
    late = defaultdict(list)
    for group in running_groups(ledgers.session, GroupState.WITHDRAWN):
        if ledgers.now - (group.withdrawn or 0) >= patience:
            late[group.programme, group.hours, group.cycle].append(group)
    for (programme, hours, cycle), groups in late.items():
        out = min(group.withdrawn or 0 for group in groups)
        lacks = (
            "are not tested and reloaded" if ledgers.spec(groups[0]).cycles else "have no results"
        )
        text = (
            f"{programme.name}: {listing(group.label for group in groups)} came out on "
            f"{ledgers.lab.spoken(out)} and {lacks}."
        )
        yield (
            f"results:{programme.id}:{hours}:{cycle}",
            Concern("results", programme.name, text, out),
        )


def _calibrations(ledgers: Ledgers) -> Iterator[tuple[str, Concern]]:
    lab, now = ledgers.lab, ledgers.now
    for name, row in in_force(ledgers.session, now).items():
        if (
            name in lab.room.owners
            and row.expires
            and row.expires - now <= _CALIBRATION_NOTICE_DAYS * DAY
        ):
            kind = "calibration-expired" if row.expires <= now else "calibration-due"
            text = (
                f"The calibration of {name} (certificate {row.certificate}) is valid until "
                f"{lab.spoken(row.expires)}."
            )
            yield f"{kind}:{row.id}", Concern(kind, name, text, now)


def _gaps(ledgers: Ledgers) -> Iterator[tuple[str, Concern]]:
    lab, found = ledgers.lab, defaultdict(list)
    asked = {alarm.subject for alarm in active(ledgers.session) if alarm.kind == "gap"}
    later = unsettled(ledgers.session).keys() - asked  # One question for a whole power cut.
    for gap in open_gaps(ledgers):
        chamber = lab.room.chambers.get(gap.chamber)
        if chamber and chamber.sensors and gap.finished and gap.chamber not in later:
            found[gap.chamber].append(gap)
    for name, gaps in found.items():
        spans = listing(
            f"from {lab.spoken(gap.start)} to {lab.spoken(gap.end)} "
            f"(counted as {'at temperature' if gap.held else 'cold'})"
            for gap in gaps
        )
        text = (
            f"{name} has no readings {spans}.{ADVICE}import the oven's own log, or use `ovenroom "
            "gaps rule`."
        )
        yield f"gap:{name}:{gaps[-1].start:.0f}", Concern("gap", name, text, gaps[0].start)


def _overheats(ledgers: Ledgers) -> Iterator[tuple[str, Concern]]:
    found = defaultdict(list)
    for group in exposed_groups(ledgers.session):
        if (exposure := ledgers.exposure(group)) and exposure.overheated:
            found[group.programme, group.chamber].append((exposure.overheated, group.label))
    for (programme, chamber), groups in found.items():
        text = (
            f"{programme.name}: {listing(label for _, label in groups)} in {chamber} were over 10 "
            f"K too hot on {ledgers.lab.spoken(min(groups)[0])}.{ADVICE}`ovenroom keep` or "
            "`ovenroom void`."
        )
        concern = Concern("overheat", programme.name, text, min(groups)[0])
        yield f"overheat:{programme.id}:{chamber}", concern
