r"""The alarms that are open. Raising one sends nothing; `policy` decides what staff are told.

    raised --> told --> (acknowledged, escalated, repeated) --> cleared --> closed
      ^                   |             ^--- comes back, silently ---/
      \--- gets worse ----/

An alarm is cleared when its rule no longer finds it, and closed when staff have been told so.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from daq.excursions import Band
from ovenroom.alerts.kinds import Concern, Family, Key, Kind
from scheduler.units import HOUR

LONGEST_SHELF_HOURS = 168
_RETURN_SECONDS = HOUR  # One that is raised again within this has come back.
_MOST_CLOSED = 500
# Trouble that turns into one of these has not ended, and gets no all-clear.
_SUCCESSORS = {
    Kind.CALIBRATION_DUE: Kind.CALIBRATION_EXPIRED,
    Kind.QUALIFICATION_DUE: Kind.QUALIFICATION_LAPSED,
    Kind.RESULTS: Kind.RELOAD,
    Kind.SETTINGS: Kind.SETTINGS_HELD,
    Kind.SETTINGS_HELD: Kind.SETTINGS,
}
_TIMES = ("raised", "first_told", "last_told", "shelved_until", "cleared")


@dataclass
class Alarm:
    """`number` is what staff call it, once they are told, and `told_to` holds their channels.

    `ending` says how it was cleared. It is an all-clear only if `was_seen_to_end`; otherwise
    ovenroom has merely stopped watching. `answer` is the last that the database held for it.
    """

    key: Key
    subject: str
    text: str
    since: float
    raised: float
    level: int = 0
    celsius: float | None = None
    deadline: float | None = None
    chamber: str = ""
    band: Band | None = None
    returns: int = 0
    is_worse: bool = False
    number: int | None = None
    first_told: float | None = None
    last_told: float | None = None
    told_to: set[str] = field(default_factory=set)
    escalated: bool = False
    acknowledged_by: str | None = None
    shelved_until: float | None = None
    answer: tuple[str | None, float | None] = (None, None)
    cleared: float | None = None
    ending: str | None = None
    was_seen_to_end: bool = True
    closed: float | None = None
    is_closed_on_record: bool = False

    @property
    def kind(self) -> Kind:
        return self.key.kind

    @property
    def family(self) -> Family:
        return self.key.kind.family

    @property
    def was_told_overdue(self) -> bool:
        if self.last_told is None or self.deadline is None:
            return False
        return self.last_told >= self.deadline

    def is_shelved(self, now: float) -> bool:
        return self.shelved_until is not None and now < self.shelved_until


@dataclass
class Alarms:
    """`unclosed` is by stored key. `changes` counts them, to show when there is more to save."""

    unclosed: dict[str, Alarm] = field(default_factory=dict)
    closed: list[Alarm] = field(default_factory=list)
    last_number: int = 0
    changes: int = 0

    def get(self, key: Key) -> Alarm | None:
        """The alarm, unless it is cleared."""
        alarm = self.unclosed.get(str(key))
        return alarm if alarm and alarm.cleared is None else None

    def active(self, kinds: Collection[Kind] = tuple(Kind)) -> list[Alarm]:
        return [a for a in self.unclosed.values() if a.cleared is None and a.kind in kinds]

    def raise_(self, concern: Concern, now: float) -> None:
        """Raises an alarm, or brings one up to date."""
        alarm = self.unclosed.get(str(concern.key)) or self._open(concern, now)
        before = (alarm.text, alarm.level, alarm.cleared)
        if alarm.cleared is not None:
            alarm.returns += 1
            alarm.cleared = None
            alarm.ending = None
        if concern.level > alarm.level:
            _raise_afresh(alarm, concern.level)
        alarm.subject = concern.subject
        alarm.chamber = concern.chamber
        alarm.band = concern.band
        alarm.text = concern.text
        alarm.celsius = concern.celsius
        if concern.since is not None:
            alarm.since = concern.since
        if not alarm.was_told_overdue:  # Once it is missed, it stays missed.
            alarm.deadline = concern.deadline
        if before != (alarm.text, alarm.level, alarm.cleared):
            self.changes += 1

    def clear(self, key: Key, ending: str, now: float, *, seen: bool = True) -> None:
        """Unless the end was `seen`, staff get no all-clear, but word that the watch has ended."""
        if alarm := self.get(key):
            alarm.cleared = now
            alarm.ending = ending
            alarm.was_seen_to_end = seen
            self.changes += 1

    def keep_only(self, kinds: Collection[Kind], concerns: Iterable[Concern], now: float) -> None:
        """For a rule that has looked at all of its kinds: raises these, and clears the others."""
        present = {concern.key: concern for concern in concerns}
        for alarm in self.active(kinds):
            if alarm.key in present:
                continue
            self.clear(alarm.key, f"This no longer applies: {alarm.text}", now)
            successor = _SUCCESSORS.get(alarm.kind)
            if successor and Key(successor, alarm.key.name) in present:
                self.close(alarm, now)
        for concern in present.values():
            self.raise_(concern, now)

    def close(self, alarm: Alarm, now: float) -> None:
        alarm.closed = now
        del self.unclosed[str(alarm.key)]
        wanted = [old for old in self.closed if _still_matters(old, now)]
        for old in wanted:
            if old.key == alarm.key:
                old.shelved_until = None  # Only the newest may pass a silence on.
        self.closed = [*wanted[-_MOST_CLOSED:], alarm]
        self.changes += 1

    def last_closed(self, key: Key) -> Alarm | None:
        return next((old for old in reversed(self.closed) if old.key == key), None)

    def next_number(self) -> int:
        self.last_number += 1
        return self.last_number

    def shift(self, seconds: float) -> None:
        """The clock has stepped. Every wait goes on from where it was."""
        for alarm in (*self.unclosed.values(), *self.closed):
            for name in (*_TIMES, "closed"):
                if (at := getattr(alarm, name)) is not None:
                    setattr(alarm, name, at + seconds)
            if alarm.kind != Kind.DUE:  # A due time is a date, and stays what it is.
                alarm.since += seconds
        self.changes += 1

    def _open(self, concern: Concern, now: float) -> Alarm:
        alarm = Alarm(concern.key, concern.subject, concern.text, now, now, concern.level)
        alarm.deadline = concern.deadline
        if last := self.last_closed(concern.key):
            if now - (last.closed or 0) < _RETURN_SECONDS:
                alarm.returns = last.returns + 1
            if last.is_shelved(now) and concern.level <= last.level:
                alarm.shelved_until = last.shelved_until
                alarm.answer = (None, last.shelved_until)
                alarm.level = last.level
        self.unclosed[str(concern.key)] = alarm
        self.changes += 1
        return alarm


def _raise_afresh(alarm: Alarm, level: int) -> None:
    """Whoever acknowledged or shelved it did not know that it would get this bad."""
    alarm.level = level
    alarm.is_worse = alarm.last_told is not None
    alarm.acknowledged_by = None
    alarm.shelved_until = None
    alarm.answer = (None, None)
    alarm.number = None


def _still_matters(closed: Alarm, now: float) -> bool:
    is_recent = now - (closed.closed or 0) < _RETURN_SECONDS
    return is_recent or closed.is_shelved(now) or not closed.is_closed_on_record
