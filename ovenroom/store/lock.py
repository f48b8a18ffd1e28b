"""One service a room. The kernel drops the lock however the process ends."""

import fcntl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ovenroom.errors import InputError
from ovenroom.settings.room import Room
from ovenroom.store.location import beside_database, location_of


@contextmanager
def holding(room: Room) -> Iterator[None]:
    """Holds the room's lock, or raises InputError if a service has it."""
    try:
        file = _path(room).open("a+")
    except OSError as error:
        raise InputError(f"{_path(room)}: cannot write it ({error.strerror})") from None
    with file:
        for _ in range(10):  # `is_running` holds the lock for an instant.
            if _take(file, fcntl.LOCK_EX):
                break
            time.sleep(0.05)
        else:
            raise InputError(f"ovenroom is already running for {room.path}")
        _keep_to_one_schema(room, file)
        yield


def _keep_to_one_schema(room: Room, file: IO[str]) -> None:
    """Notes the room's schema in the lock file, and refuses a change that was not asked for.

    On a server, renaming a site that has no `room` would silently begin an empty record.
    """
    file.seek(0)
    before = file.read()
    schema = location_of(room).schema or ""
    if before and schema and before != schema and not room.site.room:
        raise InputError(
            f"{room.path}: site, name has changed. To go on with its record, add "
            f'room = "{before.removeprefix("room_")}" under [site]'
        )
    if before != schema:
        file.truncate(0)
        file.write(schema)
        file.flush()


def is_running(room: Room) -> bool:
    try:
        with _path(room).open() as file:
            return not _take(file, fcntl.LOCK_SH)
    except FileNotFoundError:
        return False


def _take(file: IO[str], mode: int) -> bool:
    try:
        fcntl.flock(file, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _path(room: Room) -> Path:
    return beside_database(room, "lock")
