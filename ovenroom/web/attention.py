"""What needs attention, the most urgent first."""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy.orm import Session

from ovenroom.alerts import history, shelf
from ovenroom.alerts.kinds import Kind
from ovenroom.errors import counted, listing
from ovenroom.store.schema import AlarmRow
from ovenroom.web.context import lab
from ovenroom.web.remedies import Remedy, remedies
from ovenroom.web.rights import is_offered


@dataclass(frozen=True)
class Alert:
    """The alarms that one message told of, the most urgent first."""

    number: int | None
    alarms: list[AlarmRow]
    remedies: list[Remedy]

    @property
    def first(self) -> AlarmRow:
        return self.alarms[0]

    @property
    def kind(self) -> Kind:
        return Kind.of(self.first.kind)

    @property
    def is_urgent(self) -> bool:
        return not self.kind.family.is_reminder

    @property
    def is_overdue(self) -> bool:
        """As in the message: once any of its groups is."""
        deadlines = [alarm.deadline for alarm in self.alarms if alarm.deadline is not None]
        return self.kind == Kind.DUE and any(at <= lab().clock.now() for at in deadlines)

    @property
    def is_acknowledged(self) -> bool:
        return all(alarm.acknowledged_by for alarm in self.alarms)

    @property
    def is_shelved(self) -> bool:
        return any(shelf.is_shelved(alarm, lab().clock.now()) for alarm in self.alarms)

    @property
    def buttons(self) -> list[Remedy]:
        """The remedies that this account may use."""
        return [one for one in self.remedies if not one.slug or is_offered(one.slug)]

    @property
    def heading(self) -> str:
        return "Overdue" if self.is_overdue else self.kind.family.heading

    @property
    def headline(self) -> str:
        subjects = defaultdict(list)
        for alarm in self.alarms:
            subjects[Kind.of(alarm.kind)].append(alarm.subject)
        if self.kind == Kind.DUE:
            names = listing(dict.fromkeys(subjects[Kind.DUE]), 3)
            return f"{counted(len(self.alarms), 'group')} of {names} {self.heading.lower()}"
        between = " " if self.is_urgent else ": "
        return "; ".join(
            f"{listing(dict.fromkeys(some), 3)}{between}{kind.words}"
            for kind, some in subjects.items()
        )

    @property
    def standing(self) -> str:
        return history.standing(lab(), self.first)


def open_alerts(session: Session) -> list[Alert]:
    return [
        Alert(number, alarms, remedies(session, alarms))
        for number, alarms in _by_number(session, history.active(session))
    ]


def over_but_shelved(session: Session) -> list[Alert]:
    over = history.over_but_shelved(session, lab().clock.now())
    return [Alert(number, alarms, []) for number, alarms in _by_number(session, over)]


def for_the_banner(alerts: list[Alert] | None) -> list[Alert]:
    """The urgent ones. What nobody has answered comes first, and what is shelved last."""
    urgent = [alert for alert in alerts or () if alert.is_urgent]
    return sorted(urgent, key=lambda alert: (alert.is_shelved, alert.is_acknowledged))


def _by_number(session: Session, alarms: list[AlarmRow]) -> list[tuple[int | None, list[AlarmRow]]]:
    """Those without a number go together by their kind."""
    together = defaultdict(list)
    for alarm in sorted(alarms, key=_urgency):
        number = shelf.number_of(session, alarm)
        together[number, "" if number else alarm.kind].append(alarm)
    return [(number, some) for (number, _), some in together.items()]


def _urgency(alarm: AlarmRow) -> tuple[int, int, float]:
    kind = Kind.of(alarm.kind)
    return kind.family.value, kind.urgency, alarm.since
