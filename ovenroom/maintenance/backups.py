"""Backups are SQLite files, whichever database the room uses."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import delete, func, insert, select, text
from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.lab import Lab, open_lab
from ovenroom.maintenance import identity
from ovenroom.maintenance.block_repair import has_unrecorded_damage
from ovenroom.maintenance.verification import verify
from ovenroom.settings.room import Room
from ovenroom.store import scans
from ovenroom.store.blocks import Block, readings_in
from ovenroom.store.database import REVISION, Store
from ovenroom.store.location import Location, beside_database, location_of
from ovenroom.store.notes import set_note
from ovenroom.store.schema import Base
from ovenroom.store.sqlite_files import (
    connect,
    copy_into,
    damage_in,
    drafting,
    scheduled_backups,
    set_aside,
    unused_name,
)

_POLLED = "sensor_id IN (SELECT id FROM sensors WHERE import_id IS NULL)"
_BY_HAND = "by-hand"


class Backup(NamedTuple):
    at: float
    name: str  # within the backup folder
    size: int


class Restored(NamedTuple):
    old_content: Path | None  # where it was put, if there was any
    problems: list[str]  # what is wrong with the backup's record


def back_up(store: Store, target: Path) -> list[str]:
    """Writes a backup, and returns what `verify` finds wrong with its record.

    A damaged copy is not kept.
    """
    with drafting(target) as draft:
        if store.location.file:
            copy_into(store.location.file, draft)
        else:
            with _opened(draft) as copy, store.read() as source, copy.write() as session:
                _copy_rows(source, session)
        if damage := damage_in(draft):
            raise InputError(f"{target}: not written, since the copy is damaged ({damage})")
        with _opened(draft) as copy:
            problems = verify(copy).problems
            if has_unrecorded_damage(copy):
                problems.append("Some packed readings are damaged. `ovenroom verify` names them.")
            return problems


def back_up_and_rotate(lab: Lab) -> tuple[Path, list[str]]:
    """Makes a scheduled backup, and drops the oldest. Returns it, and its record's problems."""
    return _back_up_into(lab, lab.room.backup_folder)


def back_up_by_hand(lab: Lab) -> tuple[Path, list[str]]:
    """These have a folder of their own, so that they never push the scheduled ones out."""
    folder = lab.room.backup_folder
    try:
        folder.mkdir(exist_ok=True)
        return _back_up_into(lab, folder / _BY_HAND)
    except OSError as error:
        raise InputError(f"{folder}: no backup can be made there ({error.strerror})") from None


def listed(room: Room) -> list[Backup]:
    """The backups in the room's folder, the newest first."""
    folder = room.backup_folder
    found = []
    for path in (*scheduled_backups(folder), *scheduled_backups(folder / _BY_HAND)):
        with suppress(OSError):  # It may have been dropped just now.
            facts = path.stat()
            found.append(Backup(facts.st_mtime, str(path.relative_to(folder)), facts.st_size))
    return sorted(found, reverse=True)


def _back_up_into(lab: Lab, folder: Path) -> tuple[Path, list[str]]:
    stamp = datetime.fromtimestamp(lab.clock.now(), UTC)
    folder.mkdir(exist_ok=True)  # Not its parents: a disk that is not mounted must be noticed.
    for draft in folder.glob(".????????????.part*"):  # Left by a power cut.
        draft.unlink()
    target = folder / f"ovenroom-{stamp:%Y%m%dT%H%M%SZ}.db"
    problems = back_up(lab.store, target)
    if not problems:  # Otherwise, older ones may be all that shows the truth.
        older = [path for path in reversed(scheduled_backups(folder)) if path != target]
        for old in older[lab.room.file.backups.keep - 1 :]:
            if _is_within(old, target):
                old.unlink()
    return target, problems


def _is_within(old: Path, new: Path) -> bool:
    """Whether the new backup holds all that the old one does. If in doubt, it does not."""
    try:
        with connect(old) as older, connect(new) as newer:
            head = older.execute("SELECT id, digest FROM audit ORDER BY id DESC").fetchone()
            same_entry = "SELECT 1 FROM audit WHERE id = ? AND digest = ?"
            if head and not newer.execute(same_entry, head).fetchone():
                return False
            count, last = _polled_readings(older, scans.LATEST)
            return _polled_readings(newer, last)[0] >= count
    except sqlite3.Error:
        return False


