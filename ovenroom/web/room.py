"""The room's page, a chamber's, and answering an alert."""

from collections import defaultdict

from flask import Blueprint, abort, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from ovenroom.alerts import alarms, answers
from ovenroom.alerts.rules.withdrawals import unstaffed
from ovenroom.chambers.compliance import compliance_of
from ovenroom.chambers.status import statuses
from ovenroom.programmes.groups import ageing, holders, is_complete
from ovenroom.reports.group_tables import group_table, urgency
from ovenroom.reports.oven_tables import compliance_table, excursion_table
from ovenroom.store.schema import AlarmRow, ProgrammeRow
from ovenroom.web import charts
from ovenroom.web.context import lab, reading, who
from scheduler.due import visits
from scheduler.units import DAY, HOUR

pages = Blueprint("room", __name__)

SPANS = {"hour": HOUR, "day": DAY, "week": 7 * DAY, "month": 30 * DAY, "7 months": 214 * DAY}
_VISITS_SHOWN, _EXCURSIONS_SHOWN = 3, 50


@pages.get("/")
def overview() -> ResponseReturnValue:
    with reading() as ledgers:
        session, windows = ledgers.session, ageing(ledgers)
        open_alerts: dict[int | None, list[AlarmRow]] = defaultdict(list)
        for alarm in alarms.active(session):
            open_alerts[alarm.alert_id].append(alarm)
        coming = [
            {
                "groups": sorted(groups, key=lambda group: group.celsius or 0),
                "window": (window := windows[groups[0]]),
                "by": min(windows[group].closes for group in groups),
                "urgency": urgency(window, ledgers.now),
                "unstaffed": unstaffed(lab(), window),
            }
            for groups in list(visits(windows))[:_VISITS_SHOWN]
        ]
        programmes = session.scalars(
            select(ProgrammeRow).order_by(ProgrammeRow.id.desc()).limit(50)
        )
        seconds, trends = charts.trends(ledgers)
        return render_template(
            "room.html",
            now=ledgers.now,
            chambers=statuses(lab(), session),
            trend_seconds=seconds,
            trends=trends,
            alerts=[
                (n, some, alarms.family(some[0]), alarms.standing(lab(), some[0]))
                for n, some in open_alerts.items()
            ],
            coming=coming,
            programmes=[(row, "finished" if is_complete(row) else row.state) for row in programmes],
        )


@pages.get("/chamber")
def chamber() -> ResponseReturnValue:
    name, span = request.args.get("name", ""), request.args.get("span", "day")
    back, near_band = request.args.get("back", 0, int), "near" in request.args
    if (
        name not in lab().room.chambers
        or span not in SPANS
        or not 0 <= back * SPANS[span] < 7300 * DAY
    ):
        abort(404)
    with reading() as ledgers:
        end = ledgers.now - back * SPANS[span]
        chart = charts.chamber_chart(ledgers, name, start := end - SPANS[span], end, near_band)
        return render_template(
            "chamber.html",
            now=ledgers.now,
            status=next(s for s in statuses(lab(), ledgers.session) if s.chamber == name),
            view={
                "name": name,
                "span": span,
                "back": back or None,
                "near": 1 if near_band else None,
            },
            spans=SPANS,
            period=(start, end),
            chart=chart,
            compliance=compliance_table([compliance_of(ledgers, name, start, end)]),
            excursions=excursion_table(lab(), chart["excursions"][:_EXCURSIONS_SHOWN]),
            groups=group_table(ledgers, [g for g in holders(ledgers.session) if g.chamber == name]),
        )


@pages.post("/alerts/<int:number>/acknowledge")
def acknowledge(number: int) -> ResponseReturnValue:
    flash(answers.acknowledge(lab(), [number], who())[0][:500])
    return redirect("/", 303)
