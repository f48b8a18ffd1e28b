"""Stores polls, and what follows from them, in one transaction."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from daq.caveats import Caveats
from daq.measurement import Measurement, Poll
from daq.poller import Poller
from daq.reading import Value
from ovenroom.alerts.rules.excursions import Watcher
from ovenroom.alerts.rules.instruments import Instruments
from ovenroom.chambers.caveats import CaveatRecord
from ovenroom.chambers.targets import Targets
from ovenroom.lab import Lab
from ovenroom.maintenance import seals
from ovenroom.maintenance.summaries import LATE_SECONDS
from ovenroom.store import history
from ovenroom.store.database import insert_rows
from ovenroom.store.readings import Log, corrections_in
from ovenroom.store.schema import AuditRow
from scheduler.summary import hold_seconds

_NEWEST_ACTION = select(func.max(AuditRow.id))
_COLUMNS = ("at", "state", "celsius", "reason", "spread", "setpoint", "output", "skipped")
_LATEST = f"latest (chamber, {', '.join(_COLUMNS)})"
_REPLACE = f"(chamber) DO UPDATE SET {', '.join(f'{c} = excluded.{c}' for c in _COLUMNS)}"


class _Calm(NamedTuple):
    low: float
    high: float
    setpoint: float | None
    caveats: Caveats | None
    since: float
    until: float


class Logbook:
    """It remembers what it wrote, so make a new one after a transaction fails."""

    def __init__(
        self, lab: Lab, session: Session, pollers: Mapping[str, Poller], now: float
    ) -> None:
        """`pollers` gives each sensor's, for the count of skipped sweeps."""
        self._lab, self._pollers = lab, pollers
        self._log, self._watcher = Log(session, lab.room, now), Watcher(lab, session, now)
        self._instruments = Instruments(lab.room, session, now)
        self._caveats = CaveatRecord(lab.room, session)
        self._refresh(session, session.scalar(_NEWEST_ACTION), now)

    def store(self, session: Session, polls: Sequence[Poll], *, again: bool = False) -> None:
        """If `again`, some of them may already be stored."""
        room, first = self._lab.room, min([readings[0][1] for _, readings in polls])
        is_late = first < max(self._log.newest, self._lab.clock.now()) - LATE_SECONDS
        self._log.append(session, polls, again=again)
        if is_late:
            history.forget(session, None, first - hold_seconds(room.site.poll_seconds))
            seals.reopen(self._lab, session, (poll.at for poll in polls))
        action = session.connection().scalar(_NEWEST_ACTION)
        if action != self._action or first < self._since:
            self._refresh(session, action, first)
        newest: dict[str, tuple[Poll, Measurement | None]] = {}
        calm = self._calm
        for poll in polls:
            name, (_, at, value, _) = poll[0], poll[1][0]
            if name in calm and type(value) is Value:
                low, high, setpoint, caveats, since, until = calm[name]
                is_same = value[1] == setpoint and value[4] == caveats
                if is_same and low <= value[0] <= high and since <= at < until:
                    newest[name] = poll, None
                    continue
            if found := self._look_at(session, poll):
                newest[name] = poll, found
        insert_rows(session, _LATEST, [self._latest(*pair) for pair in newest.values()], _REPLACE)
        self._caveats.save(session)

    def _look_at(self, session: Session, poll: Poll) -> Measurement | None:
        """Nearly every poll says that all is still well. `_calm` holds the bounds of that."""
        name, corrections = poll.chamber, self.corrections
        sensors, band = self._lab.room.chambers[name].sensors, self.targets.band(name, poll.at)
        found = poll.measure(sensors, corrections)
        self._caveats.see(poll)
        self._instruments.see(session, poll, found, band, corrections)
        if found:
            self._watcher.see(session, found, band)
        self._calm.pop(name, None)
        is_quiet = self._watcher.is_quiet(name) and self._instruments.is_quiet(name)
        own = poll.readings[0].outcome
        if is_quiet and [*sensors] == [name] and name not in corrections and isinstance(own, Value):
            until = min(
                (at - 0.001 for at in self.targets.changes(name) if at > poll.at), default=inf
            )
            middle, half = (band.celsius, band.tolerance) if band else (0, inf)
            low, high = middle - half, middle + half
            self._calm[name] = _Calm(low, high, own.setpoint, own.caveats, poll.at, until)
        return found

    def _refresh(self, session: Session, action: int | None, since: float) -> None:
        """Targets and calibrations change only by a recorded action."""
        self._action, self._since = action, since
        self.targets = Targets(self._lab.room, session, since)
        self.corrections = corrections_in(session)
        self._calm: dict[str, _Calm] = {}

    def _latest(self, poll: Poll, found: Measurement | None) -> tuple[object, ...]:
        """With no measurement, the poll was calm."""
        name, readings = poll
        setpoint = output = celsius = None
        skipped = 0
        for sensor, at, outcome, _ in readings:  # noqa: B007
            if sensor == name and type(outcome) is Value:
                celsius, setpoint, output, _raw, _caveats = outcome
            if (poller := self._pollers.get(sensor)) and poller.skipped > skipped:
                skipped = poller.skipped
        said = (
            (str(found.state), found.celsius, found.reason, found.spread)
            if found
            else ("ok", celsius, None, None)
        )
        return (name, round(at * 1000), *said, setpoint, output, skipped)
