"""Finds a table's header, and decides which column holds what. It never picks between two."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Row, column_letter
from ovenroom.files.sheets.headers import Meaning, Unit
from ovenroom.files.sheets.numbers import is_number

HEADER_WITHIN = 100
_UNIT_ROLES = {
    "days": "hours",
    "weeks": "hours",
    "minutes": "hours",
    "fahrenheit": "celsius",
    "kelvin": "celsius",
}
_ROLES = (*headers.UNITS, "value", "specimen", "group", "material", "failed", "cycles", "ignore")


@dataclass(frozen=True)
class Wanted:
    """What a command reads. A header must name all the roles of one entry of `keys`."""

    keys: tuple[tuple[str, ...], ...]
    optional: tuple[str, ...] = ()
    needs_value: bool = True

    @property
    def roles(self) -> set[str]:
        return {"value", *self.optional, *(role for roles in self.keys for role in roles)}


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    unit: Unit | None = None

    def __str__(self) -> str:
        return f"column {column_letter(self.index)}" + (f" {quoted(self.title)}" * bool(self.title))


@dataclass
class Layout:
    """`start` is the place in the grid of the first row of data."""

    start: int
    header: list[Row]
    roles: dict[str, Column] = field(default_factory=dict)
    values: list[Column] = field(default_factory=list)
    more_times: list[Column] = field(default_factory=list)
    unused: list[Column] = field(default_factory=list)


@dataclass(frozen=True)
class Naming:
    """One --column option, such as days=Age, celsius=B or value=3-7."""

    role: str
    column: str
    unit: Unit | None

    @classmethod
    def parse(cls, text: str) -> "Naming":
        name, _, column = (part.strip() for part in text.partition("="))
        name, known = name.lower(), [*_ROLES, *_UNIT_ROLES]
        if name not in known or not column:
            raise InputError(f"--column {quoted(text)}: write ROLE=COLUMN; {suggest(name, known)}")
        role = _UNIT_ROLES.get(name, name)
        return cls(role, column, headers.UNITS[role][name] if name in _UNIT_ROLES else None)

    def find(self, titles: Sequence[str]) -> list[int]:
        if named := [i for i, t in enumerate(titles) if t.casefold() == self.column.casefold()]:
            return named
        place = r"([A-Za-z]|[1-9][0-9]?)"
        if not (found := re.fullmatch(rf"{place}(?:[-:]{place})?", self.column)):
            return []
        first, last = (
            int(p) - 1 if p.isdigit() else ord(p.upper()) - 65
            for p in (found[1], found[2] or found[1])
        )
        return list(range(first, last + 1))


def title_of(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else cell


def find_layout(rows: list[Row], wanted: Wanted, namings: Sequence[Naming]) -> Layout | None:
    """None if no header is found. Raises InputError if one is, but leaves a doubt."""
    for place, row in enumerate(rows[:HEADER_WITHIN]):
        titles = [title_of(cell) for cell in row.cells]
        if _is_header(row, titles, rows[place + 1 : place + 3], wanted, namings):
            header = [row]
            if rows[place + 1 :] and _continues(titles, rows[place + 1]):
                header.append(rows[place + 1])
                titles = _joined(titles, header[1])
            return _assign(Layout(place + len(header), header), titles, rows, wanted, namings)
        if _is_data(row, wanted, namings):
            return _assign(Layout(place, []), [], rows, wanted, namings)
    return None


def _meanings(titles: Sequence[str], namings: Sequence[Naming]) -> dict[int, Meaning]:
    """What the options say, then what the headers say of the roles that remain."""
    taken = {naming.role for naming in namings}
    meanings = {i: headers.meaning(title[:200]) for i, title in enumerate(titles)}
    meanings = {i: Meaning("aside") if m.role in taken else m for i, m in meanings.items()}
    for naming in namings:
        for i in naming.find(titles):
            unit = naming.unit
            if naming.role in headers.UNITS and not unit and i < len(titles):
                unit = headers.quantity(naming.role, titles[i]).unit
            meanings[i] = Meaning("aside" if naming.role == "ignore" else naming.role, unit)
    return meanings


def _has_keys(meanings: dict[int, Meaning], wanted: Wanted) -> bool:
    found = {meaning.role for meaning in meanings.values()}
    return any(found.issuperset(keys) for keys in wanted.keys)


def _is_header(
    row: Row, titles: list[str], below: list[Row], wanted: Wanted, namings: Sequence[Naming]
) -> bool:
    if not all(naming.find(titles) for naming in namings):
        return False
    named = _meanings(titles, namings)
    if below and _continues(titles, below[0]):
        named = _meanings(_joined(titles, below[0]), namings)
    keys = [i for i, m in named.items() if any(m.role in roles for roles in wanted.keys)]
    if not keys:  # Values alone: the header is the last row before the numbers.
        numbers_next = bool(below) and any(map(is_number, below[0].cells))
        return _has_keys(named, wanted) and numbers_next and not any(map(is_number, row.cells))
    return _has_keys(named, wanted) and all(
        row.cell(i) and not is_number(row.cell(i)) for i in keys
    )


def _is_data(row: Row, wanted: Wanted, namings: Sequence[Naming]) -> bool:
    """Whether a table with no header starts here; the options must then name its columns."""
    named = _meanings([], namings)
    numeric = [i for i, meaning in named.items() if meaning.role in headers.UNITS]
    if not _has_keys(named, wanted) or not all(naming.find([]) for naming in namings):
        return False
    return all(is_number(row.cell(i)) for i in numeric or named or range(len(row.cells)))


def _continues(titles: list[str], row: Row) -> bool:
    """Whether a row is the header's second line: units, or specimens' numbers under one title."""
    numbers = [title_of(cell) for cell in row.cells if is_number(cell)]
    if len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]:
        return not is_number(row.cells[0])
    units = any(headers.unit_named(str(cell), role) for cell in row.cells for role in headers.UNITS)
    return not numbers and (units or row.cells[0] == "-") and len(titles) > 1


def _joined(titles: list[str], second: Row) -> list[str]:
    joined, above = [], ""
    for i in range(max(len(titles), len(second.cells))):
        own, below = titles[i] if i < len(titles) else "", title_of(second.cell(i))
        above = own or above
        below = "" if below == "-" else below
        if below.isdigit():
            joined.append(f"{above} {below}".strip())
        else:
            joined.append(f"{own} ({below.strip('()[]')})".strip() if below else own)
    return joined


def _assign(
    layout: Layout, titles: list[str], rows: list[Row], wanted: Wanted, namings: Sequence[Naming]
) -> Layout:
    if not (data := rows[layout.start :]):
        raise InputError("there are no values below the header")
    meanings = _meanings(titles, namings)
    named: list[Column] = []
    unknown: list[Column] = []
    untitled: list[Column] = []
    for i in range(max([len(titles), *(len(row.cells) for row in data)])):
        meaning = meanings.get(i, Meaning(None))
        column = Column(i, titles[i] if i < len(titles) else "", meaning.unit)
        cells = {cell for row in data if (cell := row.cell(i)) != "" and cell != column.title}
        numeric = any(map(is_number, cells))
        if meaning.role == "unit" or (column.title.lower() == "property" and not numeric):
            _require_one(column, cells)
            layout.unused.append(column)
        elif meaning.role == "value":
            named.append(column)
        elif meaning.role in wanted.roles:
            _claim(layout, meaning, column)
        elif meaning.role is None and numeric:
            (unknown if column.title else untitled).append(column)
        elif cells:
            layout.unused.append(column)
    by_option = any(naming.role == "value" for naming in namings)
    layout.values = named if by_option else _values(named, unknown, untitled, data, layout)
    layout.unused += [c for c in unknown + untitled if c not in layout.values]
    if layout.more_times and (layout.values or len(layout.roles) > 2):
        raise _two_meanings(layout.roles["hours"], layout.more_times[0], "hours")
    if wanted.needs_value and not layout.values:
        raise InputError(
            "no column holds the measured values; name it with --column value=COLUMN. "
            "Times to end-point need --method fixed-temperature"
        )
    if not layout.header and not namings and len(layout.values) > 1 and len(data) > 1:
        raise InputError(
            f"row {data[0].number}: several columns, and no header to say which holds the values; "
            "use --column value=COLUMN, or --decimal comma if this is one column"
        )
    return layout


def _claim(layout: Layout, meaning: Meaning, column: Column) -> None:
    role = str(meaning.role)
    if meaning.odd_unit:
        choices = "fahrenheit or kelvin" if role == "celsius" else "days, weeks or minutes"
        raise InputError(
            f"{column}: the unit {quoted(meaning.odd_unit)} cannot be used; convert it, or say "
            f"what it is with --column {role}={column_letter(column.index)} (or {choices})"
        )
    first = layout.roles.setdefault(role, column)
    if (
        first is not column
        and role == "hours"
        and headers.stem(first.title) == headers.stem(column.title)
    ):
        layout.more_times.append(column)
    elif first is not column:
        raise _two_meanings(first, column, role)


def _two_meanings(first: Column, second: Column, role: str) -> InputError:
    return InputError(
        f"{first} and {second} could both be the {role}; choose with --column {role}=COLUMN"
    )


def _require_one(column: Column, cells: set[Cell]) -> None:
    if len(cells) > 1:
        raise InputError(
            f"{column} mixes {listing(sorted(map(quoted, cells)))}; keep one in a file"
        )


def _values(
    named: list[Column],
    unknown: list[Column],
    untitled: list[Column],
    data: list[Row],
    layout: Layout,
) -> list[Column]:
    """The one column, or the one numbered series, that can be the property."""
    values = named or unknown
    if len({headers.stem(column.title) for column in values}) > 1:
        raise InputError(
            f"{listing(values)} could each be the measured value; choose with --column value=COLUMN"
        )
    if not named and values and {row.cell(values[0].index) for row in data} <= {"0", "1", 0.0, 1.0}:
        raise InputError(
            f"{values[0]} holds only 0 and 1; say what it is with --column failed=COLUMN, "
            "--column value=COLUMN or --column ignore=COLUMN"
        )
    # Columns with no header after the last one that has one go on with the values.
    after = max((c.index for c in [*values, *layout.roles.values()]), default=-1)
    more = [column for column in untitled if column.index > after]
    if more and layout.header and (not values or values[-1].index < after or layout.unused):
        row = next(row for row in data if row.cell(more[0].index) != "")
        raise InputError(
            f"row {row.number}: {quoted(title_of(row.cell(more[0].index)))} stands in {more[0]}, "
            "which has no header; give it one, or name the values with --column value=FIRST-LAST"
        )
    return values + more
