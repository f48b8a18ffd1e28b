"""Reads the numbers of a results table. The whole table settles decimal marks and units."""

from functools import cached_property

from ovenroom.errors import InputError, quoted
from ovenroom.files.results.broken import is_broken
from ovenroom.files.results.columns import Column, Layout, title_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Row
from ovenroom.files.sheets.numbers import Written, proven_marks, written

NUMERIC_ROLES = (*headers.UNITS, "cycles")


class NumberReader:
    """Turns cells into numbers. `decimal` is the mark that --decimal names, if it is given."""

    def __init__(
        self, rows: list[Row], layout: Layout, delimiter: str | None, decimal: str | None
    ) -> None:
        self._delimiter = delimiter
        self._decimal = decimal
        self._cells = {
            role: [row.cell(column.index) for row in rows for column in columns]
            for role, columns in _numeric_columns(layout).items()
        }
        self._proven = {role: proven_marks(cells) for role, cells in self._cells.items()}
        self._marks = {role: self._usual_mark(role) for role in self._cells}

    @property
    def has_decimal_commas(self) -> bool:
        return any("," in marks for marks in self._proven.values())

    def read(self, row: Row, column: Column, role: str) -> float:
        """A cell's number; a time is in hours, and a temperature in °C."""
        cell = row.cell(column.index)
        place = f"row {row.number}, {column}: {quoted(title_of(cell))}"
        if isinstance(cell, float):
            number = cell
            suffix = ""
        else:
            number, suffix = self._parse(cell, role, place)
        unit = column.unit
        if role not in headers.UNITS:
            if suffix != self._value_unit and (suffix or number):  # A bare 0 needs no unit.
                raise InputError(f"{place} is not a number, or not in the unit of the other values")
        elif suffix:
            unit = headers.unit_named(suffix, role)
            if unit is None:
                raise InputError(f"{place} is not a number, or has a unit that is not known")
        return unit.convert(number) if unit else number

    def _parse(self, cell: str, role: str, place: str) -> tuple[float, str]:
        """The number in a text cell, and the unit that is written behind it."""
        text = written(cell)
        if text is None:
            raise InputError(f"{place} is not a number")
        mark = self._marks[role]
        if text.is_ambiguous and mark is None:
            raise InputError(
                f"{place} is ambiguous, as its mark could be the decimal mark or part the "
                "thousands; say which with --decimal point or --decimal comma"
            )
        number = text.value(mark or ".")
        if number is None:
            raise InputError(f"{place} is not a number")
        if self._decimal and text.decimal_mark not in (None, self._decimal):
            raise InputError(f"{place} does not have the decimal mark that --decimal names")
        return number, text.unit

    def _usual_mark(self, role: str) -> str | None:
        """The decimal mark for a number such as 1,234 that proves none itself."""
        if self._decimal:
            return self._decimal
        marks = self._proven[role] or set().union(*self._proven.values())
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
        # Between commas, a point is the decimal mark, unless 1.234 stands among such as 987.
        numbers = _written_numbers(self._cells[role])
        has_hundreds = any(n.digits.isdigit() and len(n.digits) == 3 for n in numbers)
        has_commas = any("," in n.digits for n in numbers)
        if self._delimiter == "," and not has_hundreds and not has_commas:
            return "."
        return None

    @cached_property
    def _value_unit(self) -> str:
        """The unit behind most values. All must then have it, so a stray letter is a slip."""
        cells = [cell for cell in self._cells["value"] if cell != "" and not is_broken(cell)]
        units = [number.unit for number in _written_numbers(cells)]
        usual = max(set(units), key=units.count, default="")
        return usual if 2 * units.count(usual) > len(cells) else ""


def _numeric_columns(layout: Layout) -> dict[str, list[Column]]:
    columns = {role: [column] for role, column in layout.roles.items() if role in NUMERIC_ROLES}
    columns["hours"] = columns.get("hours", []) + layout.more_times
    columns["value"] = layout.values
    return columns


def _written_numbers(cells: list[Cell]) -> list[Written]:
    found = (written(cell) for cell in cells if isinstance(cell, str))
    return [number for number in found if number]
