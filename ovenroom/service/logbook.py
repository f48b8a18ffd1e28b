"""Stores polls, and what follows from them, in one transaction."""

from collections.abc import Mapping, Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from daq.measurement import Measurement, Poll
from daq.poller import Poller
from daq.reading import Value
from ovenroom.chambers import Targets
from ovenroom.lab import Lab
from ovenroom.service.instruments import Instruments
from ovenroom.service.watching import Watcher
from ovenroom.store import history, sealing
from ovenroom.store.database import execute_many
from ovenroom.store.readings import Log, corrections_in
from ovenroom.store.schema import AuditRow
from ovenroom.store.summarising import LATE_SECONDS
from scheduler.summary import hold_seconds

_NEWEST_ACTION = select(func.max(AuditRow.id))
_COLUMNS = ("at", "state", "celsius", "reason", "spread", "setpoint", "output", "skipped")
_LATEST = (
    f"INSERT INTO latest (chamber, {', '.join(_COLUMNS)}) VALUES (?{', ?' * len(_COLUMNS)}) "
    f"ON CONFLICT (chamber) DO UPDATE SET {', '.join(f'{c} = excluded.{c}' for c in _COLUMNS)}"
)


class Logbook:
    """It remembers what it wrote, so make a new one after a transaction fails."""

    def __init__(
        self, lab: Lab, session: Session, pollers: Mapping[str, Poller], now: float
    ) -> None:
        """`pollers` gives each sensor's, for the count of skipped sweeps."""
        self._lab, self._pollers = lab, pollers
        self._log, self._watcher = Log(session, lab.room, now), Watcher(lab, session, now)
        self._instruments = Instruments(lab.room, session, now)
        self._refresh(session, session.scalar(_NEWEST_ACTION), now)

    def store(self, session: Session, polls: Sequence[Poll], *, again: bool = False) -> None:
        """If `again`, some of them may already be stored."""
        room, first = self._lab.room, min(poll.at for poll in polls)
        is_late = first < max(self._log.newest, self._lab.clock.now()) - LATE_SECONDS
        self._log.append(session, polls, again=again)
        if is_late:
            history.forget(session, None, first - hold_seconds(room.site.poll_seconds))
            sealing.reopen(self._lab, session, (poll.at for poll in polls))
        action = session.connection().scalar(_NEWEST_ACTION)
        if action != self._action or first < self._since:
            self._refresh(session, action, first)
        newest, band_of, corrections = {}, self.targets.band, self.corrections
        for poll in polls:
            name = poll.chamber
            found, band = (
                poll.measure(room.chambers[name].sensors, corrections),
                band_of(name, poll.at),
            )
            self._instruments.see(session, poll, found, band, corrections)
            if found:
                self._watcher.see(session, found, band)
                newest[name] = poll, found
        execute_many(session, _LATEST, [self._latest(*pair) for pair in newest.values()])

    def _refresh(self, session: Session, action: int | None, since: float) -> None:
        """Targets and calibrations change only by a recorded action."""
        self._action, self._since = action, since
        self.targets, self.corrections = (
            Targets(self._lab.room, session, since),
            corrections_in(session),
        )

    def _latest(self, poll: Poll, found: Measurement) -> tuple[object, ...]:
        setpoint = output = None
        skipped = 0
        for reading in poll.readings:
            if reading.sensor == poll.chamber and isinstance(own := reading.outcome, Value):
                setpoint, output = own.setpoint, own.output
            if poller := self._pollers.get(reading.sensor):
                skipped = max(skipped, poller.skipped)
        at, state = round(found.at * 1000), str(found.state)
        return (
            poll.chamber,
            at,
            state,
            found.celsius,
            found.reason,
            found.spread,
            setpoint,
            output,
            skipped,
        )
