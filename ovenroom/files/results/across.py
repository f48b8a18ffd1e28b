"""Tables with the specimens across and the properties down."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise, takewhile

from ovenroom.files.results.measures import measure, name_and_unit
from ovenroom.files.results.model import title_of
from ovenroom.files.results.quantities import kind_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Grid, Row
from ovenroom.files.sheets.numbers import is_number

_HEADER_WITHIN = 100
_NUMBERED = re.compile(r"(.*?)(\d{1,6})")


def with_usual_titles(grid: Grid) -> Grid:
    """Gives such a table the titles that the other steps know: Property, Value 1, and so on."""
    for place, row in enumerate(grid.rows[:_HEADER_WITHIN]):
        names = _specimens(row)
        corner = title_of(row.cells[0])[:200]
        if not names or is_number(corner) or kind_of(corner):
            continue
        if headers.meaning(corner).role in ("hours", "celsius", "group", "material"):
            continue
        below = grid.rows[place + 1 : place + 40]
        table = takewhile(lambda one: any(map(is_number, one.cells[1:])), below)
        labels = [one.cells[0] for one in table]
        roles = {headers.meaning(title_of(label)[:200]).role for label in labels}
        if not _are_properties(labels) or {"hours", "celsius"} <= roles:
            continue
        cells = [
            f"Value {names[n]}" if n in names else cell for n, cell in enumerate(row.cells) if n
        ]
        header = Row(row.number, ("Property", *cells))
        return replace(grid, rows=[*grid.rows[:place], header, *grid.rows[place + 1 :]])
    return grid


def names_several_properties(cells: Collection[Cell]) -> bool:
    """Whether a column of labels is one of properties, whatever its title."""
    kinds = {_property(str(cell)) for cell in cells} - {None}
    return len(kinds) > 1 and _are_properties(cells)


def _are_properties(labels: Collection[Cell]) -> bool:
    if not labels or any(map(is_number, labels)):
        return False
    return 2 * sum(_property(str(label)) is not None for label in labels) >= len(labels)


def _property(label: str) -> str | None:
    """Its kind, or else its unit, which shows a property in any language."""
    unit = name_and_unit(label[:200])[1]
    return kind_of(label[:200]) or (unit if measure(unit) else None)


def _specimens(row: Row) -> dict[int, int]:
    """The columns whose titles count up, as 1, 2, 3 or S1, S2, S3 do, each with its number."""
    found = {n: _NUMBERED.fullmatch(title_of(cell)[:100]) for n, cell in enumerate(row.cells) if n}
    numbered = {index: one for index, one in found.items() if one}
    stem = next((one[1] for one in numbered.values()), "")
    numbers = {index: int(one[2]) for index, one in numbered.items() if one[1] == stem}
    steps = [after - before for before, after in pairwise(numbers.values())]
    counts_up = bool(steps) and 1 in steps and all(0 < step <= 3 for step in steps)
    return numbers if counts_up and not kind_of(stem) else {}
