"""Clocks are passed in, so that the same code runs for seven months or for half a minute."""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Protocol


class Clock(Protocol):
    def now(self) -> float:
        """Seconds since 1970. It may step."""

    def monotonic(self) -> float:
        """Seconds on a scale that never steps."""

    def offset(self) -> float:
        """The first less the second. It changes when the clock steps."""

    def uptime(self) -> float:
        """Seconds as the box lives them, for time-outs and retries. A demo does not hurry these."""

    def wait_until(self, deadline: float, stop: threading.Event) -> None:
        """Return at `deadline` on the monotonic scale, or when `stop` is set."""

    def held(self) -> AbstractContextManager[None]:
        """For work that takes no time by the ovens' standards. A fast clock waits for it."""


class SystemClock:
    def now(self) -> float:
        return time.time()

    def monotonic(self) -> float:
        return time.monotonic()

    def offset(self) -> float:
        return time.time() - time.monotonic()

    def uptime(self) -> float:
        return time.monotonic()

    def wait_until(self, deadline: float, stop: threading.Event) -> None:
        stop.wait(max(0.0, deadline - time.monotonic()))

    def held(self) -> AbstractContextManager[None]:
        return nullcontext()


class SteppedClock:
    """Time that moves only when told to, and only while all its threads are waiting on it.

    However slow the machine, no poll is skipped.
    """

    def __init__(self, start: float, threads: int) -> None:
        self._now = start
        self._threads = threads
        self._deadlines: list[float] = []
        self._holds = 0
        self._offset = 0.0
        self._changed = threading.Condition()

    def now(self) -> float:
        return self._now + self._offset

    def monotonic(self) -> float:
        return self._now

    def offset(self) -> float:
        return self._offset

    def uptime(self) -> float:
        return time.monotonic()

    def step(self, seconds: float) -> None:
        """As when a real clock is set."""
        self._offset += seconds

    def wait_until(self, deadline: float, stop: threading.Event) -> None:
        with self._changed:
            self._deadlines.append(deadline)
            self._changed.notify_all()
            while self._now < deadline and not stop.is_set():
                self._changed.wait(0.1)
            self._deadlines.remove(deadline)

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._changed:
            self._holds += 1
            self._changed.wait_for(self._all_waiting, 2)
        try:
            yield
        finally:
            with self._changed:
                self._holds -= 1
                self._changed.notify_all()

    def advance_to(self, moment: float, patience: float = 60.0) -> None:
        """Move to `moment` on the monotonic scale, stopping at each thread's deadline."""
        with self._changed:
            while True:
                if not self._changed.wait_for(
                    lambda: self._all_waiting() and not self._holds, patience
                ):
                    raise TimeoutError("a thread on the stepped clock has stopped")
                if self._now >= moment:
                    return
                self._now = min([moment, *self._deadlines])
                self._changed.notify_all()

    def _all_waiting(self) -> bool:
        return sum(deadline > self._now for deadline in self._deadlines) >= self._threads
