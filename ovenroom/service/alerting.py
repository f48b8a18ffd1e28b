"""The job that runs the alert engine, and keeps it and the database in step.

Each `run` reads the database, steps the engine, and writes its changes back.
If the database holds a run up, the service calls `step` itself, and alerts go out all the same.
"""

import logging
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from math import inf
from typing import NamedTuple

from ovenroom.alerts import history
from ovenroom.alerts.courier import Couriers
from ovenroom.alerts.engine import Engine
from ovenroom.alerts.kinds import Key, Kind
from ovenroom.alerts.review import Review
from ovenroom.alerts.rules import clock, storage
from ovenroom.lab import Lab
from ovenroom.recording.recorder import Failure, Recorder
from ovenroom.store.database import StoreError
from ovenroom.store.engines import ANSWER_SECONDS

log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 2  # with a database that fails
_CLOCK_STEP_SECONDS = 30
_PULSE = """SELECT (SELECT max(id) FROM audit),
    (SELECT max(id) FROM alerts WHERE done = false),
    EXISTS (SELECT 1 FROM errands WHERE NOT taken)"""


class Pulse(NamedTuple):
    """The answer to one cheap question, which shows whether any job has work in the database."""

    action: int | None
    newest_unsent: int | None
    has_bus_requests: bool


class Alerting:
    """`before_step` may add concerns of the service's own. `lab` changes with the settings."""

    def __init__(
        self,
        lab: Lab,
        engine: Engine,
        couriers: Couriers,
        recorder: Recorder,
        review: Review,
        before_step: Callable[[], None],
    ) -> None:
        self.lab = lab
        self.stepped_at = lab.clock.uptime()
        self.has_reviewed = False
        self._engine = engine
        self._couriers = couriers
        self._recorder = recorder
        self._review = review
        self._before_step = before_step
        self._stepping = threading.Lock()
        self._began = lab.clock.uptime()
        self._offset = lab.clock.offset()
        self._failure: Failure | None = None
        self._generation: int | None = None  # of the database that the next two are about
        self._fetched_at: Pulse | None = None
        self._recorded_changes: int | None = None

    @property
    def failure(self) -> Failure | None:
        return self._recorder.failure or self._failure

    def run(self) -> Pulse:
        lab = self.lab
        began = lab.clock.uptime()
        try:
            pulse = Pulse(*lab.store.one_row(_PULSE))
            needs_review = self._review.is_due(lab, pulse.action)
            with lab.clock.held() if needs_review or self._engine.has_alarms else nullcontext():
                self._read(lab, pulse, needs_review)
                self.step()
                self._write(lab)
        except Exception as error:
            self._failure = Failure(self._failure.since if self._failure else began, str(error))
            self.step()
            raise
        self._failure = None
        return pulse

    def _read(self, lab: Lab, pulse: Pulse, needs_review: bool) -> None:
        if lab.store.generation != self._generation:
            self._generation = lab.store.generation
            self._fetched_at = self._recorded_changes = None
            self._review.ask_again()
            needs_review = True
        if pulse != self._fetched_at:
            history.fetch(lab, self._engine)
            self._fetched_at = pulse
        if needs_review:
            self._flush()
            if self._review.run(lab):
                history.fetch(lab, self._engine)
            self.has_reviewed = True

    def step(self) -> None:
        """Needs no database."""
        with self._stepping:
            self._notice_clock_step()
            self._report_database()
            self._before_step()
            # Groups that the engine remembers may have come out while the service was stopped.
            has_waited = self.lab.clock.uptime() - self._began > ANSWER_SECONDS
            trusts = self.has_reviewed or has_waited or self.failure is not None
            if self._engine.step(self._couriers.down, trusts_due_times=trusts):
                self._review.ask_again()  # Some reminders wait for an all-clear.
            self.stepped_at = self.lab.clock.uptime()

    def _write(self, lab: Lab) -> None:
        changes = self._engine.changes
        if changes != self._recorded_changes:
            self._flush()  # So that whoever gets an alert finds its readings and its excursion.
            history.record(lab, self._engine)
            self._recorded_changes = changes

    def _flush(self) -> None:
        if self._recorder.failure is None:
            with suppress(StoreError):  # A full disk can still say what is due.
                self._recorder.flush()

    def _notice_clock_step(self) -> None:
        lab = self.lab
        before, self._offset = self._offset, lab.clock.offset()
        step = self._offset - before
        if abs(step) > _CLOCK_STEP_SECONDS:
            now = lab.clock.now()
            self._engine.note_clock_step(step)
            self._engine.tell(clock.stepped(lab.room, now - step, now))
            self._recorder.writer.note_clock_step(now - step, now)

    def _report_database(self) -> None:
        engine = self._engine
        failure = self.failure
        backlog = self._recorder.backlog
        failing_for = self.lab.clock.uptime() - failure.since if failure else -inf
        key = Key(Kind.DATABASE)
        with engine.changing() as memory:
            now = self.lab.clock.now()
            if failure and failing_for >= _PATIENCE_SECONDS:
                concern = storage.unusable(
                    engine.room, failure.why, engine.knowledge, backlog.dropped
                )
                memory.alarms.raise_(concern, now)
            elif not failure and self._recorder.is_up_to_date and (alarm := memory.alarms.get(key)):
                # Its level remembers a loss from before a restart.
                memory.alarms.clear(
                    key, storage.usable_again(backlog.dropped, alarm.level > 0), now
                )
                backlog.dropped = 0
