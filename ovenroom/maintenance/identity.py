"""Whether the database is the one that this room has been keeping.

A missing file is simply made afresh, and an empty room looks like a calm one. So a small file
beside the settings names the record, by the digest of its first audit entry.
"""

import sqlite3
from contextlib import suppress
from pathlib import Path

from sqlalchemy import select

from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.lab import Lab
from ovenroom.settings.room import Room
from ovenroom.store.database import Store
from ovenroom.store.location import location_of, own_file
from ovenroom.store.schema import AuditRow
from ovenroom.store.sqlite_files import connect, scheduled_backups


def missing_record(room: Room, store: Store | None) -> str | None:
    """What to say if the room has had a record and this is not it. No `store` means no database."""
    own = _identity(store) if store else None
    marked = _marked(room)
    backups = [] if marked else scheduled_backups(room.backup_folder)
    expected = marked or (_identity_of_backup(backups[-1]) if backups else None) or own
    if expected and not marked:
        with suppress(InputError):  # Somebody who may only read the room cannot mark it.
            _mark(room, expected)
    if expected == own:
        return None
    return (
        f"This room has had a record, but {location_of(room)} does not hold it: the database was "
        "missing, empty or replaced."
    )


def adopt(lab: Lab) -> None:
    """From now on, this database is the room's record."""
    _mark(lab.room, _identity(lab.store) or "")


def confirm_fresh_start(lab: Lab, why: str, who: str) -> None:
    if missing_record(lab.room, lab.store) is None:
        raise InputError("the room's record is not missing, so there is nothing to confirm")
    with lab.store.write() as session:
        text = f"Began a new record, in place of one that is missing. Why: {why}"
        lab.audit(session, who, "fresh-start", text)
    adopt(lab)


def _identity(store: Store) -> str | None:
    with store.read() as session:
        return session.scalar(select(AuditRow.digest).order_by(AuditRow.id).limit(1))


def _identity_of_backup(path: Path) -> str | None:
    try:
        with connect(path) as connection:
            first = connection.execute("SELECT digest FROM audit ORDER BY id LIMIT 1").fetchone()
    except sqlite3.Error:
        return None
    return str(first[0]) if first else None


def _marked(room: Room) -> str | None:
    try:
        return own_file(room, "record").read_text("ascii", "replace").strip() or None
    except OSError:
        return None


def _mark(room: Room, identity: str) -> None:
    write_whole(own_file(room, "record"), f"{identity}\n")
