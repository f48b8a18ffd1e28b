"""A programme's page and its groups', with their graphs and papers."""

import io
from collections import defaultdict
from typing import Any, NamedTuple

from flask import Blueprint, Response, abort, render_template, send_file
from flask.typing import ResponseReturnValue

from ovenroom.files.disk import file_stem
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.flags import flags
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.life_cycle import Action, allows
from ovenroom.programmes.loadings import is_for_later
from ovenroom.programmes.values import series_of, values_of
from ovenroom.reports import formats, issued
from ovenroom.reports.group_tables import flag_blocks, ledger_table, urgency
from ovenroom.store.schema import GroupRow, ProgrammeRow
from ovenroom.store.schema.programmes import GroupState, ProgrammeState
from ovenroom.web import charts
from ovenroom.web.context import drawing_lock, lab, reading, row_or_404
from scheduler.units import DAY

pages = Blueprint("programmes", __name__)

_STATE_WORDS = {GroupState.WITHDRAWN: "awaits results", GroupState.TESTED: "✓ tested"}
_OWN_STYLES = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
    )
}


class ShownState(NamedTuple):
    """A group's state on the page: a class for the style sheet, and the words."""

    style: str
    words: str


class _Bar(NamedTuple):
    """The groups of one ageing time that went in on one day."""

    hours: float
    groups: int
    start: float
    end: float


@pages.get("/programmes/<int:number>")
def programme(number: int) -> ResponseReturnValue:
    # The statistics load only when a page needs them.
    from ovenroom.programmes.advice import advise
    from ovenroom.programmes.estimates import estimate
    from ovenroom.reports import outcome, summaries
    from ovenroom.reports.programme.draft import Draft

    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        found = estimate(ledgers, row)
        groups = [group for group in row.groups if group.is_placed]
        places = sorted((group.placement for group in groups), key=lambda place: place.celsius)
        cells = defaultdict(list)
        for group in groups:
            cells[group.celsius, group.hours].append((group, state_of(ledgers, group)))
        return render_template(
            "programme.html",
            programme=row,
            spec=spec_of(row),
            found=found,
            draft=Draft(ledgers, row, found),
            reports=issued.issued_reports(ledgers.session, row),
            cells=cells,
            ovens={place.celsius: place.chamber for place in places},
            times=sorted({place.hours for place in places}),
            spares=sum(group.is_spare for group in row.groups),
            loadable=[g for g in groups if can_load(g) and not is_for_later(lab(), g, ledgers.now)],
            timeline=_timeline(ledgers, groups),
            advice=advise(lab(), row, found),
            overview=outcome.overview(found),
            rtes={subject: summaries.rte_blocks(one, 3) for subject, one in found.rtes.items()},
            indices=[
                (subject, one, outcome.material_blocks(one, 3))
                for subject, one in found.indices.items()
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
            series=series_of(row),
            values={one.label(): values_of(row, one) for one in series_of(row).properties},
            now=ledgers.now,
            state=state_of(ledgers, row),
            window=ledgers.window(row),
            can_load=can_load(row),
            flags=flags(ledgers, row),
            ledger=[ledger_table(ledgers, [row])],
        )


def state_of(ledgers: Ledgers, group: GroupRow) -> ShownState:
    if group.state == GroupState.AGEING and (window := ledgers.window(group)):
        words = urgency(window, ledgers.now)
        if ledgers.now <= window.closes:
            words = f"due {words}"
        return ShownState("due" if ledgers.now >= window.due else "ageing", words)
    return ShownState(group.state, _STATE_WORDS.get(group.state, group.state))


def can_load(group: GroupRow) -> bool:
    return group.programme.state == ProgrammeState.RUNNING and allows(Action.LOAD, group)


def _timeline(ledgers: Ledgers, groups: list[GroupRow]) -> dict[str, Any] | None:
    """The bars and ticks of a programme's timeline, or None before anything is loaded."""
    bars = _bars(ledgers, groups)
    if not bars:
        return None
    x = charts.Scale(min(bar.start for bar in bars), max(bar.end for bar in bars) + 1)
    drawn = []
    for bar in bars:
        whole = x.span(bar.start, bar.end)
        done = x.span(bar.start, min(bar.end, ledgers.now))
        drawn.append((bar, whole, done))
    return {"bars": drawn, "ticks": charts.time_ticks(x, lab().room.zone)}


def _bars(ledgers: Ledgers, groups: list[GroupRow]) -> list[_Bar]:
    starts = defaultdict(list)
    ends = defaultdict(list)
    for one in groups:
        window = ledgers.window(one)
        if one.loaded and window:
            hours_and_day = one.placement.hours, round(one.loaded / DAY)
            starts[hours_and_day].append(one.loaded)
            ends[hours_and_day].append(one.withdrawn or window.due)
    return [
        _Bar(hours, len(some), min(some), max(ends[hours, day]))
        for (hours, day), some in sorted(starts.items())
    ]


@pages.get("/programmes/<int:number>/graphs/<int:material>/<any(endurance,property,rte):kind>.svg")
def graph(number: int, material: int, kind: str) -> ResponseReturnValue:
    """One graph of a programme. `material` counts its indices from 0."""
    from ovenroom.programmes.estimates import estimate
    from ovenroom.reports import graphs
    from ovenroom.reports.model_graph import model_graph

    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        found = estimate(ledgers, row)
    if material >= len(found.indices):
        abort(404)
    subject, one = [*found.indices.items()][material]
    label = subject.property.label()
    relative = found.rtes.get(subject, found.rte)
    index = one.index
    with drawing_lock:
        if kind == "rte":
            svg = graphs.rte_graph(relative) if relative else None
        elif kind == "endurance":
            svg = graphs.endurance_graph(index)
        elif kind == "model":
            svg = model_graph(one.model, index, label)
        else:
            svg = graphs.property_graphs(index, label)
    if svg is None:
        abort(404)
    return Response(svg, 200, _OWN_STYLES, "image/svg+xml")


@pages.get("/programmes/<int:number>/graphs/<int:material>/model.svg")
def fitted_curves(number: int, material: int) -> ResponseReturnValue:
    return graph(number, material, "model")


@pages.get("/programmes/<int:number>/<any(report,labels):paper>.<any(pdf,html):form>")
def paper(number: int, paper: str, form: issued.Form) -> ResponseReturnValue:
    """The report or the labels, as a download."""
    from ovenroom.reports.approval import current_report
    from ovenroom.reports.labels import labels_document

    with drawing_lock, reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        if paper == "labels":
            document = labels_document(lab(), row)
            content = formats.pdf(document) if form == "pdf" else formats.html(document).encode()
        else:
            content = current_report(lab(), row.name, form).content
    response = send_file(
        io.BytesIO(content),
        as_attachment=True,
        download_name=f"{file_stem(row.name)}-{paper}.{form}",
    )
    response.headers.update(_OWN_STYLES)
    return response
