"""What happened in the ovens while a programme's groups were in them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ovenroom.chambers.calibrations import every_calibration
from ovenroom.chambers.caveats import CaveatRecord
from ovenroom.chambers.compliance import compliance_of
from ovenroom.chambers.excursions import excursions_of
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import record_of
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed
from ovenroom.reports.group_tables import gap_table, ledger_table
from ovenroom.reports.oven_tables import calibration_table, compliance_table, excursion_table
from ovenroom.store.schema import AuditRow, CalibrationRow, ExcursionRow, ProgrammeRow
from ovenroom.store.schema.reports import APPROVAL
from scheduler.ledger import CONFIRM_SECONDS, Aim, Unknown, joined
from scheduler.units import HOUR

_MOST_EXCURSIONS = 500


class Use(NamedTuple):
    """A programme's use of a chamber at one band, from the first loading to the last withdrawal."""

    chamber: str
    aim: Aim
    first: float
    last: float


def uses(ledgers: Ledgers, programme: ProgrammeRow) -> list[Use]:
    """The chambers that a programme's groups have been in, the coolest first."""
    loaded = [group for group in programme.groups if group.stays]
    stays = defaultdict(list)
    for group in sorted(loaded, key=lambda group: group.placement.celsius):
        for stay in group.stays:
            stays[stay.chamber, Aim(group.placement.celsius, stay.tolerance)].append(stay)
    found = []
    for (chamber, aim), some in stays.items():
        first = min(stay.loaded for stay in some)
        last = max(stay.withdrawn or ledgers.now for stay in some)
        found.append(Use(chamber, aim, first, last))
    return found


def entries_of(ledgers: Ledgers, programme: ProgrammeRow) -> list[AuditRow]:
    """Its audit entries, less the approvals, which tell of reports and not of the test."""
    return [entry for entry in record_of(ledgers.session, programme) if entry.action != APPROVAL]


def sensors_during(ledgers: Ledgers, use: Use) -> list[str]:
    sources = ledgers.history.sources.get(use.chamber, ())
    return sorted(
        {
            one.name
            for one in sources
            if one.first < use.last and (one.last or use.last) >= use.first
        }
    )


def excursions_during(ledgers: Ledgers, used: list[Use]) -> list[ExcursionRow]:
    """The excursions of these chambers while they were in use."""
    found = {
        (row.start, row.chamber, row.kind): row  # Two uses of a chamber may share one.
        for use in used
        for row in excursions_of(ledgers, use.chamber, use.first, use.last)
    }
    return [found[key] for key in sorted(found)]


def calibrations_during(ledgers: Ledgers, used: list[Use]) -> list[CalibrationRow]:
    """Each sensor's calibration at the first loading, and those that followed during the use."""
    rows = every_calibration(ledgers.session)
    found: set[CalibrationRow] = set()
    for use in used:
        own = [row for row in rows if row.chamber == use.chamber and row.start < use.last]
        newest_at_first = {row.sensor: row for row in own if row.start <= use.first}
        found.update(newest_at_first.values())
        found.update(row for row in own if row.start > use.first)
    return [row for row in rows if row in found]


def calibration_blocks(ledgers: Ledgers, used: list[Use]) -> list[Block]:
    calibrations = calibrations_during(ledgers, used)
    if not calibrations:
        return [Text("No calibration is on record.")]
    return [Heading("Calibration of the sensors", 3), calibration_table(ledgers.lab, calibrations)]


def calibration_doubts(ledgers: Ledgers, used: list[Use]) -> list[str]:
    return list(_uncalibrated(ledgers, used, calibrations_during(ledgers, used)))


def oven_record(ledgers: Ledgers, used: list[Use]) -> Table:
    """How well each chamber kept to its band while it was in use."""
    return compliance_table(
        [compliance_of(ledgers, use.chamber, use.first, use.last, use.aim) for use in used]
    )


def oven_blocks(ledgers: Ledgers, programme: ProgrammeRow, graph: list[Block]) -> list[Block]:
    """The report's annex on the ovens. `graph` goes beneath its first table."""
    used = uses(ledgers, programme)
    if not used:
        return []
    bands = ", ".join(sorted({f"± {use.aim.tolerance:g} K" for use in used}))
    note = (
        f"Temperatures are in °C, after correction. The bands ({bands}) are the laboratory's own."
    )
    blocks: list[Block] = [
        Text(note, "note"),
        oven_record(ledgers, used),
        *graph,
        *_excursion_blocks(ledgers, used),
    ]
    if gaps := _notable_gaps(ledgers, programme):
        blocks += [Heading("Gaps in the log", 4), gap_table(ledgers, gaps)]
    return blocks


