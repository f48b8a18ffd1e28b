"""Decides which column of a results table holds what. It never picks between two."""

from collections.abc import Collection
from dataclasses import dataclass, field

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.results.broken import is_broken
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Row, column_letter
from ovenroom.files.sheets.headers import Meaning, Unit
from ovenroom.files.sheets.numbers import is_number


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    unit: Unit | None = None

    def __str__(self) -> str:
        place = f"column {column_letter(self.index)}"
        return f"{place} {quoted(self.title)}" if self.title else place


@dataclass
class Layout:
    """Where a table's data begin, and what its columns are for."""

    start: int  # the place in the grid of the first row of data
    header: list[Row]
    roles: dict[str, Column] = field(default_factory=dict)
    values: list[Column] = field(default_factory=list)
    more_times: list[Column] = field(default_factory=list)  # beside the one in `roles`
    unused: list[Column] = field(default_factory=list)


@dataclass
class _Candidates:
    """The columns that might hold the measured values, likeliest first."""

    named: list[Column] = field(default_factory=list)  # as values, by a title or an option
    unknown: list[Column] = field(default_factory=list)  # numbers under some other title
    untitled: list[Column] = field(default_factory=list)  # numbers under no title
    broken: list[Column] = field(default_factory=list)  # nothing but the word "broken"


def title_of(cell: Cell) -> str:
    """A cell as text."""
    return f"{cell:.12g}" if isinstance(cell, float) else cell


def assign_columns(
    layout: Layout,
    titles: list[str],
    meanings: dict[int, Meaning],
    data: list[Row],
    wanted_roles: Collection[str],
    *,
    values_by_option: bool,
) -> None:
    """Fills in the layout's columns, or raises InputError if that leaves a doubt."""
    candidates = _Candidates()
    width = max([len(titles), *(len(row.cells) for row in data)])
    for index in range(width):
        meaning = meanings.get(index, Meaning(None))
        title = titles[index] if index < len(titles) else ""
        column = Column(index, title, meaning.unit)
        cells = {row.cell(index) for row in data} - {"", title}
        has_numbers = any(map(is_number, cells))
        if meaning.role == "unit" or (title.lower() == "property" and not has_numbers):
            _require_one(column, cells)
            layout.unused.append(column)
        elif meaning.role == "value":
            candidates.named.append(column)
        elif meaning.role in wanted_roles:
            _claim(layout, meaning, column)
        elif meaning.role is None and has_numbers and title:
            candidates.unknown.append(column)
        elif meaning.role is None and has_numbers:
            candidates.untitled.append(column)
        elif meaning.role is None and cells and all(map(is_broken, cells)):
            (candidates.broken if title else candidates.untitled).append(column)
        elif cells:
            layout.unused.append(column)
    layout.values = candidates.named if values_by_option else _values(candidates, data, layout)
    others = candidates.unknown + candidates.untitled + candidates.broken
    layout.unused += [column for column in others if column not in layout.values]
    # Times may stand side by side only in a table of nothing but temperatures and times.
    if layout.more_times and (layout.values or len(layout.roles) > 2):
        raise _two_meanings(layout.roles["hours"], layout.more_times[0], "hours")


def _claim(layout: Layout, meaning: Meaning, column: Column) -> None:
    """Gives a role to a column. Only a numbered series of times may share one."""
    role = str(meaning.role)
    if meaning.odd_unit:
        choices = "fahrenheit or kelvin" if role == "celsius" else "days, weeks or minutes"
        raise InputError(
            f"{column}: the unit {quoted(meaning.odd_unit)} cannot be used; convert it, or say "
            f"what it is with --column {role}={column_letter(column.index)} (or {choices})"
        )
    first = layout.roles.get(role)
    if first is None:
        layout.roles[role] = column
    elif role == "hours" and headers.stem(first.title) == headers.stem(column.title):
        layout.more_times.append(column)
    else:
        raise _two_meanings(first, column, role)


def _two_meanings(first: Column, second: Column, role: str) -> InputError:
    return InputError(
        f"{first} and {second} could both be the {role}; choose with --column {role}=COLUMN"
    )


def _require_one(column: Column, cells: set[Cell]) -> None:
    if len(cells) > 1:
        mixed = listing(sorted(map(quoted, cells)))
        raise InputError(f"{column} mixes {mixed}; keep one in a file")


def _values(candidates: _Candidates, data: list[Row], layout: Layout) -> list[Column]:
    """The one column, or the one numbered series, that can be the property."""
    values = candidates.named or candidates.unknown
    # Such a column is a remark, unless it is one of the series or there is no other.
    stems = {headers.stem(column.title) for column in values}
    values = values + [c for c in candidates.broken if not stems or headers.stem(c.title) in stems]
    if len({headers.stem(column.title) for column in values}) > 1:
        raise InputError(
            f"{listing(values)} could each be the measured value; choose with --column value=COLUMN"
        )
    if values and not candidates.named and _is_yes_or_no(values[0], data):
        raise InputError(
            f"{values[0]} holds only 0 and 1; say what it is with --column failed=COLUMN, "
            "--column value=COLUMN or --column ignore=COLUMN"
        )
    # Columns with no header after the last one that has one go on with the values.
    last_used = max((column.index for column in [*values, *layout.roles.values()]), default=-1)
    more = [column for column in candidates.untitled if column.index > last_used]
    values_come_last = bool(values) and values[-1].index >= last_used and not layout.unused
    if more and layout.header and not values_come_last:
        raise _stray_cell(more[0], data)
    return values + more


def _is_yes_or_no(column: Column, data: list[Row]) -> bool:
    return all(row.cell(column.index) in ("0", "1", 0.0, 1.0) for row in data)


def _stray_cell(column: Column, data: list[Row]) -> InputError:
    row = next(row for row in data if row.cell(column.index) != "")
    return InputError(
        f"row {row.number}: {quoted(title_of(row.cell(column.index)))} stands in {column}, "
        "which has no header; give it one, or name the values with --column value=FIRST-LAST"
    )
