"""Routes that act at once, for programs that post to them. The page itself uses `forms`."""

import base64
import binascii
from pathlib import Path
from typing import Any, NamedTuple

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ovenroom.alerts import answers
from ovenroom.errors import InputError, counted
from ovenroom.files.results.table import ReadOptions
from ovenroom.files.sheets.grid import MOST_BYTES
from ovenroom.programmes import visits
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.placing import GivenFile, Stated
from ovenroom.programmes.results import add_results
from ovenroom.reports.added import taken_table
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.selection import parse_levels
from ovenroom.store.schema import GroupRow, ProgrammeRow
from ovenroom.times import parse_time
from ovenroom.web.context import lab, line, reading, row_or_404, who
from ovenroom.web.forms.model import Receipt
from ovenroom.web.receipts import hand_over
from ovenroom.web.uploads import given_files

pages = Blueprint("entering", __name__)


class _ProgrammeKey(NamedTuple):
    id: int
    name: str


class _File(NamedTuple):
    name: str
    data: bytes


@pages.post("/<any(load,withdraw):action>")
def visit(action: str) -> ResponseReturnValue:
    """Records that the ticked groups went in or came out. They may be of several programmes."""
    ticked = _ticked_groups()
    at = _time_field("at")
    record = visits.load if action == "load" else visits.withdraw
    verb = "Loaded" if action == "load" else "Withdrew"
    first = next(iter(ticked))
    lines = []
    warnings = []
    for programme, labels in ticked.items():
        name = programme.name
        try:
            done = record(lab(), name, Filter(labels=tuple(labels)), at, who())
        except InputError as error:
            if programme == first:
                raise  # Only then is it true that nothing was changed.
            warnings.append(f"Not recorded: {error}")
            continue
        count = counted(len(done.groups), "group")
        lines.append(f"{verb} {count} of {name} on {lab().spoken(done.at)}.")
        warnings += done.warnings
    hand_over(Receipt(" ".join(lines), warnings=warnings))
    return _to_programme(first.id)


@pages.post("/alerts/<int:number>/acknowledge")
def acknowledge(number: int) -> ResponseReturnValue:
    hand_over(Receipt(answers.acknowledge(lab(), [number], who())[0]))
    return redirect("/", 303)


def _ticked_groups() -> dict[_ProgrammeKey, list[str]]:
    """The labels of the groups that the form names, by programme."""
    ticked: dict[_ProgrammeKey, list[str]] = {}
    with reading() as ledgers:
        for number in request.form.getlist("group", int):
            group = row_or_404(ledgers.session, GroupRow, abs(number))
            programme = _ProgrammeKey(group.programme_id, group.programme.name)
            ticked.setdefault(programme, []).append(group.label)
    if not ticked:
        raise InputError("no group was ticked")
    return ticked


def _time_field(field: str) -> float | None:
    text = request.form.get(field)
    return parse_time(text, lab().room.zone) if text else None


@pages.route("/programmes/<int:number>/results", methods=["GET", "POST"])
def results(number: int) -> ResponseReturnValue:
    """The form for results. It shows how a table was read, and saves it on a second post."""
    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
    page: dict[str, Any] = {"programme": row, "spec": spec_of(row)}
    if request.method == "GET":
        return render_template("results.html", **page)
    saving = "save" in request.form
    material = request.form.get("material") or None
    try:
        file = _given_file("pasted text", request.form.get("text", ""))
        given = [GivenFile(Path(file.name), file.data)]
        stated = Stated(scope=Scope(material))
        added = add_results(
            lab(), row.name, given, stated, _read_options(), who(), trial=not saving
        )
    except InputError as error:
        return render_template("results.html", problem=str(error), **page), 400
    if not saving:
        return render_template(
            "results.html", added=added, taken=[taken_table(added)], carried=_carried(file), **page
        )
    from ovenroom.alerts.rules.advice import review_results

    review_results(lab(), row.name, tell=True)
    hand_over(Receipt(added.summary(), warnings=added.warnings))
    return _to_programme(number)


def _read_options() -> ReadOptions:
    columns = request.form.get("columns", "").split()
    mark = {"point": ".", "comma": ","}.get(request.form.get("decimal", ""))
    return ReadOptions(columns, mark, request.form.get("sheet") or None)


@pages.post("/programmes/<int:number>/selection")
def selection(number: int) -> ResponseReturnValue:
    """Changes the linear region of one group."""
    from ovenroom.programmes.selections import select_region

    with reading() as ledgers:
        name = row_or_404(ledgers.session, ProgrammeRow, number).name
    form = request.form
    how = form.get("how", "")
    try:
        if how == "auto":
            levels = None
        elif how == "none":
            levels = parse_levels("none")
        else:
            levels = parse_levels(f"{form['first']}-{form['last']}")
        at = float(form["at"])
        end_point = EndPoint.parse(form["end_point"]) if "end_point" in form else None
    except ValueError as error:
        raise InputError(str(error)) from None
    scope = Scope(form.get("material"), form.get("thickness", type=float), form.get("property"))
    why = line("why", "The reason")
    select_region(lab(), name, scope, end_point, at, levels, why, who())
    hand_over(Receipt("The selection was changed."))
    return _to_programme(number)


def _given_file(title: str, typed: str) -> _File:
    """The file that a preview carried, else an upload, else `typed` under the name `title`."""
    uploads = given_files("file")
    if "data" in request.form:
        name = request.form.get("filename", title)
        try:
            data = base64.urlsafe_b64decode(request.form["data"])
        except (binascii.Error, ValueError):
            abort(400)
    elif uploads:
        name = str(uploads[0].path)
        data = uploads[0].data
    else:
        name = title
        data = typed.encode()
    if len(data) > MOST_BYTES:
        abort(413)
    return _File(_bare_name(name) or title, data)


def _bare_name(path: str) -> str:
    """A browser's name for a file, without folders or anything unprintable."""
    _, _, name = path.replace("\\", "/").rpartition("/")
    return "".join(filter(str.isprintable, name))[:200]


def _carried(file: _File) -> dict[str, str]:
    """A preview's hidden fields, so that what is saved is exactly what was previewed."""
    kept = {key: request.form.get(key, "") for key in ("material", "columns", "decimal", "sheet")}
    return {"filename": file.name, "data": base64.urlsafe_b64encode(file.data).decode(), **kept}


def _to_programme(number: int) -> ResponseReturnValue:
    return redirect(url_for("programmes.programme", number=number), 303)
