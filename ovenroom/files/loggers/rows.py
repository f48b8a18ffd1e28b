"""Opens a logger's file, text or workbook, and gives its rows. Text need not fit in memory."""

import io
import re
import shlex
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.files.disk import MEGABYTE, encoding_of, read_bytes
from ovenroom.files.loggers import labview
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.tables import find_elapsed, find_times
from ovenroom.files.sheets.grid import MOST_BYTES, Cell, Grid, grids, is_workbook
from ovenroom.files.sheets.splitter import SplitRow, Splitter, splitters_for

LARGEST_LOG = 4000 * MEGABYTE
_LONGEST_LINE = 100_000
_HEAD_BYTES = 64_000
_HEAD_ROWS = 200
# A logger that loses its power leaves NULs, and DOS ends a file with Ctrl-Z.
_PADDING = "\x1a\0"
# Tried in turn if a file that is not Unicode shows no times: its months or its AM may be in these.
_CODE_PAGES = ("cp1250", "cp1251", "cp932", "gbk", "cp949", "big5", "cp1253", "cp1254")


class TextRows:
    """The rows of a text file, read afresh each time. `done` is the share that has been read."""

    def __init__(
        self, path: Path, encoding: str, splitter: Splitter, *, lacks_times: bool = False
    ) -> None:
        self._lacks_times = lacks_times
        self._path = path
        self._encoding = encoding
        self._splitter = splitter
        self.delimiter: str | None = splitter.delimiter
        self.done = 0.0

    def __iter__(self) -> Iterator[SplitRow]:
        rows = self._splitter.rows(chain.from_iterable(self._blocks_of_lines()))
        return labview.with_times(rows) if self._lacks_times else rows

    def _blocks_of_lines(self) -> Iterator[list[str]]:
        """Many lines at a time, for speed."""
        size = max(1, self._path.stat().st_size)
        unfinished = ""
        count = 0
        with self._path.open("rb") as raw, io.TextIOWrapper(raw, self._encoding, "replace") as file:
            while text := file.read(_LONGEST_LINE):
                lines = (unfinished + _plain(text)).split("\n")
                if len(lines[0]) > _LONGEST_LINE:
                    raise InputError(
                        f"line {count + 1} is longer than the limit of {_LONGEST_LINE} characters"
                    )
                unfinished = lines.pop()
                count += len(lines)
                self.done = raw.tell() / size
                yield [line.strip(_PADDING) for line in lines]
        yield [unfinished.strip(_PADDING)]


class SheetRows:
    """The rows of a workbook's sheet, as text. A sheet is small, so it shows no progress."""

    done = 0.0
    delimiter = None

    def __init__(self, grid: Grid) -> None:
        self._rows = [(row.number, [_as_text(cell) for cell in row.cells]) for row in grid.rows]

    def __iter__(self) -> Iterator[SplitRow]:
        return iter(self._rows)


Rows = TextRows | SheetRows


def open_rows(
    path: Path, sheet: str | None, encoding: str | None, *, has_start: bool
) -> tuple[Rows, LogLayout]:
    """Finds the delimiter or the sheet that gives readings, and where their times are.

    `has_start` if the user has said that the times count from a start.
    """
    if path.exists() and (not path.is_file() or path.stat().st_size > LARGEST_LOG):
        raise InputError(f"not a plain file of at most {LARGEST_LOG // MEGABYTE} MB")
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})") from None
    if is_workbook(head):
        return _open_workbook(path, sheet, has_start)
    if not head.strip():
        raise InputError("the file is empty")
    guess = encoding or encoding_of(head)
    others = _CODE_PAGES if encoding is None and guess == "cp1252" else ()
    for one in (guess, *others):
        if found := _open_text(path, one, has_start):
            return found
    raise _no_times()


def _open_text(path: Path, encoding: str, has_start: bool) -> tuple[Rows, LogLayout] | None:
    try:
        "".encode(encoding)
    except (LookupError, UnicodeError):
        raise InputError(f"--encoding {quoted(encoding)} is unknown; try utf-8 or cp1250") from None
    with path.open(encoding=encoding, errors="replace") as file:
        head = _plain(file.read(_LONGEST_LINE))
    errors = []
    undated: list[tuple[Rows, list[list[str]]]] = []
    lacks_times = labview.lacks_times(head)
    for splitter in splitters_for(head):
        rows = TextRows(path, encoding, splitter, lacks_times=lacks_times)
        try:
            first_rows = _first_rows(rows)
        except InputError as error:
            errors.append(error)
            continue
        layout = find_times(first_rows)
        if layout is None:
            undated.append((rows, first_rows))
        elif any(
            layout.holds_numbers(n) for n in range(len(layout.titles)) if n not in layout.time
        ):
            return rows, layout
        else:  # These may be dated lines above a table whose times count from a start.
            return _counted(undated, has_start) or (rows, layout)
    if errors:
        raise errors[0]
    return _counted(undated, has_start)


def _counted(
    undated: list[tuple[Rows, list[list[str]]]], has_start: bool
) -> tuple[Rows, LogLayout] | None:
    for one, first_rows in undated:
        if layout := find_elapsed(first_rows, is_expected=has_start):
            return one, layout
    return None


def _open_workbook(path: Path, sheet: str | None, has_start: bool) -> tuple[Rows, LogLayout]:
    dated = {}
    undated = {}
    for grid in grids(read_bytes(path, MOST_BYTES), path, sheet, None):
        rows = SheetRows(grid)
        first_rows = _first_rows(rows)
        if layout := find_times(first_rows):
            dated[grid.sheet or ""] = (rows, layout)
        elif layout := find_elapsed(first_rows, is_expected=has_start):
            undated[grid.sheet or ""] = (rows, layout)
    found = dated or undated
    if not found:
        raise _no_times()
    name = next(iter(found))
    if len(found) > 1:
        raise InputError(
            f"{counted(len(found), 'sheet')} hold readings: {listing(map(quoted, found))}; "
            f"choose one, as in --sheet {shlex.quote(name)}"
        )
    return found[name]


def _first_rows(rows: Rows) -> list[list[str]]:
    return [[cell.strip() for cell in cells] for _, cells in islice(rows, _HEAD_ROWS)]


def _plain(text: str) -> str:
    """Drops invisible marks, and makes no-break spaces ordinary ones."""
    if text.isascii():  # For speed.
        return text
    visible = re.sub("[\ufeff\u200b]", "", text)
    return re.sub("[\xa0\u202f\u2007]", " ", visible)


def _as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _no_times() -> InputError:
    return InputError(
        f"none of its first {_HEAD_ROWS} rows has a date and time, such as 2027-03-01 14:30, "
        "beside a temperature"
    )
