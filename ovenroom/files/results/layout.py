"""Finds a table's header, and what the header and the --column options call each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.results.columns import Layout, assign_columns, title_of
from ovenroom.files.results.quantities import Quantity
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Row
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
_PLACE = r"([A-Za-z]|[1-9][0-9]?)"


@dataclass(frozen=True)
class Wanted:
    """What a command reads. A header must name all the roles of one entry of `keys`."""

    keys: tuple[tuple[str, ...], ...]
    optional: tuple[str, ...] = ()
    needs_value: bool = True
    quantities: tuple[Quantity, ...] = ()

    @property
    def key_roles(self) -> set[str]:
        return {role for roles in self.keys for role in roles}

    @property
    def roles(self) -> set[str]:
        return {"value", *self.optional, *self.key_roles}


@dataclass(frozen=True)
class Naming:
    """One --column option, such as days=Age, celsius=B or value=3-7."""

    role: str
    column: str
    unit: Unit | None

    @classmethod
    def parse(cls, text: str) -> "Naming":
        name, _, column = text.partition("=")
        name = name.strip().lower()
        column = column.strip()
        known = [*_ROLES, *_UNIT_ROLES]
        if name not in known or not column:
            raise InputError(f"--column {quoted(text)}: write ROLE=COLUMN; {suggest(name, known)}")
        if role := _UNIT_ROLES.get(name):
            return cls(role, column, headers.UNITS[role][name])
        return cls(name, column, None)

    def find(self, titles: Sequence[str]) -> list[int]:
        """The columns that it names: by title, or else by letter or number."""
        wanted = self.column.casefold()
        if titled := [index for index, title in enumerate(titles) if title.casefold() == wanted]:
            return titled
        found = re.fullmatch(rf"{_PLACE}(?:[-:]{_PLACE})?", self.column)
        if not found:
            return []
        first = _index_of(found[1])
        last = _index_of(found[2] or found[1])
        return list(range(first, last + 1))


def find_layout(rows: list[Row], wanted: Wanted, namings: Sequence[Naming]) -> Layout | None:
    """Finds the table in a grid's rows.

    None if no header is found. Raises InputError if one is, but leaves a doubt.
    """
    for place, row in enumerate(rows[:HEADER_WITHIN]):
        below = rows[place + 1] if place + 1 < len(rows) else None
        header = [row, below] if below and _is_second_line(below, row) else [row]
        if _is_header(header, below, wanted, namings):
            return _layout(rows, place + len(header), header, wanted, namings)
        if _is_data(row, wanted, namings):
            return _layout(rows, place, [], wanted, namings)
    return None


def _layout(
    rows: list[Row], start: int, header: list[Row], wanted: Wanted, namings: Sequence[Naming]
) -> Layout:
    data = rows[start:]
    if not data:
        raise InputError("there are no values below the header")
    layout = Layout(start, header)
    titles = _titles(header)
    meanings = _meanings(titles, namings)
    by_option = any(naming.role == "value" for naming in namings)
    assign_columns(layout, titles, meanings, data, wanted.roles, values_by_option=by_option)
    if wanted.needs_value and not layout.values:
        raise InputError(
            "no column holds the measured values; name it with --column value=COLUMN. "
            "Times to end-point need --method fixed-temperature"
        )
    if not header and not namings and len(layout.values) > 1 and len(data) > 1:
        raise InputError(
            f"row {data[0].number}: several columns, and no header to say which holds the values; "
            "use --column value=COLUMN, or --decimal comma if this is one column"
        )
    return layout


def _index_of(place: str) -> int:
    """The index of column "3" or column "C"."""
    return int(place) - 1 if place.isdigit() else ord(place.upper()) - ord("A")


def _meanings(titles: Sequence[str], namings: Sequence[Naming]) -> dict[int, Meaning]:
    """What each column holds: what the options say, then what the titles say of other roles."""
    taken = {naming.role for naming in namings}
    meanings = {}
    for index, title in enumerate(titles):
        meaning = headers.meaning(title[:200])
        meanings[index] = Meaning("aside") if meaning.role in taken else meaning
    for naming in namings:
        role = "aside" if naming.role == "ignore" else naming.role
        for index in naming.find(titles):
            unit = naming.unit
            if role in headers.UNITS and not unit and index < len(titles):
                unit = headers.quantity(role, titles[index]).unit
            meanings[index] = Meaning(role, unit)
    return meanings


def _has_keys(meanings: dict[int, Meaning], wanted: Wanted) -> bool:
    found = {meaning.role for meaning in meanings.values()}
    return any(found.issuperset(keys) for keys in wanted.keys)


def _is_header(
    header: list[Row], below: Row | None, wanted: Wanted, namings: Sequence[Naming]
) -> bool:
    """Whether one or two rows are the header. `below` follows the first of them."""
    first = header[0]
    if not all(naming.find(_titles([first])) for naming in namings):
        return False
    meanings = _meanings(_titles(header), namings)
    if not _has_keys(meanings, wanted):
        return False
    keys = [first.cell(index) for index, one in meanings.items() if one.role in wanted.key_roles]
    if keys:
        return all(cell and not is_number(cell) for cell in keys)
    # Values alone: the header is the last row before the numbers.
    return below is not None and _has_numbers(below) and not _has_numbers(first)


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _is_data(row: Row, wanted: Wanted, namings: Sequence[Naming]) -> bool:
    """Whether a table with no header starts here; the options must then name its columns."""
    meanings = _meanings([], namings)
    if not _has_keys(meanings, wanted) or not all(naming.find([]) for naming in namings):
        return False
    quantities = [index for index, meaning in meanings.items() if meaning.role in headers.UNITS]
    must_be_numbers = quantities or list(meanings) or range(len(row.cells))
    return all(is_number(row.cell(index)) for index in must_be_numbers)


def _is_second_line(row: Row, first_line: Row) -> bool:
    """Whether a row goes on with a header: units, or specimens' numbers under one title."""
    numbers = [title_of(cell) for cell in row.cells if is_number(cell)]
    counts_from_one = numbers == [str(n + 1) for n in range(len(numbers))]
    if len(numbers) > 1 and counts_from_one:
        return not is_number(row.cells[0])
    if numbers or len(first_line.cells) < 2:
        return False
    if row.cells[0] == "-":
        return True
    return any(headers.unit_named(str(cell), role) for cell in row.cells for role in headers.UNITS)


def _titles(header: list[Row]) -> list[str]:
    """One title for each column, from a header of no, one or two lines."""
    lines = [[title_of(cell) for cell in row.cells] for row in header]
    if len(lines) < 2:
        return lines[0] if lines else []
    titles = []
    spanning = ""  # A title stands for the empty cells to its right.
    for upper, lower in zip_longest(*lines, fillvalue=""):
        spanning = upper or spanning
        if lower.isdigit():
            titles.append(f"{spanning} {lower}".strip())
        elif lower in ("", "-"):
            titles.append(upper)
        else:
            titles.append(f"{upper} ({lower.strip('()[]')})".strip())
    return titles
