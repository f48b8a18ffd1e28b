"""Repeating jobs on APScheduler.

Deadlines live in the application's tables; a job only asks what is due. So a job that runs late,
or first runs after a restart, misses nothing.
"""

import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import NamedTuple

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

log = logging.getLogger(__name__)

# It warns whenever a job is still running at its next turn, which is intended here.
logging.getLogger("apscheduler").setLevel(logging.ERROR)


class Job(NamedTuple):
    """It runs every `seconds`, and hangs if it has not finished within `patience` more."""

    work: Callable[[], None]
    seconds: float
    patience: float


class Jobs:
    """Runs each job at once and then repeatedly, never two of the same name together."""

    def __init__(self, expected: type[Exception]) -> None:
        """An `expected` failure is logged without its traceback."""
        self._expected = expected
        self._jobs: dict[str, Job] = {}
        self._finished: dict[str, float] = {}
        self._running: set[str] = set()
        self._failing: set[str] = set()
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": ThreadPoolExecutor(50)},
            job_defaults={"misfire_grace_time": None, "coalesce": True, "max_instances": 1},
        )

    def set(self, jobs: dict[str, Job]) -> None:
        """These from now on. A run that is under way goes on to its end."""
        if not self._scheduler.running:
            self._scheduler.start()
        old, self._jobs = self._jobs, jobs
        for name in old.keys() - jobs.keys():
            self._scheduler.remove_job(name)
        for name in jobs.keys() - old.keys():
            self._finished[name] = time.monotonic()
            self._scheduler.add_job(
                self._run,
                "interval",
                [name],
                id=name,
                seconds=jobs[name].seconds,
                next_run_time=datetime.now(UTC),
            )

    def wake(self, name: str) -> bool:
        """False if it is running, and so may have looked too early."""
        if name in self._running or not (job := self._scheduler.get_job(name)):
            return False
        job.modify(next_run_time=datetime.now(UTC))
        return True

    def hung(self) -> list[str]:
        now = time.monotonic()
        return [
            n
            for n, job in self._jobs.items()
            if now - self._finished[n] > job.seconds + job.patience
        ]

    def keep_time(self) -> None:
        """Call often. After the system clock steps back, jobs would wait for it to catch up."""
        for name, job in self._jobs.items():
            if time.monotonic() - self._finished[name] > job.seconds + 1:
                self.wake(name)

    def stop(self, patience: float) -> None:
        if self._scheduler.running:
            self._scheduler.shutdown(wait=False)
        self._jobs, give_up = {}, time.monotonic() + patience
        while self._running and time.monotonic() < give_up:
            time.sleep(0.02)

    def _run(self, name: str) -> None:
        """A failure is logged when it starts and when it clears, and the job goes on."""
        self._running.add(name)
        try:
            if job := self._jobs.get(name):
                job.work()
        except Exception as error:
            if name not in self._failing:
                is_bug = not isinstance(error, self._expected)
                log.error("%s failed, and will be tried again: %s", name, error, exc_info=is_bug)
            self._failing.add(name)
            if isinstance(error, self._expected):
                self._finished[name] = time.monotonic()
        else:
            if name in self._failing:
                log.info("%s works again", name)
            self._failing.discard(name)
            self._finished[name] = time.monotonic()
        finally:
            self._running.discard(name)
