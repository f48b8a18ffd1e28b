"""Taking a logger's file into the log.

It is written in batches, so that the service is not kept waiting, and counts only once it is whole.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from ovenroom.chambers.import_batches import BatchWriter, Imported
from ovenroom.chambers.import_checks import Checks
from ovenroom.errors import InputError, counted, quoted
from ovenroom.files.loggers.log_file import Entry, LogFile
from ovenroom.lab import Lab
from ovenroom.programmes.groups import audit_chamber
from ovenroom.store import history
from ovenroom.store.schema import ImportRow, ReadingRow, SensorRow
from scheduler.summary import hold_seconds
from scheduler.units import DAY

_BATCH = 50_000
_MANY_FAULTS = 0.2
_CLOCK_SLACK_SECONDS = 900


class ImportResult(NamedTuple):
    number: int | None  # None if nothing was new
    chambers: dict[str, Imported]
    warnings: list[str]


def import_readings(
    lab: Lab, file: LogFile, who: str, progress: Callable[[float], None]
) -> ImportResult:
    """Stores the file's new readings as one import. If anything fails, none of them stays."""
    checks = Checks(lab)
    number = _begin(lab, file, lab.clock.now())
    writer = BatchWriter(number, file.is_corrected, checks)
    is_finished = False
    try:
        for batch in batches(lab, file):
            with lab.store.write() as session:
                writer.write(session, batch)
            progress(file.done)
        judge_faults(file, writer.shares)
        if any(share.new for share in writer.shares.values()):
            _finish(lab, number, writer.shares, who)
            is_finished = True
    finally:
        if not is_finished:
            with lab.store.write() as session:
                _remove(session, number)
    warnings = warnings_of(file, writer.shares, checks)
    return ImportResult(number if is_finished else None, writer.shares, warnings)


def batches(lab: Lab, file: LogFile) -> Iterator[list[Entry]]:
    """A file's readings, in batches that last until the next. A file without any is refused."""
    entries = file.entries(lab.clock.now() + _CLOCK_SLACK_SECONDS)
    is_empty = True
    while batch := list(islice(entries, _BATCH)):
        is_empty = False
        yield batch
        batch.clear()  # So that two batches are never in memory at once.
    if is_empty:
        raise InputError(f"{file.path}: it holds no readings for this room's chambers")


def judge_faults(file: LogFile, shares: dict[str, Imported]) -> None:
    """Refuses a file that holds nothing but faults. Of any other, it says how many it has."""
    if not file.is_corrected and not any(share.has_temperatures for share in shares.values()):
        raise InputError(
            f"{file.path}: it holds no sound temperature, only faults or implausible numbers. "
            "Check the column and its unit; if it counts tenths of a degree, put (0.1 °C) in its "
            "title"
        )
    for name, share in shares.items():
        part = share.faults / share.read
        text = f"{name}: faults in {share.faults} of {share.read} readings ({100 * part:.3g} %)."
        if part >= _MANY_FAULTS:
            file.warnings.append(text)
        elif share.faults:
            file.remark(text)


def warnings_of(file: LogFile, shares: dict[str, Imported], checks: Checks) -> list[str]:
    """All that is in doubt about a file that has been read."""
    differing = [
        f"{name}: {counted(share.differing, 'reading')} differed from what the log already has "
        "for the same time, and were left out."
        for name, share in shares.items()
        if share.differing
    ]
    return [*file.warnings, *differing, *checks.warnings()]


def void_import(lab: Lab, number: int, why: str, who: str) -> None:
    """Makes an import count for nothing. Its readings stay in the database."""
    with lab.store.write() as session:
        row = session.get(ImportRow, number) if 0 < number < 2**31 else None
        if row is None or row.state != "done":
            raise InputError(f"there is no import {number}; see `ovenroom readings imports`")
        row.state = "void"
        for sensor in session.scalars(select(SensorRow).filter_by(import_id=number)).all():
            text = f"Voided import {number}, {quoted(row.file)}, for {sensor.chamber}. Why: {why}"
            _record(lab, session, sensor, who, text)


def _begin(lab: Lab, file: LogFile, now: float) -> int:
    """Adds a pending import, and returns its number."""
    with lab.store.write() as session:
        for stale in session.scalars(select(ImportRow).filter_by(state="pending")).all():
            if now - stale.at > DAY:  # Its process was killed.
                _remove(session, stale.id)
        row = ImportRow(at=now, file=file.path.name, state="pending")
        session.add(row)
    return row.id


def _finish(lab: Lab, number: int, chambers: dict[str, Imported], who: str) -> None:
    """Makes a pending import count."""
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
    """Audits a change to an imported sensor, and deletes the summaries that it bears on."""
    reach = max(session.scalars(select(SensorRow.hold).filter_by(chamber=sensor.chamber)))
    start = sensor.first - reach
    end = (sensor.last or sensor.first) + reach
    history.forget(session, sensor.chamber, start, end)
    audit_chamber(lab, session, who, "import", text, sensor.chamber, (start, end))


def _remove(session: Session, number: int) -> None:
    """Deletes an import with its sensors and readings, if it is still pending."""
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
