"""How connections to SQLite and to PostgreSQL are set up."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from math import inf
from typing import Any

from sqlalchemy import Connection, Engine, create_engine, event

from ovenroom.store.location import Location

# It prints a traceback for each connection that has died, which StoreError reports in a line.
logging.getLogger("sqlalchemy.pool").setLevel(logging.CRITICAL)

BUSY_SECONDS = 15
ANSWER_SECONDS = 15  # for which the service waits on a database that says nothing
_WAL_SECONDS = 2.5
PAGE_BYTES = 1024  # of a new file. Each poll rewrites two pages, perhaps of an SD card.


def engine_for(location: Location, answer_seconds: float) -> Engine:
    """An engine for the database. On SQLite, the option `writes` takes the write lock at once."""
    common: dict[str, Any] = {"hide_parameters": True, "max_overflow": -1}
    if not location.file:
        arguments = _server_arguments(location)
        engine = create_engine(location.url, connect_args=arguments, pool_pre_ping=True, **common)
        event.listen(engine, "do_connect", partial(_connect_to_server, answer_seconds))
        return engine
    engine = create_engine(location.url, **common)
    event.listen(engine, "connect", _prepare_sqlite)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


@contextmanager
def without_deadline(connection: Connection) -> Iterator[None]:
    """For a migration, whose statements may take minutes."""
    driver: Any = connection.connection.driver_connection
    usual = getattr(driver, "answer_seconds", None)
    if usual is not None:
        driver.answer_seconds = inf
    try:
        yield
    finally:
        if usual is not None:
            driver.answer_seconds = usual


def _connect_to_server(
    answer_seconds: float, _dialect: Any, _record: Any, args: list[Any], keys: dict[str, Any]
) -> Any:
    from ovenroom.store.deadline import ConnectionWithDeadline  # psycopg is slow to load.

    connection = ConnectionWithDeadline.connect(*args, **keys)
    connection.answer_seconds = answer_seconds
    return connection


def _server_arguments(location: Location) -> dict[str, Any]:
    server = {
        "search_path": location.schema,
        "lock_timeout": f"{BUSY_SECONDS}s",
        # Or it would keep the locks of a box that lost its power for two hours.
        "tcp_keepalives_idle": 10,
        "tcp_keepalives_interval": 5,
        "tcp_user_timeout": "30s",
    }
    return {
        "options": " ".join(f"-c {name}={value}" for name, value in server.items()),
        # A server that has gone must be noticed in seconds, not after the kernel's quarter hour.
        "connect_timeout": 3,
        "tcp_user_timeout": 10_000,
        "keepalives_idle": 10,
    }


def _prepare_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # Transactions are begun in _begin_sqlite.
    connection.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")
    connection.execute(f"PRAGMA page_size = {PAGE_BYTES}")
    give_up = time.monotonic() + _WAL_SECONDS
    while time.monotonic() < give_up:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError:  # It does not wait for another process that is doing so.
            time.sleep(0.05)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA cache_size = -400")  # kB for each connection; the kernel caches too.
    connection.execute("PRAGMA journal_size_limit = 16000000")


def _begin_sqlite(connection: Connection) -> None:
    writes = connection.get_execution_options().get("writes")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
