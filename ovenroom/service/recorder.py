"""Stores the pollers' sweeps, and what follows from them, in one transaction."""

import logging
import threading
from collections import deque
from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from daq.reading import Reading
from ovenroom.alerts import messages, outbox
from ovenroom.chambers import Targets
from ovenroom.lab import Lab
from ovenroom.service.watching import Watcher
from ovenroom.store.readings import Log
from ovenroom.store.schema import LatestRow, OutageRow

log = logging.getLogger(__name__)

MOST_WAITING = 100_000  # readings held while the database cannot be written
GAP_SECONDS = 900


class Recorder:
    def __init__(self, lab: Lab) -> None:
        self._lab = lab
        self._sweeps: deque[Sequence[Reading]] = deque()
        self._waiting = 0
        self._guard = threading.Lock()
        self._state: tuple[Log, Watcher] | None = None
        self._reasons: dict[str, str | None] = {}

    def take(self, sweep: Sequence[Reading]) -> None:
        """Called by the pollers, which must never wait for the disk."""
        with self._guard:
            self._sweeps.append(sweep)
            self._waiting += len(sweep)
            while self._waiting > MOST_WAITING:
                self._waiting -= len(self._sweeps.popleft())
        for reading in sweep:
            if reading.reason != self._reasons.get(reading.sensor):
                level = logging.WARNING if reading.reason else logging.INFO
                log.log(level, "%s: %s", reading.sensor, reading.reason or "reads again")
                self._reasons[reading.sensor] = reading.reason

    def begin(self) -> None:
        """Pick up where the last run left off, and put the time between on record."""
        lab, now = self._lab, self._lab.clock.now()
        with lab.store.write() as session:
            last = session.scalar(select(func.max(LatestRow.at)))
            if (
                last
                and lab.room.wires
                and now - last > max(GAP_SECONDS, 3 * lab.room.site.poll_seconds)
            ):
                session.add(OutageRow(start=last, end=now))
                outbox.post(lab, session, messages.outage(lab, last, now))
            state = self._restore(session, now)
        self._state = state

    def flush(self) -> None:
        """If this fails, the sweeps are kept for the next try."""
        with self._guard:
            sweeps = list(self._sweeps)
            self._sweeps.clear()
            self._waiting = 0
        if not sweeps:
            return
        try:
            self._store(sweeps)
        except Exception:
            with self._guard:
                self._sweeps.extendleft(reversed(sweeps))
                self._waiting += sum(map(len, sweeps))
            raise

    def _store(self, sweeps: list[Sequence[Reading]]) -> None:
        readings = [reading for sweep in sweeps for reading in sweep]
        first = min(reading.at for reading in readings)
        state, self._state = self._state, None  # What is in memory must not outrun a rollback.
        with self._lab.store.write() as session:
            logbook, watcher = state = state or self._restore(session, first)
            logbook.append(session, readings)
            targets = Targets(self._lab.room, session, first)
            for sweep in sweeps:
                watcher.see(session, sweep, targets)
            _update_latest(session, readings)
        self._state = state

    def _restore(self, session: Session, now: float) -> tuple[Log, Watcher]:
        sensors = {c.sensor.name: name for name, c in self._lab.room.chambers.items() if c.sensor}
        return Log(session, sensors), Watcher(self._lab, session, now)


def _update_latest(session: Session, readings: Sequence[Reading]) -> None:
    rows = {row.chamber: row for row in session.scalars(select(LatestRow))}
    for name, reading in {reading.sensor: reading for reading in readings}.items():
        if (row := rows.get(name)) is None:
            since = next(first.at for first in readings if first.sensor == name)
            session.add(row := LatestRow(chamber=name, since=since))
        row.at, row.celsius = reading.at, reading.celsius
        row.state, row.reason = reading.state.value, reading.reason
