"""How the heartbeat fares. The service leaves it in a file, for the set-up page to read."""

import hashlib
import logging
from enum import StrEnum, auto

from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.settings.room import Room
from ovenroom.store.location import beside_database

log = logging.getLogger(__name__)


class Beat(StrEnum):
    TAKEN = auto()
    FAILED = auto()
    WITHHELD = auto()  # Ovens are not watched, or alerts cannot leave.


def remember(room: Room, beat: Beat) -> None:
    try:
        write_whole(beside_database(room, "heartbeat"), f"{_key(room)} {beat}\n")
    except InputError as error:
        log.warning("%s; the set-up page will not know how the heartbeat fares", error)


def recalled(room: Room) -> Beat | None:
    """None if nothing is known of the address that is set."""
    try:
        key, beat = beside_database(room, "heartbeat").read_text("ascii").split()
        return Beat(beat) if key == _key(room) else None
    except (InputError, OSError, ValueError):
        return None


def _key(room: Room) -> str:
    """The address itself is a secret."""
    return hashlib.sha256(str(room.site.heartbeat_url).encode()).hexdigest()[:16]
