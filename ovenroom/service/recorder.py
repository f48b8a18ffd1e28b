"""Stores the pollers' sweeps, and what follows from them, in one transaction."""

import logging
import threading
from collections import deque
from collections.abc import Mapping, Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from daq.measurement import Gatherer, Measurement, Poll
from daq.poller import Poller
from daq.reading import Reading, Value
from ovenroom.alerts import messages, outbox
from ovenroom.chambers import Targets
from ovenroom.lab import Lab
from ovenroom.service.instruments import Instruments
from ovenroom.service.watching import Watcher
from ovenroom.store import history
from ovenroom.store.readings import Log, corrections_in
from ovenroom.store.schema import LatestRow, OutageRow
from scheduler.summary import hold_seconds

log = logging.getLogger(__name__)

MOST_WAITING = 100_000  # polls held while the database cannot be written


class Recorder:
    def __init__(self, lab: Lab, pollers: Mapping[str, Poller]) -> None:
        """`pollers` gives each sensor's, for the count of skipped sweeps."""
        self._lab, self._pollers = lab, pollers
        self._hold = hold_seconds(lab.room.site.poll_seconds)
        self._gatherer = Gatherer({name: c.sensors for name, c in lab.room.chambers.items()})
        self._polls: deque[Poll] = deque(maxlen=MOST_WAITING)
        self._guard, self._storing = threading.Lock(), threading.Lock()
        self._state: tuple[Log, Watcher, Instruments] | None = None
        self._reasons: dict[str, str | None] = {}

    def take(self, sweep: Sequence[Reading]) -> None:
        """Called by the pollers, which must never wait for the disk."""
        with self._guard:
            self._polls += self._gatherer.take(sweep)
        for reading in sweep:
            if reading.reason != self._reasons.get(reading.sensor):
                level = logging.WARNING if reading.reason else logging.INFO
                log.log(level, "%s: %s", reading.sensor, reading.reason or "reads again")
            self._reasons[reading.sensor] = reading.reason

    @property
    def has_heard_from_all(self) -> bool:
        return len(self._reasons) == len(self._lab.room.owners)

    def begin(self) -> None:
        """Pick up where the last run left off, and put the time between on record."""
        lab, now = self._lab, self._lab.clock.now()
        with lab.store.write() as session:
            last = session.scalar(select(func.max(LatestRow.at)))
            if last and lab.room.wires and now - last > self._hold:
                session.add(OutageRow(start=last, end=now))
                outbox.post(lab, session, messages.outage(lab, last, now))
            state = self._restore(session, now)
        self._state = state

    def flush(self, *, last: bool = False) -> None:
        """If this fails, the polls are kept for the next try."""
        with self._storing:
            self._flush(last)

    def _flush(self, last: bool) -> None:
        with self._guard:
            polls = [*self._polls, *(self._gatherer.drain() if last else ())]
            self._polls.clear()
        if not polls:
            return
        try:
            self._store(polls)
        except Exception:
            with self._guard:
                self._polls = deque([*polls, *self._polls], MOST_WAITING)
            raise

    def _store(self, polls: list[Poll]) -> None:
        room, first = self._lab.room, min(poll.at for poll in polls)
        state, self._state = self._state, None  # What is in memory must not outrun a rollback.
        with self._lab.store.write() as session:
            logbook, watcher, instruments = state = state or self._restore(session, first)
            logbook.append(session, polls)
            history.forget(session, None, first - self._hold)
            targets, corrections = Targets(room, session, first), corrections_in(session)
            newest = {}
            for poll in polls:
                found = poll.measure(room.chambers[poll.chamber].sensors, corrections)
                band = targets.band(poll.chamber, poll.at)
                instruments.see(session, poll, found, band, corrections)
                if found:
                    watcher.see(session, found, band)
                    newest[poll.chamber] = poll, found
            self._update_latest(session, newest, first)
        self._state = state

    def _restore(self, session: Session, now: float) -> tuple[Log, Watcher, Instruments]:
        lab = self._lab
        return (
            Log(session, lab.room, now),
            Watcher(lab, session, now),
            Instruments(lab.room, session, now),
        )

    def _update_latest(
        self, session: Session, newest: Mapping[str, tuple[Poll, Measurement]], first: float
    ) -> None:
        rows = {row.chamber: row for row in session.scalars(select(LatestRow))}
        for name, (poll, found) in newest.items():
            if (row := rows.get(name)) is None:
                session.add(row := LatestRow(chamber=name, since=first))
            row.at, row.celsius, row.spread = found.at, found.celsius, found.spread
            row.state, row.reason = found.state, found.reason
            own = next((r.outcome for r in poll.readings if r.sensor == name), None)
            row.setpoint, row.output = (
                (own.setpoint, own.output) if isinstance(own, Value) else (None, None)
            )
            pollers = [self._pollers.get(reading.sensor) for reading in poll.readings]
            row.skipped = max((poller.skipped for poller in pollers if poller), default=0)
