"""Takes rows and cells of statistics that have no label out of a layout."""

import re

from ovenroom.errors import InputError, counted, listing
from ovenroom.files.results import words
from ovenroom.files.results.arithmetic import Entry, Finding, find_statistics
from ovenroom.files.results.body import STATISTICS
from ovenroom.files.results.cell_numbers import NumberReader
from ovenroom.files.results.model import Column, Layout
from ovenroom.files.results.names import Names, blocks_of, result_columns
from ovenroom.files.results.options import Doubt, Wanted
from ovenroom.files.results.quantities import kind_of
from ovenroom.files.sheets.grid import Row, column_letter
from ovenroom.files.sheets.numbers import is_number

_BELOW = f"{STATISTICS} or the like, known by their place"
_CHOICES = [("--statistics", "skip"), ("--statistics", "keep")]


def drop_statistics(
    layout: Layout, numbers: NumberReader, wanted: Wanted, choice: str | None
) -> None:
    """`choice` is what --statistics says."""
    names = Names(layout, lambda row: _figures(layout, numbers, row))
    layout.pass_over(names.among_statistics()[0], _BELOW)
    if choice != "keep" and "count" not in layout.roles:
        _drop_by_arithmetic(layout, numbers, wanted, choice)
    certain, doubtful = names.among_statistics()
    layout.pass_over(certain, _BELOW)
    _ask(layout, names, doubtful, choice, "below the statistics")
    kept, doubtful = names.breaking_the_pattern()
    limits = [row for row in doubtful if words.is_limit(names.of(row)) and choice != "keep"]
    layout.pass_over(limits, "of limits or requirements")
    others = [row for row in doubtful if not words.is_limit(names.of(row)) or choice == "keep"]
    if choice == "skip":
        others += kept
    elif kept:
        layout.remarks.append(
            f"Taken as specimens, though named unlike the others: {names.described(kept)}. "
            "--statistics skip leaves them out."
        )
    _ask(layout, names, others, choice, "named unlike the specimens")


def _ask(layout: Layout, names: Names, rows: list[Row], choice: str | None, why: str) -> None:
    if rows and choice is None:
        raise Doubt(
            f"{names.described(rows)}, {why}, may be a specimen, or a statistic or the like",
            _CHOICES,
        )
    if choice == "skip":
        layout.pass_over(rows, why)


def _drop_by_arithmetic(
    layout: Layout, numbers: NumberReader, wanted: Wanted, choice: str | None
) -> None:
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


def _figures(layout: Layout, numbers: NumberReader, row: Row) -> list[float | None]:
    role = "value" if layout.values else "hours"
    return [_number(numbers, row, column, role) for column in result_columns(layout)]


def _groups(layout: Layout, numbers: NumberReader) -> list[list[Entry]]:
    """Each block's rows that have results."""
    names = {
        row.number: row.cell(layout.names.index) if layout.names else "" for row in layout.rows
    }
    are_numbers = 2 * sum(map(is_number, names.values())) > len(names)
    groups: list[list[Entry]] = []
    last_number = 0
    for block in blocks_of(layout):
        groups.append([])
        for row in block:
            name = names[row.number]
            figures = _figures(layout, numbers, row)
            is_lettered = any(
                isinstance(cell, str) and words.statistic_letter(cell) == "mean"
                for cell in row.cells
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
