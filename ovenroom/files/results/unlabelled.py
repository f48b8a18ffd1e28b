"""Takes rows and cells of statistics that have no label out of a layout."""

import re

from ovenroom.errors import InputError, counted, listing
from ovenroom.files.results import words
from ovenroom.files.results.arithmetic import Entry, Finding, find_statistics
from ovenroom.files.results.body import STATISTICS
from ovenroom.files.results.cell_numbers import NumberReader
from ovenroom.files.results.model import Column, Layout
from ovenroom.files.results.options import Doubt, Wanted
from ovenroom.files.results.quantities import kind_of
from ovenroom.files.sheets.grid import Cell, Row, column_letter
from ovenroom.files.sheets.numbers import is_number

_CHOICES = [("--statistics", "skip"), ("--statistics", "keep")]


def drop_statistics(
    layout: Layout, numbers: NumberReader, wanted: Wanted, choice: str | None
) -> None:
    """`choice` is what --statistics says."""
    if choice == "keep" or "count" in layout.roles:
        return
    if len(layout.values) > 2:
        _drop_cells(layout, numbers, wanted, choice)
    found = find_statistics(_groups(layout, numbers), wanted.group_sizes)
    rows = _settled(found, choice, f"row {listing(found.doubtful)}", "above")
    if rows:
        layout.skipped[f"{STATISTICS}, known by their arithmetic"] += sorted(rows)
        layout.rows = [row for row in layout.rows if row.number not in rows]


def _settled(found: Finding, choice: str | None, place: str, where: str) -> set[int]:
    if found.doubtful and choice is None:
        raise Doubt(
            f"{place} may be a specimen, or a statistic such as the mean of the values {where} it",
            _CHOICES,
        )
    return {*found.certain, *found.doubtful}


def _drop_cells(layout: Layout, numbers: NumberReader, wanted: Wanted, choice: str | None) -> None:
    """Empties the cells that follow specimens side by side, if they are statistics."""
    columns = layout.values
    if any(c.is_placed for c in columns) or len({kind_of(c.title) for c in columns if c.title}) > 1:
        return
    names: list[str] = []  # of the cells, in the order of their places
    groups: list[list[Entry]] = []
    places = {}
    for row in layout.rows:
        groups.append([])
        for column in columns:
            if (number := _number(numbers, row, column, "value")) is not None:
                places[row.number, column.index] = len(names)
                groups[-1].append(Entry(len(names), [number], _is_numbered(column)))
                names.append(f"{column_letter(column.index)}{row.number}")
    found = find_statistics(groups, wanted.group_sizes)
    doubtful = listing(names[place] for place in found.doubtful)
    dropped = _settled(found, choice, f"cell {doubtful}", "before")
    if not dropped:
        return
    for place, row in enumerate(layout.rows):
        cells = enumerate(row.cells)
        kept = ("" if places.get((row.number, n)) in dropped else cell for n, cell in cells)
        layout.rows[place] = Row(row.number, tuple(kept))
    layout.remarks.append(
        f"Passed over {counted(len(dropped), 'cell')} {STATISTICS}, known by their arithmetic: "
        f"{listing((names[place] for place in sorted(dropped)), 20)}."
    )


def _is_numbered(column: Column) -> bool:
    return bool(re.search(r"\d", column.title))


def _groups(layout: Layout, numbers: NumberReader) -> list[list[Entry]]:
    """Runs of rows in which no time, temperature or other key changes."""
    columns = layout.values or layout.times or [layout.roles.get("hours") or layout.roles["cycles"]]
    role = "value" if layout.values else "hours"
    keys = [
        column.index
        for name, column in layout.roles.items()
        if name in ("hours", "celsius", "group", "material", "property") and column not in columns
    ]
    names = [row.cell(layout.names.index) if layout.names else "" for row in layout.rows]
    are_numbers = 2 * sum(map(is_number, names)) > len(names)
    groups: list[list[Entry]] = [[]]
    current: dict[int, Cell] = {}
    last_number = 0
    for row, name in zip(layout.rows, names, strict=True):
        given = {index: row.cell(index) for index in keys if row.cell(index) != ""}
        is_new = any(current.get(index, cell) != cell for index, cell in given.items())
        if is_new:
            groups.append([])
        current |= given
        figures = [_number(numbers, row, column, role) for column in columns]
        is_lettered = any(
            isinstance(cell, str) and words.statistic_letter(cell) == "mean" for cell in row.cells
        )
        is_apart = row.number > last_number + 1 or is_lettered
        if any(figure is not None for figure in figures):
            # Among numbered specimens, a word is a label in some language that is not known.
            is_word = are_numbers and not is_number(name)
            is_named = name != "" and not is_word and not words.statistic_letter(str(name))
            groups[-1].append(Entry(row.number, figures, is_named, is_apart))
        last_number = row.number
    return groups


def _number(numbers: NumberReader, row: Row, column: Column, role: str) -> float | None:
    """A faulty cell is refused later, when its row is read."""
    if not is_number(row.cell(column.index)):
        return None
    try:
        return numbers.parse(row, column, role)[0]
    except InputError:
        return None
