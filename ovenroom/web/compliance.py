"""Compliance and excursions of all chambers over any dates: on the page, as CSV and as PDF."""

from collections.abc import Callable
from datetime import date, datetime, timedelta

from flask import Blueprint, Response, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ovenroom.errors import InputError
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports import compliance as paper
from ovenroom.reports.compliance import RoomCompliance
from ovenroom.reports.formats import pdf
from ovenroom.reports.oven_tables import compliance_table, percent_text
from ovenroom.web import periods
from ovenroom.web.chambers import chart_url, excursion_list
from ovenroom.web.context import lab, reading
from ovenroom.web.downloads import download
from ovenroom.web.forms.model import Link
from scheduler.units import DAY

pages = Blueprint("compliance", __name__)

_USUAL_SECONDS = 30 * DAY
_EXCURSIONS_SHOWN = 200


@pages.get("/compliance")
def compliance() -> ResponseReturnValue:
    view = {key: request.args.get(key) or None for key in ("chamber", "from", "to")}
    frame = {
        "view": view,
        "dates": periods.field_values(),
        "presets": _presets(view["chamber"]),
        "names": list(lab().room.chambers),
    }
    with reading() as ledgers:
        try:
            start, end = _period(ledgers)
        except InputError as error:
            return render_template("compliance.html", problem=str(error), **frame), 400
        found = RoomCompliance(ledgers, start, end, _chamber())
        return render_template(
            "compliance.html",
            found=found,
            percent=percent_text(found.percent),
            basis=paper.BASIS,
            compliance=compliance_table(found.chambers),
            charts=[chart_url(one.chamber, start, end) for one in found.chambers],
            excursions=excursion_list(found, _EXCURSIONS_SHOWN),
            **frame,
        )


@pages.get("/compliance.csv")
def as_csv() -> ResponseReturnValue:
    return _download("compliance", "csv", paper.compliance_csv)


@pages.get("/excursions.csv")
def excursions_as_csv() -> ResponseReturnValue:
    return _download("excursions", "csv", paper.excursions_csv)


@pages.get("/compliance.pdf")
def as_pdf() -> ResponseReturnValue:
    return _download("compliance", "pdf", lambda found: pdf(paper.compliance_document(found)))


def _download(name: str, ending: str, write: Callable[[RoomCompliance], str | bytes]) -> Response:
    chamber = _chamber()
    with reading() as ledgers:
        start, end = _period(ledgers)
        content = write(RoomCompliance(ledgers, start, end, chamber))
    return download(content, f"{name} {chamber or ''}", ending, start, end - 1)


def _chamber() -> str | None:
    name = request.args.get("chamber")
    if name and name not in lab().room.chambers:
        abort(404)
    return name or None


def _period(ledgers: Ledgers) -> tuple[float, float]:
    """With no start it is 30 days, less any from before the log began."""
    asked = periods.asked_period()
    if asked.start is not None:
        return asked.start, periods.until_now(asked.start, asked.end, ledgers.now)
    end = min(asked.end or ledgers.now, ledgers.now)
    beginnings = [row.first for rows in ledgers.history.sources.values() for row in rows]
    began = min((at for at in beginnings if at < end), default=0)
    return max(end - _USUAL_SECONDS, began), end


def _presets(chamber: str | None) -> list[Link]:
    today = datetime.fromtimestamp(lab().clock.now(), lab().room.zone).date()
    month = today.replace(day=1)
    month_before = month - timedelta(days=1)

    def link(words: str, first: date | None, last: date | None) -> Link:
        dates = {"from": first, "to": last}
        return Link(words, url_for("compliance.compliance", chamber=chamber, **dates))  # type: ignore[arg-type]

    return [
        link("Last 30 days", None, None),
        link("This month", month, None),
        link("Last month", month_before.replace(day=1), month_before),
        link("This year", month.replace(month=1), None),
    ]
