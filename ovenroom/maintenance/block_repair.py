"""Finds damaged blocks of readings, and takes them from a backup where one has them whole."""

import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import select, update

from ovenroom.errors import listing
from ovenroom.lab import SERVICE, Lab
from ovenroom.maintenance import losses
from ovenroom.store.blocks import DAY_MS, EVERY_BLOCK, Block, BlockMaker
from ovenroom.store.database import Store, plain_rows
from ovenroom.store.history import forget
from ovenroom.store.notes import note, set_note
from ovenroom.store.schema import BlockRow, SensorRow
from ovenroom.store.sqlite_files import connect, scheduled_backups
from scheduler.units import DAY

_LOST = "lost-blocks"  # Each is put on record only once.
_AT_A_TIME = 200
_LAST_DAY = 100_000
# Any cell of a damaged block may be anything, and so may a backup.
_UNREADABLE = (sqlite3.Error, ValueError, TypeError, OverflowError)


class _Damaged(NamedTuple):
    number: int
    block: Block


def repair_blocks(lab: Lab) -> str | None:
    """Returns what was put back, in words. What no backup has goes on record as a loss."""
    damaged = list(_damaged(lab.store))
    if not damaged:
        return None
    backups = list(reversed(scheduled_backups(lab.room.backup_folder)))
    copies = {one.number: _from_backups(backups, one) for one in damaged}
    with lab.store.write() as session:
        names = {row.id: row.name for row in session.scalars(select(SensorRow))}
        known = set(note(session, _LOST, []))
        mended = []
        lost = []
        for number, block in damaged:
            if copy := copies[number]:
                session.execute(update(BlockRow).filter_by(id=number).values(copy._asdict()))
                forget(session, None, copy.first / 1000, copy.last / 1000)
                mended.append(_in_words(lab, names, copy))
            elif number not in known:
                lost.append(_in_words(lab, names, block))
                known.add(number)
                # So that ledgers show the gap. Any cell of a damaged block may be anything.
                if block.day in range(_LAST_DAY):
                    forget(session, None, block.day * DAY, (block.day + 1) * DAY)
        if lost:
            set_note(session, _LOST, sorted(known))
            found = lab.spoken(lab.clock.now())
            text = f"Damage found on {found} destroyed the readings of {listing(lost, 5)}."
            losses.record(lab, session, text)
        if not mended:
            return None
        text = f"Damaged readings were put back from a backup: {listing(mended, 5)}."
        lab.audit(session, SERVICE, "salvage", text)
    return text


def has_unrecorded_damage(store: Store) -> bool:
    """Whether a block is damaged that is not yet on record as a loss."""
    with store.read() as session:
        known = set(note(session, _LOST, []))
    return any(one.number not in known for one in _damaged(store))


def _damaged(store: Store) -> Iterator[_Damaged]:
    after = 0
    while True:
        query = EVERY_BLOCK.add_columns(BlockRow.id).where(BlockRow.id > after).limit(_AT_A_TIME)
        with store.read() as session:
            rows = plain_rows(session, query)
        if not rows:
            return
        for *cells, after in rows:
            if not (block := Block(*cells)).is_sound:
                yield _Damaged(after, block)


def _from_backups(backups: list[Path], damaged: _Damaged) -> Block | None:
    """A copy must share the damaged block's digest or its bytes, or it is another record's."""
    for backup in backups:
        for find in (_packed_in, _packed_from):
            copy = None
            with suppress(*_UNREADABLE), connect(backup) as saved:
                copy = find(saved, damaged)
            if copy is None or not copy.is_sound:
                continue
            if copy.digest == damaged.block.digest or copy.data == damaged.block.data:
                return copy
    return None


def _packed_in(backup: sqlite3.Connection, damaged: _Damaged) -> Block | None:
    query = f"SELECT {', '.join(Block._fields)} FROM blocks WHERE id = ?"
    row = backup.execute(query, [damaged.number]).fetchone()
    return Block(*row) if row else None


def _packed_from(backup: sqlite3.Connection, damaged: _Damaged) -> Block | None:
    """From a backup that was made before the block's day was packed."""
    block = damaged.block
    query = """SELECT at, millicelsius, reason_id FROM readings
        WHERE at BETWEEN ? AND ? AND sensor_id = ? ORDER BY at"""
    period = block.first, min(block.last, block.first + DAY_MS)
    rows = backup.execute(query, [*period, block.sensor_id]).fetchall()
    maker = BlockMaker(block.sensor_id)
    for row in rows:
        maker.add(*row)
    return maker.finish() if rows else None


def _in_words(lab: Lab, names: dict[int, str], block: Block) -> str:
    name = names.get(block.sensor_id, f"sensor {block.sensor_id}")
    try:
        return f"{name} from {lab.spoken(block.first / 1000)} to {lab.spoken(block.last / 1000)}"
    except (TypeError, ValueError, OverflowError, OSError):
        return f"{name} on some day"
