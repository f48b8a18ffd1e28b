"""For the install script: says what room an upgrade needs, before the old service is stopped."""

import sqlite3
import sys
from pathlib import Path

from ovenroom.settings.room import load_room
from ovenroom.store import upgrading
from ovenroom.store.database import REVISION
from ovenroom.store.location import location_of
from ovenroom.store.sqlite_files import connect


def main(settings: str) -> int:
    location = location_of(load_room(Path(settings)))
    if location.file is None or not location.file.exists():
        return 0
    try:
        with connect(location.file) as connection:
            [found] = connection.execute("SELECT version_num FROM alembic_version").fetchone()
    except sqlite3.Error:
        return 0  # The service deals with damage, and tells staff.
    if found >= REVISION:
        return 0
    size = location.file.stat().st_size
    lack = upgrading.lack_of_room(location, size, f"before_{REVISION}")
    print(f"{lack}." if lack else f"Upgrading takes {upgrading.room_needed(location, size)}.")
    return 1 if lack else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
