"""Staff's answers to alerts."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.alerts import history, shelf
from ovenroom.alerts.alarms import LONGEST_SHELF_HOURS
from ovenroom.alerts.kinds import Kind
from ovenroom.errors import InputError
from ovenroom.lab import Lab
from ovenroom.store.schema import AlarmRow, AuditRow

# The actions, in the audit trail.
ACKNOWLEDGE = "acknowledge"
CAUSE = "cause"
SHELVE = "shelve"

_REMARKED = re.compile(r"\D+(\d+): (.*?)\. ((?:Cause|What was done): .*)")


class Remark(NamedTuple):
    """A cause, or what was done, as somebody gave it for an alert. `about` is its headline."""

    at: float
    who: str
    number: int
    about: str
    text: str


def acknowledge(
    lab: Lab, numbers: Collection[int], who: str, cause: str = "", action: str = ""
) -> list[str]:
    """Stops their escalation, and records the cause and what was done. Returns what became of each.

    A cause is often found later, so it is also taken for an alert that is acknowledged or over.
    """
    remarks = _remarks(cause, action)
    with lab.store.write() as session:
        return [_acknowledge(lab, session, number, who, remarks) for number in numbers]


def _acknowledge(lab: Lab, session: Session, number: int, who: str, remarks: str) -> str:
    found = _alarms_of(session, number)
    if fresh := [alarm for alarm in found if not alarm.acknowledged_by]:
        for alarm in fresh:
            alarm.acknowledged_by = who
        text = f"Acknowledged alert {number}: {_words(fresh)}. {remarks}".rstrip()
        lab.audit(session, who, ACKNOWLEDGE, text)
        return text
    if found:
        standing = f"{found[0].acknowledged_by} has already acknowledged alert {number}."
    else:
        standing = (
            f"Alert {number} is over, or has got worse and has a new number. See "
            "`ovenroom alerts list`."
        )
    if not remarks:
        return standing
    about = _words(history.numbered(session, number)) or "it has since got worse"
    text = f"Noted on alert {number}: {about}. {remarks}"
    lab.audit(session, who, CAUSE, text)
    return f"{text} {standing}"


def _remarks(cause: str, action: str) -> str:
    sentences = []
    for title, text in (("Cause", cause.strip()), ("What was done", action.strip())):
        if text:
            stop = "" if text.endswith((".", "!", "?")) else "."
            sentences.append(f"{title}: {text}{stop}")
    return " ".join(sentences)


def every_remark(session: Session) -> list[Remark]:
    """From the audit trail, which is their only record. The oldest first."""
    query = select(AuditRow).where(AuditRow.action.in_((ACKNOWLEDGE, CAUSE))).order_by(AuditRow.id)
    return [
        Remark(entry.at, entry.who, int(found[1]), found[2], found[3])
        for entry in session.scalars(query)
        if (found := _REMARKED.fullmatch(entry.text))
    ]


def shelve(lab: Lab, number: int, hours: float, why: str, who: str) -> str:
    """Silences it, and its return, for a time. 0 hours ends that."""
    if not 0 <= hours <= LONGEST_SHELF_HOURS:
        raise InputError(f"an alert can be shelved for at most {LONGEST_SHELF_HOURS} h")
    if hours == 0:
        return end_silence(lab, number, why, who)
    until = lab.clock.now() + hours * 3600
    with lab.store.write() as session:
        if not (found := _alarms_of(session, number)):
            raise InputError(f"alert {number} is over, so there is nothing to shelve")
        for alarm in found:
            alarm.shelved_until = until
        text = f"Shelved alert {number} until {lab.spoken(until)}: {_words(found)}."
        lab.audit(session, who, SHELVE, f"{text} Why: {why}")
    return text


def end_silence(lab: Lab, number: int, why: str, who: str) -> str:
    """Also of an alert that is over, so that its return is told."""
    now = lab.clock.now()
    with lab.store.write() as session:
        _require_number(session, number)
        if not (found := silenced(session, number, now)):
            return f"Alert {number} is not shelved, so nothing was changed."
        for alarm in found:
            alarm.shelved_until = now
        text = f"Ended the silence of alert {number}: {_words(found)}."
        lab.audit(session, who, SHELVE, f"{text} Why: {why}" if why else text)
    return text


def silenced(session: Session, number: int, now: float) -> list[AlarmRow]:
    return [row for row in shelf.silenced(session, now) if shelf.number_of(session, row) == number]


def _alarms_of(session: Session, number: int) -> list[AlarmRow]:
    _require_number(session, number)
    return [row for row in history.unclosed(session) if shelf.number_of(session, row) == number]


def _require_number(session: Session, number: int) -> None:
    if not 0 < number <= history.last_number(session):
        raise InputError(f"there is no alert {number}; see `ovenroom alerts list`")


def _words(found: Iterable[AlarmRow]) -> str:
    """Every subject is named, so that a search of the history for it finds the answer."""
    subjects: dict[Kind, dict[str, None]] = defaultdict(dict)
    for alarm in found:
        subjects[Kind.of(alarm.kind)][alarm.subject] = None
    return "; ".join(f"{', '.join(names)} {kind.words}" for kind, names in subjects.items())
