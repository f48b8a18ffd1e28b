"""A programme's page and its groups', with their graphs and papers."""

import io
import threading
from collections import defaultdict
from typing import Any

from flask import Blueprint, Response, abort, render_template, send_file
from flask.typing import ResponseReturnValue

from ovenroom.files.disk import file_stem
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import flags, spec_of
from ovenroom.programmes.life_cycle import Action, allows
from ovenroom.reports import formats
from ovenroom.reports.blocks import Document
from ovenroom.reports.group_tables import flag_blocks, ledger_table, urgency
from ovenroom.store.schema import GroupRow, ProgrammeRow
from ovenroom.web import charts
from ovenroom.web.context import lab, reading, row_or_404
from scheduler.units import HOUR

pages = Blueprint("programmes", __name__)

_drawing = threading.Lock()  # matplotlib's settings are global
_OWN_STYLES = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
    )
}


@pages.get("/programmes/<int:number>")
def programme(number: int) -> ResponseReturnValue:
    # The statistics load only when a page needs them.
    from ovenroom.programmes.advice import advise
    from ovenroom.programmes.estimates import estimate
    from ovenroom.reports import outcome, summaries

    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        found, groups = estimate(ledgers, row), [g for g in row.groups if g.kind != "spare"]
        cells = defaultdict(list)
        for group in groups:
            cells[group.celsius, group.hours].append((group, state_of(ledgers, group)))
        return render_template(
            "programme.html",
            programme=row,
            spec=spec_of(row),
            found=found,
            cells=cells,
            ovens={g.celsius: g.chamber for g in sorted(groups, key=lambda g: g.celsius or 0)},
            times=sorted({group.hours or 0 for group in groups}),
            spares=len(row.groups) - len(groups),
            loadable=[g for g in groups if can_load(g)],
            timeline=_timeline(ledgers, groups),
            advice=advise(lab(), row, found),
            rte=summaries.rte_blocks(found.rte, 3) if found.rte else [],
            materials=[
                (name, one, outcome.material_blocks(one, 3))
                for name, one in found.materials.items()
            ],
            ledger=[ledger_table(ledgers, groups), *flag_blocks(ledgers, groups)],
        )


@pages.get("/groups/<int:number>")
def group(number: int) -> ResponseReturnValue:
    with reading() as ledgers:
        row = row_or_404(ledgers.session, GroupRow, number)
        return render_template(
            "group.html",
            group=row,
            now=ledgers.now,
            state=state_of(ledgers, row),
            window=ledgers.window(row),
            can_load=can_load(row),
            flags=flags(ledgers, row),
            ledger=[ledger_table(ledgers, [row])],
        )


def state_of(ledgers: Ledgers, group: GroupRow) -> tuple[str, str]:
    """A class for the style sheet, and the words."""
    if group.state == "ageing" and (window := ledgers.window(group)):
        words = "due " * (ledgers.now <= window.closes) + urgency(window, ledgers.now)
        return "due" if ledgers.now >= window.due else "ageing", words
    return group.state, {"withdrawn": "awaits results", "tested": "✓ tested"}.get(
        group.state, group.state
    )


def can_load(group: GroupRow) -> bool:
    return allows(Action.LOAD, group) and group.programme.state == "running"


def _timeline(ledgers: Ledgers, groups: list[GroupRow]) -> dict[str, Any] | None:
    """One bar for the groups of one time that went in on one day."""
    spans: dict[tuple[float, float], list[tuple[float, float]]] = defaultdict(list)
    for one in groups:
        if one.loaded and (window := ledgers.window(one)):
            spans[one.hours or 0, round(one.loaded / (24 * HOUR))].append(
                (one.loaded, one.withdrawn or window.due)
            )
    if not spans:
        return None
    bars = [
        (hours, len(some), min(a for a, _ in some), max(b for _, b in some))
        for (hours, _), some in sorted(spans.items())
    ]
    x = charts.Scale(min(bar[2] for bar in bars), max(bar[3] for bar in bars) + 1)
    return {
        "bars": [
            (hours, count, end, x.span(start, end), x.span(start, min(end, ledgers.now)))
            for hours, count, start, end in bars
        ],
        "ticks": charts.time_ticks(x, lab().room.zone),
    }


@pages.get("/programmes/<int:number>/graphs/<int:material>/<any(endurance,property,rte):kind>.svg")
def graph(number: int, material: int, kind: str) -> ResponseReturnValue:
    from ovenroom.programmes.estimates import estimate
    from ovenroom.reports import graphs

    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        found, label = estimate(ledgers, row), spec_of(row).property.name
    if material >= len(found.materials):
        abort(404)
    index = [*found.materials.values()][material].index
    with _drawing:
        if kind == "rte":
            svg = found.rte and graphs.rte_graph(found.rte)
        else:
            svg = (
                graphs.endurance_graph(index)
                if kind == "endurance"
                else graphs.property_graphs(index, label)
            )
    return Response(svg or abort(404), 200, _OWN_STYLES, "image/svg+xml")


@pages.get("/programmes/<int:number>/<any(report,labels):paper>.<any(pdf,html):form>")
def paper(number: int, paper: str, form: str) -> ResponseReturnValue:
    from ovenroom.reports.labels import labels_document
    from ovenroom.reports.programme import programme_report

    with _drawing, reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        document: Document = (
            labels_document(lab(), row)
            if paper == "labels"
            else programme_report(lab(), row.name)[0]
        )
    content = formats.pdf(document) if form == "pdf" else formats.html(document).encode()
    response = send_file(
        io.BytesIO(content),
        as_attachment=True,
        download_name=f"{file_stem(row.name)}-{paper}.{form}",
    )
    response.headers.update(_OWN_STYLES)
    return response
