"""Turns the rows of a results table into records, and notes what it passes over."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.files.results.broken import is_broken
from ovenroom.files.results.cell_numbers import NUMERIC_ROLES, NumberReader
from ovenroom.files.results.columns import Column, Layout, title_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Grid, Row
from ovenroom.files.sheets.numbers import is_number
from ovenroom.files.sheets.splitter import DELIMITERS

# What messages call a role, where that is not its own name.
ROLE_NOUNS = {"hours": "time", "celsius": "temperature"}

_WRITTEN_ONCE = ("hours", "celsius", "group", "material", "specimen")
_NO_VALUE = {"-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none"}
_NO_TEMPERATURE = {*_NO_VALUE, "rt"}  # Unaged specimens are at room temperature.


@dataclass
class Record:
    """One row: numbers in hours and °C, and labels, by role. What is absent has no entry."""

    row: int
    numbers: dict[str, float] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    values: list[float] = field(default_factory=list)
    broken: bool = False  # Whether a value of 0 was written as "broken".

    def entry(self, role: str) -> float | str | None:
        return self.numbers.get(role, self.labels.get(role))


class RecordReader:
    """Reads one table. Call `records`, and then `notes` for how it went."""

    def __init__(self, grid: Grid, layout: Layout, decimal: str | None) -> None:
        self._grid = grid
        self._layout = layout
        self._skipped: dict[str, list[int]] = defaultdict(list)  # Rows' numbers, by reason.
        self._filled_roles: list[str] = []
        self._broken: list[int] = []
        self._pass_over_preamble()
        self._rows = self._data_rows()
        self._numbers = NumberReader(self._rows, layout, grid.delimiter, decimal)

    def records(self) -> list[Record]:
        records = [self._record(row) for row in self._rows]
        headings = {record.row for record in records if _is_heading(record)}
        for role in _WRITTEN_ONCE:
            if role in self._layout.roles:
                self._fill_down(records, role, headings)
        kept = []
        for record in records:
            if record.values or (not self._layout.values and record.row not in headings):
                kept.append(record)
            else:
                self._skipped["with no value"].append(record.row)
        if not kept:
            raise InputError("there are no values below the header")
        self._refuse_split_decimals(kept)
        return [one for record in kept for one in self._each_time(record)]

    def notes(self) -> list[str]:
        notes = [f"Read {self._form()}: {'; '.join(_sources(self._layout))}."]
        if self._layout.unused:
            notes.append(f"Not used: {listing(self._layout.unused)}.")
        for role in self._filled_roles:
            notes.append(f"An empty {ROLE_NOUNS.get(role, role)} cell repeats the one above it.")
        if self._broken:
            count = counted(len(self._broken), "row")
            notes.append(f'"Broken" was read as 0 in {count}: {listing(self._broken, 20)}.')
        for why, rows in self._skipped.items():
            notes.append(f"Passed over {counted(len(rows), 'row')} {why}: {listing(rows, 20)}.")
        return notes

    def _form(self) -> str:
        grid = self._grid
        form = f"sheet {quoted(grid.sheet)}" if grid.sheet else "text"
        if grid.delimiter:
            form += f" split at {DELIMITERS.get(grid.delimiter, grid.delimiter)}"
        if self._numbers.has_decimal_commas:
            form += ", with decimal commas"
        return form

    def _pass_over_preamble(self) -> None:
        layout = self._layout
        width = len(layout.roles)
        if layout.values:
            width += 1
        for row in self._grid.rows[: layout.start - len(layout.header)]:
            if len(row.cells) >= max(2, width) and all(map(is_number, row.cells)):
                raise InputError(f"row {row.number} holds data, but stands above the header")
            self._skipped["above the header"].append(row.number)

    def _data_rows(self) -> list[Row]:
        body = self._grid.rows[self._layout.start :]
        filled = [row for row in body if any(is_number(c) or is_broken(c) for c in row.cells)]
        end = max((row.number for row in filled), default=0)
        data = []
        for row in body:
            first = str(row.cells[0])
            if any(row.cells == line.cells for line in self._layout.header):
                self._skipped["repeating the header"].append(row.number)
            elif first.startswith("#") and not is_number(first[1:]):
                self._skipped["marked as a comment"].append(row.number)
            elif row.number > end and len(row.cells) == 1 and not first[0].isdigit():
                self._skipped["of text below the table"].append(row.number)
            else:
                data.append(row)
        return data

    def _record(self, row: Row) -> Record:
        record = Record(row.number)
        for role, column in self._layout.roles.items():
            cell = row.cell(column.index)
            if cell == "" or (role == "celsius" and str(cell).lower() in _NO_TEMPERATURE):
                continue
            if role in NUMERIC_ROLES:
                record.numbers[role] = self._numbers.read(row, column, role)
            else:
                record.labels[role] = title_of(cell).removeprefix("'")
        for column in self._layout.values:
            cell = row.cell(column.index)
            if str(cell).lower() in _NO_VALUE:
                self._skipped["in part, where a value is marked as missing"].append(row.number)
            elif is_broken(cell):
                record.values.append(0.0)
                record.broken = True
            elif cell != "":
                record.values.append(self._numbers.read(row, column, "value"))
        if record.broken:
            self._broken.append(row.number)
        return record

    def _each_time(self, record: Record) -> list[Record]:
        """One record for each time, since times to end-point side by side are a specimen each."""
        if not self._layout.more_times:
            return [record]
        row = next(row for row in self._rows if row.number == record.row)
        records = []
        for column in [self._layout.roles["hours"], *self._layout.more_times]:
            if row.cell(column.index) != "":
                hours = self._numbers.read(row, column, "hours")
                records.append(replace(record, numbers=record.numbers | {"hours": hours}))
        return records

    def _fill_down(self, records: list[Record], role: str, headings: set[int]) -> None:
        """Repeats a role's cell in the empty ones below, if it is written once for each block.

        In a column that does not have this habit, an empty cell is a slip.
        """

        def takes_part(record: Record) -> bool:
            is_unaged = role != "hours" and record.numbers.get("hours") == 0
            heads_another_role = record.row in headings and record.entry(role) is None
            return not is_unaged and not heads_another_role

        column = [record for record in records if takes_part(record)]
        if not _is_written_once([record.entry(role) for record in column]):
            return
        self._filled_roles.append(role)
        for above, record in pairwise(column):
            if record.entry(role) is not None:
                continue
            if role in above.numbers:
                record.numbers[role] = above.numbers[role]
            elif role in above.labels:
                record.labels[role] = above.labels[role]

    def _refuse_split_decimals(self, records: list[Record]) -> None:
        """Refuses what may be decimal commas: between commas, 18,5 looks like two values."""
        layout = self._layout
        if not layout.header or all(column.title for column in layout.values):
            return
        wide = [record for record in records if len(record.values) > 1]
        groups = {frozenset([*r.numbers.items(), *r.labels.items()]) for r in records}
        # Values that really stand side by side do so in most rows, and a group has one row.
        is_side_by_side = len(groups) == len(records) and 2 * len(wide) >= len(records)
        if wide and not is_side_by_side:
            raise InputError(
                f"row {wide[0].row} has more cells than the header. If that is a decimal comma, "
                "save the file with semicolons; if the values stand side by side, give each "
                "column a header"
            )


def _is_heading(record: Record) -> bool:
    """Whether a row holds just one time, temperature or label, for the rows below it."""
    return len(record.numbers) + len(record.labels) == 1 and not record.values


def _is_written_once(entries: list[float | str | None]) -> bool:
    """Whether no entry repeats the one above, and at least half have an empty cell below."""
    given = sum(entry is not None for entry in entries)
    pairs = [(entry, below) for entry, below in pairwise(entries) if entry is not None]
    blocks = sum(below is None for _, below in pairs)
    has_repeats = any(entry == below for entry, below in pairs)
    return blocks > 0 and 2 * blocks >= given and not has_repeats


def _sources(layout: Layout) -> list[str]:
    """Says which column each quantity was read from."""
    parts = []
    for role, column in layout.roles.items():
        noun = ROLE_NOUNS.get(role, role.replace("_", " "))
        parts.append(f"{noun} from {column}{_unit_remark(role, column)}")
    if layout.more_times:
        parts.append(f"more times from {listing(layout.more_times, 5)}")
    if layout.values:
        parts.append(f"values from {listing(layout.values, 5)}")
    return parts


def _unit_remark(role: str, column: Column) -> str:
    if role not in headers.UNITS:
        return ""
    if column.unit:
        return f" (in {column.unit.name})"
    return " (taken as °C)" if role == "celsius" else " (taken as hours)"
