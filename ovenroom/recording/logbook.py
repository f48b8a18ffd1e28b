"""Stores polls, and what follows from them, in one transaction."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from math import inf
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from daq.caveats import Caveats
from daq.excursions import Band
from daq.measurement import Measurement, Poll
from daq.poller import Poller
from daq.reading import Value
from ovenroom.chambers.caveats import CaveatRecord
from ovenroom.chambers.targets import Targets
from ovenroom.lab import Lab
from ovenroom.maintenance import seals
from ovenroom.maintenance.summaries import LATE_SECONDS
from ovenroom.recording.excursion_log import ExcursionLog
from ovenroom.store import history
from ovenroom.store.database import insert_rows
from ovenroom.store.notes import note, set_note
from ovenroom.store.readings import Log, corrections_in
from ovenroom.store.schema import AuditRow
from scheduler.summary import hold_seconds
from scheduler.units import DAY

_NEWEST_ACTION = select(func.max(AuditRow.id))
_COLUMNS = ("at", "state", "celsius", "reason", "spread", "setpoint", "output", "skipped")
_LATEST = f"latest (chamber, {', '.join(_COLUMNS)})"
_REPLACE = f"(chamber) DO UPDATE SET {', '.join(f'{c} = excluded.{c}' for c in _COLUMNS)}"


class _Uneventful(NamedTuple):
    """The bounds within which a chamber's next poll adds nothing to the record but itself."""

    low: float
    high: float
    caveats: Caveats | None
    since: float
    until: float


class Logbook:
    """Stores polls. It remembers what it wrote, so make a new one after a transaction fails."""

    def __init__(
        self, lab: Lab, session: Session, pollers: Mapping[str, Poller], now: float
    ) -> None:
        """`pollers` gives each sensor's, for the count of skipped sweeps."""
        self._lab = lab
        self._generation = lab.store.generation
        self._pollers = pollers
        self._log = Log(session, lab.room, now)
        self._excursions = ExcursionLog(lab, session, now)
        self._caveats = CaveatRecord(lab.room, session)
        self._refresh(session, session.scalar(_NEWEST_ACTION), now)

    def is_for(self, lab: Lab) -> bool:
        """False once the settings or the database are others."""
        return lab is self._lab and lab.store.generation == self._generation

    def store(self, session: Session, polls: Sequence[Poll], *, again: bool = False) -> None:
        """If `again`, some of them may already be stored."""
        times = [readings[0][1] for _, readings in polls]  # For speed: not `poll.at`.
        first = min(times)
        is_late = first < max(self._log.newest, self._lab.clock.now()) - LATE_SECONDS
        self._log.append(session, polls, again=again)
        if is_late:
            self._reopen_the_past(session, times)
        action = session.connection().scalar(_NEWEST_ACTION)
        if action != self._action or first < self._since:
            self._refresh(session, action, first)
        newest: dict[str, tuple[Poll, Measurement | None]] = {}
        calm = self._calm
        for poll in polls:
            # For speed: nearly every poll is calm, and needs no closer look.
            name = poll[0]
            _, at, value, _ = poll[1][0]
            if name in calm and type(value) is Value:
                low, high, caveats, since, until = calm[name]
                if (
                    value.caveats == caveats
                    and low <= value.celsius <= high
                    and since <= at < until
                ):
                    newest[name] = poll, None
                    continue
            if found := self._look_at(session, poll):
                newest[name] = poll, found
        insert_rows(session, _LATEST, [self._latest(*pair) for pair in newest.values()], _REPLACE)
        self._caveats.save(session)

    def _reopen_the_past(self, session: Session, times: list[float]) -> None:
        """Day by day, since a clock that has stepped may put years between two polls."""
        hold = hold_seconds(self._lab.room.site.poll_seconds)
        for _, of_day in groupby(sorted(times), lambda at: int(at // DAY)):
            some = list(of_day)
            history.forget(session, None, some[0] - hold, some[-1] + hold)
        seals.reopen(self._lab, session, times)
        # A day that is not sealed yet gets no audit entry for them.
        set_note(session, "late-polls", note(session, "late-polls", 0) + len(times))

    def _look_at(self, session: Session, poll: Poll) -> Measurement | None:
        name = poll.chamber
        sensors = self._lab.room.chambers[name].sensors
        band = self._targets.band(name, poll.at)
        found = poll.measure(sensors, self._corrections)
        self._caveats.see(poll)
        if found:
            self._excursions.see(session, found, band)
        self._calm.pop(name, None)
        own = poll.readings[0].outcome
        is_simple = [*sensors] == [name] and name not in self._corrections
        if is_simple and self._excursions.is_quiet(name) and isinstance(own, Value):
            later = [at - 0.001 for at in self._targets.changes(name) if at > poll.at]
            band = band or Band(0, inf)
            low = band.celsius - band.tolerance
            high = band.celsius + band.tolerance
            self._calm[name] = _Uneventful(low, high, own.caveats, poll.at, min(later, default=inf))
        return found

    def _refresh(self, session: Session, action: int | None, since: float) -> None:
        """Targets and calibrations change only by a recorded action."""
        self._action = action
        self._since = since
        self._targets = Targets.since(self._lab, session, since)
        self._corrections = corrections_in(session)
        self._calm: dict[str, _Uneventful] = {}

    def _latest(self, poll: Poll, found: Measurement | None) -> tuple[object, ...]:
        """A row of the table `latest`. With no measurement, the poll was calm."""
        name, readings = poll
        setpoint = output = celsius = None
        skipped = 0
        for sensor, at, outcome, _ in readings:  # noqa: B007
            if sensor == name and type(outcome) is Value:
                celsius, setpoint, output, _raw, _caveats = outcome
            if (poller := self._pollers.get(sensor)) and poller.skipped > skipped:
                skipped = poller.skipped
        millis = round(at * 1000)
        if found is None:
            return (name, millis, "ok", celsius, None, None, setpoint, output, skipped)
        said = (str(found.state), found.celsius, found.reason, found.spread)
        return (name, millis, *said, setpoint, output, skipped)
