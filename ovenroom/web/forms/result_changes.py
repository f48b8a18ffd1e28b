"""Forms that change what stored results count for: a value, a specimen, or a linear region."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from flask import abort, request, url_for

from analysis.data import LARGEST_VALUE
from ovenroom.errors import InputError, listing
from ovenroom.programmes.corrections import correct_result
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Scope
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.mishaps import record_fate
from ovenroom.programmes.results import Taken
from ovenroom.programmes.typed_results import specimens_of
from ovenroom.programmes.values import fates, results_of, series_of
from ovenroom.reports.blocks import Block, Text, plain
from ovenroom.settings.selection import parse_levels
from ovenroom.settings.series import Property
from ovenroom.store.schema import Base, Fate, GroupRow, ResultRow
from ovenroom.web.context import lab, reading, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import (
    WHY,
    Choice,
    Field,
    Form,
    Input,
    Link,
    Preview,
    Receipt,
    form_url,
)

_COUNTS_AGAIN = "restore"
_FATES = (
    Choice(Fate.LOST, "Lost: it is left out"),
    Choice(Fate.BROKEN_IN_HANDLING, "Broken in handling: it is left out"),
    Choice(Fate.BROKEN_BY_AGEING, "Broken by ageing: it counts as 0"),
    Choice(_COUNTS_AGAIN, "Neither after all: it counts again"),
)


class _OfAGroup(Form):
    needs_results: ClassVar[bool] = False

    def subjects(self, ledgers: Ledgers) -> Sequence[Link] | None:
        if "group" in request.args:
            return None
        return [
            Link(group.label, form_url(self.slug, group=group.id))
            for group in self.programme_row(ledgers).groups
            if not group.is_spare and (group.results or not self.needs_results)
        ]

    def group_row(self, ledgers: Ledgers) -> GroupRow:
        return ledgers.session.get_one(GroupRow, self.group.id)


class CorrectValue(_OfAGroup):
    slug = "correct-value"
    title = "Correct a value"
    button = "Correct it"
    commands = ("correct result",)
    needs_results = True

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        group = self.group_row(ledgers)
        # A choice names the figure too, so that one which has changed meanwhile is refused.
        self._values = {
            f"{row.id} {row.value!r}": (measured, row)
            for measured in series_of(group).properties
            for row in results_of(group, measured)
            if row.value is not None
        }
        if not self._values:
            raise InputError(f"{group.label} has no values.")
        choices = [Choice(key, _in_words(*pair)) for key, pair in self._values.items()]
        is_proof = any(measured.proof_test for measured, _ in self._values.values())
        hint = "1 for failed, 0 for passed" if is_proof else ""
        return (
            Field("old", "Wrong value", Input.CHOICE, required=True, choices=choices),
            Field(
                "new",
                "Right value",
                Input.NUMBER,
                hint,
                lowest=-LARGEST_VALUE,
                highest=LARGEST_VALUE,
            ),
            Field("strike", "Or strike it out", Input.FLAG),
            WHY,
        )

    def preview(self, entries: Entries) -> Preview:
        measured, wrong = self._values[entries.text("old")]
        new = entries.number("new")
        if new is None:
            return Preview()
        others = [
            row.value
            for one, row in self._values.values()
            if one == measured and row is not wrong and row.value is not None
        ]
        with reading() as ledgers:
            if new not in Taken(self.group_row(ledgers), measured, [*others, new], 0).apart:
                return Preview()
        rest = listing(map(plain, others), 10)
        return Preview(doubts=[f"{_amount(new, measured)} is far from the other values: {rest}."])

    def save(self, entries: Entries) -> Receipt:
        measured, row = self._values[entries.text("old")]
        assert row.value is not None
        new = entries.number("new")
        if (new is None) != entries.flag("strike"):
            raise entries.error("new", "give either the right value, or tick “Or strike it out”")
        correct_result(
            lab(),
            self.programme.name,
            self.group.name,
            row.value,
            new,
            entries.text("why"),
            who(),
            row.specimen,
            row.cycle,
            measured.name,
        )
        change = "is struck out" if new is None else f"is now {_amount(new, measured)}"
        return Receipt(f"The value {plain(row.value)} of {self.group.name} {change}.")


def _amount(value: float | None, measured: Property) -> str:
    if measured.proof_test:
        return "failed" if value else "passed"
    return f"{plain(value)} {measured.unit or ''}".strip()


def _in_words(measured: Property, row: ResultRow) -> str:
    parts = [_amount(row.value, measured), measured.name]
    if row.specimen:
        parts.append(f"specimen {row.specimen}")
    if row.cycle is not None:
        parts.append(f"cycle {row.cycle}")
    return " · ".join(parts)


class Specimen(_OfAGroup):
    slug = "specimen"
    title = "Lost or broken specimen"
    button = "Record it"
    commands = ("specimen lost", "specimen broken", "specimen restore")

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        group = self.group_row(ledgers)
        gone = fates(group)
        choices = [
            Choice(one, f"{one} ({gone[one]})" if one in gone else one)
            for one in specimens_of(group)
        ]
        fields = [
            Field("specimen", "Specimen", Input.CHOICE, required=True, choices=choices),
            Field("fate", "What became of it", Input.CHOICE, required=True, choices=_FATES),
        ]
        if any(row.specimen is None for row in group.results):
            hint = "if it was tested; one for each property"
            fields.append(Field("values", "Its values", hint=hint, option="--value"))
        return *fields, WHY

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        specimen = entries.text("specimen")
        return [row for row in self.group_row(ledgers).mishaps if row.specimen == specimen]

    def save(self, entries: Entries) -> Receipt:
        specimen = entries.text("specimen")
        chosen = entries.text("fate")
        fate = None if chosen == _COUNTS_AGAIN else Fate(chosen)
        values = entries.numbers("values") if "values" in entries else []
        names = self.programme.name, self.group.name, specimen
        record_fate(lab(), *names, fate, entries.text("why"), who(), values)
        outcome = next(one.words for one in _FATES if one.value == chosen).partition(": it ")[2]
        return Receipt(f"Specimen {specimen} of {self.group.name} {outcome}.")


class Select(Form):
    """Its address counts the programme's indices from 0."""

    slug = "select"
    title = "Change a selection"
    button = "Change the selection"
    commands = ("results select",)

    def home(self) -> str:
        number = request.args.get("index", 0, int)
        return url_for("programmes.programme", number=self.programme.id, index=number)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = "ovenroom selects each group's linear region. The report says where a person did."
        return [Text(self._subject.title, "result"), Text(text)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        from ovenroom.programmes.estimates import estimate_subject  # scipy is slow to load.

        programme = self.programme_row(ledgers)
        spec = spec_of(programme)
        number = request.args.get("index", 0, int)
        if not 0 <= number < len(spec.subjects):
            abort(404)
        self._subject = spec.subjects[number]
        found = estimate_subject(ledgers, programme, self._subject)
        if spec.cycles or not found.index.groups:
            raise InputError("A selection needs the results of destructive tests.")
        by_time = spec.method == "fixed-time"
        own_unit, other_unit = ("h", "°C") if by_time else ("°C", "h")
        places = [found.planned_at[group.at] for group in found.index.groups]
        levels = {one.placement.celsius if by_time else one.placement.hours for one in found.used}
        ways = (
            Choice("range", "The range given here"),
            Choice("auto", "ovenroom's own choice"),
            Choice("none", "Nothing: leave the group out"),
        )
        limits = _choices(sorted(levels), other_unit)
        return (
            Field("at", "Group", Input.CHOICE, required=True, choices=_choices(places, own_unit)),
            Field("how", "Use", Input.CHOICE, required=True, usual="range", choices=ways),
            Field("first", "From", Input.CHOICE, choices=limits),
            Field("last", "To", Input.CHOICE, choices=limits),
            WHY,
        )

    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        at = entries.text("at")
        return [row for row in self.programme_row(ledgers).selections if plain(row.at) == at]

    def save(self, entries: Entries) -> Receipt:
        from ovenroom.programmes.selections import select_region

        subject = self._subject
        series = subject.series
        scope = Scope(series.material.name, series.thickness, subject.property.name)
        at = entries.needed_number("at")
        why = entries.text("why")
        levels = _levels(entries)
        select_region(lab(), self.programme.name, scope, subject.end_point, at, levels, why, who())
        return Receipt("The selection was changed.")


def _choices(numbers: Sequence[float], unit: str) -> list[Choice]:
    return [Choice(plain(number), f"{plain(number)} {unit}") for number in numbers]


def _levels(entries: Entries) -> tuple[float, ...] | None:
    how = entries.text("how")
    if how != "range":
        return None if how == "auto" else parse_levels("none")
    try:
        return parse_levels(f"{entries.needed_number('first')}-{entries.needed_number('last')}")
    except ValueError as error:
        raise entries.error("last", str(error)) from None


FORMS = (CorrectValue, Specimen, Select)