def _polled_readings(backup: sqlite3.Connection, until: int) -> tuple[int, int]:
    """How many a backup has up to a time in ms, and the time of the last."""
    loose = f"SELECT count(*), coalesce(max(at), 0) FROM readings WHERE at <= ? AND {_POLLED}"
    count, last = backup.execute(loose, [until]).fetchone()
    if not backup.execute("SELECT 1 FROM sqlite_schema WHERE name = 'blocks'").fetchone():
        return count, last  # It is from before packing.
    whole = f"""SELECT coalesce(sum(count_of_readings), 0), coalesce(max(last), 0) FROM blocks
        WHERE last <= ? AND {_POLLED}"""
    packed, last_packed = backup.execute(whole, [until]).fetchone()
    in_part = f"SELECT {', '.join(Block._fields)} FROM blocks WHERE first <= ?1 AND ?1 < last"
    for row in backup.execute(f"{in_part} AND {_POLLED}", [until]):
        packed += len(list(readings_in(Block(*row), scans.EARLIEST, until)))
    return count + packed, max(last, last_packed)


def same_disk_warning(room: Room, folder: Path) -> str | None:
    file = location_of(room).file
    absolute = folder.absolute()
    places = (absolute, *absolute.parents)
    # Path.exists would raise for a folder that may not be entered.
    existing = next(path for path in places if os.path.exists(path))  # noqa: PTH110
    if file is None or existing.stat().st_dev != file.parent.stat().st_dev:
        return None
    return f"{folder} is on the same disk as the database, so a backup there would fail with it."


def restore(room: Room, source: Path, who: str) -> Restored:
    """Puts a backup in the database's place, and keeps the old content."""
    location = location_of(room)
    ready = unused_name(location.file or beside_database(room, "db"), "restoring")
    _require_backup(source)
    try:
        with drafting(ready) as draft:
            copy_into(source, draft)
            with _opened(draft) as copy:
                problems = verify(copy).problems
        if location.file:
            old_content = _replace_file(location.file, ready)
        else:
            old_content = _replace_on_server(room, location, ready)
    finally:
        ready.unlink(missing_ok=True)
    with open_lab(room) as lab:
        with lab.store.write() as session:
            set_note(session, "running", False)  # It was, when the backup was made.
            lab.audit(session, who, "restore", f"Restored the database from {source.name}.")
        identity.adopt(lab)
    return Restored(old_content, problems)


def _replace_file(file: Path, ready: Path) -> Path | None:
    old_content = set_aside(file, "before-restore") if file.exists() else None
    ready.replace(file)
    return old_content


def _replace_on_server(room: Room, location: Location, ready: Path) -> Path:
    old_content = unused_name(beside_database(room, "db"), "before-restore")
    with closing(Store(location)) as store, store.claimed() as is_ours:
        if not is_ours:
            raise InputError(
                f"another box is running this room on {location}; stop it first. Nothing "
                "was changed."
            )
        back_up(store, old_content)
        with _opened(ready) as copy, copy.read() as rows, store.write() as session:
            _copy_rows(rows, session)
    return old_content


def _require_backup(source: Path) -> None:
    try:
        if damage := damage_in(source, thorough=True):
            raise InputError(f"{source}: not a sound backup ({damage}). Nothing was changed.")
        with connect(source) as connection:
            connection.execute("SELECT count(*) FROM audit, sensors WHERE 0")
            [version] = connection.execute("SELECT version_num FROM alembic_version").fetchone()
    except sqlite3.Error as error:
        raise InputError(
            f"{source}: not an ovenroom backup ({error}). Nothing was changed."
        ) from None
    if version > REVISION:
        raise InputError(f"{source}: written by a newer ovenroom; upgrade this one")


@contextmanager
def _opened(path: Path) -> Iterator[Store]:
    with closing(Store(Location.of_file(path))) as store:
        yield store


def _copy_rows(source: Session, target: Session) -> None:
    """Replaces all that `target` holds with the rows of `source`."""
    tables = Base.metadata.sorted_tables
    for table in reversed(tables):
        target.execute(delete(table))
    for table in tables:
        at_a_time = 200 if table.name == "blocks" else 20_000
        rows = source.connection().execute(select(table).execution_options(yield_per=at_a_time))
        for some in rows.mappings().partitions():
            target.connection().execute(insert(table), [dict(row) for row in some])
        if "id" in table.c and target.get_bind().dialect.name == "postgresql":
            next_id = (target.scalar(select(func.max(table.c.id))) or 0) + 1
            sequence = f"pg_get_serial_sequence('{table.name}', 'id')"
            target.execute(text(f"SELECT setval({sequence}, {next_id}, false)"))
