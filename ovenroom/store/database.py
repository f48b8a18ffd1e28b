"""Opens the database, brings its schema up to date, and hands out transactions."""

import logging
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.resources import files
from itertools import chain
from typing import Any

from sqlalchemy import Connection, Executable, inspect, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.store import upgrading
from ovenroom.store.claim import Claim
from ovenroom.store.engines import ANSWER_SECONDS, BUSY_SECONDS, engine_for, without_deadline
from ovenroom.store.location import Location
from ovenroom.store.schema import Base
from ovenroom.store.sqlite_files import connect

log = logging.getLogger(__name__)

REVISION = "0002"
MIGRATIONS = str(files("ovenroom.store") / "migrations")
_ROWS_A_STATEMENT = 40
_COMMAND_ANSWER_SECONDS = 600  # A restore deletes years of readings in one statement.

READS_ONLY = "reads only"  # a key of `Session.info`


class StoreError(InputError):
    """The database cannot be used just now."""


class _Gate:
    """Whether a store may be used, and by how many it is being used."""

    def __init__(self) -> None:
        self.is_migrated = False
        self.is_paused = False
        self.inode: int | None = None
        self.migrating = threading.RLock()
        self.users: list[None] = []  # A counter that needs no lock: append and pop are atomic.


class Store:
    """An open database, which any thread may use through `read` and `write`.

    A `patient` store, as the service has, opens even if the database cannot be used yet, and
    gives up on a silent server soon. If it `must_not_wait`, it fails while a child process migrates
    a large room. `generation` grows when another file takes the database's place. `has_met_damage`
    is set by any use that shows damage.
    """

    def __init__(
        self, location: Location, *, patient: bool = False, must_not_wait: bool = False
    ) -> None:
        self.location = location
        self._child = upgrading.Child(location) if must_not_wait else None
        self._file = location.file
        self.generation = 0
        self.has_met_damage = False
        self._gate = _Gate()
        self._key = zlib.crc32(str(location.schema).encode())
        self._engine = engine_for(location, ANSWER_SECONDS if patient else _COMMAND_ANSWER_SECONDS)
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
        """A transaction that sees one snapshot."""
        with self._using(), Session(self._reader, info={READS_ONLY: True}) as session:
            yield session

    @contextmanager
    def write(self, *, trial: bool = False) -> Iterator[Session]:
        """A transaction that writes all or nothing.

        Writers take turns, so that what was checked still holds when it is written. A `trial`
        writes nothing in the end, and leaves its records as they would have been.
        """
        with self._using(), self._transaction() as session:
            yield session
            if trial:
                session.flush()
                session.expunge_all()
                session.rollback()

    def one_row(self, sql: str) -> Sequence[Any]:
        """Runs a query at a tenth of a session's cost, for one that is asked every second."""
        with self._using(), self._engine.connect() as connection:
            return connection.exec_driver_sql(sql).one()

    def bytes_used_and_free(self) -> tuple[int, int]:
        """Within the database. PostgreSQL tells only the sum, which is given as used."""
        if not self._file:
            with self.read() as session:
                return upgrading.size_of(session.connection(), self.location), 0
        pages, free, size = self.one_row(
            "SELECT * FROM pragma_page_count(), pragma_freelist_count(), pragma_page_size()"
        )
        return (pages - free) * size, free * size

    def shrink(self) -> None:
        """Gives free space back to the disk. Other writers wait meanwhile."""
        with self._using():
            if self._file:
                with connect(self._file) as connection:
                    connection.execute("VACUUM")
                    connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
                return
            engine = self._engine.execution_options(isolation_level="AUTOCOMMIT")
            with engine.connect() as on_server, without_deadline(on_server):
                on_server.exec_driver_sql("VACUUM FULL readings")

    @contextmanager
    def claimed(self) -> Iterator[bool]:
        """Holds the claim to the room, and yields whether no other box runs it."""
        try:
            yield self.claim.keep()
        finally:
            self.claim.release()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Closes the database while its file is replaced. Meanwhile every use of it fails."""
        self._gate.is_paused = True
        give_up = time.monotonic() + 2 * BUSY_SECONDS
        while self._gate.users and time.monotonic() < give_up:
            time.sleep(0.05)
        self.close()
        try:
            yield
        finally:
            self._gate.is_migrated = False
            self._gate.is_paused = False

    def close(self) -> None:
        self.claim.release()
        self._engine.dispose()

    @contextmanager
    def _using(self) -> Iterator[None]:
        """Surrounds every use: migrates first, and turns drivers' errors into StoreError."""
        gate = self._gate
        gate.users.append(None)
        try:
            if gate.is_paused:
                raise StoreError(f"{self.location}: the database is being repaired")
            if not gate.is_migrated or self._inode() != gate.inode:
                self._open_anew()
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            self.has_met_damage |= _is_damage(error)
            raise StoreError(f"{self.location}: the database cannot be used ({cause})") from error
        finally:
            gate.users.pop()

    def _open_anew(self) -> None:
        """Connections to a file that was deleted would go on writing to nowhere."""
        gate = self._gate
        with gate.migrating:
            if gate.is_migrated and self._inode() == gate.inode:
                return  # Another thread was first.
            if gate.is_migrated:
                self._engine.dispose()
            gate.is_migrated = False
            self._migrate()
            gate.inode = self._inode()
            gate.is_migrated = True
            self.generation += 1

    def _inode(self) -> int | None:
        """None also for a file that has been emptied, whose pages we may still have in memory."""
        try:
            facts = self._file.stat() if self._file else None
        except OSError:
            return None
        return facts.st_ino if facts and facts.st_size else None

    @contextmanager
    def _transaction(self) -> Iterator[Session]:
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            if self.location.schema:
                session.execute(text(f"SELECT pg_advisory_xact_lock({self._key})"))
            yield session

    def _migrate(self) -> None:
        with self._engine.connect() as connection:
            tables = inspect(connection).get_table_names(self.location.schema)
            found = None
            if "alembic_version" in tables:
                found = connection.scalar(text("SELECT version_num FROM alembic_version"))
            if found == REVISION:
                return
            size = upgrading.size_of(connection, self.location) if found else 0
        if tables and found is None:
            raise InputError(f"{self.location}: this database belongs to another program")
        if found is not None and found > REVISION:
            raise InputError(f"{self.location}: written by a newer ovenroom; upgrade this one")
        if found is None:
            with self._transaction() as session, without_deadline(session.connection()):
                self._create(session)
        else:
            self._upgrade(tables, size)

    def _upgrade(self, tables: list[str], size: int) -> None:
        location = self.location
        tag = f"before_{REVISION}"
        is_large = size > upgrading.LARGE_BYTES
        news = (
            f"{location} is being upgraded, which takes {upgrading.room_needed(location, size)}, "
            "and perhaps some minutes"
        )
        if self._child:
            why_not = self._child.why_not_yet(0 if is_large else BUSY_SECONDS)
            if why_not is not None:
                raise StoreError(why_not or news)
            return
        try:
            with self._transaction() as session, without_deadline(session.connection()):
                if lack := upgrading.lack_of_room(location, size, tag):
                    raise StoreError(lack)
                if is_large:
                    log.warning("%s", news)
                upgrading.keep_copy(session.connection(), location, tables, tag)
                upgrade(session.connection(), location.schema)
        except DBAPIError as error:
            if "lock" in str(error.orig):  # Another process is at it.
                raise StoreError(f"{news}; try again then") from error
            raise

    def _create(self, session: Session) -> None:
        """Makes what the migrations would make, without Alembic's 11 MB in the service."""
        connection = session.connection()
        schema = self.location.schema
        if inspect(connection).has_table("alembic_version", schema):
            return  # Another process was first.
        if schema:
            session.execute(text(f"CREATE SCHEMA IF NOT EXISTS {schema}"))
        Base.metadata.create_all(connection, checkfirst=False)
        session.execute(
            text("CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL PRIMARY KEY)")
        )
        session.execute(text(f"INSERT INTO alembic_version VALUES ('{REVISION}')"))


