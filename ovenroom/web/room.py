"""The room's page, a chamber's, and answering an alert."""

from collections import defaultdict
from typing import NamedTuple

from flask import Blueprint, abort, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from ovenroom.alerts import answers, history
from ovenroom.alerts.kinds import Kind
from ovenroom.alerts.rules.reminders import unstaffed
from ovenroom.chambers.compliance import compliance_of
from ovenroom.chambers.status import statuses
from ovenroom.chambers.waiting import waiting_sets
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing, holders, is_complete
from ovenroom.reports.group_tables import group_table, urgency
from ovenroom.reports.oven_tables import compliance_table, excursion_table
from ovenroom.reports.waiting import headline
from ovenroom.store.schema import AlarmRow, GroupRow, ProgrammeRow
from ovenroom.web import charts
from ovenroom.web.context import lab, reading, who
from scheduler.due import Window, visits
from scheduler.units import DAY, HOUR

pages = Blueprint("room", __name__)

SPANS = {"hour": HOUR, "day": DAY, "week": 7 * DAY, "month": 30 * DAY, "7 months": 214 * DAY}
_FURTHEST_BACK = 7300 * DAY
_VISITS_SHOWN = 3
_PROGRAMMES_SHOWN = 50
_EXCURSIONS_SHOWN = 50


class _Visit(NamedTuple):
    """Groups that come out together. `window` is the first one's, and all must be out `by`."""

    groups: list[GroupRow]
    window: Window
    by: float
    urgency: str
    unstaffed: str | None


@pages.get("/")
def overview() -> ResponseReturnValue:
    """The room at a glance: alerts, chambers, the next withdrawals and the programmes."""
    newest = select(ProgrammeRow).order_by(ProgrammeRow.id.desc()).limit(_PROGRAMMES_SHOWN)
    with reading() as ledgers:
        session = ledgers.session
        open_alerts: dict[int | None, list[AlarmRow]] = defaultdict(list)
        for alarm in history.active(session):
            open_alerts[alarm.number].append(alarm)
        alerts = [
            (number, some, Kind.of(some[0].kind).family, history.standing(lab(), some[0]))
            for number, some in open_alerts.items()
        ]
        programmes = [
            (row, "finished" if is_complete(row) else row.state) for row in session.scalars(newest)
        ]
        return render_template(
            "room.html",
            now=ledgers.now,
            chambers=statuses(lab(), session),
            trend_seconds=charts.trend_seconds(lab().room),
            trends=charts.trends(ledgers),
            alerts=alerts,
            coming=_coming_visits(ledgers),
            waiting=[(one, headline(one, ledgers.now)) for one in waiting_sets(lab(), session)],
            programmes=programmes,
        )


def _coming_visits(ledgers: Ledgers) -> list[_Visit]:
    windows = ageing(ledgers)
    coming = []
    for groups in list(visits(windows))[:_VISITS_SHOWN]:
        window = windows[groups[0]]
        visit = _Visit(
            groups=sorted(groups, key=lambda group: group.placement.celsius),
            window=window,
            by=min(windows[group].closes for group in groups),
            urgency=urgency(window, ledgers.now),
            unstaffed=unstaffed(lab(), window),
        )
        coming.append(visit)
    return coming


@pages.get("/chamber")
def chamber() -> ResponseReturnValue:
    """One chamber's chart and tables, over a `span` that ended `back` such spans ago."""
    name = request.args.get("name", "")
    span = request.args.get("span", "day")
    back = request.args.get("back", 0, int)
    near_band = "near" in request.args
    if name not in lab().room.chambers or span not in SPANS:
        abort(404)
    if not 0 <= back * SPANS[span] < _FURTHEST_BACK:
        abort(404)
    # For the links to other views. What is None stays out of their addresses.
    view = {"name": name, "span": span, "back": back or None, "near": 1 if near_band else None}
    with reading() as ledgers:
        end = ledgers.now - back * SPANS[span]
        start = end - SPANS[span]
        chart = charts.chamber_chart(ledgers, name, start, end, near_band)
        groups = [group for group in holders(ledgers.session) if group.chamber == name]
        return render_template(
            "chamber.html",
            now=ledgers.now,
            status=next(one for one in statuses(lab(), ledgers.session) if one.chamber == name),
            view=view,
            spans=SPANS,
            period=(start, end),
            chart=chart,
            compliance=compliance_table([compliance_of(ledgers, name, start, end)]),
            excursions=excursion_table(lab(), chart["excursions"][:_EXCURSIONS_SHOWN]),
            groups=group_table(ledgers, groups),
        )


@pages.post("/alerts/<int:number>/acknowledge")
def acknowledge(number: int) -> ResponseReturnValue:
    flash(answers.acknowledge(lab(), [number], who())[0][:500])
    return redirect("/", 303)
