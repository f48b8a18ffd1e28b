"""After damage: a new database, from what can still be read and from the newest backup."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from ovenroom.store.chain import GUARDED
from ovenroom.store.database import Store
from ovenroom.store.location import Location
from ovenroom.store.schema import Base
from ovenroom.store.sqlite_files import connect, drafting, set_aside, unused_name

_DISPOSABLE = ("summaries", "errands", "logins")
_MOST_FAILURES = 10_000
_LARGEST_KEY = 2**62


_ONLY_ABOUT_ALERTS = ("alarms", "alerts", "announcements", "deliveries", "latest", "notes")

# The last key before some rows that cannot be read, and the first after. None is the table's end.
Hole = tuple[int | None, int | None]


class Salvaged(NamedTuple):
    damaged_file: Path  # where it was put
    broken_tables: list[str]  # those that could not be read in full
    lost_readings: list[tuple[float | None, float | None]]  # periods that no backup made good
    lost_tables: list[str]  # other tables of the record that no backup made good


def salvage(file: Path, backup: Path | None) -> Salvaged:
    """Replaces a damaged file with all that can be read of it. `backup` fills in broken tables."""
    ready = unused_name(file, "salvaged")
    with drafting(ready) as draft:
        Store(Location.of_file(draft)).close()
        with connect(draft) as new, connect(file) as old:
            new.execute("BEGIN")
            tables = [name for name in Base.metadata.tables if name not in _DISPOSABLE]
            holes = {name: found for name in tables if (found := _copy(old, new, name))}
            if "readings" not in holes and _is_cut_short(new):
                holes["readings"] = [(_last_key(new, "readings"), None)]
            broken = list(holes)
            if backup:
                with connect(backup) as saved:
                    if "blocks" in broken:  # The backup may hold their readings still unpacked.
                        _copy(saved, new, "readings")
                    for name in broken:
                        if not _copy(saved, new, name):
                            holes[name] = _beyond(holes[name], _last_key(saved, name))
            if "latest" not in broken and not _is_cut_short(new):
                holes["readings"] = [hole for hole in holes.get("readings", []) if hole[1]]
            new.execute("COMMIT")
    aside = set_aside(file, "damaged")
    ready.replace(file)
    readings = [(_seconds(after), _seconds(before)) for after, before in holes.pop("readings", [])]
    # While the audit trail is whole, `verify` names each record that is missing from its tables.
    known = _ONLY_ABOUT_ALERTS if "audit" in broken else (*_ONLY_ABOUT_ALERTS, *GUARDED)
    others = [name for name, left in holes.items() if left and name not in known]
    return Salvaged(aside, broken, readings, others)


def _is_cut_short(new: sqlite3.Connection) -> bool:
    """Damage can cut the log short without any error. Each chamber's latest poll shows that."""
    [polled_until] = new.execute("SELECT max(at) FROM latest").fetchone()
    [packed_until] = new.execute("SELECT max(last) FROM blocks").fetchone()
    stored_until = max(_last_key(new, "readings") or 0, packed_until or 0)
    return polled_until is not None and stored_until < polled_until


def _last_key(connection: sqlite3.Connection, name: str) -> int | None:
    key = _ordering_key(name)
    last = connection.execute(f"SELECT max({key}) FROM {name}").fetchone()[0] if key else None
    return last if isinstance(last, int) else None


def _beyond(holes: list[Hole], saved_until: int | None) -> list[Hole]:
    """What is left of the holes once everything up to a key is put back."""
    if saved_until is None:
        return holes
    return [
        (max(after or 0, saved_until), before)
        for after, before in holes
        if before is None or before > saved_until
    ]


def _seconds(millis: int | None) -> float | None:
    return None if millis is None else millis / 1000


def _copy(old: sqlite3.Connection, new: sqlite3.Connection, name: str) -> list[Hole]:
    """Copies a table's rows, and returns where some could not be read.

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
    last_read: int | None = None
    holes: list[Hole] = []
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
                    if isinstance(position, int):
                        if holes and holes[-1][1] is None and position > (holes[-1][0] or 0):
                            holes[-1] = (holes[-1][0], position)
                        last_read = position
            return holes
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            if not holes or holes[-1][1] is not None:
                holes.append((last_read, None))
            is_disk_full = "full" in str(error)
            if is_disk_full or key is None:
                return holes
            first = max(0, first) + leap
            if name == "blocks" and failures < _MOST_FAILURES // 2:
                # Each is worth a try by itself: a scan that fails withholds its last good row.
                with suppress(sqlite3.DatabaseError, UnicodeDecodeError):
                    alone = f"SELECT {columns} FROM blocks WHERE id = {first}"
                    new.executemany(insert, old.execute(alone).fetchall())
            else:
                leap += leap // 4 + 1
            failures += 1
    return holes


def _ordering_key(name: str) -> str | None:
    """The column of whole numbers by which a table's rows are stored, if it has one."""
    if name == "readings":
        return "at"
    return "id" if "id" in Base.metadata.tables[name].c else None
