"""The polls that are not yet stored: the newest in memory, and older ones in the spool."""

import threading
from collections import deque
from collections.abc import Callable

from daq.measurement import Poll
from ovenroom.recording.spool import Spool

MOST_IN_MEMORY = 100_000  # when neither the database nor the spool has room


class Backlog:
    """`dropped` counts the polls for which there was no room anywhere."""

    def __init__(self, spool: Spool, uptime: Callable[[], float]) -> None:
        self.spool = spool
        self.dropped = 0
        self._uptime = uptime
        self._lock = threading.Lock()
        self._polls: deque[Poll] = deque(maxlen=MOST_IN_MEMORY)
        self._waiting_since = 0.0

    def __len__(self) -> int:
        """Of those in memory."""
        return len(self._polls)

    @property
    def seconds_waited(self) -> float:
        return self._uptime() - self._waiting_since if self._polls else 0.0

    def add(self, polls: list[Poll]) -> None:
        with self._lock:
            if not self._polls:
                self._waiting_since = self._uptime()
            self.dropped += max(0, len(self._polls) + len(polls) - MOST_IN_MEMORY)
            self._polls += polls

    def take_all(self) -> list[Poll]:
        """Of those in memory. If they cannot be stored, give them to `keep`."""
        with self._lock:
            polls = list(self._polls)
            self._polls.clear()
        return polls

    def keep(self, polls: list[Poll]) -> None:
        if not polls or self.spool.add(polls):
            return
        with self._lock:
            self.dropped += max(0, len(polls) + len(self._polls) - MOST_IN_MEMORY)
            self._polls = deque([*polls, *self._polls], MOST_IN_MEMORY)
