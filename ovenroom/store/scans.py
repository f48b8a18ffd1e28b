"""Reading the log, whether it is packed or not. Times are in ms, and both ends count.

A day may have both kinds, after late readings or an import. If both hold one sensor's reading of
one moment, as after a repair from a backup, the packed one counts.
"""

from collections.abc import Collection, Iterator
from operator import itemgetter

from sqlalchemy import BigInteger, bindparam, func, select, type_coerce
from sqlalchemy.orm import Session

from ovenroom.store.blocks import DAY_MS, StoredReading, packed_between
from ovenroom.store.database import Store, plain_rows
from ovenroom.store.schema import BlockRow, ReadingRow

MILLIS = type_coerce(ReadingRow.at, BigInteger)  # A reading's time as it is stored.
EARLIEST = -(2**55)
LATEST = 2**55

_PAGE = 25_000
_time_and_sensor = itemgetter(0, 1)

# Built once, for speed: a ledger runs these hundreds of times.
_LOOSE = (
    select(MILLIS, ReadingRow.sensor_id, ReadingRow.millicelsius, ReadingRow.reason_id)
    .where(MILLIS.between(bindparam("first"), bindparam("last")))
    .order_by(ReadingRow.at, ReadingRow.sensor_id)
)
# For speed, "+ 0" keeps the sensor out of the index search, so that one scan by time serves.
_LOOSE_OF_SENSORS = _LOOSE.where((ReadingRow.sensor_id + 0).in_(bindparam("ids", expanding=True)))


def between(
    session: Session, sensors: Collection[int] | None, first: int, last: int
) -> list[StoredReading]:
    """Some sensors' readings, or all, in order of time and sensor."""
    loose = loose_between(session, sensors, first, last)
    packed = packed_between(session, sensors, first, last)
    if not packed:
        return loose
    if not loose:
        return sorted(packed, key=_time_and_sensor)
    once = {row[:2]: row for row in (*loose, *packed)}
    return sorted(once.values(), key=_time_and_sensor)


def loose_between(
    session: Session, sensors: Collection[int] | None, first: int, last: int
) -> list[StoredReading]:
    """Those that are not packed."""
    keys = {"first": first, "last": last, "ids": list(sensors or ())}
    return plain_rows(session, _LOOSE if sensors is None else _LOOSE_OF_SENSORS, keys)


def pages(
    store: Store, sensors: Collection[int] | None, first: int, last: int
) -> Iterator[list[StoredReading]]:
    """Any number of readings, a page at a time. Short reads let the WAL shrink."""
    while first <= last:
        with store.read() as session:
            start = next_time(session, first)
            if start is None or start > last:
                return
            stop = min(
                last, loose_page_end(session, start), _packed_page_end(session, sensors, start)
            )
            page = between(session, sensors, start, stop)
        yield page
        first = stop + 1


def next_time(session: Session, first: int) -> int | None:
    """No reading lies from `first` to just before this time. None if there is none later."""
    found = [next_loose_time(session, first)]
    later = select(BlockRow.day).where(BlockRow.day >= first // DAY_MS, BlockRow.last >= first)
    if (day := session.scalar(later.order_by(BlockRow.day).limit(1))) is not None:
        found.append(max(first, day * DAY_MS))
    return min((at for at in found if at is not None), default=None)


def next_loose_time(session: Session, first: int) -> int | None:
    return session.scalar(select(func.min(MILLIS)).where(MILLIS.between(first, LATEST)))


def newest_time(session: Session) -> int:
    """0 if the log is empty."""
    last_day = select(func.max(BlockRow.day)).scalar_subquery()
    packed = session.scalar(select(func.max(BlockRow.last)).where(BlockRow.day == last_day))
    return max(session.scalar(select(func.max(MILLIS))) or 0, packed or 0)


def loose_page_end(session: Session, start: int, size: int | None = None) -> int:
    """The time of about the `size`th loose reading from `start`, or else the end of that day."""
    day_end = (start // DAY_MS + 1) * DAY_MS - 1
    ahead = select(MILLIS).where(MILLIS.between(start, day_end)).order_by(MILLIS)
    found = session.scalar(ahead.offset(size or _PAGE).limit(1))
    return day_end if found is None else found


def _packed_page_end(session: Session, sensors: Collection[int] | None, start: int) -> int:
    query = select(func.sum(BlockRow.count_of_readings)).filter_by(day=start // DAY_MS)
    if sensors is not None:
        query = query.where(BlockRow.sensor_id.in_(sensors))
    in_the_day = int(session.scalar(query) or 0)
    return start + max(60_000, DAY_MS * _PAGE // max(in_the_day, _PAGE))


def days_with_readings(store: Store, first: int = -(10**6), last: int = 10**6) -> Iterator[int]:
    """Days are counted from 1970, in UTC."""
    while True:
        with store.read() as session:
            at = next_time(session, first * DAY_MS)
        if at is None or at // DAY_MS > last:
            return
        yield at // DAY_MS
        first = at // DAY_MS + 1
