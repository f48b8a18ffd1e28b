"""Carries the pollers' sweeps to the database, and keeps them while that cannot be done."""

import logging
import threading
import time
from collections import deque
from collections.abc import Mapping, Sequence

from sqlalchemy.orm import Session

from daq.calibration import Corrections
from daq.excursions import Band
from daq.measurement import Gatherer, Poll
from daq.poller import Poller
from daq.reading import Fault, Reading
from ovenroom.alerts.emergency import Emergency
from ovenroom.chambers.targets import Targets
from ovenroom.lab import Lab
from ovenroom.recording import outages
from ovenroom.recording.logbook import Logbook
from ovenroom.recording.spool import Spool
from ovenroom.store.database import StoreError
from ovenroom.store.location import beside_database

log = logging.getLogger(__name__)

MOST_WAITING = 100_000  # polls held in memory when neither the database nor the spool has room
_LONGEST_WAIT_SECONDS = 2


class Recorder:
    def __init__(self, lab: Lab, emergency: Emergency) -> None:
        self.is_failing = self.met_damage = False
        self._emergency, self._began = emergency, lab.clock.now()
        self._spool = Spool(beside_database(lab.room, "spool"))
        self._polls: deque[Poll] = deque(maxlen=MOST_WAITING)
        self._guard, self._storing = threading.Lock(), threading.Lock()
        self._gatherer = Gatherer({})
        self._reasons: dict[str, str | None] = {}
        self._steps: list[tuple[float, float]] = []
        self._known: tuple[Targets, Corrections] | None = None
        self._has_begun, self._waiting_since, self._watched, self._dropped = False, 0.0, 0, 0
        self._last_stored: float | None = None
        self._last_spooled = 0.0
        self.use(lab, {})

    def use(self, lab: Lab, pollers: Mapping[str, Poller]) -> None:
        """For new settings. `pollers` gives each sensor's."""
        with self._guard:
            self._polls += self._gatherer.drain()
            self._gatherer = Gatherer({name: c.sensors for name, c in lab.room.chambers.items()})
            self._lab, self._pollers = lab, pollers
            self._polled = sum(bool(chamber.sensors) for chamber in lab.room.chambers.values())
            self._logbook: tuple[Lab, Logbook] | None = None

    def forget(self) -> None:
        """The database is another one now."""
        self._logbook = None

    def take(self, sweep: Sequence[Reading]) -> None:
        """Called by the pollers, which must never wait for the disk."""
        with self._guard:
            if not self._polls:
                self._waiting_since = time.monotonic()
            polls = self._gatherer.take(sweep)
            self._dropped += max(0, len(self._polls) + len(polls) - MOST_WAITING)
            self._polls += polls
        reasons = self._reasons
        for sensor, _, outcome, _ in sweep:
            reason = outcome.reason if isinstance(outcome, Fault) else None
            if reason != reasons.setdefault(sensor):
                log.log(
                    logging.WARNING if reason else logging.INFO,
                    "%s: %s",
                    sensor,
                    reason or "reads again",
                )
                reasons[sensor] = reason

    def note_clock_step(self, before: float, after: float) -> None:
        self._steps.append((before, after))

    @property
    def has_heard_from_all(self) -> bool:
        return len(self._reasons) >= len(self._lab.room.owners)

    def flush_if_due(self) -> None:
        """Buses that finish a moment apart share one write, which spares an SD card."""
        is_old = self._polls and time.monotonic() - self._waiting_since >= _LONGEST_WAIT_SECONDS
        is_whole = len(self._polls) >= self._polled > 0
        if is_whole or is_old or self._steps or self._spool.has_polls or not self._has_begun:
            self.flush()

    def flush(self) -> None:
        with self._storing:
            with self._guard:
                polls = list(self._polls)
                self._polls.clear()
            try:
                self._flush(polls)
            except Exception as error:
                self.is_failing = True
                self.met_damage |= isinstance(error, StoreError) and error.is_damage
                self._emergency.storing_failed(str(error))
                raise
            if self.is_failing:
                self._emergency.storing_works(self._dropped)
            self.is_failing, self._dropped, self._watched = False, 0, 0

    def finish(self, *, cleanly: bool) -> None:
        with self._guard:
            self._polls += self._gatherer.drain()
        if self._storing.acquire(timeout=10):  # It may be what has hung.
            self._storing.release()
            self.flush()
            if cleanly:
                outages.note_stop(self._lab)

    def _flush(self, polls: list[Poll]) -> None:
        try:
            while self._spool.has_polls:
                older, position = self._spool.oldest()
                self._store(older, again=True)
                self._spool.stored(position)
            self._store(polls)
        except Exception:
            fresh, is_spooled = polls[self._watched :], not polls or self._spool.add(polls)
            self._watched = 0 if is_spooled else len(polls)
            if not is_spooled:
                with self._guard:
                    self._dropped += max(0, len(polls) + len(self._polls) - MOST_WAITING)
                    self._polls = deque([*polls, *self._polls], MOST_WAITING)
            self._watch(fresh)
            raise

    def _store(self, polls: list[Poll], *, again: bool = False) -> None:
        lab, steps, kept = self._lab, self._steps[:], self._logbook
        if again or not kept or kept[0] is not lab:
            polls = self._still_known(polls)
        if not polls and not steps and self._has_begun:
            return
        first = polls[0].at if polls else lab.clock.now()
        self._logbook = None  # What is in memory must not outrun a rollback.
        with lab.store.write() as session:
            if not self._has_begun:
                self._note_start(session, polls if again else None)
            for step in steps:
                outages.note_clock_step(lab, session, *step)
            logbook = (
                kept[1] if kept and kept[0] is lab else Logbook(lab, session, self._pollers, first)
            )
            self._known = logbook.targets, logbook.corrections
            if polls:
                logbook.store(session, polls, again=again)
        self._logbook, self._known = (lab, logbook), (logbook.targets, logbook.corrections)
        self._has_begun = self._has_begun or not again
        del self._steps[: len(steps)]

    def _note_start(self, session: Session, spooled: list[Poll] | None) -> None:
        """Only once the spool is stored, since that may hold the last run's last polls."""
        if self._last_stored is None:
            self._last_stored = outages.last_sign_of_life(session)
        if spooled is None:
            outages.note_start(
                self._lab, session, self._began, self._last_stored, self._last_spooled
            )
        else:
            earlier = [poll.at for poll in spooled if poll.at < self._began]
            self._last_spooled = max([self._last_spooled, *earlier])

    def _still_known(self, polls: list[Poll]) -> list[Poll]:
        chambers = self._lab.room.chambers
        return [
            poll
            for poll in polls
            if (chamber := chambers.get(poll.chamber))
            and all(r.sensor in chamber.sensors for r in poll.readings)
        ]

    def _watch(self, polls: list[Poll]) -> None:
        """By the last targets that were read, or else by the settings alone."""

        def band(poll: Poll) -> Band | None:
            if self._known and self._known[0].knows(poll.chamber):
                return self._known[0].band(poll.chamber, poll.at)
            chamber = self._lab.room.chambers[poll.chamber]
            return None if chamber.celsius is None else Band(chamber.celsius, chamber.tolerance)

        corrections = self._known[1] if self._known else Corrections()
        self._emergency.watch(
            ((poll, band(poll)) for poll in self._still_known(polls)), corrections
        )
