"""The one reader for tables of results. No row is dropped without a note or an error."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.disk import read_bytes
from ovenroom.files.results.columns import Layout, title_of
from ovenroom.files.results.layout import Naming, Wanted, find_layout
from ovenroom.files.results.records import ROLE_NOUNS, Record, RecordReader
from ovenroom.files.sheets.grid import MOST_BYTES, Grid, grids
from ovenroom.files.sheets.numbers import is_number

__all__ = ["ReadOptions", "Record", "Table", "parse_table", "read_table"]


@dataclass(frozen=True)
class ReadOptions:
    """What a command's options say about the file."""

    columns: Sequence[str] = ()
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Table:
    """A table that has been read."""

    path: Path
    roles: frozenset[str]  # those that have a column
    records: list[Record]
    notes: list[str]  # how the file was read
    label: str = ""  # the title of the values, if they are in one column
    preamble: list[str] = field(default_factory=list)  # the lines above the header

    def error(self, record: Record, text: str) -> InputError:
        return InputError(f"{self.path}: row {record.row}: {text}")

    def number(self, record: Record, role: str) -> float:
        """A number that the record must have."""
        if role not in record.numbers:
            raise self.error(record, f"the {ROLE_NOUNS.get(role, role)} is missing")
        return record.numbers[role]


class _Found(NamedTuple):
    grid: Grid
    layout: Layout


def read_table(path: Path, wanted: Wanted, options: ReadOptions) -> Table:
    return parse_table(read_bytes(path, MOST_BYTES), path, wanted, options)


def parse_table(data: bytes, path: Path, wanted: Wanted, options: ReadOptions) -> Table:
    """Reads a table from a file's content. `path` only names it in messages."""
    namings = [Naming.parse(text) for text in options.columns]
    views = list(grids(data, path, options.sheet, options.encoding))
    if not wanted.key_roles:
        views = [grid for grid in views if not _is_one_column(grid, options.decimal)]
    try:
        grid, layout = _choose(views, wanted, namings)
        reader = RecordReader(grid, layout, options.decimal)
        records = reader.records()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    roles = set(layout.roles)
    if layout.values:
        roles.add("value")
    label = layout.values[0].title if len(layout.values) == 1 else ""
    return Table(path, frozenset(roles), records, reader.notes(), label)


def _choose(views: list[Grid], wanted: Wanted, namings: list[Naming]) -> _Found:
    """The first delimiter that gives a table, or the only sheet that holds one."""
    found = []
    # A delimiter that splits nothing is tried last: it suits only a single column.
    for grid in sorted(views, key=_is_unsplit):
        if layout := find_layout(grid.rows, wanted, namings):
            found.append(_Found(grid, layout))
            if grid.sheet is None:
                break
    if len(found) > 1:
        sheets = listing(quoted(one.grid.sheet) for one in found)
        raise InputError(f"the sheets {sheets} each hold a table; choose with --sheet")
    if not found:
        raise _no_table(views, wanted, namings)
    if damage := found[0].grid.damage:
        raise InputError(damage)
    return found[0]


def _is_unsplit(grid: Grid) -> bool:
    return all(len(row.cells) < 2 for row in grid.rows)


def _no_table(views: list[Grid], wanted: Wanted, namings: list[Naming]) -> InputError:
    if views and views[0].damage:
        return InputError(views[0].damage)
    first_rows = [grid.rows[0] for grid in views if grid.rows]
    if not first_rows:
        return InputError("the file is empty")
    first = max(first_rows, key=lambda row: len(row.cells))
    needed = " and ".join(wanted.keys[0]) or "value"
    for naming in namings:
        if not naming.find([]):  # It is a title, not a letter or a number.
            needed += f", and {quoted(naming.column)}"
    return InputError(
        f"no header row names the {needed}; row {first.number} reads "
        f"{quoted(' | '.join(map(title_of, first.cells)))}. Add a header such as "
        "hours,celsius,value, or name the columns: --column hours=A --column celsius=B "
        "--column value=C"
    )


def _is_one_column(grid: Grid, decimal: str | None) -> bool:
    """Whether the commas at which this grid was split are a single column's decimal marks."""
    if grid.delimiter != "," or _is_unsplit(grid):
        return False
    split = [row.cells for row in grid.rows if len(row.cells) > 1]
    if not all(len(c) == 2 and is_number(c[0]) and str(c[1]).isdigit() for c in split):
        return False
    first = grid.rows[0].cells
    has_one_title = len(first) == 1 and not is_number(first[0])
    return decimal == "," or has_one_title
