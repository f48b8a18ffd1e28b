"""Puts finished days' readings, and imported ones, into the audit trail."""

import hashlib
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime
from itertools import islice, pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import listing
from ovenroom.lab import SERVICE, Lab
from ovenroom.store import chain, scans
from ovenroom.store.blocks import DAY_MS, Block, StoredReading, readings_in
from ovenroom.store.database import Store
from ovenroom.store.notes import note, set_note
from ovenroom.store.scans import days_with_readings
from ovenroom.store.schema import ExcursionRow, ImportRow, ReasonRow, SensorRow
from scheduler.units import DAY

_MOST_DAYS = 400
_GRACE_SECONDS = 600
_NO_TEMPERATURE = -(2**40)


class _Progress(NamedTuple):
    """How far sealing has come."""

    until: int  # the first day that is not sealed
    reopened: dict[int, int]  # earlier days, and how often each has been added to since


def date_of(day: int) -> str:
    """The date of a day. Days are counted from 1970, in UTC."""
    return f"{datetime.fromtimestamp(day * DAY, UTC):%Y-%m-%d}"


def first_unfinished_day(lab: Lab) -> int:
    return int((lab.clock.now() - _GRACE_SECONDS) // DAY)


def day_digests(store: Store, day: int, sensors: Collection[int] | None) -> dict[str, str]:
    """A digest of each sensor's readings on one day."""
    found = _digests(scans.pages(store, sensors, day * DAY_MS, (day + 1) * DAY_MS - 1))
    return {f"readings:{day}:{sensor}": digest for sensor, digest in found.items()}


def _digests(pages: Iterable[Iterable[StoredReading]]) -> dict[int, str]:
    """By sensor. Stored seals depend on the exact form."""
    hashes: dict[int, Any] = defaultdict(hashlib.sha256)
    for page in pages:
        # For speed, a page of each sensor is hashed as one flat array.
        numbers: dict[int, list[int]] = defaultdict(list)
        for at, sensor, milli, reason in page:
            numbers[sensor] += (at, _NO_TEMPERATURE if milli is None else milli, reason or 0)
        for sensor, some in numbers.items():
            try:
                hashes[sensor].update(array("q", some))
            except TypeError:  # SQLite lets an editor store anything.
                hashes[sensor].update(repr(some).encode())
    return {sensor: found.hexdigest()[:32] for sensor, found in hashes.items()}


def packed_key(day: int, sensor: int) -> str:
    return f"packed:{day}:{sensor}"


def bytes_digest(blocks: Iterable[Block]) -> str:
    return chain.digest_of([block.true_digest for block in blocks])[:32]


def voucher(blocks: Sequence[Block]) -> str:
    """For one sensor's blocks of one day: the digest of their bytes, and of their readings."""
    in_order = sorted(blocks, key=lambda block: block.first)
    pages: Iterable[Iterable[StoredReading]]
    pages = (readings_in(block, block.first, block.last) for block in in_order)
    if any(earlier.last >= later.first for earlier, later in pairwise(in_order)):
        pages = [sorted((row for page in pages for row in page), key=itemgetter(0))]
    return " ".join([bytes_digest(blocks), *_digests(pages).values()])


def seal_days(lab: Lab) -> None:
    """Seals the polled readings of the days that have ended, and of those that were reopened."""
    today = first_unfinished_day(lab)
    with lab.store.read() as session:
        progress = _progress(session)
        late_polls = note(session, "late-polls", 0)
        sensors = session.scalars(select(SensorRow.id).filter_by(import_id=None)).all()
    due = {day for day in progress.reopened if day < today}
    if sensors:
        due.update(islice(days_with_readings(lab.store, progress.until, today - 1), _MOST_DAYS))
    if not due:
        return
    days = sorted(due)
    # Waits for a write that is under way. In any later one, these days' polls count as late.
    with lab.store.write() as session:
        session.connection()
    covers: dict[str, str | None] = {}
    for day in days:  # Outside the transaction, so that the recorder is not kept waiting.
        covers |= day_digests(lab.store, day, sensors)
    with lab.store.write() as session:
        if _progress(session) != progress or note(session, "late-polls", 0) != late_polls:
            return  # Late readings have just come in.
        until = max(progress.until, days[-1] + 1)
        covers |= _ended_excursions(session, days[0], days[-1])
        covers |= _meanings(session, sensors)
        covers["sealed-until"] = str(until)
        covers |= {f"open:{day}": None for day in days}
        still_open = {day: count for day, count in progress.reopened.items() if day >= today}
        _save_progress(session, _Progress(until, still_open))
        text = f"Sealed the readings of {listing(map(date_of, days), 3)}."
        lab.audit(session, SERVICE, "seal", text, covers=covers)


def reopen(lab: Lab, session: Session, times: Iterable[float]) -> None:
    """Reopens the sealed days for which readings came late: after a clock step, or an outage."""
    until, reopened = _progress(session)
    days = {int(at // DAY) for at in times}
    late = sorted(day for day in days if day < until)
    if not late:
        return
    if new := [day for day in late if day not in reopened]:
        text = f"Readings arrived late for {listing(map(date_of, new), 3)}."
        lab.audit(session, SERVICE, "seal", text, covers={f"open:{day}": "late" for day in new})
    for day in late:
        reopened[day] = reopened.get(day, 0) + 1
    _save_progress(session, _Progress(until, reopened))


def seal_imports(lab: Lab) -> None:
    """Seals the readings of each finished import that is not sealed yet."""
    is_due = (ImportRow.state != "pending") & ~ImportRow.sealed
    sensors_of = defaultdict(list)
    with lab.store.read() as session:
        for sensor in session.scalars(select(SensorRow).join(ImportRow).where(is_due)):
            sensors_of[sensor.import_id].append(sensor)
    for number, sensors in sensors_of.items():
        covers = {f"import:{number}": "sealed"} | _imported_digests(lab.store, sensors)
        with lab.store.write() as session:
            row = session.get_one(ImportRow, number)
            if row.sealed:
                continue  # Another process was first.
            row.sealed = True
            session.flush()
            session.info.clear()  # The import's own entry vouches for its row.
            covers |= _meanings(session, [])
            text = f"Sealed the readings of import {number}."
            lab.audit(session, SERVICE, "seal", text, covers=covers)


def _imported_digests(store: Store, sensors: list[SensorRow]) -> dict[str, str]:
    first = min(sensor.first for sensor in sensors)
    last = max(sensor.last or sensor.first for sensor in sensors)
    ids = [sensor.id for sensor in sensors]
    digests: dict[str, str] = {}
    for day in days_with_readings(store, int(first // DAY), int(last // DAY)):
        digests |= day_digests(store, day, ids)
    return digests


def _ended_excursions(session: Session, first_day: int, last_day: int) -> dict[str, str]:
    has_ended = ExcursionRow.end.between(first_day * DAY, (last_day + 1) * DAY)
    ids = session.scalars(select(ExcursionRow.id).where(has_ended)).all()
    return chain.digests(session, "excursions", ids)


def _progress(session: Session) -> _Progress:
    until, reopened = note(session, "sealed", [0, {}])
    return _Progress(until, {int(day): count for day, count in reopened.items()})


def _save_progress(session: Session, progress: _Progress) -> None:
    reopened = {str(day): count for day, count in progress.reopened.items()}
    set_note(session, "sealed", [progress.until, reopened])


def _meanings(session: Session, sensors: Collection[int]) -> dict[str, str]:
    """Digests of the sensors and reasons that readings refer to. Each is sealed once."""
    found = chain.digests(session, "sensors", sensors)
    found |= chain.digests(session, ReasonRow.__tablename__)
    done = set(note(session, "sealed-meanings", []))
    set_note(session, "sealed-meanings", sorted(done | found.keys()))
    return {key: digest for key, digest in found.items() if key not in done}
