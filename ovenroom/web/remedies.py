"""The buttons that deal with each kind of alert."""

from enum import Enum, auto
from itertools import zip_longest
from typing import NamedTuple

from flask import url_for
from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.alerts.kinds import Family, Kind
from ovenroom.programmes.groups import holders, running_groups
from ovenroom.programmes.visits import goes_back_in
from ovenroom.settings.room import Chamber
from ovenroom.store.schema import AlarmRow, GroupState, ProgrammeRow
from ovenroom.web.context import lab
from ovenroom.web.forms.catalogue import FORMS
from ovenroom.web.forms.model import form_url


class Remedy(NamedTuple):
    """A button. `slug` is that of its form, unless it leads to a page."""

    words: str
    url: str
    slug: str = ""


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
    Kind.RELOAD: ("load",),
    Kind.CALIBRATION_EXPIRED: ("calibration",),
    Kind.CALIBRATION_DUE: ("calibration",),
    Kind.QUALIFICATION_LAPSED: ("qualification",),
    Kind.QUALIFICATION_DUE: ("qualification",),
}
_ABOUT_A_PROGRAMME = (Kind.LOAD, Kind.OVERHEAT, Kind.RESULTS, Kind.RELOAD)
_ABOUT_THE_ROOM = ("rename", "probe")  # These forms take no chamber.
_SETUP = Remedy("Open the set-up page", "/setup")


def remedies(session: Session, alarms: list[AlarmRow]) -> list[Remedy]:
    """Each alarm's first button comes before any second one."""
    is_shared = len({alarm.subject for alarm in alarms}) > 1
    ranks = zip_longest(*(_of_alarm(session, alarm, is_shared=is_shared) for alarm in alarms))
    return list(dict.fromkeys(link for rank in ranks for link in rank if link))


def _of_alarm(session: Session, alarm: AlarmRow, *, is_shared: bool) -> list[Remedy]:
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
    if kind == Kind.RELOAD:
        about["group"] = _going_back(session, alarm.subject)
    ways = list(REMEDIES[kind])
    if "move" in ways and chamber and all(g.chamber != chamber.name for g in holders(session)):
        ways.remove("move")
    suffix = f": {alarm.subject}" if is_shared and about else ""
    links = [_link(remedy, chamber, about, suffix) for remedy in ways]
    return [link for link in links if link] or [_SETUP]


def _going_back(session: Session, programme: str) -> list[int]:
    out = running_groups(session, GroupState.WITHDRAWN)
    return [group.id for group in out if group.programme.name == programme and goes_back_in(group)]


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
) -> Remedy | None:
    if remedy == Page.SETUP:
        return _SETUP
    if isinstance(remedy, Page):
        if chamber is None:
            return None
        return Remedy(f"Look at {chamber.name}", url_for("chambers.chamber", name=chamber.name))
    if remedy == "setpoint" and not (chamber and chamber.keys.allow_writes):
        return None
    if remedy in _ABOUT_THE_ROOM:
        return Remedy(FORMS[remedy].title, form_url(remedy), remedy)
    return Remedy(FORMS[remedy].title + suffix, form_url(remedy, **about), remedy)
