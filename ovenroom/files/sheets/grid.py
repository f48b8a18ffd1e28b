"""A text table or a workbook as rows of cells, with nothing yet interpreted."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ovenroom.errors import InputError
from ovenroom.files.disk import MEGABYTE, decode

MOST_BYTES = 5 * MEGABYTE
MOST_ROWS = 50_000
MOST_COLUMNS = 200
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}

Cell = str | float


class Row(NamedTuple):
    """`number` is the row that a spreadsheet or an editor shows."""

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


def grids(data: bytes, path: Path, sheet: str | None, encoding: str | None) -> Iterator[Grid]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from ovenroom.files.sheets.workbook import sheets

        found = sheets(data, path, sheet)
        return (Grid(_rows(enumerate(cells, 1), path), sheet=name) for name, cells in found)
    text = decode(data, path, encoding)
    if text.count("\n") > 2 * MOST_ROWS:
        raise _too_large(path)
    named = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    text = text[named.end() - 1 :] if named else text
    return (_split(text, delimiter, path) for delimiter in (named[1] if named else DELIMITERS))


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _split(text: str, delimiter: str, path: Path) -> Grid:
    if delimiter == " ":
        # Aligned columns are two or more spaces apart, which lets a header hold single ones.
        gap = "  +" if re.search(r"[^\W\d][)\]]?  +\S", text) else " +"
        lines = enumerate(text.split("\n"), 1)
        return Grid(_rows(((n, re.split(gap, line.strip())) for n, line in lines), path), " ")
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=delimiter, skipinitialspace=True)
    found: list[tuple[int, list[str]]] = []
    swallowed = re.compile(rf"\n\s*[-\d.,]*\s*{re.escape(delimiter)}\s*-?\d|\n\0")
    line, damage = 1, None
    try:
        for cells in reader:
            if any("\n" in cell and swallowed.search(cell) for cell in cells):
                raise csv.Error
            found.append((line, cells if cells != ["\0"] else []))
            line = reader.line_num + 1
    except csv.Error:
        damage = f"row {line}: a quotation mark is not closed, or a cell is far too long"
    return Grid(_rows(found, path), delimiter, damage=damage)


def _rows(numbered: Iterable[tuple[int, Iterable[object]]], path: Path) -> list[Row]:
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
    if isinstance(raw, int | float) and not isinstance(raw, bool):
        return float(raw)
    return " ".join(str(raw).replace("\u200b", "").split())


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: larger than the limit of {MOST_ROWS} rows and {MOST_COLUMNS} columns"
    )
