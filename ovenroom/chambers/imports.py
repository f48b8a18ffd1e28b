"""Taking a logger's file into the log.

It is written in batches, so that the service is not kept waiting, and counts only once it is whole.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, islice
from operator import sub

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, counted, quoted
from ovenroom.files.loggers.log_file import Entry, LogFile
from ovenroom.lab import Lab
from ovenroom.programmes.groups import audit_chamber
from ovenroom.store import history
from ovenroom.store.database import plain_rows
from ovenroom.store.readings import MILLIS, Reasons, insert_new, rows_of, sources
from ovenroom.store.schema import ImportRow, ReadingRow, SensorRow
from scheduler.summary import hold_seconds
from scheduler.units import DAY

_BATCH = 50_000
_LONGEST_INTERVAL = DAY
_CLOCK_SLACK_SECONDS = 900

Known = dict[int, int | None]


@dataclass
class Imported:
    """One chamber's share of a file. `differing` were already there with another value."""

    sensor: int
    first: int
    last: int
    read: int = 0
    new: int = 0
    differing: int = 0
    steps: Counter[int] = field(default_factory=Counter)

    @property
    def interval(self) -> int:
        """The median, in seconds."""
        steps = sorted(self.steps)
        totals = accumulate(self.steps[step] for step in steps)
        return next(
            (s for s, n in zip(steps, totals, strict=True) if 2 * n >= self.steps.total()), 0
        )


def import_readings(
    lab: Lab, file: LogFile, who: str, progress: Callable[[float], None]
) -> tuple[int | None, dict[str, Imported]]:
    """The import's number, or None if nothing was new, and what it held for each chamber."""
    now = lab.clock.now()
    with lab.store.write() as session:
        for stale in session.scalars(select(ImportRow).filter_by(state="pending")).all():
            if now - stale.at > DAY:  # Its process was killed.
                _remove(session, stale.id)
        session.add(row := ImportRow(at=now, file=file.path.name, state="pending"))
    chambers: dict[str, Imported] = {}
    kept = False
    try:
        entries = file.entries(now + _CLOCK_SLACK_SECONDS)
        while batch := list(islice(entries, _BATCH)):
            with lab.store.write() as session:
                _store(session, row.id, file.is_corrected, batch, chambers)
            progress(file.done)
        if not chambers:
            raise InputError(f"{file.path}: it holds no readings for this room's chambers")
        if any(found.new for found in chambers.values()):
            _finish(lab, row.id, chambers, who)
            kept = True
    finally:
        if not kept:
            with lab.store.write() as session:
                _remove(session, row.id)
    return row.id if kept else None, chambers


def void_import(lab: Lab, number: int, why: str, who: str) -> None:
    """Its readings stay in the database, and count for nothing."""
    with lab.store.write() as session:
        row = session.get(ImportRow, number) if 0 < number < 2**31 else None
        if row is None or row.state != "done":
            raise InputError(f"there is no import {number}; see `ovenroom readings imports`")
        row.state = "void"
        for sensor in session.scalars(select(SensorRow).filter_by(import_id=number)).all():
            _record(
                lab,
                session,
                sensor,
                who,
                f"Voided import {number}, {quoted(row.file)}, for {sensor.chamber}. Why: {why}",
            )


def _store(
    session: Session,
    number: int,
    is_corrected: bool,
    batch: list[Entry],
    chambers: dict[str, Imported],
) -> None:
    series: dict[str, dict[int, int | tuple[str, str]]] = defaultdict(dict)
    repeats: Counter[tuple[str, bool]] = Counter()
    for name, at, found in batch:
        if at in (own := series[name]):
            repeats[name, own[at] != found] += 1
        else:
            own[at] = found
    reasons, rows = Reasons(session), list[tuple[int, int, int | None, int | None]]()
    for name, own in series.items():
        times = sorted(own)
        if name not in chambers:
            sensor = SensorRow(
                name=name,
                chamber=name,
                decides=True,
                hold=0,
                first=0,
                last=0,
                import_id=number,
                already_corrected=is_corrected,
            )
            session.add(sensor)
            session.flush()
            chambers[name] = Imported(sensor.id, times[0], times[0] - 1)
        share, before = chambers[name], len(rows)
        known, polled = _known(session, name, share, times[0], times[-1])
        for at in times:
            found = own[at]
            milli = found if isinstance(found, int) else None
            if at in polled and (is_corrected or polled[at] == milli):
                continue  # ovenroom's own export, come back.
            if at in known and (known[at] is not None or milli is None):
                share.differing += known[at] != milli
            elif isinstance(found, int):
                rows.append((at, share.sensor, found, None))
            else:
                rows.append((at, share.sensor, None, reasons.id_of(session, *found)))
        share.read += len(times) + repeats[name, True] + repeats[name, False]
        share.new += len(rows) - before
        share.differing += repeats[name, True]
        share.first, share.last = min(share.first, times[0]), max(share.last, times[-1])
        for step, count in Counter(map(sub, times[1:], times)).items():
            share.steps[min((step + 500) // 1000, _LONGEST_INTERVAL)] += count
        sensor = session.get_one(SensorRow, share.sensor)
        sensor.first, sensor.last = share.first / 1000, share.last / 1000
    insert_new(session, sorted(rows))


def _known(
    session: Session, chamber: str, share: Imported, first: int, last: int
) -> tuple[Known, Known]:
    """What earlier imports, and what polling, already give at each time."""
    sensors = {
        row.id: row.import_id is None
        for row in session.scalars(sources([chamber]).where(SensorRow.decides))
        if row.last is None or (row.first <= last / 1000 and first / 1000 <= row.last)
    }
    if share.first <= last and first <= share.last:
        sensors[share.sensor] = False
    known: tuple[Known, Known] = {}, {}
    if sensors:
        query = rows_of(sensors).where(MILLIS.between(first, last))
        for at, sensor, milli, _ in plain_rows(session, query):
            if known[sensors[sensor]].get(at) is None:
                known[sensors[sensor]][at] = milli
    return known


def _finish(lab: Lab, number: int, chambers: dict[str, Imported], who: str) -> None:
    with lab.store.write() as session:
        row = session.get_one(ImportRow, number)
        row.state = "done"
        for name, share in chambers.items():
            sensor = session.get_one(SensorRow, share.sensor)
            sensor.hold = hold_seconds(share.interval)
            if share.new:
                text = (
                    f"Import {number}: {counted(share.new, 'reading')} of {name} from "
                    f"{quoted(row.file)}, {lab.iso(sensor.first)} to {lab.iso(sensor.last)}."
                )
                _record(lab, session, sensor, who, text)
            else:
                session.delete(sensor)


def _record(lab: Lab, session: Session, sensor: SensorRow, who: str, text: str) -> None:
    holds = session.scalars(select(SensorRow.hold).filter_by(chamber=sensor.chamber))
    start, end, reach = sensor.first, sensor.last or sensor.first, max(holds)
    history.forget(session, sensor.chamber, start - reach, end + reach)
    audit_chamber(lab, session, who, "import", text, sensor.chamber, (start - reach, end + reach))


def _remove(session: Session, number: int) -> None:
    row = session.get_one(ImportRow, number)
    if row.state != "pending":
        return
    for sensor in session.scalars(select(SensorRow).filter_by(import_id=number)).all():
        span = ReadingRow.at.between(sensor.first, sensor.last)
        session.connection().execute(
            delete(ReadingRow).where(span, ReadingRow.sensor_id == sensor.id)
        )
        session.delete(sensor)
    session.flush()
    session.delete(row)
