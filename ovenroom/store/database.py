"""Opens the database, brings its schema up to date, and hands out transactions."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, inspect, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.settings.room import Room

REVISION = "0001"
_BUSY_SECONDS = 15


def database_url(room: Room) -> URL:
    setting = room.site.database
    try:
        url = make_url(setting) if "://" in setting else URL.create("sqlite", database=setting)
        url.get_dialect().import_dbapi()
    except (ArgumentError, ValueError, ImportError):
        raise InputError(
            f"{room.path}: site, database: neither a path nor the URL of a database whose driver "
            "is installed"
        ) from None
    if url.get_backend_name() != "sqlite":
        return url
    if url.database in (None, "", ":memory:"):
        raise InputError(f"{room.path}: site, database: must be a file, or all would be lost")
    path = room.folder / Path(str(url.database)).expanduser()
    if not path.parent.is_dir():
        raise InputError(f"{room.path}: site, database: there is no folder {path.parent}")
    return url.set(database=str(path))


def database_file(room: Room) -> Path | None:
    url = database_url(room)
    return Path(str(url.database)) if url.get_backend_name() == "sqlite" else None


def has_database(room: Room) -> bool:
    """For commands that store nothing, and so must not create it."""
    path = database_file(room)
    return path is None or path.exists()


class StoreError(InputError):
    """The database cannot be used just now."""


class Store:
    def __init__(self, url: URL) -> None:
        is_file = url.get_backend_name() == "sqlite"
        self._name = url.database if is_file else url.render_as_string(hide_password=True)
        self._engine = create_engine(url, hide_parameters=True, max_overflow=-1)
        if is_file:
            event.listen(self._engine, "connect", _prepare_sqlite)
            event.listen(self._engine, "begin", _begin_sqlite)
        self._writer = self._engine.execution_options(writes=True)
        try:
            self._migrate()
        except InputError:
            self.close()
            raise

    @contextmanager
    def read(self) -> Iterator[Session]:
        with self._errors(), Session(self._engine) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """All or nothing, and alone, so that what was checked still holds when it is written."""
        with (
            self._errors(),
            Session(self._writer, expire_on_commit=False) as session,
            session.begin(),
        ):
            yield session

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise StoreError(f"{self._name}: the database cannot be used ({error.orig})") from error

    def _migrate(self) -> None:
        with self.read() as session:
            tables, found = inspect(session.connection()).get_table_names(), None
            if "alembic_version" in tables:
                found = session.scalar(text("SELECT version_num FROM alembic_version"))
        if found == REVISION:
            return
        if tables and found is None:
            raise StoreError(f"{self._name}: this database belongs to another program")
        if found is not None and found > REVISION:
            raise StoreError(f"{self._name}: written by a newer ovenroom; upgrade this one")
        from alembic import command, config  # Slow to load, and seldom needed.

        settings = config.Config()
        location = str(files("ovenroom.store") / "migrations")
        settings.set_main_option("script_location", location.replace("%", "%%"))
        with self.write() as session:
            settings.attributes["connection"] = session.connection()
            command.upgrade(settings, "head")


def _prepare_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # Transactions are begun in _begin_sqlite.
    connection.execute(f"PRAGMA busy_timeout = {_BUSY_SECONDS * 1000}")
    for _try in range(50):  # Turning WAL on does not wait for another process that is doing so.
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError:
            time.sleep(0.05)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA journal_size_limit = 16000000")


def _begin_sqlite(connection: Connection) -> None:
    writes = connection.get_execution_options().get("writes")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
