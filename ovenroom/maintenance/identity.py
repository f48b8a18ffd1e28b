"""Whether the database is the one that this room has been keeping.

A missing file is simply made afresh, and an empty room, or an old copy of it, looks like a calm
one. So a small file beside the settings holds the newest audit entry seen. The database must
have it.
"""

import sqlite3
from collections.abc import Mapping
from contextlib import suppress
from math import inf
from typing import NamedTuple

from sqlalchemy import func, select, text

from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.lab import Lab
from ovenroom.settings.room import Room
from ovenroom.store.database import Store
from ovenroom.store.location import location_of, own_file
from ovenroom.store.schema import AlarmRow, AuditRow, GroupRow, ProgrammeRow
from ovenroom.store.sqlite_files import connect, scheduled_backups

_NEWEST = "SELECT id, digest FROM audit ORDER BY id DESC LIMIT 1"
_ADOPTING = ("restore", "fresh-start")  # the actions after which a database is the record
_ALARM = "record"  # the stored kind of the alarm that this raises


class _Entry(NamedTuple):
    number: int
    digest: str


def missing_record(room: Room, store: Store | None) -> str | None:
    """What to say if the room has had a record and this is not all of it.

    Otherwise it notes how far the record has come. No `store` means that there is no database.
    """
    marked = _marked(room)
    expected = marked or _newest_in_backup(room)
    is_whole = expected is None or (store is not None and _holds(store, expected))
    newest = _newest(store) if is_whole and store else expected
    if newest and newest != marked:
        with suppress(InputError):  # Somebody who may only read the room cannot mark it.
            _mark(room, newest)
    if is_whole:
        return None
    return _lack(room)


def missing_groups(lab: Lab, known: Mapping[tuple[str, str], float]) -> str | None:
    """What to say if the database lacks groups that the service knows to be in the ovens.

    `known` has when each went in, by its programme and label. No action deletes a group, so this
    shows a loss even where the small file was lost too.
    """
    if not known:
        return None
    with lab.store.read() as session:
        names = select(ProgrammeRow.name, GroupRow.label).join(GroupRow.programme)
        rows = session.execute(names.where(ProgrammeRow.name.in_({name for name, _ in known})))
        gone = known.keys() - set(map(tuple, rows))
        if not gone:
            return None
        adopted = session.scalar(
            select(func.max(AuditRow.at)).where(AuditRow.action.in_(_ADOPTING))
        )
    return _lack(lab.room) if any(known[group] > (adopted or -inf) for group in gone) else None


def awaiting_confirmation(lab: Lab) -> str | None:
    """As `missing_record`, or what only the service could tell."""
    if missing := missing_record(lab.room, lab.store):
        return missing
    with lab.store.read() as session:
        alarm = select(AlarmRow.id).filter_by(kind=_ALARM, cleared=None, closed=None)
        return _lack(lab.room) if session.scalar(alarm.limit(1)) else None


def _lack(room: Room) -> str:
    return (
        f"This room has had a record, but {location_of(room)} does not hold all of it: the "
        "database was missing or empty, or has been replaced by another or an older one."
    )


def adopt(lab: Lab) -> None:
    """From now on, this database is the room's record."""
    if newest := _newest(lab.store):
        _mark(lab.room, newest)


def confirm_fresh_start(lab: Lab, why: str, who: str) -> None:
    if awaiting_confirmation(lab) is None:
        raise InputError("the room's record is not missing, so there is nothing to confirm")
    with lab.store.write() as session:
        words = f"Went on with this database, though it lacks the earlier record. Why: {why}"
        lab.audit(session, who, "fresh-start", words)
    adopt(lab)


def _holds(store: Store, entry: _Entry) -> bool:
    with store.read() as session:
        return session.scalar(select(AuditRow.digest).filter_by(id=entry.number)) == entry.digest


def _newest(store: Store) -> _Entry | None:
    with store.read() as session:
        row = session.execute(text(_NEWEST)).first()
    return _Entry(*row) if row else None


def _newest_in_backup(room: Room) -> _Entry | None:
    for backup in scheduled_backups(room.backup_folder)[-1:]:
        with suppress(sqlite3.Error), connect(backup) as connection:
            row = connection.execute(_NEWEST).fetchone()
            return _Entry(*row) if row else None
    return None


def _marked(room: Room) -> _Entry | None:
    try:
        number, digest = own_file(room, "record").read_text("ascii").split()
        return _Entry(int(number), digest)
    except (OSError, ValueError):
        return None


def _mark(room: Room, entry: _Entry) -> None:
    write_whole(own_file(room, "record"), f"{entry.number} {entry.digest}\n")
