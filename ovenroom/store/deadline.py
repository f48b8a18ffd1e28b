"""A connection to PostgreSQL that does not wait for ever.

A server that has hung still acknowledges every packet, so no time-out of TCP's applies, and none of
the server's own can fire.
"""

import time
from collections.abc import Generator
from typing import Any

import psycopg


class ConnectionWithDeadline(psycopg.Connection[Any]):
    """It closes itself when the server has said nothing for `answer_seconds`."""

    answer_seconds = 15.0

    def wait(self, gen: Any, *args: Any, **keys: Any) -> Any:
        return super().wait(self._within_deadline(gen), *args, **keys)

    def _within_deadline(self, steps: Any) -> Generator[Any, Any, Any]:
        """psycopg resumes `steps` ten times a second, with nothing if the socket is not ready."""
        heard_at = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                ready = yield wanted
                if ready:
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self.answer_seconds:
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"no answer for {self.answer_seconds:g} s")
                wanted = steps.send(ready)
        except StopIteration as finished:
            return finished.value
