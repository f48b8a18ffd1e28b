"""A chamber's page."""

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from ovenroom.chambers.compliance import compliance_of
from ovenroom.chambers.status import statuses
from ovenroom.programmes.groups import holders
from ovenroom.reports.group_tables import group_table
from ovenroom.reports.oven_tables import compliance_table, excursion_table
from ovenroom.web import charts
from ovenroom.web.context import lab, reading
from scheduler.units import DAY, HOUR

pages = Blueprint("chambers", __name__)

SPANS = {"hour": HOUR, "day": DAY, "week": 7 * DAY, "month": 30 * DAY, "7 months": 214 * DAY}
_FURTHEST_BACK = 7300 * DAY
_EXCURSIONS_SHOWN = 50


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
