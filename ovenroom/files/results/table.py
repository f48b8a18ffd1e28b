"""The one reader for tables of results. No row is dropped without a note or an error."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.files.disk import read_bytes
from ovenroom.files.results.layout import Column, Layout, Naming, Wanted, find_layout, title_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import MOST_BYTES, Grid, Row, grids
from ovenroom.files.sheets.numbers import is_number, proven_marks, written
from ovenroom.files.sheets.splitter import DELIMITERS

_NUMERIC = (*headers.UNITS, "cycles")
_WRITTEN_ONCE = ("hours", "celsius", "group", "material", "specimen")
_NO_VALUE = {"-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none"}


@dataclass(frozen=True)
class ReadOptions:
    columns: Sequence[str] = ()
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None


@dataclass
class Record:
    """One row: numbers in hours and °C, and labels, by role. What is absent has no entry."""

    row: int
    numbers: dict[str, float] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    values: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class Table:
    """`notes` says how the file was read."""

    path: Path
    roles: frozenset[str]
    records: list[Record]
    notes: list[str]
    label: str = ""

    def error(self, record: Record, text: str) -> InputError:
        return InputError(f"{self.path}: row {record.row}: {text}")

    def number(self, record: Record, role: str) -> float:
        if role not in record.numbers:
            name = {"hours": "time", "celsius": "temperature"}.get(role, role)
            raise self.error(record, f"the {name} is missing")
        return record.numbers[role]


def read_table(path: Path, wanted: Wanted, options: ReadOptions) -> Table:
    return parse_table(read_bytes(path, MOST_BYTES), path, wanted, options)


def parse_table(data: bytes, path: Path, wanted: Wanted, options: ReadOptions) -> Table:
    namings = [Naming.parse(text) for text in options.columns]
    views = list(grids(data, path, options.sheet, options.encoding))
    if not any(wanted.keys):
        views = [grid for grid in views if not _is_one_column(grid, options.decimal)]
    try:
        grid, layout = _choose(views, wanted, namings)
        reader = _Reader(grid, layout, options.decimal)
        records = reader.records()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    roles = frozenset([*layout.roles, *["value"] * bool(layout.values)])
    label = layout.values[0].title if len(layout.values) == 1 else ""
    return Table(path, roles, records, reader.notes(), label)


def _choose(views: list[Grid], wanted: Wanted, namings: list[Naming]) -> tuple[Grid, Layout]:
    found = []
    # A delimiter that splits nothing is tried last: it suits only a single column.
    for grid in sorted(views, key=lambda g: all(len(row.cells) < 2 for row in g.rows)):
        if layout := find_layout(grid.rows, wanted, namings):
            found.append((grid, layout))
            if grid.sheet is None:
                break
    if len(found) > 1:
        sheets = listing(quoted(grid.sheet) for grid, _ in found)
        raise InputError(f"the sheets {sheets} each hold a table; choose with --sheet")
    if damage := next((g.damage for g in [*(g for g, _ in found), *views][:1] if g.damage), None):
        raise InputError(damage)
    if found:
        return found[0]
    if not (firsts := [grid.rows[0] for grid in views if grid.rows]):
        raise InputError("the file is empty")
    first = max(firsts, key=lambda row: len(row.cells))
    need = " and ".join(wanted.keys[0]) or "value"
    need += "".join(f", and {quoted(n.column)}" for n in namings if not n.find([]))
    raise InputError(
        f"no header row names the {need}; row {first.number} reads "
        f"{quoted(' | '.join(map(title_of, first.cells)))}. Add a header such as "
        "hours,celsius,value, or name the columns: --column hours=A --column celsius=B "
        "--column value=C"
    )


def _is_one_column(grid: Grid, decimal: str | None) -> bool:
    """Whether the commas at which this grid was split are a single column's decimal marks."""
    if grid.delimiter != "," or not grid.rows:
        return False
    first, wide = grid.rows[0].cells, [row.cells for row in grid.rows if len(row.cells) > 1]
    pairs = all(
        len(cells) == 2 and is_number(cells[0]) and str(cells[1]).isdigit() for cells in wide
    )
    return (
        pairs and bool(wide) and (decimal == "," or (len(first) == 1 and not is_number(first[0])))
    )


