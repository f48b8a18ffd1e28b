"""Sweeps every bus once a period, for ever.

Waking a thread costs more than a sweep of a prompt bus, so the buses queue for one thread, the
quickest first. Any that still waits a moment later gets its own, so a dead bus holds up no other.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from daq.clock import Clock
from daq.poller import Poller
from daq.reading import Reading

log = logging.getLogger(__name__)

_QUEUE_SECONDS, _STUCK_SECONDS, _STOP_SECONDS = 0.05, 60, 2
_MOST_THREADS = 1000


@dataclass
class _Turn:
    """`owed` is set if a sweep fell due during the last one, and `seconds` is what that took."""

    name: str
    poller: Poller
    swept_at: float
    seconds: float = 0.0
    busy: bool = False
    owed: bool = False
    retired: bool = False
    failed: bool = False


class Rounds:
    def __init__(
        self, period: float, clock: Clock, deliver: Callable[[list[Reading]], None]
    ) -> None:
        self.period, self._clock, self._deliver = period, clock, deliver
        self._turns: dict[Poller, _Turn] = {}
        self._queue: deque[_Turn] = deque()
        self._busy, self._changed, self._stop = 0, threading.Condition(), threading.Event()
        self._pool = ThreadPoolExecutor(_MOST_THREADS, "sweep")
        self._thread = threading.Thread(target=self._keep_time, name="rounds", daemon=True)

    def add(self, pollers: Mapping[str, Poller]) -> None:
        """Those that are new are swept at once."""
        with self._changed:
            for name, poller in pollers.items():
                if poller not in self._turns:
                    turn = self._turns[poller] = _Turn(name, poller, self._clock.monotonic())
                    if self._thread.ident:
                        self._call_now(turn)
        if not self._thread.ident:
            self._thread.start()

    def retire(self, *pollers: Poller) -> None:
        """Closes them. One whose sweep goes on for too long is closed when that ends."""
        with self._changed:
            turns = [self._turns.pop(poller, _Turn("", poller, 0)) for poller in pollers]
            for turn in turns:
                turn.retired = True
                self._call_now(turn)
            self._changed.wait_for(lambda: not any(turn.busy for turn in turns), _STOP_SECONDS)

    def stop(self) -> None:
        with self._changed:
            self._stop.set()
        self.retire(*self._turns)
        self._pool.shutdown(wait=False)

    def dead(self) -> list[str]:
        """The buses with no finished sweep for longer than all their time-outs could explain."""
        overdue = self._clock.monotonic() - 2 * self.period - _STUCK_SECONDS
        return [
            turn.name
            for turn in self._turns.values()
            if turn.failed or turn.swept_at + turn.poller.longest_sweep < overdue
        ]

    def _keep_time(self) -> None:
        due = self._clock.monotonic()
        while True:
            missed = max(0, int((self._clock.monotonic() - due) // self.period))
            due += (missed + 1) * self.period
            with self._changed:
                if self._stop.is_set():
                    return
                for turn in sorted(self._turns.values(), key=lambda turn: turn.seconds):
                    self._skip(turn, missed + turn.owed)
                    self._call(turn)
                self._pool.submit(self._work)
                self._changed.wait_for(self._is_idle, min(_QUEUE_SECONDS, self.period / 4))
                for _ in range(0 if self._stop.is_set() else len(self._queue)):
                    self._pool.submit(self._work)
                # Real seconds: a fast clock stands still until the sweeps are done.
                self._changed.wait_for(self._is_idle, due - self._clock.monotonic())
            self._clock.wait_until(due, self._stop)

    def _is_idle(self) -> bool:
        return not self._busy

    def _call(self, turn: _Turn) -> None:
        """One sweep at a time. Those for which there is no time are counted, not queued."""
        if turn.busy:
            turn.owed = True
        else:
            turn.busy, self._busy = True, self._busy + 1
            self._queue.append(turn)

    def _call_now(self, turn: _Turn) -> None:
        self._call(turn)
        self._pool.submit(self._work)

    def _skip(self, turn: _Turn, count: int) -> None:
        """Logs the 1st, 10th, 100th ... skipped sweep, so that the log stays short."""
        before = turn.poller.skipped
        turn.poller.skipped = total = before + count
        if count and (not before or len(str(total)) > len(str(before))):
            log.warning("%s: a sweep outlasts poll_seconds; %d skipped so far", turn.name, total)

    def _work(self) -> None:
        while True:
            try:
                turn = self._queue.popleft()
            except IndexError:
                return
            while self._sweep(turn):
                pass

    def _sweep(self, turn: _Turn) -> bool:
        """True if the next is already due."""
        began = time.monotonic()
        try:
            if turn.retired:
                turn.poller.close()
            else:
                self._deliver(turn.poller.sweep())
        except Exception:
            log.exception("polling %s failed", turn.name)
            turn.failed = True
        turn.swept_at, turn.seconds = self._clock.monotonic(), time.monotonic() - began
        with self._changed:
            turn.busy, turn.owed = turn.owed, False
            self._busy -= not turn.busy
            if not self._busy or turn.retired:
                self._changed.notify_all()
            return turn.busy
