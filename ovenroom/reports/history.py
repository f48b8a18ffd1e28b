"""What happened in the ovens while a programme's groups were in them."""

from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.actions.visits import untimeliness
from ovenroom.lab import Lab
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed, plain
from ovenroom.store.schema import ExcursionRow, LatestRow, OutageRow, ProgrammeRow
from ovenroom.times import duration
from scheduler.due import HOUR


def blocks(lab: Lab, session: Session, programme: ProgrammeRow) -> list[Block]:
    now = lab.clock.now()
    groups = [group for group in programme.groups if group.kind != "spare"]
    used: dict[str, tuple[float, float]] = {}
    for stay in (stay for group in groups for stay in group.stays):
        first, last = used.get(stay.chamber, (stay.loaded, 0))
        used[stay.chamber] = min(first, stay.loaded), max(last, stay.withdrawn or now)
    excursions = [
        row
        for row in session.scalars(select(ExcursionRow).order_by(ExcursionRow.start))
        if row.chamber in used and _overlap(used[row.chamber], row.start, row.end or now)
    ]
    rows = [
        (
            group.label,
            group.chamber or "",
            lab.spoken(group.loaded),
            lab.spoken(group.withdrawn),
            fixed((group.withdrawn - group.loaded) / HOUR)
            if group.withdrawn and group.loaded
            else "",
            untimeliness(lab, group) or ("on time" if group.withdrawn else group.state),
        )
        for group in groups
    ]
    return [
        Heading("Ovens"),
        Text("Tolerances are the laboratory's own settings.", "note"),
        *_unwatched(lab, session, used),
        excursion_table(lab, excursions) if excursions else Text("No excursion was logged."),
        Heading("Loading and withdrawal"),
        Table(("Group", "Chamber", "Loaded", "Withdrawn", ">Hours", "Withdrawal"), rows),
    ]


def excursion_table(lab: Lab, excursions: Iterable[ExcursionRow]) -> Table:
    rows = [
        (
            row.chamber,
            row.kind,
            lab.spoken(row.start),
            "still open" if row.end is None else duration(row.end - row.start),
            f"{plain(row.target)} ± {plain(row.tolerance)}",
            fixed(row.peak) if row.reason is None else row.reason,
        )
        for row in excursions
    ]
    return Table(
        ("Chamber", "Excursion", "From", "Lasted", "Band (°C)", "Peak (°C) or reason"), rows
    )


def _unwatched(lab: Lab, session: Session, used: dict[str, tuple[float, float]]) -> list[Block]:
    """A log with no excursion proves nothing about the time that it does not cover."""
    slack = max(900, 3 * lab.room.site.poll_seconds)
    logs = {row.chamber: row for row in session.scalars(select(LatestRow))}
    gaps: dict[str, list[str]] = {}
    outages = session.scalars(select(OutageRow)).all()
    for name, (first, last) in used.items():
        log = logs.get(name)
        holes = [(first, last)] if log is None else [(first, log.since), (log.at, last)]
        for start, end in [*holes, *((outage.start, outage.end) for outage in outages)]:
            start, end = max(start, first), min(end, last)
            if end - start > slack:
                text = f"from {lab.spoken(start)} to {lab.spoken(end)} ({duration(end - start)})"
                gaps.setdefault(text, []).append(name)
    return [
        Text(f"No readings were logged {text} for {', '.join(names)}.", "warning")
        for text, names in gaps.items()
    ]


def _overlap(period: tuple[float, float], start: float, end: float) -> bool:
    return start <= period[1] and end >= period[0]
