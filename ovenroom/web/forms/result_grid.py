"""The form in which results are typed, specimen by specimen."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from flask import request

from analysis.data import LARGEST_VALUE
from ovenroom.errors import InputError
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.life_cycle import Action, allows
from ovenroom.programmes.results import Added, store_results
from ovenroom.programmes.typed_results import SOURCE, Cell, as_placed, last_cycle, specimens_of
from ovenroom.programmes.values import fates, results_of, series_of
from ovenroom.reports.blocks import plain
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow, GroupState
from ovenroom.web.context import lab, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import Choice, Field, Input
from ovenroom.web.forms.picking import asked_groups
from ovenroom.web.forms.results import Storing

_VALUE = "value."  # the start of each field's name
_ABOUT_A_ROW = re.compile(rf"{SOURCE}: row (\d+): (.*)")
_VERDICTS = (Choice("", ""), Choice("0", "passed"), Choice("1", "failed"))


@dataclass(frozen=True)
class Grid:
    """One group's table. A row has a specimen's fields, or the words that stand in their place."""

    group: int
    title: str
    columns: list[str]
    rows: dict[str, list[Field | str]]
    notes: list[str]
    other_cycles: list[int]


class TypeResults(Storing):
    slug = "type-results"
    title = "Type results"
    button = "Save these results"
    template = "result_grid.html"

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        self._cells: dict[str, Cell] = {}
        typed_for = {name.split(".")[1] for name in request.form if name.startswith(_VALUE)}
        groups = [
            group
            for group in asked_groups(ledgers)
            if group.programme_id == self.programme.id
            and allows(Action.ADD_RESULTS, group)
            and ("group" in request.args or _awaits_results(group) or str(group.id) in typed_for)
        ]
        self.grids = [self._grid(group) for group in groups]
        cells = [cell for grid in self.grids for row in grid.rows.values() for cell in row]
        fields = [cell for cell in cells if isinstance(cell, Field)]
        if not groups:
            raise InputError("No group here waits for results. Record its withdrawal first.")
        return fields

    def _grid(self, group: GroupRow) -> Grid:
        series = series_of(group)
        cycles = _cycles(group)
        cycle = request.args.get("cycle", cycles[-1], int) if cycles else None
        if cycle is not None and cycle not in cycles:
            raise InputError(f"{group.label} has not come out of cycle {cycle}.")
        title = f"{group.label} · {series.title}"
        if cycle is not None:
            title += f" · after cycle {cycle}" if cycle else " · before ageing"
        rows = {
            specimen: [self._cell(group, one, specimen, cycle) for one in series.properties]
            for specimen in specimens_of(group)
        }
        notes = [
            f"{one.label()} has values without specimen numbers: {', '.join(map(plain, some))}."
            for one in series.properties
            if (some := _unnumbered(group, one))
        ]
        columns = [one.label() for one in series.properties]
        return Grid(group.id, title, columns, rows, notes, [n for n in cycles if n != cycle])

    def _cell(
        self, group: GroupRow, measured: Property, specimen: str, cycle: int | None
    ) -> Field | str:
        place = series_of(group).properties.index(measured)
        name = f"{_VALUE}{group.id}.{cycle or 0}.{place}.{specimen}"
        # What was typed stays a field, even if somebody else has filled its place since.
        if not request.form.get(name) and (words := _standing(group, measured, specimen, cycle)):
            return words
        hours = None if cycle is None else cycle * group.placement.hours
        self._cells[name] = Cell(group.label, measured, specimen, cycle, hours)
        label = f"{group.label}, specimen {specimen}, {measured.label()}"
        if measured.proof_test:
            return Field(name, label, Input.CHOICE, choices=_VERDICTS)
        return Field(name, label, Input.NUMBER, lowest=-LARGEST_VALUE, highest=LARGEST_VALUE)

    def store(self, entries: Entries, *, trial: bool) -> Added:
        typed = [name for name, text in request.form.items() if name.startswith(_VALUE) and text]
        if not set(typed) <= self._cells.keys():
            raise InputError(
                "A group has changed since you opened this form, so some values have no place "
                "in it now. Your browser's Back button shows what you typed."
            )
        values = {
            name: (cell, value)
            for name, cell in self._cells.items()
            if (value := entries.number(name)) is not None
        }
        if not values:
            raise InputError("Type at least one value.")
        placed = as_placed(values.values())
        try:
            return store_results(lab(), self.programme.name, [placed], who(), trial=trial)
        except InputError as error:
            # Each value is stored as a row of a table that the person never sees.
            if found := _ABOUT_A_ROW.fullmatch(str(error)):
                raise entries.error(list(values)[int(found[1]) - 1], found[2]) from None
            raise


def _awaits_results(group: GroupRow) -> bool:
    if group.programme.spec["cycles"]:
        return group.state != GroupState.TESTED and bool(_cycles(group))
    return group.state in (GroupState.WITHDRAWN, GroupState.PLANNED)


def _cycles(group: GroupRow) -> list[int]:
    """Those whose values can be typed. A proof test has none before ageing."""
    if not group.programme.spec["cycles"]:
        return []
    is_proof = all(one.proof_test for one in series_of(group).properties)
    cycles = list(range(1 if is_proof else 0, last_cycle(group) + 1))
    if not cycles and "group" in request.args:
        raise InputError(f"{group.label} has not come out of its first cycle.")
    return cycles


def _unnumbered(group: GroupRow, measured: Property) -> list[float]:
    rows = results_of(group, measured)
    return [row.value for row in rows if row.specimen is None and row.value is not None]


def _standing(group: GroupRow, measured: Property, specimen: str, cycle: int | None) -> str:
    """What is shown in place of a field, if nothing is to be typed there."""
    for row in results_of(group, measured):
        if (row.specimen, row.cycle) == (specimen, cycle) and row.value is not None:
            if measured.proof_test:
                return "failed" if row.value else "passed"
            return plain(row.value)
        is_earlier = row.specimen == specimen and (row.cycle or 0) < (cycle or 0)
        if measured.proof_test and row.value and is_earlier:
            return f"failed in cycle {row.cycle}"
    if fate := fates(group).get(specimen):
        return str(fate)
    return "–" if _unnumbered(group, measured) else ""


FORMS = (TypeResults,)
