"""Packed readings: making a block, and reading blocks back. A damaged one counts as absent."""

import hashlib
import logging
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import repeat
from typing import NamedTuple

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from ovenroom.store import block_format
from ovenroom.store.block_format import Columns
from ovenroom.store.database import plain_rows
from ovenroom.store.schema import BlockRow
from scheduler.units import DAY

log = logging.getLogger(__name__)

DAY_MS = 1000 * DAY

# Time in ms, sensor, temperature in mK, and reason. A plain tuple, for speed: the driver takes and
# gives these by the million.
StoredReading = tuple[int, int, int | None, int | None]


class Block(NamedTuple):
    """A row of the table, without its id."""

    day: int
    sensor_id: int
    first: int
    last: int
    count_of_readings: int
    digest: str
    data: bytes

    @property
    def true_digest(self) -> str:
        """Of all else that it holds, so that damage anywhere in the row shows."""
        found = hashlib.sha256(" ".join(map(str, self[:5])).encode() + b" ")
        # SQLite lets an editor store anything.
        found.update(self.data if isinstance(self.data, bytes) else repr(self.data).encode())
        return found.hexdigest()[:32]

    @property
    def is_sound(self) -> bool:
        return self.digest == self.true_digest


EVERY_BLOCK = select(*(BlockRow.__table__.c[name] for name in Block._fields)).order_by(BlockRow.id)
# Built once, for speed: a ledger runs these hundreds of times.
_IN_PERIOD = EVERY_BLOCK.where(
    BlockRow.day.between(bindparam("first_day"), bindparam("last_day")),
    BlockRow.first <= bindparam("last_ms"),
    BlockRow.last >= bindparam("first_ms"),
)
_OF_SENSORS = _IN_PERIOD.where(BlockRow.sensor_id.in_(bindparam("sensors", expanding=True)))


class BlockMaker:
    """Takes one sensor's readings of one day, in order of time."""

    def __init__(self, sensor: int) -> None:
        self._sensor = sensor
        self._columns = tuple(array("q") for _ in Columns._fields)
        self._previous = 0

    def add(self, at: int, milli: int | None, reason: int | None) -> None:
        millis, millicelsius, missing, reasons = self._columns
        if milli is not None:
            self._previous = milli
        millis.append(at)
        millicelsius.append(self._previous)
        missing.append(milli is None)
        reasons.append(reason or 0)

    def finish(self) -> Block:
        """Reads it back first, since the readings themselves are about to go."""
        columns = Columns(*self._columns)
        data = block_format.pack(columns)
        if block_format.unpack(data) != columns:
            raise ValueError("a block did not give back its readings")
        times = columns.millis
        block = Block(times[0] // DAY_MS, self._sensor, times[0], times[-1], len(times), "", data)
        return block._replace(digest=block.true_digest)


def packed_between(
    session: Session, sensors: Collection[int] | None, first: int, last: int
) -> list[StoredReading]:
    """The packed readings from `first` to `last` ms, block by block."""
    keys = {
        "first_day": first // DAY_MS,
        "last_day": last // DAY_MS,
        "first_ms": first,
        "last_ms": last,
        "sensors": list(sensors or ()),
    }
    rows: list[StoredReading] = []
    for found in plain_rows(session, _IN_PERIOD if sensors is None else _OF_SENSORS, keys):
        rows += readings_in(Block(*found), first, last)
    return rows


def readings_in(block: Block, first: int, last: int) -> Iterator[StoredReading]:
    columns = _columns_of(block)
    if columns is None:
        return iter(())
    part = slice(bisect_left(columns.millis, first), bisect_right(columns.millis, last))
    times, values, missing, reasons = (column[part] for column in columns)
    if not any(missing) and not any(reasons):  # For speed: the usual case has no Python loop.
        return zip(times, repeat(block.sensor_id), values, repeat(None))
    return (
        (at, block.sensor_id, None if is_missing else milli, reason or None)
        for at, milli, is_missing, reason in zip(times, values, missing, reasons, strict=True)
    )


@lru_cache(maxsize=4)  # The groups of one oven ask for the same few days in turn.
def _columns_of(block: Block) -> Columns | None:
    try:
        if block.is_sound:
            return block_format.unpack(block.data)
    except ValueError:
        pass
    log.warning("Some packed readings are damaged and are left out; `ovenroom verify` names them")
    return None
