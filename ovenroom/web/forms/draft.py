"""A programme as the plan form holds it: rows of text, which need not make sense yet."""

from dataclasses import dataclass, field
from typing import Any, Self

from flask import request

from ovenroom.reports.blocks import plain
from ovenroom.settings.programme import Programme
from ovenroom.web.forms.model import Choice, Field, Input
from ovenroom.web.forms.picking import chamber_choices
from ovenroom.web.forms.plan_keys import (
    ATES,
    CHAMBERS,
    MATERIALS,
    PARTS,
    PROPERTIES,
    TOP,
    Key,
    Kind,
    Part,
)

_ROWS = "rows"  # A hidden field of this name stands for each part's rows: one word a row.
_CONTROL = "control"
_INPUTS = {
    Kind.TEXT: Input.LONG,
    Kind.NUMBER: Input.NUMBER,
    Kind.WHOLE: Input.NUMBER,
    Kind.DAY: Input.DATE,
    Kind.CHOICE: Input.CHOICE,
    Kind.YES_OR_NO: Input.CHOICE,
    Kind.CHAMBER: Input.CHOICE,
}


@dataclass
class Row:
    """`number` counts from 1 within its part."""

    part: Part
    number: int
    is_control: bool = False
    typed: dict[str, str] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return f"{self.part.name or self.part.noun}-{self.number}"

    @property
    def title(self) -> str:
        return _CONTROL if self.is_control else f"{self.part.noun} {self.number}"

    @property
    def shown_keys(self) -> list[Key]:
        return [
            key
            for key in self.part.keys
            if self.is_control or not key.is_for_control or self.text(key)
        ]

    @property
    def is_untouched(self) -> bool:
        return all(self.text(key).strip() in ("", key.usual) for key in self.part.keys)

    def text(self, key: Key) -> str:
        return self.typed.get(key.name, key.usual)

    def name_of(self, key: Key) -> str:
        return f"{self.id}.{key.name}"

    def label_of(self, key: Key) -> str:
        """No two fields have the same label, so a message can name one."""
        is_first = key == self.part.keys[0]
        if self.is_control:
            return "Control" if is_first else f"{key.label} (control)"
        if self.number == 1:
            return key.label
        return f"{key.label} {self.number}" if is_first else f"{key.label} ({self.title})"

    def field_for(self, key: Key) -> Field:
        text = self.text(key)
        kind = _INPUTS.get(key.kind, Input.TEXT)
        if key.kind == Kind.DAY and len(text) > len("2027-03-01"):
            kind = Input.TEXT  # A box for a date would drop the time of day that a file gave.
        choices = key.choices
        if key.kind == Kind.CHAMBER:
            choices = list(dict.fromkeys([Choice("", ""), *chamber_choices(), Choice(text, text)]))
        return Field(
            self.name_of(key),
            self.label_of(key),
            kind,
            key.hint,
            usual=key.usual,
            choices=choices,
            folded=key.folded,
            lowest=0,
            highest=1e16,
        )

    @property
    def fields(self) -> list[Field]:
        return [self.field_for(key) for key in self.shown_keys]


@dataclass
class Draft:
    rows: list[Row] = field(default_factory=list)

    @classmethod
    def posted(cls) -> Self:
        """What the request holds, or else an empty form."""
        draft = cls()
        for part in PARTS:
            words = request.form.get(f"{_ROWS}.{part.name}", "").split()[: part.most]
            for word in words or [""] * part.fewest:
                row = draft.add(part, is_control=part is MATERIALS and word == _CONTROL)
                for key in part.keys if is_posted() else ():
                    row.typed[key.name] = request.form.get(row.name_of(key), "")
        return draft

    @classmethod
    def of(cls, programme: Programme) -> Self:
        keys = programme.model_dump()
        control = programme.control()
        keys[PROPERTIES.name] = [
            one.model_dump()
            | {"end_points": one.written_end_points(), "proof_test": one.proof_test or None}
            for one in programme.measured()
        ]
        keys[ATES.name] = [own.model_dump() for own in control.ates] if control else []
        keys[CHAMBERS.name] = [{"name": n, "celsius": c} for n, c in programme.chambers.items()]
        draft = cls()
        for part in PARTS:
            section: Any = keys if part is TOP else keys[part.name]
            for given in [section] if part.most == 1 else section:
                row = draft.add(part, is_control=part is MATERIALS and given["ate"] is not None)
                row.typed = {key.name: _as_text(given[key.name]) for key in part.keys}
        return draft

    def rows_of(self, part: Part) -> list[Row]:
        return [row for row in self.rows if row.part is part]

    @property
    def has_control(self) -> bool:
        return any(row.is_control for row in self.rows)

    def add(self, part: Part, *, is_control: bool = False) -> Row:
        row = Row(part, len(self.rows_of(part)) + 1, is_control)
        self.rows.append(row)
        return row

    def remove(self, row_id: str) -> None:
        self.rows = [row for row in self.rows if row.id != row_id]
        for part in PARTS:
            for number, row in enumerate(self.rows_of(part), 1):
                row.number = number

    def layout(self) -> dict[str, str]:
        """The hidden fields that say which rows there are."""
        return {
            f"{_ROWS}.{part.name}": " ".join(
                _CONTROL if row.is_control else "row" for row in self.rows_of(part)
            )
            for part in PARTS
        }

    def as_posted(self) -> dict[str, str]:
        typed = {row.name_of(key): row.text(key) for row in self.rows for key in row.shown_keys}
        return self.layout() | typed


def is_posted() -> bool:
    """Whether the request comes from the plan form."""
    return f"{_ROWS}.{MATERIALS.name}" in request.form


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_as_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return plain(value)
    return "" if value is None else str(value)
