"""What needs attention, the most urgent first, each with the button that deals with it."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, auto
from itertools import zip_longest

from flask import url_for
from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.alerts import history
from ovenroom.alerts.kinds import Family, Kind
from ovenroom.errors import counted, listing
from ovenroom.settings.room import Chamber
from ovenroom.store.schema import AlarmRow, ProgrammeRow
from ovenroom.web.context import lab
from ovenroom.web.forms.catalogue import FORMS
from ovenroom.web.forms.model import Link, form_url


class Page(Enum):
    """A page that deals with an alert, where no form does."""

    CHAMBER = auto()
    SETUP = auto()


# What deals with each kind, the usual way first: a form's slug, or a page.
REMEDIES: dict[Kind, tuple[str | Page, ...]] = {
    Kind.ABOVE: (Page.CHAMBER, "move"),
    Kind.NO_DATA: (Page.CHAMBER, "probe"),
    Kind.BELOW: (Page.CHAMBER, "move"),
    Kind.STUCK: (Page.CHAMBER, "probe"),
    Kind.SETPOINT: ("setpoint", Page.CHAMBER),
    Kind.DISAGREEMENT: (Page.CHAMBER, "calibration"),
    Kind.SPREAD: (Page.CHAMBER, "qualification"),
    Kind.SENSOR: (Page.CHAMBER, "probe"),
    Kind.UNWATCHED: ("rename", "move"),
    Kind.RECORD: ("confirm-fresh-start",),
    Kind.DATABASE: (Page.SETUP,),
    Kind.DAMAGE: ("verify",),
    Kind.LOSS: ("confirm-loss", "import-log"),
    Kind.SETTINGS_HELD: ("confirm-settings", "rename"),
    Kind.SETTINGS: (Page.SETUP,),
    Kind.CLOCK: (Page.SETUP,),
    Kind.RIVAL: (Page.SETUP,),
    Kind.CHANNEL: ("test-channels",),
    Kind.DISK: ("compact",),
    Kind.WAL: (Page.SETUP,),
    Kind.BACKUP: ("backup", "verify"),
    Kind.BACKUP_DISK: ("confirm-backups",),
    Kind.DUE: ("withdraw",),
    Kind.LOAD: ("load", "plan-loading", "void"),
    Kind.OVERHEAT: ("keep", "void"),
    Kind.GAP: ("rule-gap", "import-log"),
    Kind.RESULTS: ("add-results", "void"),
    Kind.CALIBRATION_EXPIRED: ("calibration",),
    Kind.CALIBRATION_DUE: ("calibration",),
    Kind.QUALIFICATION_LAPSED: ("qualification",),
    Kind.QUALIFICATION_DUE: ("qualification",),
}
_ABOUT_A_PROGRAMME = (Kind.LOAD, Kind.OVERHEAT, Kind.RESULTS)
_ABOUT_THE_ROOM = ("rename", "probe")  # These forms take no chamber.
_MOST_BUTTONS = 3
_SETUP = Link("Open the set-up page", "/setup")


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
        between = " " if self.is_urgent else ": "
        return "; ".join(
            f"{listing(dict.fromkeys(some), 3)}{between}{kind.words}"
            for kind, some in subjects.items()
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
    """Each alarm's first button comes before any second one."""
    is_shared = len({alarm.subject for alarm in alarms}) > 1
    ranks = zip_longest(*(remedies(session, alarm, is_shared=is_shared) for alarm in alarms))
    links = dict.fromkeys(link for rank in ranks for link in rank if link)
    return list(links)[:_MOST_BUTTONS]


def remedies(session: Session, alarm: AlarmRow, *, is_shared: bool = False) -> list[Link]:
    """The buttons for one alarm. There is always one.

    If its alert is shared with other subjects, a form's button serves them all or names its own.
    """
    kind = Kind.of(alarm.kind)
    chamber = _chamber_of(alarm)
    about: dict[str, object] = {}
    if kind in _ABOUT_A_PROGRAMME:
        about["programme"] = session.scalar(select(ProgrammeRow.id).filter_by(name=alarm.subject))
    elif chamber and not (is_shared and kind == Kind.GAP):
        about["chamber"] = chamber.name
    suffix = f": {alarm.subject}" if is_shared and about else ""
    links = [_link(remedy, chamber, about, suffix) for remedy in REMEDIES[kind]]
    return [link for link in links if link] or [_SETUP]


def _chamber_of(alarm: AlarmRow) -> Chamber | None:
    """None also for a chamber that has left the settings."""
    kind = Kind.of(alarm.kind)
    is_about_the_box = kind.family == Family.SYSTEM and kind != Kind.UNWATCHED
    if is_about_the_box or kind in (Kind.DUE, *_ABOUT_A_PROGRAMME):
        return None
    room = lab().room
    return room.chambers.get(alarm.subject) or room.owners.get(alarm.subject)


def _link(
    remedy: str | Page, chamber: Chamber | None, about: dict[str, object], suffix: str
) -> Link | None:
    if remedy == Page.SETUP:
        return _SETUP
    if isinstance(remedy, Page):
        if chamber is None:
            return None
        return Link(f"Look at {chamber.name}", url_for("chambers.chamber", name=chamber.name))
    if remedy == "setpoint" and not (chamber and chamber.keys.allow_writes):
        return None
    if remedy in _ABOUT_THE_ROOM:
        return Link(FORMS[remedy].title, form_url(remedy))
    return Link(FORMS[remedy].title + suffix, form_url(remedy, **about))