def _is_damage(error: Exception) -> bool:
    name = getattr(getattr(error, "orig", error), "sqlite_errorname", "")
    return name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def upgrade(connection: Connection, schema: str | None) -> None:
    from alembic import command, config

    settings = config.Config()
    settings.set_main_option("script_location", MIGRATIONS.replace("%", "%%"))
    settings.attributes.update(connection=connection, schema=schema)
    command.upgrade(settings, "head")


def plain_rows(
    session: Session, query: Executable, values: Mapping[str, Any] | None = None
) -> list[Any]:
    """Runs a query and gives the driver's own tuples, for speed in scans of the log.

    No column's type may need converting.
    """
    with session.connection().execute(query, values) as result:
        return list(result.cursor.fetchall())


def insert_rows(
    session: Session, into: str, rows: Sequence[tuple[Any, ...]], on_conflict: str
) -> None:
    """Inserts rows through the driver, many a statement, which is several times as fast."""
    if not rows:
        return
    connection = session.connection()
    mark = "?" if connection.dialect.paramstyle == "qmark" else "%s"
    one_row = f"({', '.join([mark] * len(rows[0]))})"

    def statement(row_count: int) -> str:
        values = ", ".join([one_row] * row_count)
        return f"INSERT INTO {into} VALUES {values} ON CONFLICT {on_conflict}"

    in_bundles = len(rows) - len(rows) % _ROWS_A_STATEMENT
    bundles = [
        tuple(chain.from_iterable(rows[first : first + _ROWS_A_STATEMENT]))
        for first in range(0, in_bundles, _ROWS_A_STATEMENT)
    ]
    if bundles:
        connection.exec_driver_sql(statement(_ROWS_A_STATEMENT), bundles)
    if rest := rows[in_bundles:]:
        connection.exec_driver_sql(statement(1), rest)
