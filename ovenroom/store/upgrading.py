"""The copy that is made before a migration, the room that it needs, and migrating in a child.

A large room takes minutes to copy. So the service leaves that to a child process, and polls into
its spool meanwhile. That also keeps Alembic's 11 MB out of the service.
"""

import pickle
import shutil
import subprocess
import sys
import time
from math import inf
from pathlib import Path

from sqlalchemy import Connection, text

from ovenroom.store.location import Location
from ovenroom.store.sqlite_files import copy_file

LARGE_BYTES = 20_000_000  # A smaller room is upgraded in a moment.

_SPARE_BYTES = 50_000_000  # for the migration itself, and for the spool
_RETRY_SECONDS = 60
_SCHEMA_BYTES = """SELECT coalesce(sum(pg_total_relation_size(oid)), 0) FROM pg_class
    WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace"""


def size_of(connection: Connection, location: Location) -> int:
    """In bytes."""
    if location.file:
        return location.file.stat().st_size
    return int(connection.scalar(text(_SCHEMA_BYTES)))


def room_needed(location: Location, size: int) -> str:
    place = f"in {location.file.parent}" if location.file else "on its server"
    return f"{(size + _SPARE_BYTES) / 1e6:.0f} MB {place}, for a copy of it as it was"


def lack_of_room(location: Location, size: int, tag: str) -> str | None:
    """A server does not say how much it has free."""
    file = location.file
    if file is None or Path(f"{file}.{tag}").exists():
        return None
    free = shutil.disk_usage(file.parent).free + sum(_size(draft) for draft in _drafts(file))
    if free >= size + _SPARE_BYTES:
        return None
    return (
        f"{location}: to upgrade the database takes {room_needed(location, size)}. Only "
        f"{free / 1e6:.0f} MB are free, so nothing was changed. Free some space"
    )


def keep_copy(connection: Connection, location: Location, tables: list[str], tag: str) -> None:
    """Copies everything, to a file or a schema beside the room's. Call it with the write lock."""
    if file := location.file:
        for draft in _drafts(file):
            draft.unlink(missing_ok=True)
        copy = Path(f"{file}.{tag}")
        if not copy.exists():
            copy_file(file, copy)
        return
    schema = f"{location.schema}_{tag}"
    connection.execute(text(f"CREATE SCHEMA IF NOT EXISTS {schema}"))
    for table in tables:
        connection.execute(
            text(f'CREATE TABLE IF NOT EXISTS {schema}."{table}" AS TABLE "{table}"')
        )


def _drafts(file: Path) -> list[Path]:
    """What is left of copies that a kill cut short."""
    if file.name.endswith(".part"):
        return []  # It is a draft itself, of a restore, and so is no litter.
    return list(file.parent.glob(".????????????.part*"))


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


class Child:
    """The process that migrates for the service. After a failure, another tries a minute later."""

    def __init__(self, location: Location) -> None:
        self._location = location
        self._process: subprocess.Popen[bytes] | None = None
        self._failure = ""
        self._failed_at = -inf

    def why_not_yet(self, wait_seconds: float) -> str | None:
        """Starts it if need be. None once it has succeeded, and "" while it is at work."""
        if self._process is None:
            if time.monotonic() - self._failed_at < _RETRY_SECONDS:
                return self._failure
            self._process = self._start()
        try:
            code = self._process.wait(wait_seconds)
        except subprocess.TimeoutExpired:
            return ""
        said = self._process.communicate()[0].decode(errors="replace").strip()
        self._process = None
        if code == 0:
            return None
        self._failure = said or f"{self._location}: the upgrade of the database stopped"
        self._failed_at = time.monotonic()
        return self._failure

    def _start(self) -> "subprocess.Popen[bytes]":
        command = [sys.executable, "-P", "-m", "ovenroom.store.upgrade_child"]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        if process.stdin:  # Not in its arguments, where others could read the password.
            with process.stdin as order:
                pickle.dump(self._location, order)
            process.stdin = None
        return process
