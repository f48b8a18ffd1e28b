"""Things that need attention. Raising one sends nothing; `policy` decides what staff are told.

raised --> told --> (acknowledged, escalated, repeated) --> cleared --> closed, with an all-clear
                                        ^---- raised again, silently ----/
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.lab import Lab
from ovenroom.store.schema import AlarmRow


class Family(NamedTuple):
    """Alarms that can share a message. A `reminder` waits for the end of quiet hours."""

    title: str
    all_clear: str
    reminder: bool = False
    escalates: bool = True
    flaps: bool = False


EXCURSION = Family("Excursion", "Excursion ended", flaps=True)
INSTRUMENT = Family("Check the instruments", "Instruments in order again", flaps=True)
SYSTEM = Family("ovenroom needs attention", "ovenroom is in order again")
DUE = Family("Due", "No longer due", reminder=True)
CHORE = Family("To do", "Done", reminder=True, escalates=False)

KINDS = {
    "above": (EXCURSION, "too hot"),
    "below": (EXCURSION, "too cold"),
    "no-data": (EXCURSION, "no temperature"),
    "setpoint": (INSTRUMENT, "wrong setpoint"),
    "disagreement": (INSTRUMENT, "controller and reference disagree"),
    "spread": (INSTRUMENT, "reference sensors disagree"),
    "sensor": (INSTRUMENT, "sensor failed"),
    "channel": (SYSTEM, "takes no alerts"),
    "settings": (SYSTEM, "cannot be used"),
    "disk": (SYSTEM, "is nearly full"),
    "wal": (SYSTEM, "is held open"),
    "backup": (SYSTEM, "has failed"),
    "due": (DUE, "due"),
    "results": (CHORE, "results outstanding"),
    "calibration-due": (CHORE, "calibration expires soon"),
    "calibration-expired": (CHORE, "calibration has expired"),
    "gap": (CHORE, "gap to confirm"),
    "overheat": (CHORE, "overheated groups to keep or void"),
}
ADVICE = " What to do: "
_RECENT_SECONDS = 3600


class Concern(NamedTuple):
    """`subject` is a chamber or a programme."""

    kind: str
    subject: str
    text: str
    since: float
    deadline: float | None = None


def family(alarm: AlarmRow) -> Family:
    return KINDS[alarm.kind][0]


def headline(alarm: AlarmRow) -> str:
    return f"{alarm.subject} {KINDS[alarm.kind][1]}"


def standing(lab: Lab, alarm: AlarmRow) -> str:
    if lab.clock.now() < (alarm.shelved_until or 0):
        return f"shelved until {lab.spoken(alarm.shelved_until)}"
    if alarm.acknowledged_by:
        return f"acknowledged by {alarm.acknowledged_by}"
    if alarm.alert_id is None:
        return "not sent yet"
    return "escalated" if alarm.escalated else "not acknowledged"


def unclosed(session: Session) -> Sequence[AlarmRow]:
    return session.scalars(select(AlarmRow).filter_by(closed=None).order_by(AlarmRow.id)).all()


def active(session: Session) -> list[AlarmRow]:
    return [alarm for alarm in unclosed(session) if alarm.cleared is None]


def unsettled(session: Session) -> dict[str, float]:
    """The chambers that are cold or silent, or only just recovering, and since when."""
    return {
        a.subject: a.cleared or a.raised
        for a in unclosed(session)
        if a.kind in ("below", "no-data")
    }


def raise_alarm(session: Session, key: str, concern: Concern, now: float) -> None:
    """Also brings the words of one that is already raised up to date."""
    alarm = _newest(session, key)
    if alarm is None or alarm.closed is not None:
        before, alarm = alarm, AlarmRow(key=key, raised=now, **concern._asdict())
        session.add(alarm)
        if before and before.closed is not None:
            alarm.shelved_until = before.shelved_until
            alarm.returns = before.returns + 1 if now - before.closed < _RECENT_SECONDS else 0
        return
    alarm.returns += alarm.cleared is not None
    alarm.text, alarm.since = concern.text, concern.since
    if (alarm.last_told or 0) < (alarm.deadline or 0):  # Once it is missed, it stays missed.
        alarm.deadline = concern.deadline
    alarm.cleared = alarm.all_clear = None


def clear(session: Session, key: str, all_clear: str, now: float) -> None:
    if (alarm := _newest(session, key)) and alarm.cleared is None:
        alarm.cleared, alarm.all_clear = now, all_clear


def differ(session: Session, kinds: Collection[str], concerns: Mapping[str, Concern]) -> bool:
    """Whether `keep_only` would change anything."""
    stored = {alarm.key: alarm.text for alarm in active(session) if alarm.kind in kinds}
    return stored != {key: concern.text for key, concern in concerns.items()}


def keep_only(
    session: Session, kinds: Collection[str], concerns: Mapping[str, Concern], now: float
) -> None:
    """Raise these, and clear all others of the same kinds."""
    for alarm in active(session):
        if alarm.kind in kinds and alarm.key not in concerns:
            alarm.cleared, alarm.all_clear = (
                now,
                f"This no longer applies: {alarm.text.partition(ADVICE)[0]}",
            )
    for key, concern in concerns.items():
        raise_alarm(session, key, concern, now)


def _newest(session: Session, key: str) -> AlarmRow | None:
    return session.scalar(select(AlarmRow).filter_by(key=key).order_by(AlarmRow.id.desc()).limit(1))
