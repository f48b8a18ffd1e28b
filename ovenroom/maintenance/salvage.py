"""After damage: a new database, from what can still be read and from the newest backup."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from ovenroom.store.database import Store
from ovenroom.store.location import Location
from ovenroom.store.schema import Base
from ovenroom.store.sqlite_files import connect, drafting, set_aside, unused_name

_DISPOSABLE = ("summaries", "errands", "logins")
_MOST_FAILURES = 10_000
_LARGEST_KEY = 2**62


class Salvaged(NamedTuple):
    damaged_file: Path  # where it was put
    broken_tables: list[str]  # those that could not be read in full


def salvage(file: Path, backup: Path | None) -> Salvaged:
    """Replaces a damaged file with all that can be read of it. `backup` fills in broken tables."""
    ready = unused_name(file, "salvaged")
    with drafting(ready) as draft:
        Store(Location.of_file(draft)).close()
        with connect(draft) as new, connect(file) as old:
            new.execute("BEGIN")
            tables = [name for name in Base.metadata.tables if name not in _DISPOSABLE]
            broken = [name for name in tables if not _copy(old, new, name)]
            if backup:
                with connect(backup) as saved:
                    for name in broken:
                        _copy(saved, new, name)
            new.execute("COMMIT")
    aside = set_aside(file, "damaged")
    ready.replace(file)
    return Salvaged(aside, broken)


def _copy(old: sqlite3.Connection, new: sqlite3.Connection, name: str) -> bool:
    """Copies a table's rows, and returns whether all could be read.

    At a page that cannot be read, it leaps ever further ahead until it finds rows again.
    """
    table = Base.metadata.tables[name]
    columns = ", ".join(f'"{column.name}"' for column in table.c)
    marks = ", ".join("?" for _ in table.c)
    insert = f"INSERT OR IGNORE INTO {name} ({columns}) VALUES ({marks})"
    key = _ordering_key(name)
    first = -_LARGEST_KEY
    leap = 1
    failures = 0
    while failures < _MOST_FAILURES and first < _LARGEST_KEY:
        if key:
            query = f"SELECT {key}, {columns} FROM {name} WHERE {key} >= {first} ORDER BY {key}"
        else:
            query = f"SELECT 0, {columns} FROM {name}"
        try:
            with closing(old.execute(query)) as rows:
                for position, *row in rows:
                    new.execute(insert, row)
                    if isinstance(position, int) and position > first:
                        first = position
                        leap = 1
            return failures == 0
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            is_disk_full = "full" in str(error)
            if is_disk_full or key is None:
                return False
            first = max(0, first) + leap
            leap += leap // 4 + 1
            failures += 1
    return False


def _ordering_key(name: str) -> str | None:
    """The column of whole numbers by which a table's rows are stored, if it has one."""
    if name == "readings":
        return "at"
    return "id" if "id" in Base.metadata.tables[name].c else None
