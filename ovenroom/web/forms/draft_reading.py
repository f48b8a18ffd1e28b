"""Makes a programme of the plan form's rows. What is wrong is said in the form's own words."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ovenroom.errors import InputError, quoted
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.programme import Programme
from ovenroom.web.forms.draft import Draft, Row
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.plan_keys import (
    ATES,
    CHAMBERS,
    CYCLES,
    MATERIALS,
    PARTS,
    PROPERTIES,
    SCHEDULE,
    SECTIONS,
    TOP,
    Key,
    Kind,
)

# The row that each section of the file came from, by its path there.
Places = Mapping[tuple[str | int, ...], Row]

_BETWEEN_END_POINTS = re.compile(r"\s*;\s*|,\s+|(?<=%)[\s,]+")
_PHRASES = {
    'method = "fixed-temperature", and no [[schedule]]': (
        "“Method” set to fixed temperatures, and no ageing times of your own"
    ),
    "with an ate, and candidates without": "with an ATE, and at least one other material",
    "Set specimens = ": "Set “Specimens in a group” to ",
    "change an oven's celsius": "free an oven from its fixed temperature",
    "[[schedule]]": "schedule",
    "[[cycles]]": "cycles",
    "end_point": "“End-points”",
    "thicknesses:": "“Thicknesses”:",
    "ates:": "“Special ATE”:",
    "and ate": "and “ATE”",
    **{key.name: f"“{key.label}”" for part in PARTS for key in part.keys if "_" in key.name},
}
_FILE_WORDS = re.compile(
    "|".join(rf"(?<!\w){re.escape(one)}" for one in sorted(_PHRASES, key=len, reverse=True))
    + r'|"[^"\n]*"'  # What stands in double quotes is a person's own text.
)
_SECTION = re.compile(r"^(materials|properties|schedule|cycles|chambers)\b")


def in_form_words(text: str) -> str:
    """A message about a programme file, with the form's labels in place of the file's keys."""
    text = _FILE_WORDS.sub(lambda match: _PHRASES.get(match[0], match[0]), text)
    return _SECTION.sub(lambda match: match[0].capitalize(), text)


def read_programme(draft: Draft, entries: Entries) -> Programme:
    """A row that was added and left empty does not count."""
    rows = {
        part.name: [
            row for row in draft.rows_of(part) if row.number <= part.fewest or not row.is_untouched
        ]
        for part in PARTS
    }
    [top] = rows[TOP.name]
    keys = _section(top, entries)
    places: dict[tuple[str | int, ...], Row] = {(): top}
    for part in SECTIONS:
        [places[part.name,]] = rows[part.name]
        keys[part.name] = _section(places[part.name,], entries)
    for part in (PROPERTIES, MATERIALS, SCHEDULE, CYCLES):
        keys[part.name] = [_section(row, entries) for row in rows[part.name]]
        places |= {(part.name, n): row for n, row in enumerate(rows[part.name])}
    controls = [n for n, row in enumerate(rows[MATERIALS.name]) if row.is_control]
    if ates := rows[ATES.name]:
        if not controls:
            raise InputError("“Special ATE”: it is the control's, so add a control")
        keys[MATERIALS.name][controls[0]][ATES.name] = [_section(row, entries) for row in ates]
        places |= {(MATERIALS.name, controls[0], ATES.name, n): row for n, row in enumerate(ates)}
    keys[CHAMBERS.name] = _chambers(rows[CHAMBERS.name], entries)
    _require_filled(rows, entries)
    return validated(keys, places)


def _require_filled(rows: Mapping[str, Sequence[Row]], entries: Entries) -> None:
    """Plain ageing has its own schedule and no guesses. Any other programme needs more."""
    materials = rows[MATERIALS.name]
    has_index = not rows[SCHEDULE.name] or any(
        row.is_control or row.typed["expected_ti"].strip() for row in materials
    )
    for row in (*rows[TOP.name], *rows[PROPERTIES.name], *materials):
        needed = ("name", "end_points", "expected_ti", "ate") if has_index else ("name",)
        for key in row.shown_keys:
            if key.name in needed and not row.text(key).strip():
                raise entries.error(row.name_of(key), "fill this in")


def _chambers(rows: Sequence[Row], entries: Entries) -> dict[str, float]:
    chambers = {}
    name_key, celsius_key = CHAMBERS.keys
    for row in rows:
        name = entries.text(row.name_of(name_key))
        if not name or name in chambers:
            raise entries.error(row.name_of(name_key), "choose one that no other row has")
        chambers[name] = entries.needed_number(row.name_of(celsius_key))
    return chambers


def _section(row: Row, entries: Entries) -> dict[str, Any]:
    values = {key.name: value_of(key, row.name_of(key), entries) for key in row.shown_keys}
    return {name: value for name, value in values.items() if value is not None}


def value_of(key: Key, name: str, entries: Entries) -> Any:
    """As a file would give it, or None if the field is empty."""
    text = entries.text(name)
    if not text:
        return None
    if key.kind == Kind.NUMBER:
        return entries.number(name)
    if key.kind == Kind.WHOLE:
        number = entries.needed_number(name)
        if not number.is_integer():
            raise entries.error(name, f"{quoted(text)} is not a whole number")
        return int(number)
    if key.kind == Kind.NUMBERS:
        return entries.numbers(name)
    if key.kind == Kind.END_POINTS:
        try:
            return [_end_point(one) for one in _BETWEEN_END_POINTS.split(text) if one]
        except ValueError as error:
            raise entries.error(name, str(error)) from None
    return text == "yes" if key.kind == Kind.YES_OR_NO else text


def _end_point(text: str) -> float | str:
    end_point = EndPoint.parse(text)
    return text if end_point.is_percent else end_point.number


def validated(keys: Mapping[str, Any], places: Places) -> Programme:
    try:
        return Programme.model_validate(keys)
    except ValidationError as error:
        raise InputError(_described(error.errors()[0], places)) from None


def _described(error: ErrorDetails, places: Places) -> str:
    message = in_form_words(error["msg"].removeprefix("Value error, "))
    message = re.sub(r"^(Input|String|List|Dictionary) should", "it must", message)
    if error["type"] == "missing":
        message = "fill this in"
    elif error["type"] == "too_long" and isinstance(error["input"], str):
        message = f"it must have at most {error['ctx']['max_length']} characters"
    steps = error["loc"]
    path = max((path for path in places if steps[: len(path)] == path), key=len)
    row = places[path]
    for key in row.part.keys:
        if steps[len(path) : len(path) + 1] == (key.name,):
            return f"“{row.label_of(key)}”: {message}"
    if path:
        return f"{row.title.capitalize()}: {message}"
    return f"{str(steps[0]).capitalize()}: {message}" if steps else message
