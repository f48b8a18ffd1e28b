"""After damage: a new database, from what can still be read and from the newest backup."""

import sqlite3
from contextlib import closing
from pathlib import Path

from ovenroom.store.database import Store
from ovenroom.store.location import Location
from ovenroom.store.schema import Base
from ovenroom.store.sqlite_files import connect, drafting, set_aside, unused_name

_DISPOSABLE = ("summaries", "errands", "logins")
_MOST_FAILURES = 10_000


def salvage(file: Path, backup: Path | None) -> tuple[Path, list[str]]:
    """Returns where the damaged file now is, and the tables that could not be read in full."""
    with drafting(ready := unused_name(file, "salvaged")) as draft:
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
    return aside, broken


def _copy(old: sqlite3.Connection, new: sqlite3.Connection, name: str) -> bool:
    """Past a page that cannot be read, it seeks ever further ahead. True if none was met."""
    table = Base.metadata.tables[name]
    columns = ", ".join(f'"{column.name}"' for column in table.c)
    store = f"INSERT OR IGNORE INTO {name} ({columns}) VALUES ({', '.join('?' * len(table.c))})"
    key = "at" if name == "readings" else "id" if "id" in table.c else None
    first, leap, failures = -(2**62), 1, 0
    while failures < _MOST_FAILURES and first < 2**62:
        rest = f" WHERE {key} >= {first} ORDER BY {key}" if key else ""
        try:
            with closing(old.execute(f"SELECT {key or 0}, {columns} FROM {name}{rest}")) as rows:
                for position, *row in rows:
                    new.execute(store, row)
                    if isinstance(position, int) and position > first:
                        first, leap = position, 1
            return not failures
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            if "full" in str(error) or key is None:
                return False
            first, leap, failures = max(0, first) + leap, leap + leap // 4 + 1, failures + 1
    return False
