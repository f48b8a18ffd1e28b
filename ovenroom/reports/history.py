"""What happened in the ovens while a programme's groups were in them."""

from collections import defaultdict
from collections.abc import Iterator

from sqlalchemy import select

from ovenroom.chambers.calibrations import every_calibration
from ovenroom.chambers.caveats import CaveatRecord
from ovenroom.chambers.compliance import compliance_of
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed
from ovenroom.reports.group_tables import gap_table, ledger_table
from ovenroom.reports.oven_tables import calibration_table, compliance_table, excursion_table
from ovenroom.store.schema import CalibrationRow, ExcursionRow, ProgrammeRow
from scheduler.ledger import CONFIRM_SECONDS, Aim, joined
from scheduler.units import HOUR

_MOST_EXCURSIONS = 500

Uses = dict[tuple[str, Aim], tuple[float, float]]


def uses(ledgers: Ledgers, programme: ProgrammeRow) -> Uses:
    """Each chamber with its band, from the first loading to the last withdrawal."""
    found: Uses = {}
    for group in sorted(programme.groups, key=lambda group: group.celsius or 0):
        for stay in group.stays:
            key = (stay.chamber, Aim(group.celsius or 0, stay.tolerance))
            first, last = found.get(key, (stay.loaded, 0))
            found[key] = min(first, stay.loaded), max(last, stay.withdrawn or ledgers.now)
    return found


def excursions_during(ledgers: Ledgers, used: Uses) -> list[ExcursionRow]:
    rows = select(ExcursionRow).where(ExcursionRow.chamber.in_({name for name, _ in used}))
    return [
        row
        for row in ledgers.session.scalars(rows.order_by(ExcursionRow.start, ExcursionRow.id))
        if any(
            name == row.chamber and row.start <= b and (row.end or b) >= a
            for (name, _), (a, b) in used.items()
        )
    ]


def calibrations_during(ledgers: Ledgers, used: Uses) -> list[CalibrationRow]:
    rows, found = every_calibration(ledgers.session), set()
    for (name, _), (first, last) in used.items():
        own = [row for row in rows if row.chamber == name and row.start < last]
        found |= {*{row.sensor: row for row in own if row.start <= first}.values()}
        found |= {row for row in own if row.start > first}
    return [row for row in rows if row in found]


def oven_blocks(ledgers: Ledgers, programme: ProgrammeRow, graph: list[Block]) -> list[Block]:
    lab, used = ledgers.lab, uses(ledgers, programme)
    if not used:
        return []
    kept = [compliance_of(ledgers, name, *span, aim) for (name, aim), span in used.items()]
    excursions, calibrations = excursions_during(ledgers, used), calibrations_during(ledgers, used)
    exposures = filter(None, map(ledgers.exposure, programme.groups))
    gaps = joined(
        g
        for found in exposures
        for g in found.gaps
        if g.end - g.start > CONFIRM_SECONDS or (not g.held and g.end - g.start > 60)
    )
    bands = ", ".join(sorted({f"± {aim.tolerance:g} K" for _, aim in used}))
    blocks: list[Block] = [
        Heading("Ovens"),
        Text(
            f"Temperatures are in °C, after correction. The bands ({bands}) are the laboratory's "
            "own.",
            "note",
        ),
        compliance_table(kept),
        *graph,
        *(Text(text, "warning") for text in _caveats(ledgers, used)),
        Heading("Calibration", 3),
        calibration_table(lab, calibrations),
        *(Text(text, "warning") for text in _uncalibrated(ledgers, used, calibrations)),
        Heading("Excursions", 3),
        excursion_table(lab, excursions[:_MOST_EXCURSIONS])
        if excursions
        else Text("None was logged."),
    ]
    if len(excursions) > _MOST_EXCURSIONS:
        blocks.append(
            Text(f"{len(excursions) - _MOST_EXCURSIONS} more are in the export.", "warning")
        )
    blocks.append(
        Text(
            "Excursions are found while polling. Imported readings count in the hours above.",
            "note",
        )
    )
    return blocks + [Heading("Gaps in the log", 3), gap_table(ledgers, gaps)] * bool(gaps)


def group_blocks(ledgers: Ledgers, programme: ProgrammeRow) -> list[Block]:
    spoken = ledgers.lab.spoken
    rows = [
        (
            group.label,
            stay.chamber,
            spoken(stay.loaded),
            spoken(stay.withdrawn) or "still in the oven",
            fixed(((stay.withdrawn or ledgers.now) - stay.loaded) / HOUR),
        )
        for group in programme.groups
        for stay in group.stays
    ]
    note = (
        "Hours below the band are made up by ageing for longer. The equivalent temperature is the "
        "steady one that ages a group as much in its planned time, by the material's expected HIC."
    )
    return [
        Heading("What each group received"),
        Text(note, "note"),
        ledger_table(ledgers, programme.groups),
        Heading("Loading and withdrawal", 3),
        Table(("Group", "Chamber", "Loaded", "Withdrawn", ">Hours"), rows),
    ] * bool(rows)


def _caveats(ledgers: Ledgers, used: Uses) -> Iterator[str]:
    """What the readings could not vouch for while groups were inside."""
    record, spoken = CaveatRecord(ledgers.lab.room, ledgers.session), ledgers.lab.spoken
    sensors: dict[str, dict[str, None]] = defaultdict(dict)
    for (name, _), (first, last) in used.items():
        for source in ledgers.history.sources.get(name, ()):
            if source.import_id is not None or source.first > last or (source.last or last) < first:
                continue
            for period in record.periods(source.name):
                if not period.overlaps(first, last):
                    continue
                when = ""
                if period.start is not None and period.start > first:
                    when += f" from {spoken(period.start)}"
                if period.end is not None and period.end < last:
                    when += f" until {spoken(period.end)}"
                sensors[f"{when}: {period.caveat.meaning}."][source.name] = None
    for text, names in sensors.items():
        yield ", ".join(names) + text


def _uncalibrated(ledgers: Ledgers, used: Uses, rows: list[CalibrationRow]) -> Iterator[str]:
    never, partly = {}, {}
    for (name, _), (first, last) in used.items():
        for sensor in {s.name for s in ledgers.history.sources.get(name, ()) if s.first < last} or {
            name
        }:
            own, reached = [row for row in rows if row.sensor == sensor], first
            for row in own:
                reached = max(reached, row.expires or last) if row.start <= reached else reached
            if not own:
                never[sensor] = True
            elif reached < last:
                partly[sensor] = reached
    if never:
        yield f"No calibration is on record for {', '.join(never)}."
    for sensor, since in partly.items():
        yield f"{sensor} was without a valid calibration on {ledgers.lab.spoken(since)}."
