"""Opens the database, brings its schema up to date, and hands out transactions."""

import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.resources import files
from itertools import chain
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Executable, create_engine, event, inspect, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.store.claim import Claim
from ovenroom.store.location import Location
from ovenroom.store.schema import Base
from ovenroom.store.sqlite_files import copy_file

REVISION = "0001"
MIGRATIONS = str(files("ovenroom.store") / "migrations")
_BUSY_SECONDS, _ROWS_A_STATEMENT = 15, 40


class StoreError(InputError):
    """The database cannot be used just now."""

    @property
    def is_damage(self) -> bool:
        name = getattr(getattr(self.__cause__, "orig", self.__cause__), "sqlite_errorname", "")
        return name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


class Store:
    def __init__(self, location: Location, *, patient: bool = False) -> None:
        """A `patient` store opens even if the database cannot be used yet."""
        self.location = location
        self._is_ready, self._paused = False, False
        self._opening, self._users = threading.RLock(), list[None]()
        self._key = zlib.crc32(str(location.schema).encode())
        self._engine = create_engine(
            location.url, hide_parameters=True, max_overflow=-1, **_options(location)
        )
        if location.file:
            event.listen(self._engine, "connect", _prepare_sqlite)
            event.listen(self._engine, "begin", _begin_sqlite)
        self.claim = Claim(self._engine, self._key)
        self._writer = self._engine.execution_options(writes=True)
        # One snapshot for a whole read, as SQLite gives.
        snapshot: dict[str, Any] = {} if location.file else {"isolation_level": "REPEATABLE READ"}
        self._reader = self._engine.execution_options(**snapshot)
        try:
            with self._using():
                pass
        except InputError as error:
            if not (patient and isinstance(error, StoreError)):
                self.close()
                raise

    @contextmanager
    def read(self) -> Iterator[Session]:
        with self._using(), Session(self._reader) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """All or nothing, and alone, so that what was checked still holds when it is written."""
        with self._using(), self._transaction() as session:
            yield session

    def one_row(self, sql: str) -> Sequence[Any]:
        """For a question that is asked every second, at a tenth of a session's cost."""
        with self._using(), self._engine.connect() as connection:
            return connection.exec_driver_sql(sql).one()

    @contextmanager
    def claimed(self) -> Iterator[bool]:
        """Whether no other box runs this room."""
        try:
            yield self.claim.keep()
        finally:
            self.claim.release()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """While its file is replaced. Meanwhile every use of it fails."""
        self._paused, give_up = True, time.monotonic() + 2 * _BUSY_SECONDS
        while self._users and time.monotonic() < give_up:
            time.sleep(0.05)
        self.close()
        try:
            yield
        finally:
            self._is_ready = self._paused = False

    def close(self) -> None:
        self.claim.release()
        self._engine.dispose()

    @contextmanager
    def _using(self) -> Iterator[None]:
        self._users.append(None)
        try:
            if self._paused:
                raise StoreError(f"{self.location}: the database is being repaired")
            if not self._is_ready:
                with self._opening:
                    self._migrate()
                    self._is_ready = True
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise StoreError(f"{self.location}: the database cannot be used ({cause})") from error
        finally:
            self._users.pop()

    @contextmanager
    def _transaction(self) -> Iterator[Session]:
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            if self.location.schema:
                session.execute(text(f"SELECT pg_advisory_xact_lock({self._key})"))
            yield session

    def _migrate(self) -> None:
        with self._engine.connect() as connection:
            tables, found = inspect(connection).get_table_names(self.location.schema), None
            if "alembic_version" in tables:
                found = connection.scalar(text("SELECT version_num FROM alembic_version"))
        if found == REVISION:
            return
        if tables and found is None:
            raise InputError(f"{self.location}: this database belongs to another program")
        if found is not None and found > REVISION:
            raise InputError(f"{self.location}: written by a newer ovenroom; upgrade this one")
        with self._transaction() as session:
            if found is None:
                self._create(session)
            else:
                self._back_up(session, tables, f"before_{REVISION}")
                upgrade(session.connection(), self.location.schema)

    def _create(self, session: Session) -> None:
        """What the migrations would make, without Alembic's 11 MB in the service."""
        connection, schema = session.connection(), self.location.schema
        if not inspect(connection).has_table("alembic_version", schema):  # Another may be first.
            if schema:
                session.execute(text(f"CREATE SCHEMA IF NOT EXISTS {schema}"))
            Base.metadata.create_all(connection, checkfirst=False)
            session.execute(
                text("CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL PRIMARY KEY)")
            )
            session.execute(text(f"INSERT INTO alembic_version VALUES ('{REVISION}')"))

    def _back_up(self, session: Session, tables: list[str], tag: str) -> None:
        """Before a migration: to a file beside the database, or a schema beside the room's."""
        if file := self.location.file:
            if not (copy := Path(f"{file}.{tag}")).exists():
                copy_file(file, copy)
            return
        schema = f"{self.location.schema}_{tag}"
        session.execute(text(f"CREATE SCHEMA IF NOT EXISTS {schema}"))
        for table in tables:
            session.execute(
                text(f'CREATE TABLE IF NOT EXISTS {schema}."{table}" AS TABLE "{table}"')
            )


