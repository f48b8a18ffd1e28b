"""Approving a report on the page, and downloading those that were issued."""

import io

from flask import Blueprint, abort, flash, g, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

from ovenroom.reports import issued
from ovenroom.store.schema import ProgrammeRow, ReportRow
from ovenroom.web.context import drawing_lock, lab, line, reading, row_or_404, who

pages = Blueprint("reports", __name__)


@pages.post("/programmes/<int:number>/approve")
def approve(number: int) -> ResponseReturnValue:
    from ovenroom.reports import approval

    if not g.account.may_approve:
        abort(403, "This account may not approve reports.")
    with reading() as ledgers:
        name = row_or_404(ledgers.session, ProgrammeRow, number).name
    why = line("why", "The reason") if request.form.get("why", "").strip() else None
    with drawing_lock:
        done = approval.approve(lab(), name, who(), why, seen=request.form.get("draft", ""))
    flash(f"Approved {issued.name_of(done.report)}.")
    for text in done.warnings:
        flash(text[:240], "warning")
    return redirect(url_for("programmes.programme", number=number), 303)


@pages.get("/reports/<int:number>.<any(pdf,html):form>")
def download(number: int, form: issued.Form) -> ResponseReturnValue:
    with reading() as ledgers:
        report = row_or_404(ledgers.session, ReportRow, number)
        content = issued.content_of(report, form)
        name = issued.copy_path(lab().room, report, form).name
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)
