"""Repeating jobs on APScheduler.

Deadlines live in the application's tables; a job only asks what is due. So a job that runs late,
or first runs after a restart, misses nothing.
"""

import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import NamedTuple, Protocol

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

log = logging.getLogger(__name__)

# It warns whenever a job is still running at its next turn, which is intended here.
logging.getLogger("apscheduler").setLevel(logging.ERROR)


class Job(NamedTuple):
    """It runs every `seconds`, and hangs if it has not finished within `patience` more."""

    work: Callable[[], None]
    seconds: float
    patience: float


class Timer(Protocol):
    """Calls functions by name, at once and then repeatedly, but never one twice together."""

    def add(self, name: str, call: Callable[[], None], seconds: float) -> None: ...

    def remove(self, name: str) -> None: ...

    def wake(self, name: str) -> None: ...

    def stop(self) -> None: ...


class _FromNow(BaseTrigger):  # type: ignore[misc]
    """APScheduler's own interval lists every run that it missed when the clock steps forward."""

    def __init__(self, seconds: float) -> None:
        self._interval = timedelta(seconds=seconds)

    def get_next_fire_time(self, _previous: datetime | None, now: datetime) -> datetime:
        return now + self._interval


class ThreadTimer:
    """Each call gets a thread of APScheduler's pool."""

    def __init__(self) -> None:
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": ThreadPoolExecutor(200)},
            job_defaults={"misfire_grace_time": None, "coalesce": True, "max_instances": 1},
        )

    def add(self, name: str, call: Callable[[], None], seconds: float) -> None:
        if not self._scheduler.running:
            self._scheduler.start()
        trigger = _FromNow(seconds)
        self._scheduler.add_job(call, trigger, id=name, name=name, next_run_time=datetime.now(UTC))

    def remove(self, name: str) -> None:
        self._scheduler.remove_job(name)

    def wake(self, name: str) -> None:
        if job := self._scheduler.get_job(name):
            job.modify(next_run_time=datetime.now(UTC))

    def stop(self) -> None:
        if self._scheduler.running:
            self._scheduler.shutdown(wait=False)


class Jobs:
    """The service's jobs: which are running, which are failing, and which have hung."""

    def __init__(
        self, timer: Timer, uptime: Callable[[], float], expected: type[Exception]
    ) -> None:
        """An `expected` failure is logged without its traceback."""
        self._timer = timer
        self._uptime = uptime
        self._expected = expected
        self._jobs: dict[str, Job] = {}
        self._finished: dict[str, float] = {}
        self._running: set[str] = set()
        self._failing: set[str] = set()

    def set(self, jobs: dict[str, Job]) -> None:
        """These from now on. A run that is under way goes on to its end."""
        old = self._jobs
        new = [name for name in jobs if name not in old]
        self._finished |= dict.fromkeys(new, self._uptime())
        self._jobs = jobs
        for name in old.keys() - jobs.keys():
            self._timer.remove(name)
        for name in new:
            self._timer.add(name, partial(self._run, name), jobs[name].seconds)

    def wake(self, name: str) -> bool:
        """Runs a job now. False if it is running already, and so may have looked too early."""
        if name in self._running or name not in self._jobs:
            return False
        self._timer.wake(name)
        return True

    def hung(self) -> list[str]:
        return [name for name, job in self._jobs.items() if self._is_late(name, job, job.patience)]

    def keep_time(self) -> None:
        """Call often. After the system clock steps back, jobs would wait for it to catch up."""
        for name, job in self._jobs.items():
            if self._is_late(name, job, 1):
                self.wake(name)

    def stop(self, patience: float) -> None:
        self._timer.stop()
        self._jobs = {}
        give_up = time.monotonic() + patience
        while self._running and time.monotonic() < give_up:
            time.sleep(0.02)

    def _is_late(self, name: str, job: Job, seconds: float) -> bool:
        return self._uptime() - self._finished[name] > job.seconds + seconds

    def _run(self, name: str) -> None:
        """A failure is logged when it starts and when it clears, and the job goes on.

        After an unexpected one the job does not count as finished, so in the end it has hung.
        """
        self._running.add(name)
        try:
            if job := self._jobs.get(name):
                job.work()
        except Exception as error:
            is_expected = isinstance(error, self._expected)
            if name not in self._failing:
                message = "%s failed, and will be tried again: %s"
                log.error(message, name, error, exc_info=not is_expected)
            self._failing.add(name)
            if is_expected:
                self._finished[name] = self._uptime()
        else:
            if name in self._failing:
                log.info("%s works again", name)
            self._failing.discard(name)
            self._finished[name] = self._uptime()
        finally:
            self._running.discard(name)
