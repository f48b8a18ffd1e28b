"""The route /plan. It shows the plan form, and takes the fields that programs post to it."""

from pathlib import Path
from typing import Any

import tomli_w
from flask import Blueprint, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue

from ovenroom.files.sheets.grid import MOST_BYTES
from ovenroom.files.sheets.numbers import written
from ovenroom.files.toml_file import parse_toml
from ovenroom.programmes import planning
from ovenroom.programmes.placing import GivenFile
from ovenroom.reports.plans import dates, plan_blocks
from ovenroom.settings.programme import Programme
from ovenroom.times import parse_time
from ovenroom.web.context import lab, reading
from ovenroom.web.forms import plans, view
from ovenroom.web.forms.draft import is_posted
from ovenroom.web.receipts import hand_over
from ovenroom.web.uploads import carried_fields, posted_file

pages = Blueprint("planning", __name__)

_NUMBERS = ("specimens", "index_hours", "expected_ti", "expected_hic", "ate")


@pages.route("/plan", methods=["GET", "POST"])
def plan() -> ResponseReturnValue:
    """A program's post shows the plan, or with `save` starts it."""
    if request.method != "POST" or is_posted():
        return view.serve(plans.Plan())
    file = _given_file()
    programme = parse_toml(file.data, file.path, Programme)
    if "save" in request.form:
        receipt = plans.start(programme)
        hand_over(receipt)
        return redirect(receipt.url or "/", 303)
    with reading() as ledgers:
        made = planning.plan_in_room(lab(), ledgers.session, programme)
    start = request.form.get("start")
    moment = parse_time(start, lab().room.zone) if start else ledgers.now
    blocks = [*plan_blocks(made), *dates(made, lab().room.calendar, moment).blocks]
    return render_template(
        "posted.html",
        title="Plan a programme",
        blocks=blocks,
        warnings=[*made.warnings, made.lacks],
        carried=carried_fields(file),
        button="" if made.lacks else "Start this programme",
    )


def _given_file() -> GivenFile:
    """The file that a preview carried, else an upload, else the fields as a file."""
    file = posted_file() or GivenFile(Path("the form"), tomli_w.dumps(_posted_keys()).encode())
    if len(file.data) > MOST_BYTES:
        abort(413)
    return file


def _posted_keys() -> dict[str, Any]:
    """The fields are called `spec.KEY`, `property.KEY`, `material.KEY` and `control.KEY`."""
    parts: dict[str, dict[str, Any]] = {"spec": {}, "property": {}, "material": {}, "control": {}}
    for field, typed in request.form.items():
        part, _, key = field.partition(".")
        text = typed.strip()
        if part in parts and text:
            parts[part][key] = _number_or_text(text) if key in _NUMBERS else text
    materials = [parts["material"]]
    if parts["control"]:
        materials.append(parts["control"])
    return {**parts["spec"], "property": parts["property"], "materials": materials}


def _number_or_text(text: str) -> float | str:
    """A plain number's value. Anything else stays text, for the programme's checks to judge."""
    found = written(text)
    if found is None or found.unit or found.is_ambiguous:
        return text
    number = found.value(".")
    if number is None:
        return text
    return int(number) if number.is_integer() else number
