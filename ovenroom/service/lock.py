"""One service a room. The kernel drops the lock however the process ends."""

import fcntl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ovenroom.errors import InputError
from ovenroom.settings.room import Room
from ovenroom.store.database import database_file


@contextmanager
def holding(room: Room) -> Iterator[None]:
    try:
        file = _path(room).open("a")
    except OSError as error:
        raise InputError(f"{_path(room)}: cannot write it ({error.strerror})") from None
    with file:
        for _ in range(10):  # `is_running` holds the lock for an instant.
            if _take(file, fcntl.LOCK_EX):
                break
            time.sleep(0.05)
        else:
            raise InputError(f"ovenroom is already running for {room.path}")
        yield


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
    return Path(f"{(database_file(room) or room.path).resolve()}.lock")
