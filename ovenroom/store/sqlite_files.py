"""Copying, checking and setting aside SQLite files."""

import os
import re
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ovenroom.errors import InputError

_COMPANIONS = ("-wal", "-shm", "")


def connect(path: Path) -> closing[sqlite3.Connection]:
    """Connects to a file that must exist."""
    return closing(
        sqlite3.connect(f"{path.absolute().as_uri()}?mode=rw", 15, uri=True, isolation_level=None)
    )


@contextmanager
def drafting(target: Path) -> Iterator[Path]:
    """A file beside `target`, which takes its name once it is whole and on the disk."""
    draft = target.parent / f".{secrets.token_hex(6)}.part"
    try:
        draft.touch(0o640)
        yield draft
        with connect(draft) as connection:  # One file, which can be copied as it is.
            connection.execute("PRAGMA journal_mode = DELETE")
        _sync(draft)
        draft.replace(target)
        _sync(target.parent)
    except (OSError, sqlite3.Error) as error:
        raise InputError(
            f"{target}: cannot write it ({getattr(error, 'strerror', error)})"
        ) from None
    finally:
        for ending in (*_COMPANIONS, "-journal"):
            Path(f"{draft}{ending}").unlink(missing_ok=True)


def copy_into(source: Path, draft: Path) -> None:
    """Copies one snapshot, while others go on writing."""
    with connect(source) as old, connect(draft) as new:
        old.backup(new)


def copy_file(source: Path, target: Path) -> None:
    with drafting(target) as draft:
        copy_into(source, draft)


def damage_in(path: Path, *, thorough: bool = False) -> str | None:
    """The first fault that SQLite finds in a file, or None if it is sound."""
    check = "integrity_check" if thorough else "quick_check"
    try:
        with connect(path) as connection:
            [said] = connection.execute(f"PRAGMA {check}(1)").fetchone()
    except sqlite3.OperationalError:
        raise  # Locked or unreadable, which says nothing of the file.
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        return str(error)
    return None if said == "ok" else " ".join(said.split())


def unused_name(path: Path, tag: str) -> Path:
    """A free name beside `path`, made of its name, `tag` and the time."""
    stem = f"{path}.{tag}-{time.strftime('%Y%m%d-%H%M%S')}"
    name = Path(stem)
    number = 1
    while name.exists():
        number += 1
        name = Path(f"{stem}-{number}")
    return name


def set_aside(path: Path, tag: str) -> Path:
    """Renames a database with its WAL, which may hold the newest transactions."""
    aside = unused_name(path, tag)
    for ending in _COMPANIONS:
        part = Path(f"{path}{ending}")
        if part.exists():
            part.rename(f"{aside}{ending}")
    return aside


def _sync(path: Path) -> None:
    fd = os.open(path, os.O_RDONLY)
    try:
        os.fsync(fd)
    finally:
        os.close(fd)


def scheduled_backups(folder: Path) -> list[Path]:
    """The backups that the service made, oldest first. Only these are ever rotated."""
    try:
        found = [p for p in folder.iterdir() if re.fullmatch(r"ovenroom-\d{8}T\d{6}Z\.db", p.name)]
        return sorted(found, key=lambda path: (path.stat().st_mtime, path.name))
    except OSError:
        return []
