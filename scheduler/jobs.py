"""Repeating jobs on APScheduler.

Deadlines live in the application's tables; a job only asks what is due. So a job that runs late,
or first runs after a restart, misses nothing.
"""

import logging
from collections.abc import Callable, Mapping
from datetime import UTC, datetime

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

log = logging.getLogger(__name__)

# It warns whenever a job is still running at its next turn, which is intended here.
logging.getLogger("apscheduler").setLevel(logging.ERROR)


class Jobs:
    """Runs each job at once and then every `seconds`, never two of the same together."""

    def __init__(self, jobs: Mapping[str, Callable[[], None]], seconds: float) -> None:
        self._jobs, self._seconds = jobs, seconds
        self._failing: set[str] = set()
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": ThreadPoolExecutor(len(jobs))},
            job_defaults={"misfire_grace_time": None, "coalesce": True, "max_instances": 1},
        )

    def start(self) -> None:
        now = datetime.now(UTC)
        for name in self._jobs:
            self._scheduler.add_job(
                self._run, "interval", [name], seconds=self._seconds, next_run_time=now
            )
        self._scheduler.start()

    def keep_time(self) -> None:
        """Call often. After the system clock steps back, jobs would wait for it to catch up."""
        now = datetime.now(UTC)
        for job in self._scheduler.get_jobs():
            if (job.next_run_time - now).total_seconds() > 2 * self._seconds:
                job.modify(next_run_time=now)

    def stop(self) -> None:
        self._scheduler.shutdown(wait=True)

    def _run(self, name: str) -> None:
        """A failure is logged when it starts and when it clears, and the job goes on."""
        try:
            self._jobs[name]()
        except Exception:
            if name not in self._failing:
                log.exception("%s failed, and will be tried again", name)
            self._failing.add(name)
        else:
            if name in self._failing:
                log.info("%s works again", name)
            self._failing.discard(name)
