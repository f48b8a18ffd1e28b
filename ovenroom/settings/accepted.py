"""A version of the settings file, and the copy of the last one that the service accepted."""

from pathlib import Path
from typing import NamedTuple

from ovenroom.errors import InputError
from ovenroom.files.disk import MEGABYTE, read_bytes, write_whole
from ovenroom.files.toml_file import parse_toml
from ovenroom.settings.room import Room, resolve_room
from ovenroom.settings.room_file import RoomFile

_OWNER_ONLY = 0o600  # It holds the passwords of the channels and the database.


class Version(NamedTuple):
    room: Room
    content: bytes


def read_version(path: Path, source: Path | None = None) -> Version:
    """The settings of `path`, as they are there or in the copy `source`."""
    content = read_bytes(source or path, MEGABYTE)
    return Version(resolve_room(path, parse_toml(content, path, RoomFile)), content)


def read_copy(path: Path, copy: Path) -> Version | None:
    try:
        return read_version(path, copy)
    except InputError:
        return None  # There is none yet, or a profile that it names has gone.


def is_copy_of(version: Version, copy: Path) -> bool:
    try:
        return read_bytes(copy, MEGABYTE) == version.content
    except InputError:
        return False


def write_copy(version: Version, copy: Path) -> None:
    write_whole(copy, version.content, _OWNER_ONLY)
