"""The forms: planning, loading, withdrawing, results and selections."""

import base64
import binascii
from pathlib import Path
from typing import Any

import tomli_w
from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ovenroom.errors import InputError, counted
from ovenroom.files.results.table import ReadOptions, parse_table
from ovenroom.files.sheets.grid import MOST_BYTES
from ovenroom.files.sheets.numbers import written
from ovenroom.files.toml_file import parse_toml
from ovenroom.programmes import planning, visits
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import find_programme, spec_of
from ovenroom.programmes.results import add_results, wanted_columns
from ovenroom.reports.plans import dates, plan_blocks
from ovenroom.settings.programme import Programme
from ovenroom.settings.selection import parse_levels
from ovenroom.store.schema import GroupRow, ProgrammeRow
from ovenroom.times import parse_time
from ovenroom.web.context import lab, line, reading, row_or_404, who

pages = Blueprint("entering", __name__)

_NUMBERS = ("specimens", "index_hours", "expected_ti", "expected_hic", "ate")


@pages.post("/<any(load,withdraw):action>")
def visit(action: str) -> ResponseReturnValue:
    """The groups may belong to several programmes."""
    labels: dict[tuple[int, str], list[str]] = {}
    with reading() as ledgers:
        for number in request.form.getlist("group", int):
            group = row_or_404(ledgers.session, GroupRow, abs(number))
            labels.setdefault((group.programme_id, group.programme.name), []).append(group.label)
    if not labels:
        raise InputError("no group was ticked")
    at = parse_time(text, lab().room.zone) if (text := request.form.get("at")) else None
    for done_before, ((_, name), some) in enumerate(labels.items()):
        try:
            done = getattr(visits, action)(lab(), name, Filter(labels=tuple(some)), at, who())
        except InputError as error:
            if not done_before:
                raise
            flash(f"Not recorded: {error}"[:400], "warning")
            continue
        verb = "Loaded" if action == "load" else "Withdrew"
        flash(f"{verb} {counted(len(done.groups), 'group')} of {name} on {lab().spoken(done.at)}.")
        _warn(done.warnings)
    return _to_programme(next(iter(labels))[0])


@pages.route("/programmes/<int:number>/results", methods=["GET", "POST"])
def results(number: int) -> ResponseReturnValue:
    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
    page: dict[str, Any] = {"programme": row, "spec": spec_of(row)}
    if request.method == "GET":
        return render_template("results.html", **page)
    form, saving = request.form, "save" in request.form
    try:
        name, data = _given_file("pasted text")
        options = ReadOptions(
            form.get("columns", "").split(),
            {"point": ".", "comma": ","}.get(form.get("decimal", "")),
            form.get("sheet") or None,
        )
        table = parse_table(data, Path(name), wanted_columns(lab(), row.name), options)
        added = add_results(
            lab(), row.name, table, form.get("material") or None, who(), trial=not saving
        )
    except InputError as error:
        return render_template("results.html", problem=str(error), **page), 400
    if not saving:
        return render_template(
            "results.html", added=added, notes=table.notes, carried=_carried(name, data), **page
        )
    from ovenroom.alerts.rules.advice import review_results

    review_results(lab(), row.name, tell=True)
    flash(added.summary)
    _warn(added.warnings)
    return _to_programme(number)


@pages.post("/programmes/<int:number>/selection")
def selection(number: int) -> ResponseReturnValue:
    from ovenroom.programmes.selections import select_region

    with reading() as ledgers:
        name = row_or_404(ledgers.session, ProgrammeRow, number).name
    form = request.form
    try:
        how = form.get("how", "")
        levels = (
            None
            if how == "auto"
            else parse_levels("none" if how == "none" else f"{form['first']}-{form['last']}")
        )
        at = float(form["at"])
    except ValueError as error:
        raise InputError(str(error)) from None
    select_region(lab(), name, form.get("material"), at, levels, line("why", "The reason"), who())
    flash("The selection was changed.")
    return _to_programme(number)


@pages.route("/plan", methods=["GET", "POST"])
def plan() -> ResponseReturnValue:
    if request.method == "GET":
        return render_template("plan.html")
    try:
        name, data = _given_file("the form", tomli_w.dumps(_programme_from_form()))
        programme = parse_toml(data, Path(name), Programme)
        if "save" in request.form:
            _warn(planning.start(lab(), programme, who()).warnings)
            flash(
                f"Started {programme.name}. Print its labels, set the ovens, and load the groups."
            )
            with reading() as ledgers:
                return _to_programme(find_programme(ledgers.session, programme.name).id)
        with reading() as ledgers:
            made = planning.make_plan(programme, lab().room, ledgers.session)
        start = (
            parse_time(text, lab().room.zone)
            if (text := request.form.get("start"))
            else ledgers.now
        )
    except InputError as error:
        return render_template("plan.html", problem=str(error)), 400
    blocks = [*plan_blocks(made), *dates(made, lab().room.calendar, start)[1]]
    return render_template("plan.html", made=made, blocks=blocks, carried=_carried(name, data))


def _programme_from_form() -> dict[str, Any]:
    """Fields are called `spec.KEY`, `property.KEY`, `material.KEY` and `control.KEY`."""
    parts: dict[str, dict[str, Any]] = {"spec": {}, "property": {}, "material": {}, "control": {}}
    for field, text in request.form.items():
        part, _, key = field.partition(".")
        if part in parts and (text := text.strip()):
            found = written(text) if key in _NUMBERS else None
            is_plain = found and not found.unit and not found.is_ambiguous
            number = found.value(".") if found and is_plain else None
            parts[part][key] = (
                text if number is None else int(number) if number.is_integer() else number
            )
    materials = [parts["material"], *filter(None, [parts["control"]])]
    return {**parts["spec"], "property": parts["property"], "materials": materials}


def _given_file(title: str, typed: str | None = None) -> tuple[str, bytes]:
    """What a preview carried, else an upload, else what was typed."""
    form, upload = request.form, request.files.get("file")
    if "data" in form:
        try:
            name, data = form.get("filename", title), base64.urlsafe_b64decode(form["data"])
        except (binascii.Error, ValueError):
            abort(400)
    elif upload and upload.filename:
        name, data = upload.filename, upload.read()
    else:
        name, data = title, (form.get("text", "") if typed is None else typed).encode()
    if len(data) > MOST_BYTES:
        abort(413)
    return "".join(filter(str.isprintable, name.replace("\\", "/").rpartition("/")[2]))[
        :200
    ] or title, data


def _carried(name: str, data: bytes) -> dict[str, str]:
    """What is saved is exactly what was previewed."""
    kept = {key: request.form.get(key, "") for key in ("material", "columns", "decimal", "sheet")}
    return {"filename": name, "data": base64.urlsafe_b64encode(data).decode(), **kept}


def _warn(warnings: list[str]) -> None:
    for text in warnings[:12]:
        flash(text[:240], "warning")


def _to_programme(number: int) -> ResponseReturnValue:
    return redirect(url_for("programmes.programme", number=number), 303)
