"""Times that are written as a stopwatch shows them, such as 552:00:00."""

import re
from dataclasses import replace

from ovenroom.files.sheets.formats import Shown
from ovenroom.files.sheets.grid import Cell, Grid, Row

_DURATION = re.compile(
    r"'?(?:(\d{1,4})(?: ?d(?:ays?)?,? ?|\.(?=\d\d:\d\d:)))?"
    r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?"
)
_DAY = 24
_TOO_LONG_FOR_MINUTES = 100  # 35:10 may be the minutes and seconds of a test.


def with_hours(grid: Grid) -> Grid:
    """Writes durations as hours, in each column where one is too long to be a time of day."""
    columns = {n for row in grid.rows for n, cell in enumerate(row.cells) if _is_long(cell)}
    if not columns:
        return grid
    rows = [
        Row(row.number, tuple(_in_hours(c) if n in columns else c for n, c in enumerate(row.cells)))
        for row in grid.rows
    ]
    return replace(grid, rows=rows)


def _match(cell: Cell) -> re.Match[str] | None:
    return _DURATION.fullmatch(cell) if isinstance(cell, str) and ":" in cell else None


def _hours(found: re.Match[str]) -> float:
    days, hours, minutes, seconds = map(float, found.groups("0"))
    return round(_DAY * days + hours + minutes / 60 + seconds / 3600, 6)


def _is_long(cell: Cell) -> bool:
    found = _match(cell)
    if found is None:
        return False
    return _hours(found) > (_DAY if found[1] or found[4] else _TOO_LONG_FOR_MINUTES)


def _in_hours(cell: Cell) -> Cell:
    found = _match(cell)
    return Shown.of(_hours(found), "h") if found else cell
