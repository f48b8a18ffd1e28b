"""Specimens that had not reached the end-point, where no column says so of every row."""

import re
from collections.abc import Collection

from ovenroom.errors import InputError, quoted
from ovenroom.files.results import words
from ovenroom.files.results.model import Column, Layout, naming, title_of
from ovenroom.files.results.options import Doubt, ReadOptions
from ovenroom.files.sheets.grid import Cell, Row
from ovenroom.files.sheets.numbers import is_number, written

_BOUND = re.compile(r"[>≥＞]=? ?(.+)|(.+?) ?\+")
_VERDICTS = words.FAILED | words.UNFINISHED | words.YES | words.NO


def take_bounds(layout: Layout, indices: Collection[int]) -> None:
    """Leaves the number of a time such as ">9900" or "9900+", and notes its place."""
    for place, row in enumerate(layout.rows):
        for index in indices:
            found = _BOUND.fullmatch(str(row.cell(index)))
            if found and is_number(number := found[1] or found[2]):
                layout.bounds.add((row.number, index))
                layout.rows[place] = _with_cell(layout.rows[place], index, number)


def settle(layout: Layout, options: ReadOptions) -> None:
    """Completes a column that marks only the unfinished specimens."""
    if layout.values:
        if layout.bounds:
            raise InputError(f"row {min(layout.bounds)[0]} gives a bound, and not a number")
        return
    if layout.bounds:
        layout.remarks.append("A time with > or + is that of a specimen which had not failed.")
    role = next((role for role in ("failed", "censored") if role in layout.roles), None)
    if role:
        _complete(layout, layout.roles[role], role)
    elif not layout.bounds and not layout.more_times and not options.names("ignore"):
        for column in layout.unused:
            _doubt_remark(layout, column)


def _complete(layout: Layout, column: Column, role: str) -> None:
    cells = [title_of(row.cell(column.index)) for row in layout.rows]
    marks = {words.plain(cell) or cell for cell in cells if cell}
    verdicts = marks & _VERDICTS
    is_own_mark = role == "censored" and len(marks) == 1 and not verdicts
    if "" not in cells or not (is_own_mark or (verdicts and verdicts <= words.CENSORED)):
        return
    for place, (row, cell) in enumerate(zip(layout.rows, cells, strict=True)):
        is_bound = any((row.number, n) in layout.bounds for n in range(len(row.cells)))
        if len(row.cells) > 1 and (is_own_mark or not cell):
            word = "censored" if cell or is_bound else "failed"
            layout.rows[place] = _with_cell(row, column.index, word)
    layout.remarks.append(f"{column} marks unfinished specimens; an empty cell means failed.")


def _doubt_remark(layout: Layout, column: Column) -> None:
    """One remark on the specimens that share the longest time may say so in any language."""
    time = layout.roles.get("hours")
    marked = [row for row in layout.rows if row.cell(column.index) != ""]
    marks = {row.cell(column.index) for row in marked}
    if time is None or len(marked) < 2 or len(marks) > 1 or any(map(is_number, marks)):
        return
    times = [_size(row.cell(time.index)) for row in layout.rows]
    are_longest = {_size(row.cell(time.index)) for row in marked} == {max(times)}
    if are_longest and words.plain(mark := marks.pop()) not in words.FAILED:
        raise Doubt(
            f"{column} says {quoted(str(mark))} of the specimens with the longest time, which may "
            "mean that they had not failed",
            [naming("censored", column), naming("ignore", column)],
        )


def _size(cell: Cell) -> float:
    if isinstance(cell, float):
        return cell
    number = written(cell)
    return (number.value(".") if number else None) or 0.0


def _with_cell(row: Row, index: int, cell: Cell) -> Row:
    width = max(len(row.cells), index + 1)
    return Row(row.number, tuple(cell if n == index else row.cell(n) for n in range(width)))


def verdict(layout: Layout, row: Row, column: Column, labels: dict[str, str]) -> dict[str, str]:
    """A record's labels, which mark it as unfinished if its time is such as ">9900"."""
    role = "censored" if "censored" in layout.roles else "failed"
    if (row.number, column.index) not in layout.bounds:
        return labels | {role: "failed"} if layout.bounds and role not in layout.roles else labels
    said = words.plain(labels.get(role, ""))
    if said in words.FAILED | (words.YES if role == "failed" else words.NO):
        raise InputError(f"row {row.number}: its time is a bound, but it is marked as failed")
    return labels | {role: "censored"}
