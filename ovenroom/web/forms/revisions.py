"""The form that changes a started programme's descriptions and end-points."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from flask import request

from ovenroom.errors import InputError, counted
from ovenroom.programmes import amendments
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import spec_of
from ovenroom.reports.blocks import Block, Table, Text
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import Base
from ovenroom.web.context import lab, who
from ovenroom.web.forms.draft import Draft, Row
from ovenroom.web.forms.draft_reading import validated, value_of
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import (
    WHY,
    Field,
    Form,
    Input,
    Link,
    Preview,
    Receipt,
    Undo,
    form_url,
)
from ovenroom.web.forms.plan_keys import MATERIALS, PROPERTIES, SECTIONS, TOP, Key, Kind
from ovenroom.web.forms.rehearsal import rehearsal

_WAS = "was."  # A hidden field keeps what each began with, so only a person's own edits count.


class Revise(Form):
    slug = "revise"
    title = "Revise"
    button = "Save the changes"
    commands = ("revise",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text("The record keeps what stood here before, and the report lists the change.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        self._spec = spec_of(self.programme_row(ledgers))
        self._rows = Draft.of(self._spec).rows
        self._keys = [
            (row, key) for row in self._rows for key in row.shown_keys if key.is_revisable
        ]
        shown = [_field(row, key) for row, key in self._keys]
        marks = [
            Field(_WAS + one.name, one.label, Input.HIDDEN, usual=_mark(str(one.usual)))
            for one in shown
        ]
        return [*shown, *marks, WHY]

    def _edited(self, entries: Entries) -> list[tuple[Row, Key]]:
        edited = []
        for row, key in self._keys:
            name = row.name_of(key)
            stored = _mark(row.text(key))
            began = entries.text(_WAS + name) or stored
            if name in request.form and _mark(entries.text(name)) not in (began, stored):
                edited.append((row, key))
        if not edited:
            raise InputError("Nothing has been changed.")
        return edited

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        """Two people may revise at once, but not the same field. An undo always contests."""
        is_contested = any(
            entries.text(_WAS + row.name_of(key)) != _mark(row.text(key))
            for row, key in self._edited(entries)
        )
        return [self.programme_row(ledgers)] if is_contested else []

    def _revised(self, entries: Entries) -> Programme:
        keys = self._spec.model_dump()
        for row, key in self._edited(entries):
            section = self._section(keys, row)
            section[key.name] = value_of(key, row.name_of(key), entries)
            if section[key.name] is None:
                del section[key.name]
            if key.kind == Kind.END_POINTS:
                del section["end_point"]
        return validated(keys, {self._path(row): row for row in self._rows})

    def _path(self, row: Row) -> tuple[str | int, ...]:
        if row.part is TOP:
            return ()
        if row.part is PROPERTIES and self._spec.property:
            return ("property",)
        return (row.part.name,) if row.part.most == 1 else (row.part.name, row.number - 1)

    def _section(self, keys: dict[str, Any], row: Row) -> Any:
        section: Any = keys
        for step in self._path(row):
            section = section[step]
        return section

    def _changes(self, entries: Entries) -> Table:
        rows = [
            (
                _field(row, key).label,
                _in_words(key, row.text(key)),
                _in_words(key, entries.text(row.name_of(key))),
            )
            for row, key in self._edited(entries)
        ]
        return Table(("What", "Before", "After"), rows)

    def preview(self, entries: Entries) -> Preview:
        revised = self._revised(entries)
        with rehearsal() as rehearsed:
            needs = _needs(amendments.revise(rehearsed, revised, entries.text("why"), who()))
        doubts = [
            f"“{_field(row, key).label}” changes the result itself: every index that rests on it "
            "is worked out again."
            for row, key in self._edited(entries)
            if key.kind in (Kind.END_POINTS, Kind.CHOICE, Kind.NUMBER)
        ]
        return Preview([self._changes(entries)], [*doubts, *needs])

    def save(self, entries: Entries) -> Receipt:
        needs = _needs(amendments.revise(lab(), self._revised(entries), entries.text("why"), who()))
        edited = self._edited(entries)
        before = {row.name_of(key): [row.text(key)] for row, key in edited}
        # The fields that the undo leaves alone must still be shown as they stand.
        stored = {row.name_of(key): [row.text(key)] for row, key in self._keys}
        marks = {
            _WAS + name: [_mark(text)] for name, [text] in stored.items() if name not in before
        }
        why = {"why": ["Undone straight after it was recorded."]}
        here = self.programme.id
        return Receipt(
            f"Saved {counted(len(edited), 'change')}.",
            [self._changes(entries)],
            needs,
            Undo(form_url(self.slug, programme=here), stored | marks | why),
            [Link("Make an initial group", form_url("initial", programme=here))] if needs else [],
        )


def _needs(lines: list[str]) -> list[str]:
    """What a revision leaves to be done."""
    ending = amendments.MAKE_INITIAL
    return [line.removesuffix(ending) for line in lines if line.endswith(ending)]


def _field(row: Row, key: Key) -> Field:
    """A row goes by its name here, since that has no field."""
    field = replace(row.field_for(key), usual=row.text(key), label=key.label, folded="")
    if row.part in SECTIONS:
        return replace(field, folded=key.folded)
    is_named = row.part in (PROPERTIES, MATERIALS)
    name = row.typed["name"] if is_named else "the programme"
    if is_named:
        field = replace(field, label=f"{key.label} ({name})")
    if key.kind not in (Kind.END_POINTS, Kind.CHOICE):
        field = replace(field, folded=f"For the report: {name}")
    return field


def _mark(text: str) -> str:
    """Stands for a text, whichever line ends a browser gave it."""
    lines = text.strip().splitlines()
    return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()[:16]


def _in_words(key: Key, text: str) -> str:
    return next((choice.words for choice in key.choices if choice.value == text), text or "–")


FORMS = (Revise,)
