"""A chamber's page, and its readings as CSV."""

from typing import Any, NamedTuple

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ovenroom.chambers.status import statuses
from ovenroom.errors import InputError
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import holders
from ovenroom.reports.blocks import Table
from ovenroom.reports.compliance import RoomCompliance
from ovenroom.reports.group_tables import group_table
from ovenroom.reports.oven_tables import percent_text
from ovenroom.reports.readings import readings_csv
from ovenroom.store.schema import ExcursionRow
from ovenroom.web import charts, periods
from ovenroom.web.chamber_records import records_of, without_chamber
from ovenroom.web.chart_window import MOVES, SPANS, Window, asked_window, span_window
from ovenroom.web.context import lab, reading
from ovenroom.web.downloads import download
from scheduler.units import HOUR

pages = Blueprint("chambers", __name__)

_EXCURSIONS_SHOWN = 50


class ExcursionList(NamedTuple):
    """The newest excursions, each with the address of its chart, and how many there are in all."""

    table: Table
    charts: list[str | None]
    total: int


@pages.get("/chamber")
def chamber() -> ResponseReturnValue:
    """One chamber: how it stands, its chart over a period, and its records."""
    name = _asked_name()
    now = lab().clock.now()
    problem = None
    try:
        window = asked_window(now)
    except InputError as error:
        window = span_window(now)
        problem = str(error)
    near = 1 if "near" in request.args else None
    # The buttons name a move and not its outcome, so that a refresh leaves them as they are.
    if (move := request.args.get("move", "")) in MOVES:
        moved = window.moved(move, request.args.get("at", type=float), now)
        return redirect(_url("chambers.chamber", name=name, near=near, **moved.address))
    # For the links to other views. What is None stays out of their addresses.
    asked = ("span", "back") if problem else ("span", "back", "from", "to")
    view = {"name": name, **{key: request.args.get(key) or None for key in asked}, "near": near}
    is_refresh = "X-Refresh" in request.headers
    with reading() as ledgers:
        parts = _standing(ledgers, name)
        if window.is_live or not is_refresh:
            parts |= _period(ledgers, name, window, bool(near))
        if not is_refresh:
            parts["records"] = records_of(ledgers, name)
        page = render_template(
            "chamber.html", view=view, spans=SPANS, window=window, problem=problem, **parts
        )
    return page, 400 if problem and not is_refresh else 200


@pages.get("/chamber/readings.csv")
def readings() -> ResponseReturnValue:
    name = _asked_name()
    window = asked_window(lab().clock.now())
    pieces = readings_csv(lab(), [name], window.start, window.end)
    return download(pieces, f"readings {name}", "csv", window.start, window.end - 1)


@pages.get("/chamber/compliance")
def to_compliance() -> ResponseReturnValue:
    """Leads to the compliance page for the period that the chart shows just now."""
    window = asked_window(lab().clock.now())
    return redirect(_url("compliance.compliance", chamber=_asked_name(), **window.address))


def _url(endpoint: str, **parameters: Any) -> str:
    return url_for(endpoint, **parameters)


def _asked_name() -> str:
    name = request.args.get("name", "")
    if name not in lab().room.chambers:
        abort(404)
    return name


def _standing(ledgers: Ledgers, name: str) -> dict[str, Any]:
    groups = [group for group in holders(ledgers.session) if group.chamber == name]
    return {
        "now": ledgers.now,
        "status": next(one for one in statuses(lab(), ledgers.session) if one.chamber == name),
        "may_write": lab().room.chambers[name].keys.allow_writes,
        "groups": without_chamber(group_table(ledgers, groups)),
        "group_urls": [url_for("programmes.group", number=group.id) for group in groups],
    }


def _period(ledgers: Ledgers, name: str, window: Window, near_band: bool) -> dict[str, Any]:
    found = RoomCompliance(ledgers, window.start, window.end, name)
    excursions = excursion_list(found, _EXCURSIONS_SHOWN)
    return {
        "chart": charts.chamber_chart(ledgers, name, window.start, window.end, near_band),
        "compliance": found.chambers[0],
        "percent": percent_text(found.percent),
        "excursions": excursions._replace(table=without_chamber(excursions.table)),
        "dates": {
            "from": periods.for_field(window.start // 60 * 60 if window.is_live else window.start),
            "to": "" if window.is_live else periods.for_field(window.end),
            "type": "datetime-local",
        },
    }


def excursion_list(found: RoomCompliance, most: int) -> ExcursionList:
    rows = found.excursions[::-1][:most]
    urls = [_excursion_url(row) for row in rows]
    return ExcursionList(found.excursion_table(rows), urls, len(found.excursions))


def _excursion_url(row: ExcursionRow) -> str | None:
    """Its chart, with some time before and after."""
    if row.end is None:
        return chart_url(row.chamber, row.start - HOUR, None)
    margin = max(HOUR / 2, (row.end - row.start) / 2)
    return chart_url(row.chamber, row.start - margin, row.end + margin)


def chart_url(name: str, start: float, end: float | None) -> str | None:
    """None for a chamber that has left the settings, and so has no page."""
    if name not in lab().room.chambers:
        return None
    return _url("chambers.chamber", name=name, **periods.address(start, end))
