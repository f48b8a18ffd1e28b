"""Routes that act at once, for programs that post to them. The page itself uses `forms`."""

from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import ImmutableMultiDict

from ovenroom.alerts import answers
from ovenroom.errors import InputError, counted
from ovenroom.files.results.table import ReadOptions
from ovenroom.files.sheets.grid import MOST_BYTES
from ovenroom.programmes import visits
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.programmes.placing import GivenFile, Stated
from ovenroom.programmes.results import add_results
from ovenroom.reports.added import taken_table
from ovenroom.reports.blocks import Text
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.selection import parse_levels
from ovenroom.store.schema import GroupRow, ProgrammeRow
from ovenroom.times import parse_time
from ovenroom.web.context import lab, line, reading, row_or_404, who
from ovenroom.web.forms import view
from ovenroom.web.forms.model import Receipt
from ovenroom.web.forms.results import AddResults
from ovenroom.web.receipts import hand_over
from ovenroom.web.uploads import carried_fields, posted_file

pages = Blueprint("entering", __name__)

_RESULT_OPTIONS = ("material", "columns", "decimal", "sheet")


class _ProgrammeKey(NamedTuple):
    id: int
    name: str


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
    """A post shows how a table was read, or with `save` stores it."""
    if request.method != "POST":
        request.args = ImmutableMultiDict({"programme": str(number)})
        return view.serve(AddResults())
    with reading() as ledgers:
        row = row_or_404(ledgers.session, ProgrammeRow, number)
    saving = "save" in request.form
    file = posted_file() or GivenFile(Path("pasted text"), request.form.get("text", "").encode())
    if len(file.data) > MOST_BYTES:
        abort(413)
    stated = Stated(scope=Scope(request.form.get("material") or None))
    added = add_results(lab(), row.name, [file], stated, _read_options(), who(), trial=not saving)
    if not saving:
        kept = {key: request.form.get(key, "") for key in _RESULT_OPTIONS}
        return render_template(
            "posted.html",
            title="Add results",
            blocks=[*(Text(note, "note") for note in added.notes), taken_table(added)],
            warnings=added.warnings,
            carried=carried_fields(file) | kept,
            button="Save these results",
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


def _to_programme(number: int) -> ResponseReturnValue:
    return redirect(url_for("programmes.programme", number=number), 303)
