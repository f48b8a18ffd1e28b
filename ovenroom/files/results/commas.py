"""Decimal commas without quotation marks, in a file whose cells are parted by commas too."""

import re

from ovenroom.errors import InputError
from ovenroom.files.results import words
from ovenroom.files.results.model import Layout
from ovenroom.files.results.options import Doubt, ReadOptions
from ovenroom.files.sheets.grid import Grid, Row
from ovenroom.files.sheets.headers import Meaning
from ovenroom.files.sheets.numbers import is_number

_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "operator", "bemerkung")


def is_one_column(grid: Grid, decimal: str | None) -> bool:
    """Whether the commas at which this grid was split are a single column's decimal marks."""
    split = [row.cells for row in grid.rows if len(row.cells) > 1]
    if grid.delimiter != "," or not split:
        return False
    if not all(len(c) == 2 and is_number(c[0]) and str(c[1]).isdigit() for c in split):
        return False
    first = grid.rows[0].cells
    is_numbered = [cells[0] for cells in split] == [str(n + 1) for n in range(len(split))]
    return decimal == "," or (len(first) == 1 and not is_number(first[0]) and not is_numbered)


def join_decimals(
    layout: Layout, titles: list[str], meanings: dict[int, Meaning], options: ReadOptions
) -> None:
    """Makes one number of 61 and 2 where --decimal says so, and refuses where it may be one."""
    values = [n for n, title in enumerate(titles) if title and meanings[n].role in (None, "value")]
    width = len(titles)
    if values and values[-1] == width - 2 and words.plain(titles[-1]) in _REMARKS:
        rests = [row.cell(width - 1) for row in layout.rows]
        if 2 * sum(str(cell).isdigit() for cell in rests) > len(rests):
            width -= 1  # The decimals have slipped into the column of remarks.
    long = [
        row for row in layout.rows if is_number(row.cell(width)) or len(row.cells) > len(titles)
    ]
    if not long:
        return
    has_points = any(re.fullmatch(r"-?\d*[.,]\d+", str(c)) for r in layout.rows for c in r.cells)
    if not values or has_points or options.decimal == ".":
        return
    joined = {row.number: _joined(row, values, width) for row in long}
    if options.decimal == ",":
        if unclear := [number for number, row in joined.items() if row is None]:
            raise InputError(
                f"row {unclear[0]}: it is not clear which of its commas are decimal marks; "
                "save the file with semicolons"
            )
        layout.rows = [joined.get(row.number) or row for row in layout.rows]
    elif any(joined.values()) and not all(_are_alike(row, values[-1]) for row in long):
        raise Doubt(
            f"row {long[0].number} has more cells than the header, as if a decimal comma had "
            "split a number",
            [("--decimal", "comma"), ("--decimal", "point")],
        )


def _joined(row: Row, values: list[int], width: int) -> Row | None:
    """The row with each value made of two cells, if that gives it the header's width."""
    cells = [str(cell) for cell in row.cells]
    for index in values:
        pair = ",".join(cells[index : index + 2])
        if re.fullmatch(r"-?\d+,\d+", pair):
            cells[index : index + 2] = [f"{pair}e0"]  # The exponent settles 1,234.
    if len(cells) < width or any(map(is_number, cells[width:])) or len(cells) > width + 1:
        return None
    return Row(row.number, tuple(cells))


def _are_alike(row: Row, first: int) -> bool:
    """Whether the cells from `first` on are near enough to each other to be specimens."""
    texts = [str(cell) for cell in row.cells[first:] if cell != ""]
    if not all(re.fullmatch(r"[1-9][0-9]{0,14}", text) for text in texts) or not texts:
        return False
    numbers = [int(text) for text in texts]
    return max(numbers) <= 1.5 * min(numbers)
