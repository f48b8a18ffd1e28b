"""Where a room's database is."""

import os
import pwd
import re
import unicodedata
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from ovenroom.errors import InputError
from ovenroom.settings.room import Room


class Location(NamedTuple):
    """A database's address. On a server, each room has a `schema` of its own."""

    url: URL
    schema: str | None = None

    @classmethod
    def of_file(cls, path: Path) -> "Location":
        return cls(URL.create("sqlite", database=str(path)))

    @property
    def file(self) -> Path | None:
        return None if self.schema else Path(str(self.url.database))

    def __str__(self) -> str:
        """Its name in messages, which leaves out the password."""
        if self.file:
            return str(self.file)
        return f"database {self.url.database} on {self.url.host or 'this machine'}"


def location_of(room: Room) -> Location:
    setting = room.site.database
    where = f"{room.path}: site, database"
    try:
        url = make_url(setting) if "://" in setting else URL.create("sqlite", database=setting)
    except (ArgumentError, ValueError):
        raise InputError(f"{where}: neither a path nor a database URL") from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        schema = f"room_{room.site.room or _slug(room.site.name)}"
        return Location(url.set(drivername="postgresql+psycopg"), schema)
    if url.get_backend_name() != "sqlite":
        raise InputError(f"{where}: only SQLite and PostgreSQL can be used")
    if url.database in (None, "", ":memory:"):
        raise InputError(f"{where}: must be a file, or all would be lost")
    path = room.folder / os.path.expanduser(str(url.database))  # noqa: PTH111
    if not path.parent.is_dir():
        raise InputError(f"{where}: there is no folder {path.parent}")
    return Location.of_file(path.resolve())


def has_database(room: Room) -> bool:
    """Whether the database exists. Commands that store nothing must not create it."""
    file = location_of(room).file
    return file is None or file.exists()


def beside_database(room: Room, ending: str) -> Path:
    """The path for one of the service's own files. With a server, it is beside the settings."""
    if file := location_of(room).file:
        return Path(f"{file}.{ending}")
    settings = room.path.resolve()
    return _first_usable(f"{settings.name}.{ending}", [settings.parent])


def own_file(room: Room, ending: str) -> Path:
    """The path for a file that must outlast the database, such as `ovenroom.watch`.

    It is beside the settings, so that it is found whatever they say of the database.
    """
    settings = room.path.resolve()
    file = location_of(room).file
    folders = [settings.parent, file.parent] if file else [settings.parent]
    return _first_usable(f"{settings.stem}.{ending}", folders)


def own_file_of_settings(path: Path, ending: str) -> Path:
    """As `own_file`, for settings that cannot be read."""
    settings = path.resolve()
    return _first_usable(f"{settings.stem}.{ending}", [settings.parent])


def _first_usable(name: str, folders: list[Path]) -> Path:
    """An installed service may not write beside its settings. It has a home folder for that."""
    if not any(os.access(folder, os.W_OK) for folder in folders):
        with suppress(KeyError):
            folders = [*folders, Path(pwd.getpwuid(os.getuid()).pw_dir)]
    paths = [folder / name for folder in folders]
    existing = [path for path in paths if os.access(path, os.F_OK)]
    writable = [path for path in paths if os.access(path.parent, os.W_OK)]
    return (existing or writable or paths)[0]


def _slug(name: str) -> str:
    """A site's name as part of a schema's. The checksum keeps names in any script apart."""
    plain = re.sub(r"[^a-z0-9]+", "_", unicodedata.normalize("NFKD", name).lower()).strip("_")
    return f"{plain[:30]}_{zlib.crc32(name.encode()):08x}"
