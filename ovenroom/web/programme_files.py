"""A programme's graphs, papers and data, as files."""

import io
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from flask import Blueprint, Response, abort, send_file
from flask.typing import ResponseReturnValue

from ovenroom.files.disk import file_stem
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.memo import remembered_as
from ovenroom.reports import formats, issued
from ovenroom.store.schema import ProgrammeRow
from ovenroom.web.context import drawing_lock, lab, reading, row_or_404
from ovenroom.web.finished import kept_if_finished

pages = Blueprint("programme_files", __name__)

_OWN_STYLES = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
    )
}


@pages.get("/programmes/<int:number>/graphs/<int:material>/<any(endurance,property,rte):kind>.svg")
def graph(number: int, material: int, kind: str) -> ResponseReturnValue:
    """One graph of a programme. `material` counts its indices from 0."""
    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        svg = kept_if_finished(
            ledgers, row, (material, kind), lambda: _svg(ledgers, row, material, kind)
        )
    if svg is None:
        abort(404)
    return Response(svg, 200, _OWN_STYLES, "image/svg+xml")


def _svg(ledgers: Ledgers, row: ProgrammeRow, place: int, kind: str) -> str | None:
    # The statistics and matplotlib load only when a page needs them.
    from ovenroom.programmes.estimates import estimate
    from ovenroom.reports import graphs
    from ovenroom.reports.model_graph import model_graph

    found = estimate(ledgers, row)
    if place >= len(found.indices):
        return None
    subject, one = [*found.indices.items()][place]
    label = subject.property.label()
    if kind == "rte":
        relative = found.rtes.get(subject, found.rte)
        return _drawn(graphs.rte_graph, relative) if relative else None
    if kind == "endurance":
        return _drawn(graphs.endurance_graph, one.index)
    if kind == "model":
        return _drawn(model_graph, one.model, one.index, label)
    return _drawn(graphs.property_graphs, one.index, label)


def _drawn(draw: Callable[..., str | None], *arguments: object) -> str | None:
    def work() -> str | None:
        with drawing_lock:
            return draw(*arguments)

    return remembered_as((draw, arguments), work)


@pages.get("/programmes/<int:number>/graphs/<int:material>/model.svg")
def fitted_curves(number: int, material: int) -> ResponseReturnValue:
    return graph(number, material, "model")


@pages.get("/programmes/<int:number>/<any(report,labels):paper>.<any(pdf,html):form>")
def paper(number: int, paper: str, form: issued.Form) -> ResponseReturnValue:
    """The report or the labels."""
    from ovenroom.reports.approval import current_report
    from ovenroom.reports.labels import labels_document

    with drawing_lock, reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
        if paper == "labels":
            document = labels_document(lab(), row)
            content = formats.pdf(document) if form == "pdf" else formats.html(document).encode()
        else:
            content = current_report(lab(), row.name, form).content
    return _download(content, f"{file_stem(row.name)}-{paper}.{form}")


@pages.get("/programmes/<int:number>/export.zip")
def export(number: int) -> ResponseReturnValue:
    """The programme's plain files. The readings are on each chamber's page."""
    from ovenroom.reports.export import export_programme

    with reading() as ledgers:
        name = row_or_404(ledgers.session, ProgrammeRow, number).name
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "export")
        export_programme(lab(), name, folder, with_readings=False)
        content = Path(shutil.make_archive(str(folder), "zip", folder)).read_bytes()
    return _download(content, f"{file_stem(name)}-data.zip")


def _download(content: bytes, name: str) -> Response:
    response = send_file(io.BytesIO(content), as_attachment=True, download_name=name)
    response.headers.update(_OWN_STYLES)
    return response
