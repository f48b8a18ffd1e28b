"""One box a room on a shared server. The server drops a claim when its connection ends."""

import threading

from sqlalchemy import Connection, Engine, text
from sqlalchemy.exc import DBAPIError

_TAKE = text("SELECT pg_try_advisory_lock(1, :key), pg_backend_pid()")
_HOLDER = text(
    "SELECT pid FROM pg_locks JOIN pg_database ON database = pg_database.oid "
    "WHERE locktype = 'advisory' AND (classid, objid, objsubid) = (1, :key, 2) "
    "AND datname = current_database()"
)


class Claim:
    """This box's claim to a room: an advisory lock on a connection of its own."""

    def __init__(self, engine: Engine, key: int) -> None:
        self._engine = engine
        self._key = {"key": key % 2**31}
        self._connection: Connection | None = None
        self._process: int | None = None
        self._turn = threading.Lock()

    def keep(self) -> bool:
        """Takes the claim, or takes it back. False if another box has it.

        True if the server is absent, since it cannot say.
        """
        if self._engine.dialect.name == "sqlite":
            return True
        with self._turn:
            for _ in range(2):  # The first try may only find that the connection has gone.
                try:
                    return self._take()
                except DBAPIError:
                    self._hang_up()
            return True

    def release(self) -> None:
        # `keep` may be waiting for a silent server. The claim then ends with the process.
        if self._turn.acquire(timeout=2):
            try:
                self._hang_up()
            finally:
                self._turn.release()

    def _take(self) -> bool:
        if self._connection is None:
            self._connection = self._engine.connect()
        connection = self._connection
        with connection.begin():
            # After a break in the network, the holder may be this box's own old connection.
            if self._process and connection.scalar(_HOLDER, self._key) == self._process:
                return True
            is_ours, process = connection.execute(_TAKE, self._key).one()
        self._process = process if is_ours else None
        return bool(is_ours)

    def _hang_up(self) -> None:
        if self._connection:
            self._connection.invalidate()
            self._connection.close()
        self._connection = None
