"""Packs the readings of finished days, and gives the space back.

Packing changes how readings are stored, never what they are. One transaction puts a portion's
blocks in and takes its loose readings out, so a kill or a full disk leaves one or the other.
Afterwards the audit trail vouches for the blocks' bytes, which spares `verify` from unpacking them.
"""

import logging
import shutil
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import delete, insert, select, update
from sqlalchemy.orm import Session

from ovenroom.errors import listing
from ovenroom.lab import SERVICE, Lab
from ovenroom.maintenance import seals
from ovenroom.store import scans
from ovenroom.store.blocks import (
    DAY_MS,
    EVERY_BLOCK,
    Block,
    BlockMaker,
    StoredReading,
    packed_between,
)
from ovenroom.store.database import plain_rows
from ovenroom.store.schema import BlockRow, ImportRow, ReadingRow, SensorRow
from scheduler.units import DAY

log = logging.getLogger(__name__)

_PORTION = 100_000  # readings in one transaction, so that the recorder is not kept waiting
_DAYS_AN_ENTRY = 10
_LOOSE_BYTES = 23  # of a reading that is not packed
_LEAST_WORTH_SHRINKING = 8_000_000


@dataclass
class Packed:
    """How far packing has come."""

    readings: int = 0
    days: int = 0
    share: float = 0.0


def pack_finished_days(lab: Lab) -> Iterator[Packed]:
    """Yields after each transaction, and may be stopped at any of them."""
    end = seals.first_unfinished_day(lab) * DAY_MS - 1
    progress = Packed()
    days = set()
    first = scans.EARLIEST
    oldest = None
    while portion := _read_portion(lab, first, end):
        if _store(lab, portion):
            progress.readings += portion.count
            days.add(portion.first // DAY_MS)
        oldest = portion.first if oldest is None else oldest
        progress.days = len(days)
        progress.share = (portion.last - oldest + 1) / (end - oldest + 1)
        first = portion.last + 1
        yield progress
    while _vouch(lab):
        yield progress


@dataclass(frozen=True)
class _Portion:
    """The `count` loose readings of some `sensors` in part of one day, and the blocks for them."""

    first: int
    last: int
    sensors: list[int]
    count: int
    blocks: list[Block]


def _read_portion(lab: Lab, first: int, end: int) -> _Portion | None:
    with lab.store.read() as session:
        start = scans.next_loose_time(session, first)
        if start is None or start > end:
            return None
        stop = scans.loose_page_end(session, start, _PORTION)
        # An import that is under way may yet take its readings out again.
        pending = select(SensorRow.id).join(ImportRow).where(ImportRow.state == "pending")
        left_alone = set(session.scalars(pending))
        counts: dict[int, int] = defaultdict(int)
        makers: dict[int, BlockMaker] = {}
        for page, already in _loose_pages(session, start, stop):
            for at, sensor, milli, reason in page:
                counts[sensor] += 1
                if (at, sensor) in already:
                    continue
                if sensor not in makers:
                    makers[sensor] = BlockMaker(sensor)
                try:
                    makers[sensor].add(at, milli, reason)
                except (TypeError, OverflowError):  # An editor's work, which `verify` reports.
                    left_alone.add(sensor)
    sensors = [sensor for sensor in counts if sensor not in left_alone]
    blocks = [makers[sensor].finish() for sensor in sensors if sensor in makers]
    return _Portion(start, stop, sensors, sum(counts[sensor] for sensor in sensors), blocks)


def _loose_pages(
    session: Session, first: int, last: int
) -> Iterator[tuple[list[StoredReading], set[tuple[int, int]]]]:
    """Each page, with the time and sensor of those of its readings that are packed as well."""
    while first <= last:
        stop = min(last, scans.loose_page_end(session, first))
        page = scans.loose_between(session, None, first, stop)
        sensors = {row[1] for row in page if isinstance(row[1], int)}
        yield page, {row[:2] for row in packed_between(session, sensors, first, stop)}
        first = stop + 1


def _store(lab: Lab, portion: _Portion) -> bool:
    """False if the log has changed since the portion was read. The next run takes it up again."""
    if not portion.count:
        return False
    its_readings = delete(ReadingRow).where(
        scans.MILLIS.between(portion.first, portion.last),
        (ReadingRow.sensor_id + 0).in_(portion.sensors),
    )
    with lab.store.write() as session:
        if session.connection().execute(its_readings).rowcount != portion.count:
            session.rollback()
            return False
        if portion.blocks:
            rows = [block._asdict() for block in portion.blocks]
            session.connection().execute(insert(BlockRow), rows)
    return True


def _vouch(lab: Lab) -> bool:
    """Puts some days' new blocks in the audit trail. False if there are none."""
    with lab.store.read() as session:
        new = select(BlockRow.id, BlockRow.day, BlockRow.sensor_id).where(~BlockRow.vouched)
        waiting = session.execute(new.order_by(BlockRow.day)).all()
    days = sorted({row.day for row in waiting})[:_DAYS_AN_ENTRY]
    waiting = [row for row in waiting if row.day in days]
    if not waiting:
        return False
    covers = {}
    for day, sensor in {(row.day, row.sensor_id) for row in waiting}:
        with lab.store.read() as session:
            query = EVERY_BLOCK.where(BlockRow.day == day, BlockRow.sensor_id == sensor)
            blocks = [Block(*row) for row in plain_rows(session, query)]
        covers[seals.packed_key(day, sensor)] = seals.voucher(blocks)
    with lab.store.write() as session:
        numbers = [row.id for row in waiting]
        for first in range(0, len(numbers), 500):
            some = BlockRow.id.in_(numbers[first : first + 500])
            session.execute(update(BlockRow).where(some).values(vouched=True))
        text = f"Packed the readings of {listing(map(seals.date_of, days), 3)}."
        lab.audit(session, SERVICE, "seal", text, covers=covers)
    return True


def is_worth_shrinking(lab: Lab, just_packed: int) -> bool:
    """The space of a day or two is left free, since the next days' readings will fill it."""
    polls_a_day = len(lab.room.owners) * DAY / lab.room.site.poll_seconds
    least = max(_LEAST_WORTH_SHRINKING, 3 * polls_a_day * _LOOSE_BYTES)
    if lab.store.location.file is None:
        return just_packed * _LOOSE_BYTES > least
    used, free = lab.store.bytes_used_and_free()
    return free > max(least, used / 4)


def shrink(lab: Lab) -> str | None:
    """Gives the free space back to the disk, or returns why it cannot."""
    if file := lab.store.location.file:
        used, _ = lab.store.bytes_used_and_free()
        needed = 2.2 * used  # SQLite writes a new copy, and then its log.
        free = shutil.disk_usage(file.parent).free
        if free < needed:
            return (
                f"To shrink {file} takes {needed / 1e6:.0f} MB of free disk for a moment, and "
                f"{free / 1e6:.0f} MB are free. New readings will fill the space inside it."
            )
    lab.store.shrink()
    return None
