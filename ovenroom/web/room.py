"""The room at a glance, on a desk or a wall, and the lists of its alerts and programmes."""

from collections import defaultdict
from typing import NamedTuple

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from ovenroom.alerts.rules.reminders import unstaffed
from ovenroom.chambers.status import statuses
from ovenroom.chambers.waiting import waiting_sets
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing, running_groups, spec_of
from ovenroom.programmes.visits import goes_back_in
from ovenroom.reports.group_tables import urgency
from ovenroom.reports.waiting import headline
from ovenroom.store.schema import GroupRow, GroupState, ProgrammeRow, ProgrammeState
from ovenroom.web import charts
from ovenroom.web.attention import over_but_shelved
from ovenroom.web.context import lab, reading
from ovenroom.web.programme_states import states
from scheduler.due import Window, visits

pages = Blueprint("room", __name__)

_VISITS_SHOWN = 3  # and any more that can come out already
_PROGRAMMES_SHOWN = 12
# How many chambers the wall can show with so many side by side.
_WALL_COLUMNS = ((4, 2), (16, 4), (24, 6), (48, 8), (108, 12))


class _Visit(NamedTuple):
    """Groups that come out together. `window` is the first one's, and all must be out `by`."""

    groups: list[GroupRow]
    window: Window
    by: float
    urgency: str
    unstaffed: str | None


class _Out(NamedTuple):
    """Groups of one programme that are out of their ovens, and wait for the same step."""

    programme: ProgrammeRow
    goes_back: bool
    groups: list[GroupRow]


@pages.get("/")
def overview() -> ResponseReturnValue:
    """Alerts, chambers, the next withdrawals and the running programmes."""
    running = select(ProgrammeRow).filter_by(state=ProgrammeState.RUNNING)
    newest = running.order_by(ProgrammeRow.id.desc()).limit(_PROGRAMMES_SHOWN)
    with reading() as ledgers:
        return render_template(
            "room.html",
            now=ledgers.now,
            chambers=statuses(lab(), ledgers.session),
            trend_seconds=charts.trend_seconds(lab().room),
            trends=charts.trends(ledgers),
            coming=_coming_visits(ledgers),
            out=_out_of_the_ovens(ledgers),
            waiting=[
                (one, headline(one, ledgers.now)) for one in waiting_sets(lab(), ledgers.session)
            ],
            programmes=states(ledgers.session, ledgers.session.scalars(newest).all()),
        )


@pages.get("/wall")
def wall() -> ResponseReturnValue:
    """Every chamber on one screen."""
    with reading() as ledgers:
        chambers = statuses(lab(), ledgers.session)
        columns = next((across for most, across in _WALL_COLUMNS if len(chambers) <= most), 16)
        coming = _coming_visits(ledgers)
        return render_template(
            "wall.html", now=ledgers.now, chambers=chambers, columns=columns, coming=coming
        )


@pages.get("/alerts")
def alerts() -> ResponseReturnValue:
    with reading() as ledgers:
        return render_template("alerts.html", over=over_but_shelved(ledgers.session))


@pages.get("/live")
def live() -> ResponseReturnValue:
    """The frame of every page, with its alerts. Pages that are not live themselves fetch it."""
    return render_template("base.html")


@pages.get("/programmes")
def programmes() -> ResponseReturnValue:
    with reading() as ledgers:
        rows = ledgers.session.scalars(select(ProgrammeRow).order_by(ProgrammeRow.id.desc()))
        found = [(one, spec_of(one.programme)) for one in states(ledgers.session, rows.all())]
        return render_template("programmes.html", programmes=found)


def _out_of_the_ovens(ledgers: Ledgers) -> list[_Out]:
    together = defaultdict(list)
    for group in running_groups(ledgers.session, GroupState.WITHDRAWN):
        together[group.programme, goes_back_in(group)].append(group)
    return [_Out(*key, groups) for key, groups in together.items()]


def _coming_visits(ledgers: Ledgers) -> list[_Visit]:
    windows = ageing(ledgers)
    coming: list[_Visit] = []
    for groups in visits(windows):
        window = windows[groups[0]]
        if len(coming) >= _VISITS_SHOWN and window.opens > ledgers.now:
            continue
        visit = _Visit(
            groups=sorted(groups, key=lambda group: group.placement.celsius),
            window=window,
            by=min(windows[group].closes for group in groups),
            urgency=urgency(window, ledgers.now),
            unstaffed=unstaffed(lab(), window),
        )
        coming.append(visit)
    return coming