def _excursion_blocks(ledgers: Ledgers, used: list[Use]) -> list[Block]:
    excursions = excursions_during(ledgers, used)
    blocks: list[Block] = [Heading("Excursions", 4)]
    if excursions:
        blocks.append(excursion_table(ledgers.lab, excursions[:_MOST_EXCURSIONS]))
    else:
        blocks.append(Text("None was logged."))
    left_out = len(excursions) - _MOST_EXCURSIONS
    if left_out > 0:
        blocks.append(Text(f"{left_out} more are in the laboratory's records.", "warning"))
    return blocks


def _notable_gaps(ledgers: Ledgers, programme: ProgrammeRow) -> list[Unknown]:
    """The gaps that are long enough to need confirming, and the cold ones of over a minute."""
    found = []
    for exposure in filter(None, map(ledgers.exposure, programme.groups)):
        for gap in exposure.gaps:
            seconds = gap.end - gap.start
            if seconds > CONFIRM_SECONDS or (not gap.held and seconds > 60):
                found.append(gap)
    return joined(found)


def group_blocks(ledgers: Ledgers, programme: ProgrammeRow) -> list[Block]:
    """The report's annex on each group's ledger and its times in the ovens."""
    together = defaultdict(list)
    for group in programme.groups:
        for stay in group.stays:
            together[stay.loaded, stay.withdrawn or ledgers.now, stay.chamber].append(stay)
    if not together:
        return []
    spoken = ledgers.lab.spoken
    rows = [
        (
            ", ".join(stay.group.label for stay in stays),
            chamber,
            spoken(start),
            spoken(stays[0].withdrawn) or "still in the oven",
            fixed((end - start) / HOUR),
        )
        for (start, end, chamber), stays in sorted(together.items())
    ]
    note = (
        "Hours below the band are made up by ageing for longer. The equivalent temperature is the "
        "steady one that ages a group as much in its planned time, by an assumed halving interval. "
        "The figures that a result uses are in annex A."
    )
    return [
        Text(note, "note"),
        ledger_table(ledgers, programme.groups),
        Heading("Loading and withdrawal", 4),
        Table(("Groups", "Chamber", "Loaded", "Withdrawn", ">Hours"), rows),
    ]


def caveats(ledgers: Ledgers, used: list[Use]) -> Iterator[str]:
    """Sentences on what the readings could not vouch for while groups were inside."""
    record = CaveatRecord(ledgers.lab.room, ledgers.session)
    sensors: dict[str, list[str]] = defaultdict(list)
    for use in used:
        for sensor in _polled_sensors(ledgers, use):
            for period in record.periods(sensor):
                if not period.overlaps(use.first, use.last):
                    continue
                when = ""
                if period.start is not None and period.start > use.first:
                    when += f" from {ledgers.lab.spoken(period.start)}"
                if period.end is not None and period.end < use.last:
                    when += f" until {ledgers.lab.spoken(period.end)}"
                sensors[f"{when}: {period.caveat.meaning}."].append(sensor)
    for text, names in sensors.items():
        yield ", ".join(dict.fromkeys(names)) + text


def _polled_sensors(ledgers: Ledgers, use: Use) -> Iterator[str]:
    for source in ledgers.history.sources.get(use.chamber, ()):
        end = source.last or use.last
        if source.import_id is None and source.first <= use.last and end >= use.first:
            yield source.name


def _uncalibrated(ledgers: Ledgers, used: list[Use], rows: list[CalibrationRow]) -> Iterator[str]:
    """Sentences on the sensors that had no valid calibration, for all of their use or for part."""
    never = []
    lapsed = {}
    for use in used:
        sources = ledgers.history.sources.get(use.chamber, ())
        sensors = {source.name for source in sources if source.first < use.last}
        for sensor in sorted(sensors) or [use.chamber]:
            own = [row for row in rows if row.sensor == sensor]
            valid_until = _valid_until(own, use)
            if not own:
                never.append(sensor)
            elif valid_until < use.last:
                lapsed[sensor] = valid_until
    if never:
        yield f"No calibration is on record for {', '.join(dict.fromkeys(never))}."
    for sensor, since in lapsed.items():
        yield f"{sensor} was without a valid calibration on {ledgers.lab.spoken(since)}."


def _valid_until(calibrations: list[CalibrationRow], use: Use) -> float:
    """How far one sensor's calibrations reach from the first loading, without a break."""
    reached = use.first
    for row in calibrations:
        if row.start <= reached:
            reached = max(reached, row.expires or use.last)
    return reached