class _Reader:
    def __init__(self, grid: Grid, layout: Layout, decimal: str | None) -> None:
        self._grid, self._layout, self._decimal = grid, layout, decimal
        self._skipped: dict[str, list[int]] = defaultdict(list)
        self._filled: list[str] = []
        self._value_unit: str | None = None
        self._rows = self._data_rows()
        numeric = {role: [c] for role, c in layout.roles.items() if role in _NUMERIC}
        numeric["hours"] = numeric.get("hours", []) + layout.more_times
        self._cells = {
            role: [row.cell(column.index) for row in self._rows for column in columns]
            for role, columns in (numeric | {"value": layout.values}).items()
        }
        self._proven = {role: proven_marks(cells) for role, cells in self._cells.items()}
        self._marks = {role: self._mark(role) for role in self._cells}

    def records(self) -> list[Record]:
        records = [self._record(row) for row in self._rows]
        alone = {r.row for r in records if len(r.numbers) + len(r.labels) == 1 and not r.values}
        for role in _WRITTEN_ONCE:
            if role in self._layout.roles:
                self._fill_down(records, role, alone)
        kept = []
        for record in records:
            if record.values or (not self._layout.values and record.row not in alone):
                kept.append(record)
            else:
                self._skipped["with no value"].append(record.row)
        if not kept:
            raise InputError("there are no values below the header")
        self._refuse_split_decimals(kept)
        return [one for record in kept for one in self._each_time(record)]

    def notes(self) -> list[str]:
        grid, layout = self._grid, self._layout
        parts = []
        for role, column in layout.roles.items():
            unit = f" (in {column.unit.name})" if column.unit and role in headers.UNITS else ""
            if column.unit is None and role in headers.UNITS:
                unit = " (taken as °C)" if role == "celsius" else " (taken as hours)"
            name = {"hours": "time", "celsius": "temperature"}.get(role, role.replace("_", " "))
            parts.append(f"{name} from {column}{unit}")
        parts += [f"more times from {listing(layout.more_times, 5)}"] * bool(layout.more_times)
        parts += [f"values from {listing(layout.values, 5)}"] * bool(layout.values)
        form = f"sheet {quoted(grid.sheet)}" if grid.sheet else "text"
        form += (
            f" split at {DELIMITERS.get(grid.delimiter, grid.delimiter)}" if grid.delimiter else ""
        )
        form += ", with decimal commas" * any("," in marks for marks in self._proven.values())
        notes = [f"Read {form}: {'; '.join(parts)}."]
        notes += [f"Not used: {listing(layout.unused)}."] * bool(layout.unused)
        notes += [f"An empty {role} cell repeats the one above it." for role in self._filled]
        return notes + [
            f"Passed over {counted(len(rows), 'row')} {why}: {listing(rows, 20)}."
            for why, rows in self._skipped.items()
        ]

    def _data_rows(self) -> list[Row]:
        layout, rows = self._layout, self._grid.rows
        width = len(layout.roles) + bool(layout.values)
        for row in rows[: layout.start - len(layout.header)]:
            if len(row.cells) >= max(2, width) and all(map(is_number, row.cells)):
                raise InputError(f"row {row.number} holds data, but stands above the header")
            self._skipped["above the header"].append(row.number)
        body = rows[layout.start :]
        last = max((row.number for row in body if any(map(is_number, row.cells))), default=0)
        data = []
        for row in body:
            if any(row.cells == line.cells for line in layout.header):
                self._skipped["repeating the header"].append(row.number)
            elif str(row.cells[0]).startswith("#") and not is_number(str(row.cells[0])[1:]):
                self._skipped["marked as a comment"].append(row.number)
            elif row.number > last and len(row.cells) == 1 and not str(row.cells[0])[0].isdigit():
                self._skipped["of text below the table"].append(row.number)
            else:
                data.append(row)
        return data

    def _mark(self, role: str) -> str | None:
        """The decimal mark for a number such as 1,234 that proves none itself."""
        if self._decimal:
            return self._decimal
        if marks := self._proven[role] or set().union(*self._proven.values()):
            return next(iter(marks)) if len(marks) == 1 else None
        found = [n for cell in self._cells[role] if isinstance(cell, str) and (n := written(cell))]
        hundreds = any(n.digits.isdigit() and len(n.digits) == 3 for n in found)
        commas = any("," in n.digits for n in found)
        return "." if self._grid.delimiter == "," and not hundreds and not commas else None

    def _record(self, row: Row) -> Record:
        record = Record(row.number)
        for role, column in self._layout.roles.items():
            if (cell := row.cell(column.index)) == "":
                continue
            if role not in _NUMERIC:
                record.labels[role] = title_of(cell).removeprefix("'")
            elif role != "celsius" or str(cell).lower() not in _NO_VALUE | {"rt"}:
                record.numbers[role] = self._number(row, column, role)
        for column in self._layout.values:
            if str(cell := row.cell(column.index)).lower() in _NO_VALUE:
                self._skipped["in part, where a value is marked as missing"].append(row.number)
            elif cell != "":
                record.values.append(self._number(row, column, "value"))
        return record

    def _each_time(self, record: Record) -> list[Record]:
        """Times to end-point that stand side by side are a specimen each."""
        if not self._layout.more_times:
            return [record]
        row = next(row for row in self._rows if row.number == record.row)
        columns = [self._layout.roles["hours"], *self._layout.more_times]
        times = [self._number(row, c, "hours") for c in columns if row.cell(c.index) != ""]
        return [replace(record, numbers=record.numbers | {"hours": hours}) for hours in times]

    def _number(self, row: Row, column: Column, role: str) -> float:
        cell, unit = row.cell(column.index), column.unit
        place = f"row {row.number}, {column}: {quoted(title_of(cell))}"
        if isinstance(cell, float):
            number, suffix = cell, ""
        else:
            text, mark = written(cell), self._marks[role]
            if text and text.is_ambiguous and mark is None:
                raise InputError(
                    f"{place} is ambiguous, as its mark could be the decimal mark or part the "
                    "thousands; say which with --decimal point or --decimal comma"
                )
            if text is None or (found := text.value(mark or ".")) is None:
                raise InputError(f"{place} is not a number")
            if self._decimal and text.decimal_mark not in (None, self._decimal):
                raise InputError(f"{place} does not have the decimal mark that --decimal names")
            number, suffix = found, text.unit
        if role not in headers.UNITS:
            self._check_suffix(suffix, place)
        elif suffix and not (unit := headers.unit_named(suffix, role)):
            raise InputError(f"{place} is not a number, or has a unit that is not known")
        return unit.convert(number) if unit else number

    def _check_suffix(self, suffix: str, place: str) -> None:
        """A unit behind the values is fine if all have the same; a stray letter is a slip."""
        if self._value_unit is None:
            cells = self._cells["value"]
            units = [n.unit for cell in cells if isinstance(cell, str) and (n := written(cell))]
            usual = max(set(units), key=units.count, default="")
            self._value_unit = usual if 2 * units.count(usual) > sum(c != "" for c in cells) else ""
        if suffix != self._value_unit:
            raise InputError(f"{place} is not a number, or not in the unit of the other values")

    def _fill_down(self, records: list[Record], role: str, alone: set[int]) -> None:
        """Only where writing once for a block is the column's habit; elsewhere it is a slip."""

        def own(record: Record) -> float | str | None:
            return record.numbers.get(role, record.labels.get(role))

        aged = [r for r in records if role == "hours" or r.numbers.get("hours") != 0]
        aged = [r for r in aged if r.row not in alone or own(r) is not None]
        given = [own(record) for record in aged]
        blocks = sum(a is not None and b is None for a, b in pairwise(given))
        repeats = any(a is not None and a == b for a, b in pairwise(given))
        if repeats or not blocks or 2 * blocks < sum(cell is not None for cell in given):
            return
        self._filled.append({"hours": "time", "celsius": "temperature"}.get(role, role))
        for above, record in pairwise(aged):
            if own(record) is None and role in above.numbers:
                record.numbers[role] = above.numbers[role]
            elif own(record) is None and role in above.labels:
                record.labels[role] = above.labels[role]

    def _refuse_split_decimals(self, records: list[Record]) -> None:
        """In a comma-separated file, 18,5 looks like two values side by side."""
        layout = self._layout
        if not layout.header or all(column.title for column in layout.values):
            return
        keys = [(*r.numbers.items(), *r.labels.items()) for r in records]
        wide = [r for r in records if len(r.values) > 1]
        if wide and (len(set(map(frozenset, keys))) < len(keys) or len(wide) < len(records) / 2):
            raise InputError(
                f"row {wide[0].row} has more cells than the header. If that is a decimal comma, "
                "save the file with semicolons; if the values stand side by side, give each "
                "column a header"
            )
