"""What needs attention, the most urgent first, each with the button that deals with it."""

from collections import defaultdict
from dataclasses import dataclass

from flask import url_for
from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.alerts import history
from ovenroom.alerts.kinds import Family, Key, Kind
from ovenroom.errors import counted, listing
from ovenroom.store.schema import AlarmRow, ProgrammeRow
from ovenroom.web.context import lab
from ovenroom.web.forms.catalogue import FORMS
from ovenroom.web.forms.model import Link, form_url

# The forms that deal with each kind. Any other leads to its chamber, or to the set-up page.
_FORMS = {
    Kind.UNWATCHED: ("rename", "move"),
    Kind.RECORD: ("confirm-fresh-start",),
    Kind.DAMAGE: ("verify",),
    Kind.LOSS: ("confirm-loss",),
    Kind.SETTINGS_HELD: ("confirm-settings", "rename"),
    Kind.CHANNEL: ("test-channels",),
    Kind.BACKUP: ("backup",),
    Kind.BACKUP_DISK: ("confirm-backups",),
    Kind.DUE: ("withdraw",),
    Kind.OVERHEAT: ("keep", "void"),
    Kind.GAP: ("rule-gap", "import-log"),
    Kind.RESULTS: ("add-results",),
    Kind.CALIBRATION_EXPIRED: ("calibration",),
    Kind.CALIBRATION_DUE: ("calibration",),
}


@dataclass(frozen=True)
class Alert:
    """The alarms that one message told of, the most urgent first."""

    alarms: list[AlarmRow]
    remedies: list[Link]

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
    def headline(self) -> str:
        subjects = defaultdict(list)
        for alarm in self.alarms:
            subjects[Kind.of(alarm.kind)].append(alarm.subject)
        if self.kind == Kind.DUE:
            names = listing(dict.fromkeys(subjects[Kind.DUE]), 3)
            return f"{counted(len(self.alarms), 'group')} of {names} due"
        return "; ".join(
            f"{listing(dict.fromkeys(some), 3)} {kind.words}" for kind, some in subjects.items()
        )

    @property
    def standing(self) -> str:
        return history.standing(lab(), self.first)


def open_alerts(session: Session) -> list[Alert]:
    by_number: dict[object, list[AlarmRow]] = defaultdict(list)
    for alarm in sorted(history.active(session), key=_urgency):
        by_number[alarm.number or alarm.kind].append(alarm)
    return [Alert(alarms, _remedies(session, alarms)) for alarms in by_number.values()]


def _urgency(alarm: AlarmRow) -> tuple[int, int, float]:
    kind = Kind.of(alarm.kind)
    return kind.family.value, kind.urgency, alarm.since


def _remedies(session: Session, alarms: list[AlarmRow]) -> list[Link]:
    links = {link: None for alarm in alarms for link in remedies(session, alarm)}
    return list(links)[:3]


def remedies(session: Session, alarm: AlarmRow) -> list[Link]:
    kind = Key.parse(alarm.key).kind
    room = lab().room
    about: dict[str, object] = {}
    if alarm.subject in room.chambers:
        about["chamber"] = alarm.subject
    elif alarm.subject in room.owners:
        about["chamber"] = room.owners[alarm.subject].name
    elif kind.family.is_reminder and kind != Kind.DUE:
        about["programme"] = session.scalar(select(ProgrammeRow.id).filter_by(name=alarm.subject))
    if slugs := [slug for slug in _FORMS.get(kind, ()) if slug in FORMS]:
        return [Link(FORMS[slug].title, form_url(slug, **about)) for slug in slugs]
    if "chamber" in about:
        name = str(about["chamber"])
        return [Link(f"Look at {name}", url_for("chambers.chamber", name=name))]
    if kind.family == Family.TO_DO and about.get("programme"):
        return [
            Link("Open the programme", url_for("programmes.programme", number=about["programme"]))
        ]
    return [Link("Open the set-up page", "/setup")]