def upgrade(connection: Connection, schema: str | None) -> None:
    from alembic import command, config

    settings = config.Config()
    settings.set_main_option("script_location", MIGRATIONS.replace("%", "%%"))
    settings.attributes.update(connection=connection, schema=schema)
    command.upgrade(settings, "head")


def plain_rows(
    session: Session, query: Executable, values: Mapping[str, Any] | None = None
) -> list[Any]:
    """The driver's own tuples, for scans of the log. No column's type may need converting."""
    with session.connection().execute(query, values) as result:
        return list(result.cursor.fetchall())


def insert_rows(
    session: Session, into: str, rows: Sequence[tuple[Any, ...]], on_conflict: str
) -> None:
    """Straight to the driver, and many rows a statement, which is several times as fast."""
    if not rows:
        return
    connection = session.connection()
    marks = ", ".join(["?" if connection.dialect.paramstyle == "qmark" else "%s"] * len(rows[0]))
    whole = len(rows) - len(rows) % _ROWS_A_STATEMENT
    many = [
        tuple(chain.from_iterable(rows[n : n + _ROWS_A_STATEMENT]))
        for n in range(0, whole, _ROWS_A_STATEMENT)
    ]
    for count, some in ((_ROWS_A_STATEMENT, many), (1, rows[whole:])):
        if some:
            values = ", ".join([f"({marks})"] * count)
            connection.exec_driver_sql(
                f"INSERT INTO {into} VALUES {values} ON CONFLICT {on_conflict}", some
            )


def _options(location: Location) -> dict[str, Any]:
    if location.file:
        return {}
    server = {
        "search_path": location.schema,
        "lock_timeout": f"{_BUSY_SECONDS}s",
        # Or it would keep the locks of a box that lost its power for two hours.
        "tcp_keepalives_idle": 10,
        "tcp_keepalives_interval": 5,
        "tcp_user_timeout": "30s",
    }
    arguments = {
        "options": " ".join(f"-c {name}={value}" for name, value in server.items()),
        # A server that has gone must be noticed in seconds, not after the kernel's quarter hour.
        "connect_timeout": 3,
        "tcp_user_timeout": 10_000,
        "keepalives_idle": 10,
    }
    return {"connect_args": arguments, "pool_pre_ping": True}


def _prepare_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # Transactions are begun in _begin_sqlite.
    connection.execute(f"PRAGMA busy_timeout = {_BUSY_SECONDS * 1000}")
    # Each poll rewrites two pages, perhaps of an SD card.
    connection.execute("PRAGMA page_size = 2048")
    for _try in range(50):  # Turning WAL on does not wait for another process that is doing so.
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError:
            time.sleep(0.05)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA cache_size = -400")  # kB for each connection; the kernel caches too.
    connection.execute("PRAGMA journal_size_limit = 16000000")


def _begin_sqlite(connection: Connection) -> None:
    writes = connection.get_execution_options().get("writes")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
