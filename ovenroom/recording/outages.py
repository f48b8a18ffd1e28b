"""The record of when the service was not running, and of steps of its clock."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ovenroom.alerts import outbox
from ovenroom.alerts.rules.outages import clock_step, outage
from ovenroom.lab import SERVICE, Lab
from ovenroom.store.notes import note, set_note
from ovenroom.store.schema import LatestRow, OutageRow
from scheduler.summary import hold_seconds

_EARLY_SECONDS = 60


def last_sign_of_life(session: Session) -> float:
    return float(
        max(note(session, "alive", 0), session.scalar(select(func.max(LatestRow.at))) or 0)
    )


def note_start(lab: Lab, session: Session, began: float, stored: float, spooled: float) -> None:
    """The last run lived until `stored` by the database, and until `spooled` by its spool."""
    is_unrecorded, last = note(session, "running", False), max(stored, spooled)
    set_note(session, "running", True)
    set_note(session, "alive", began)
    if not last:
        return
    if lab.clock.now() < last - _EARLY_SECONDS:
        note_clock_step(lab, session, last, began)
    last = min(last, began)
    session.add(OutageRow(start=last, end=began))
    is_long = lab.room.wires and began - last > hold_seconds(lab.room.site.poll_seconds)
    if is_unrecorded or is_long:
        was_killed = is_unrecorded and not spooled  # Without a database, no stop is recorded.
        message = outage(lab, last, began, was_killed)
        outbox.post(lab, session, message)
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
    message = clock_step(lab, before, after)
    outbox.post(lab, session, message)
    lab.audit(session, SERVICE, "clock", message.body)
