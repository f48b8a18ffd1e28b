"""A text table or a workbook as rows of cells, with nothing yet interpreted."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ovenroom.errors import InputError
from ovenroom.files.disk import MEGABYTE, decode
from ovenroom.files.sheets.formats import Shown
from ovenroom.files.sheets.splitter import SplitError, SplitRow, Splitter, splitters_for

MOST_BYTES = 5 * MEGABYTE
MOST_ROWS = 50_000
MOST_COLUMNS = 200

Cell = str | float


class Row(NamedTuple):
    """A row of cells. `number` is the one that a spreadsheet or an editor shows."""

    number: int
    cells: tuple[Cell, ...]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """One way to see a file: a sheet, or the text split at one delimiter. No row is empty.

    `damage` says why the rows stop short, if they do.
    """

    rows: list[Row]
    delimiter: str | None = None
    sheet: str | None = None
    damage: str | None = None
    hides_formats: bool = False  # Whether its cells may show units that were not read.


def grids(data: bytes, path: Path, sheet: str | None, encoding: str | None) -> Iterator[Grid]:
    """Each way to see a file: its sheets, or its text split at each delimiter."""
    if is_workbook(data):
        from ovenroom.files.sheets import workbook  # Text files need not wait for it.

        hides_formats = not workbook.has_readable_formats(data)
        return (
            Grid(_rows(enumerate(cells, 1), path), sheet=name, hides_formats=hides_formats)
            for name, cells in workbook.sheets(data, path, sheet)
        )
    text = decode(data, path, encoding)
    if text.count("\n") > 2 * MOST_ROWS:
        raise _too_large(path)
    lines = text.split("\n")
    return (_text_grid(lines, splitter, path) for splitter in splitters_for(text))


def is_workbook(head: bytes) -> bool:
    """Whether a file begins as a zip archive does (.xlsx, .ods), or as an .xls file does."""
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def column_letter(column: int) -> str:
    """A spreadsheet's name for a column: A for 0, Z for 25, AA for 26."""
    rounds, place = divmod(column, 26)
    letter = chr(ord("A") + place)
    return column_letter(rounds - 1) + letter if rounds else letter


def _text_grid(lines: list[str], splitter: Splitter, path: Path) -> Grid:
    found: list[SplitRow] = []
    damage = None
    try:
        for row in splitter.rows(lines):
            found.append(row)
    except SplitError as error:
        damage = f"row {error.line}: a quotation mark is not closed, or a cell is far too long"
    return Grid(_rows(found, path), splitter.delimiter, damage=damage)


def _rows(numbered: Iterable[tuple[int, Iterable[object]]], path: Path) -> list[Row]:
    """Tidies the cells, and drops empty rows and the empty cells at the end of a row."""
    rows = []
    for number, raw in numbered:
        cells = [_cell(cell) for cell in raw]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(number, tuple(cells)))
        if len(rows) > MOST_ROWS or len(cells) > MOST_COLUMNS:
            raise _too_large(path)
    return rows


def _cell(raw: object) -> Cell:
    if isinstance(raw, Shown):
        return raw
    if isinstance(raw, int | float) and not isinstance(raw, bool):
        return float(raw)
    return " ".join(str(raw).replace("\u200b", "").split())


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: larger than the limit of {MOST_ROWS} rows and {MOST_COLUMNS} columns"
    )
