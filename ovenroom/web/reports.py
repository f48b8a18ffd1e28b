"""Downloading the reports that were issued."""

import io

from flask import Blueprint, send_file
from flask.typing import ResponseReturnValue

from ovenroom.reports import issued
from ovenroom.store.schema import ReportRow
from ovenroom.web.context import lab, reading, row_or_404

pages = Blueprint("reports", __name__)


@pages.get("/reports/<int:number>.<any(pdf,html):form>")
def download(number: int, form: issued.Form) -> ResponseReturnValue:
    with reading() as ledgers:
        report = row_or_404(ledgers.session, ReportRow, number)
        content = issued.content_of(report, form)
        name = issued.copy_path(lab().room, report, form).name
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)
