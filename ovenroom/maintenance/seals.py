"""Puts finished days' readings, and imported ones, into the audit trail."""

import hashlib
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ovenroom.errors import listing
from ovenroom.lab import SERVICE, Lab
from ovenroom.store import chain
from ovenroom.store.database import Store, plain_rows
from ovenroom.store.notes import note, set_note
from ovenroom.store.readings import MILLIS, rows_of
from ovenroom.store.schema import ExcursionRow, ImportRow, ReasonRow, SensorRow
from scheduler.units import DAY

_DAY_MS, _PAGE, _MOST_DAYS = 1000 * DAY, 100_000, 400
_GRACE_SECONDS = 600
_NONE = -(2**40)


def date_of(day: int) -> str:
    """Days are counted from 1970, in UTC."""
    return f"{datetime.fromtimestamp(day * DAY, UTC):%Y-%m-%d}"


def days_with_readings(store: Store, first: int = -(10**6), last: int = 10**6) -> Iterator[int]:
    while True:
        with store.read() as session:
            at = session.scalar(select(func.min(MILLIS)).where(first * _DAY_MS <= MILLIS))
        if at is None or at // _DAY_MS > last:
            return
        yield at // _DAY_MS
        first = at // _DAY_MS + 1


def day_digests(store: Store, day: int, sensors: Collection[int] | None) -> dict[str, str]:
    """One for each sensor. Each page is a short read, and ends with a whole instant."""
    hashes: dict[int, Any] = defaultdict(hashlib.sha256)
    start, end = day * _DAY_MS, (day + 1) * _DAY_MS - 1
    while start <= end:
        with store.read() as session:
            ahead = select(MILLIS).where(MILLIS.between(start, end)).order_by(MILLIS).offset(_PAGE)
            stop = session.scalar(ahead.limit(1)) or end
            page = plain_rows(session, rows_of(sensors).where(MILLIS.between(start, stop)))
        numbers: dict[int, list[int]] = defaultdict(list)
        for at, sensor, milli, reason in page:
            numbers[sensor] += (at, _NONE if milli is None else milli, reason or 0)
        for sensor, some in numbers.items():
            try:
                hashes[sensor].update(array("q", some))
            except TypeError:  # SQLite lets an editor store anything.
                hashes[sensor].update(repr(some).encode())
        start = stop + 1
    return {f"readings:{day}:{sensor}": found.hexdigest()[:32] for sensor, found in hashes.items()}


def seal_days(lab: Lab) -> None:
    today = int((lab.clock.now() - _GRACE_SECONDS) // DAY)
    with lab.store.read() as session:
        until, reopened = state = _state(session)
        sensors = session.scalars(select(SensorRow.id).filter_by(import_id=None)).all()
    fresh = (
        list(islice(days_with_readings(lab.store, until, today - 1), _MOST_DAYS)) if sensors else []
    )
    if not (days := sorted({*fresh, *(day for day in map(int, reopened) if day < today)})):
        return
    covers = {
        key: digest for day in days for key, digest in day_digests(lab.store, day, sensors).items()
    }
    with lab.store.write() as session:
        if _state(session) != state:
            return  # Late readings have just come in.
        until = max(until, days[-1] + 1)
        ended = select(ExcursionRow.id).where(
            ExcursionRow.end.between(days[0] * DAY, (days[-1] + 1) * DAY)
        )
        covers |= chain.digests(session, "excursions", session.scalars(ended).all())
        covers |= _meanings(session, sensors) | {"sealed-until": str(until)}
        set_note(
            session, "sealed", [until, {day: n for day, n in reopened.items() if int(day) >= today}]
        )
        text = f"Sealed the readings of {listing(map(date_of, days), 3)}."
        lab.audit(
            session, SERVICE, "seal", text, covers=covers | {f"open:{day}": None for day in days}
        )


def reopen(lab: Lab, session: Session, times: Iterable[float]) -> None:
    """For readings that come after their day was sealed: after a clock step, or an outage."""
    until, reopened = _state(session)
    days = {str(day) for at in times if (day := int(at // DAY)) < until}
    if new := sorted(map(int, days - reopened.keys())):
        text = f"Readings arrived late for {listing(map(date_of, new), 3)}."
        lab.audit(session, SERVICE, "seal", text, covers={f"open:{day}": "late" for day in new})
    if days:
        set_note(
            session, "sealed", [until, reopened | {day: reopened.get(day, 0) + 1 for day in days}]
        )


def seal_imports(lab: Lab) -> None:
    with lab.store.read() as session:
        waiting = (
            select(SensorRow).join(ImportRow).where(ImportRow.state != "pending", ~ImportRow.sealed)
        )
        imports = defaultdict(list)
        for sensor in session.scalars(waiting):
            imports[sensor.import_id].append(sensor)
    for number, sensors in imports.items():
        first, last = min(s.first for s in sensors), max(s.last or s.first for s in sensors)
        ids, covers = [sensor.id for sensor in sensors], {f"import:{number}": "sealed"}
        for day in days_with_readings(lab.store, int(first // DAY), int(last // DAY)):
            covers |= day_digests(lab.store, day, ids)
        with lab.store.write() as session:
            if not (row := session.get_one(ImportRow, number)).sealed:
                row.sealed = True
                session.flush()
                session.info.clear()  # The import's own entry vouches for its row.
                text = f"Sealed the readings of import {number}."
                lab.audit(session, SERVICE, "seal", text, covers=covers | _meanings(session, []))


def _state(session: Session) -> tuple[int, dict[str, int]]:
    """The first day that is not sealed, and how often each earlier one has been added to since."""
    until, reopened = note(session, "sealed", [0, {}])
    return until, reopened


def _meanings(session: Session, sensors: Collection[int]) -> dict[str, str]:
    """The rows that say what the readings' numbers stand for. Each is sealed once."""
    found = chain.digests(session, "sensors", sensors) | chain.digests(
        session, ReasonRow.__tablename__
    )
    done = set(note(session, "sealed-meanings", []))
    set_note(session, "sealed-meanings", sorted(done | found.keys()))
    return {key: digest for key, digest in found.items() if key not in done}
