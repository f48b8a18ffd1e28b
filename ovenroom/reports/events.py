"""The room's history as one list: the audit trail, and what staff were alerted to.

Alerts come from the stored messages, which never change, and not from the alarms, which keep only
their latest words. An alarm is listed by itself only if no message told of it.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Select, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from ovenroom.alerts import answers, history, messages, notices
from ovenroom.alerts.outbox import Tone
from ovenroom.files.csv_out import csv_text
from ovenroom.lab import SERVICE, Lab
from ovenroom.reports.blocks import Table
from ovenroom.store.schema import AlarmRow, AlertRow, AuditRow, ProgrammeRow
from ovenroom.times import with_spoken_times

Q = TypeVar("Q", bound=Select[*tuple[Any, ...]])

SEAL = "seal"
ALERT = "alert"
ESCALATION = "escalation"
ALL_CLEAR = "all-clear"
NOTICE = "notice"
ABOUT_ALERTS = (ALERT, ESCALATION, ALL_CLEAR, answers.ACKNOWLEDGE, answers.CAUSE, answers.SHELVE)

_SAME_ACTION_SECONDS = 5
# Any other kind is its own title.
_TITLES = {
    answers.ACKNOWLEDGE: "Acknowledged",
    answers.SHELVE: "Shelved",
    "approve": "Approval",
    "close": "Programme ended",
    "confirm": "Settings confirmed",
    "correct": "Correction",
    "extend": "Groups added",
    "fresh-start": "Fresh start",
    "import": "Logger's file",
    "keep": "Groups kept",
    "load": "Loading",
    "loss": "Data lost",
    "loss-confirmed": "Loss noted",
    "move": "Groups moved",
    "outage": "Gap in the log",
    "plan-loading": "Loading date",
    "rename": "New name",
    "revise": "Revision",
    "ruling": "Ruling on a gap",
    "salvage": "Database repair",
    "select": "Selection",
    "service": "Chamber's service",
    "start": "Programme started",
    "void": "Voiding",
    "withdraw": "Withdrawal",
}


class Event(NamedTuple):
    """`kind` is an action of the audit trail or a kind of message. `alert` is a number."""

    at: float
    who: str
    kind: str
    text: str
    alert: int | None = None

    @property
    def title(self) -> str:
        return _TITLES.get(self.kind, self.kind.capitalize())


def events_of(
    lab: Lab, session: Session, start: float | None, end: float | None, search: str = ""
) -> list[Event]:
    """Those in a period that hold every word of `search`, the oldest first."""
    actions = list(_actions(session, start, end))
    on_record = {event.text for event in actions}
    found = [*_untold(session, start, end), *_messages(session, start, end, on_record), *actions]
    spoken = [one._replace(text=with_spoken_times(one.text, lab.room.zone)) for one in found]
    words = search.casefold().split()
    return sorted((one for one in spoken if _holds(one, words)), key=lambda one: one.at)


def _holds(event: Event, words: list[str]) -> bool:
    said = f"{event.who} {event.kind} {event.title} {event.text}".casefold()
    return all(word in said for word in words)


def _between(
    query: Q, at: InstrumentedAttribute[float], start: float | None, end: float | None
) -> Q:
    if start is not None:
        query = query.where(at >= start)
    if end is not None:
        query = query.where(at <= end)
    return query


def _actions(session: Session, start: float | None, end: float | None) -> Iterator[Event]:
    query = select(AuditRow, ProgrammeRow.name).outerjoin(ProgrammeRow).order_by(AuditRow.id)
    before = None
    for entry, programme in session.execute(_between(query, AuditRow.at, start, end)):
        if not (before and _is_copy(entry, before)):
            subject = entry.chamber or programme
            is_named = subject is None or (entry.chamber is not None and subject in entry.text)
            text = entry.text if is_named else f"{subject}: {entry.text}"
            yield Event(entry.at, entry.who, entry.action, text)
        before = entry


def _is_copy(entry: AuditRow, before: AuditRow) -> bool:
    """What is done to a chamber is on the record of each programme that was in it."""
    return (
        entry.chamber is not None
        and entry.programme_id != before.programme_id
        and (entry.chamber, entry.who, entry.text) == (before.chamber, before.who, before.text)
        and entry.at - before.at < _SAME_ACTION_SECONDS
    )


def _messages(
    session: Session, start: float | None, end: float | None, on_record: set[str]
) -> list[Event]:
    """Less those whose words are `on_record` in the audit trail, such as an outage's."""
    rows = session.scalars(
        _between(select(AlertRow).order_by(AlertRow.id), AlertRow.at, start, end)
    )
    found = [_message(row) for row in rows if row.body not in on_record]
    return list(dict.fromkeys(found))  # Each new channel is sent its own list of what is open.


def _message(row: AlertRow) -> Event:
    numbers = messages.numbers_in(row.body)
    title = row.title
    if numbers:
        title = f"Alert {', '.join(map(str, numbers))}: {title}"
    facts = messages.facts_in(row.body, is_signed=not notices.is_notice(row))
    text = "\n".join([title, *facts])
    kind = NOTICE
    if row.kind == Tone.ALL_CLEAR:
        kind = ALL_CLEAR
    elif numbers or row.kind == Tone.TROUBLE:
        kind = ESCALATION if row.escalated else ALERT
    return Event(row.at, SERVICE, kind, text, numbers[0] if numbers else None)


def _untold(session: Session, start: float | None, end: float | None) -> Iterator[Event]:
    """Such as a dip while the door was open, or trouble that came back while it was shelved."""
    query = select(AlarmRow).filter_by(first_told=None, number=None).order_by(AlarmRow.id)
    for row in session.scalars(_between(query, AlarmRow.raised, start, end)):
        standing = "no message was sent" if row.closed else "not sent yet"
        lines = [f"{history.headline(row)} ({standing})", history.without_advice(row)]
        if row.all_clear and lines[1] not in row.all_clear:
            lines.append(row.all_clear)
        yield Event(row.raised, SERVICE, ALERT, "\n".join(lines))


def event_json(lab: Lab, event: Event) -> dict[str, Any]:
    return {"at": lab.iso(event.at), "who": event.who, "kind": event.kind, "text": event.text}


def events_csv(lab: Lab, events: Iterable[Event]) -> str:
    return csv_text("at,who,kind,text", (event_json(lab, event).values() for event in events))


def event_table(lab: Lab, events: Iterable[Event]) -> Table:
    rows = [(lab.spoken(event.at), event.who, event.title, event.text) for event in events]
    return Table(("When", "Who", "What", "Details"), rows)
