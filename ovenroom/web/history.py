"""The history: what people did and what they were alerted to, to search and to download."""

from datetime import datetime
from itertools import groupby
from math import ceil

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from ovenroom.errors import InputError
from ovenroom.reports.events import ABOUT_ALERTS, SEAL, Event, events_csv, events_of
from ovenroom.web import periods
from ovenroom.web.context import lab, reading
from ovenroom.web.downloads import download

pages = Blueprint("history", __name__)

_A_PAGE = 50
_SHOWINGS = {
    "": "Alerts and actions",
    "alerts": "Only alerts and their answers",
    "all": "Everything, with the daily seals",
}


@pages.get("/history")
def history() -> ResponseReturnValue:
    """The newest first, a page at a time."""
    view = {key: request.args.get(key) or None for key in ("search", "from", "to", "show")}
    frame = {"view": view, "showings": _SHOWINGS, "dates": periods.field_values()}
    try:
        asked = periods.asked_period()
    except InputError as error:
        return render_template("history.html", problem=str(error), **frame), 400
    found = _events(asked)[::-1]
    last_page = max(1, ceil(len(found) / _A_PAGE))
    page = min(max(1, request.args.get("page", 1, int)), last_page)
    shown = found[(page - 1) * _A_PAGE : page * _A_PAGE]
    timed = [(datetime.fromtimestamp(one.at, lab().room.zone), one) for one in shown]
    days = [(day, list(some)) for day, some in groupby(timed, lambda pair: pair[0].date())]
    return render_template(
        "history.html", days=days, total=len(found), page=page, last_page=last_page, **frame
    )


@pages.get("/history.csv")
def as_csv() -> ResponseReturnValue:
    """All that the same search finds, the oldest first."""
    asked = periods.asked_period()
    last = None if asked.end is None else asked.end - 1
    return download(events_csv(lab(), _events(asked)), "history", "csv", asked.start, last)


def _events(asked: periods.Asked) -> list[Event]:
    show = request.args.get("show", "")
    if show not in _SHOWINGS:
        abort(404)
    last = None if asked.end is None else asked.end - 0.001  # Midnight belongs to the next day.
    with reading() as ledgers:
        found = events_of(lab(), ledgers.session, asked.start, last, request.args.get("search", ""))
    if show == "alerts":
        return [one for one in found if one.kind in ABOUT_ALERTS]
    return [one for one in found if show == "all" or one.kind != SEAL]
