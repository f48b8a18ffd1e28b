"""Reads the numbers of a results table. The whole table settles decimal marks and units."""

from functools import cached_property

from ovenroom.errors import InputError, quoted
from ovenroom.files.results.measures import measure
from ovenroom.files.results.model import Column, Layout, title_of
from ovenroom.files.results.options import Doubt
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.formats import Shown
from ovenroom.files.sheets.grid import Cell, Row
from ovenroom.files.sheets.numbers import Written, is_number, proven_marks, written

NUMERIC_ROLES = (*headers.UNITS, "cycles", "count")


class NumberReader:
    """Turns cells into numbers. `decimal` is the mark that --decimal names, if it is given."""

    def __init__(
        self, rows: list[Row], layout: Layout, delimiter: str | None, decimal: str | None
    ) -> None:
        self._rows = rows
        self._unit_columns = layout.unit_columns
        self._has_units: dict[int, bool] = {}
        self._unusual_units: dict[int, headers.Unit | None] = {}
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
        number, suffix = self.parse(row, column, role)
        if role not in headers.UNITS:
            if suffix and not isinstance(row.cell(column.index), Shown):
                raise InputError(f"{_place(row, column)} is not a number")
            return number
        unit = column.unit
        if suffix:
            unit = headers.unit_named(suffix, role)
            if unit is None:
                raise InputError(
                    f"{_place(row, column)} is not a number, or has a unit that is not known"
                )
        elif beside := self.unit_beside(row, role):
            unit = headers.unit_named(beside, role)
            if unit is None or column.unit not in (None, unit):
                raise InputError(
                    f"{_place(row, column)} has the unit {quoted(beside)}, which is not known or "
                    "is not that of its header"
                )
        elif unit is None and number and (other := self._unusual_unit(column, role)):
            raise InputError(
                f"{_place(row, column)} has no unit, and other cells of the column are in "
                f"{other.name}; give each its unit"
            )
        return unit.convert(number) if unit else number

    def _unusual_unit(self, column: Column, role: str) -> headers.Unit | None:
        """A unit other than hours or °C that stands behind some number of a column."""
        if column.index not in self._unusual_units:
            numbers = _written_numbers([row.cell(column.index) for row in self._rows])
            units = (headers.unit_named(one.unit, role) for one in numbers if one.unit)
            unusual = (one for one in units if one not in (None, headers.HOURS, headers.CELSIUS))
            self._unusual_units[column.index] = next(unusual, None)
        return self._unusual_units[column.index]

    def value(self, row: Row, column: Column) -> tuple[float, str]:
        """A measured value, and the unit that its row gives for it."""
        number, suffix = self.parse(row, column, "value")
        is_usual = suffix == self._value_unit or not (suffix or number)  # A bare 0 needs no unit.
        if not is_usual and not self._all_have_units(column):
            raise InputError(
                f"{_place(row, column)} is not a number, or not in the unit of the other values"
            )
        return number, suffix or self.unit_beside(row, "value")

    def unit_beside(self, row: Row, role: str) -> str:
        """What a column of units gives for a row. A single unit may be written just once."""
        column = self._unit_columns.get(role)
        if column is None:
            return ""
        if unit := title_of(row.cell(column.index)):
            return unit
        units = self._units_by_role[role]
        if len(units) > 1:
            raise InputError(
                f"row {row.number}: {column} is empty, and the other rows differ in it"
            )
        return next(iter(units), "")

    @cached_property
    def _units_by_role(self) -> dict[str, set[str]]:
        return {
            role: {title_of(row.cell(column.index)) for row in self._rows} - {""}
            for role, column in self._unit_columns.items()
        }

    def _all_have_units(self, column: Column) -> bool:
        if column.index not in self._has_units:
            cells = [row.cell(column.index) for row in self._rows]
            units = [measure(number.unit) for number in _written_numbers(cells)]
            self._has_units[column.index] = len(units) > 1 and all(units)
        return self._has_units[column.index]

    def parse(self, row: Row, column: Column, role: str) -> tuple[float, str]:
        """The number in a cell, and the unit that is written behind it."""
        cell = row.cell(column.index)
        if isinstance(cell, float):
            return cell, ""
        text = written(cell)
        if text is None:
            raise InputError(f"{_place(row, column)} is not a number")
        if isinstance(cell, Shown):
            return cell.number, cell.unit
        mark = self._marks[role]
        if text.is_ambiguous and mark is None:
            raise Doubt(
                f"{_place(row, column)} is ambiguous, as its mark could be the decimal mark or "
                "part the thousands",
                [("--decimal", "point"), ("--decimal", "comma")],
            )
        number = text.value(mark or ".")
        if number is None:
            raise InputError(f"{_place(row, column)} is not a number")
        if self._decimal and text.decimal_mark not in (None, self._decimal):
            raise InputError(f"{_place(row, column)} does not have the decimal mark that was named")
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
        cells = [cell for cell in self._cells["value"] if is_number(cell)]
        units = [number.unit for number in _written_numbers(cells)]
        usual = max(set(units), key=units.count, default="")
        return usual if 2 * units.count(usual) > len(cells) else ""


def _place(row: Row, column: Column) -> str:
    return f"row {row.number}, {column}: {quoted(title_of(row.cell(column.index)))}"


def _numeric_columns(layout: Layout) -> dict[str, list[Column]]:
    columns = {role: [column] for role, column in layout.roles.items() if role in NUMERIC_ROLES}
    columns["hours"] = columns.get("hours", []) + layout.more_times
    columns["value"] = layout.values
    return columns


def _written_numbers(cells: list[Cell]) -> list[Written]:
    found = (written(cell) for cell in cells if isinstance(cell, str))
    return [number for number in found if number]
