"""The record of when the service was not running, and of steps of its clock."""

from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from daq.measurement import Poll
from ovenroom.alerts import notices
from ovenroom.alerts.rules import clock
from ovenroom.lab import SERVICE, Lab
from ovenroom.store.notes import note, set_note
from ovenroom.store.schema import LatestRow, OutageRow
from scheduler.summary import hold_seconds

_EARLY_SECONDS = 60


class Start:
    """A start of the service at `began`, and how long the run before it lived."""

    def __init__(self, began: float) -> None:
        self._began = began
        self._last_stored: float | None = None
        self._last_spooled = 0.0

    def look_back(self, session: Session, spooled: Sequence[Poll]) -> None:
        """Call it before each write, until the start is on record."""
        if self._last_stored is None:
            newest_poll = session.scalar(select(func.max(LatestRow.at))) or 0
            self._last_stored = max(note(session, "alive", 0), newest_poll)
        earlier = [poll.at for poll in spooled if poll.at < self._began]
        self._last_spooled = max([self._last_spooled, *earlier])

    def record(self, lab: Lab, session: Session) -> None:
        began = self._began
        has_no_stop = note(session, "running", False)
        last = max(self._last_stored or 0, self._last_spooled)
        set_note(session, "running", True)
        set_note(session, "alive", began)
        if not last:
            return
        if lab.clock.now() < last - _EARLY_SECONDS:
            note_clock_step(lab, session, last, began)
            notices.post(lab, session, clock.stepped(lab.room, last, began))
        last = min(last, began)
        session.add(OutageRow(start=last, end=began))
        is_long = lab.room.wires and began - last > hold_seconds(lab.room.site.poll_seconds)
        if has_no_stop or is_long:
            # Without a database, not even a clean stop is recorded.
            was_killed = has_no_stop and not self._last_spooled
            message = clock.outage(lab.room, last, began, was_killed)
            notices.post(lab, session, message)
            lab.audit(session, SERVICE, "outage", message.body)


def note_alive(lab: Lab) -> None:
    """Where anything is polled, the newest reading says as much."""
    if not lab.room.wires:
        with lab.store.write() as session:
            set_note(session, "alive", lab.clock.now())


def note_stop(lab: Lab) -> None:
    with lab.store.write() as session:
        set_note(session, "running", False)
        set_note(session, "alive", lab.clock.now())


def note_clock_step(lab: Lab, session: Session, before: float, after: float) -> None:
    session.add(OutageRow(start=before, end=after, clock_step=True))
    lab.audit(session, SERVICE, "clock", clock.stepped(lab.room, before, after).body)
