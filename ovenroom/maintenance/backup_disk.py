"""Whether backups still go to the disk that they went to.

The mount point of a disk that is not mounted is an ordinary folder, and takes backups without a
word. So the place of the last good backup is remembered.
"""

import os
from pathlib import Path
from typing import NamedTuple

from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.lab import Lab
from ovenroom.settings.room import Room
from ovenroom.store.location import beside_database
from ovenroom.store.notes import note, set_note

_KEY = "backup-place"


class Place(NamedTuple):
    """Where a backup went. Device numbers change at each boot, but mount points do not."""

    folder: str
    mount_point: str
    file: str


def remember(room: Room, session: Session, backup: Path) -> None:
    place = Place(str(room.backup_folder), _mount_point(room.backup_folder), backup.name)
    set_note(session, _KEY, list(place))


def gone(room: Room, session: Session) -> str | None:
    """What to say if the backup folder is not the place that it was."""
    stored = note(session, _KEY)
    folder = room.backup_folder
    if not stored or not room.file.backups.every_hours:
        return None
    was = Place(*stored)
    if was.folder != str(folder):
        return None  # Somebody has chosen another in the settings.
    mount_point = _mount_point(folder)
    if mount_point != was.mount_point:
        return (
            f"Backups went to the disk at {was.mount_point}, but {folder} is now on the one at "
            f"{mount_point}."
        )
    # On a disk of its own, they may have been moved off it, or the disk swapped for another.
    is_own_disk = mount_point != _mount_point(beside_database(room, "lock"))
    if not is_own_disk and not (folder / was.file).exists():
        return f"{folder} is on the same disk as the database, and the last backup is not in it."
    return None


def confirm(lab: Lab, why: str, who: str) -> None:
    with lab.store.write() as session:
        if gone(lab.room, session) is None:
            raise InputError("backups go where they went, so there is nothing to confirm")
        set_note(session, _KEY, [])
        text = f"Confirmed that backups go to {lab.room.backup_folder} as it is. Why: {why}"
        lab.audit(session, who, "backups", text)


def _mount_point(path: Path) -> str:
    real = Path(os.path.realpath(path))
    return str(next(place for place in (real, *real.parents) if os.path.ismount(place)))
