"""Holds each value's name and unit against the properties that are wanted, and converts it."""

from functools import cached_property
from typing import NamedTuple

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.results.measures import clashes, factor, measure, name_and_unit
from ovenroom.files.results.methods import tests_for, tests_named
from ovenroom.files.results.model import Column, Layout, line_of, naming, title_of
from ovenroom.files.results.options import Doubt
from ovenroom.files.results.preamble import stated_in
from ovenroom.files.results.quantities import Fit, Quantity, fit, kind_of


class Reading(NamedTuple):
    """How to take a value: as which property, if that is known, and by which factor."""

    property: str | None
    factor: float

    def convert(self, number: float) -> float:
        return number if self.factor == 1 else float(f"{number * self.factor:.12g}")


class Converter:
    """With no `quantities`, every value is brought to the first unit that the table gives."""

    def __init__(self, layout: Layout, quantities: tuple[Quantity, ...], by_option: bool) -> None:
        self._layout = layout
        self._quantities = quantities
        self._by_option = by_option
        self._stated = stated_in(layout.preamble)
        self._tests = tests_named(layout.preamble)
        self._first_units: dict[str | None, str] = {}
        self._readings: dict[tuple[int, str, str], Reading | None] = {}
        self._best_rows: dict[Quantity, str | None] = {}
        self._columns_by_note: dict[str, list[Column]] = {}

    def notes(self) -> list[str]:
        return [
            f"Values of {listing(dict.fromkeys(columns), 5)}: {note}."
            for note, columns in self._columns_by_note.items()
        ]

    def reading(self, column: Column, name: str, unit: str) -> Reading | None:
        """`name` and `unit` are what the row says. None if the row is of some other property."""
        key = (column.index, name, unit)
        if key not in self._readings:
            self._readings[key] = self._work_out(column, name, unit)
        return self._readings[key]

    def _work_out(self, column: Column, row_name: str, row_unit: str) -> Reading | None:
        title = self._title(column)
        titled_unit = name_and_unit(row_name)[1] or name_and_unit(title)[1]
        if row_unit and measure(titled_unit) and factor(row_unit, titled_unit) != 1:
            raise InputError(f"{column} is in {titled_unit}, but a row gives {quoted(row_unit)}")
        unit = row_unit or titled_unit or self._stated_unit(column)
        name = row_name or (title if kind_of(title) else self._stated.property or title)
        if not self._quantities:
            return Reading(None, self._to_first_unit(column, None, unit))
        fitting = self._fitting(column, name, unit, is_of_row=bool(row_name))
        if not fitting:
            return None
        fitting = self._of_the_test(column, name, fitting)
        usable = [quantity for quantity in fitting if not clashes(unit, quantity.unit)]
        if not usable:
            wanted = " or ".join(f"{quoted(one.name)} in {one.unit}" for one in fitting)
            raise InputError(
                f"{column} is in {quoted(unit)}, which cannot be converted to {wanted}"
            )
        if unit and len({factor(unit, quantity.unit) for quantity in usable}) > 1:
            names = listing(quoted(quantity.name) for quantity in usable)
            raise InputError(f"{column} could be any of {names}; head it with the property's name")
        label = usable[0].name if len(usable) == 1 else None
        return Reading(label, self._to_unit(column, label, unit, usable[0].unit))

    def _title(self, column: Column) -> str:
        """A column with no title goes on with the one before it."""
        before = [c.title for c in self._layout.values if c.index <= column.index and c.title]
        return before[-1] if before else ""

    def _fitting(self, column: Column, name: str, unit: str, *, is_of_row: bool) -> list[Quantity]:
        """The properties that a name fits best."""
        fits = {quantity: fit(name, quantity) for quantity in self._quantities}
        best = max(fits.values())
        if is_of_row and len(self._row_names) > 1:
            if self._is_across:
                return [one for one in self._quantities if self._best_row(one) == name]
            if best < Fit.LOOSE:
                return []
        if best == Fit.OTHER and not self._by_option:
            names = " or ".join(quoted(quantity.name) for quantity in self._quantities)
            what = "another property" if name == column.title else quoted(name)
            raise Doubt(
                f"{column} holds {what}, which is not {names}",
                [naming("value", *self._layout.values)],
            )
        return [quantity for quantity in self._quantities if fits[quantity] == best]

    @cached_property
    def _row_names(self) -> list[str]:
        named = self._layout.roles["property"].index
        names = dict.fromkeys(title_of(row.cell(named)) for row in self._layout.rows)
        return [name.removeprefix("'") for name in names if name]

    @property
    def _is_across(self) -> bool:
        """Whether the table is of one group, with its specimens side by side."""
        layout = self._layout
        has_keys = layout.roles.keys() & {"hours", "group"} or layout.values[0].is_placed
        return len(layout.values) > 1 and not has_keys

    def _best_row(self, quantity: Quantity) -> str | None:
        """The one row that holds a property. Under a name that is not known, its unit must fit."""
        if quantity not in self._best_rows:
            ranks = {}
            for name in self._row_names:
                unit = name_and_unit(name)[1]
                how_well = fit(name, quantity)
                is_anothers = any(fit(name, other) > how_well for other in self._quantities)
                is_open = how_well == Fit.NEUTRAL and unit and factor(unit, quantity.unit)
                if (how_well >= Fit.LOOSE or is_open) and not is_anothers:
                    ranks[name] = (not clashes(unit, quantity.unit), how_well)
            top = max(ranks.values(), default=None)
            rivals = [name for name, rank in ranks.items() if rank == top]
            if len(rivals) > 1:
                raise InputError(
                    f"the rows {listing(map(quoted, rivals))} could each be "
                    f"{quoted(quantity.name)}; give one of them that name"
                )
            self._best_rows[quantity] = rivals[0] if rivals else None
        return self._best_rows[quantity]

    def _of_the_test(self, column: Column, name: str, fitting: list[Quantity]) -> list[Quantity]:
        """Those of the properties that the test named above the table can have measured."""
        against = [self._tests.against(quantity.name) for quantity in fitting]
        rows = [row for row in against if row]
        if len(rows) < len(fitting):
            return [quantity for quantity, row in zip(fitting, against, strict=True) if not row]
        said = f"row {rows[0].number} reads {quoted(line_of(rows[0]))}"
        if not self._by_option and not tests_for(name) & tests_for(fitting[0].name):
            names = " or ".join(quoted(quantity.name) for quantity in fitting)
            raise Doubt(
                f"{said}, so {column} seems to be of another test than {names}",
                [naming("value", *self._layout.values)],
            )
        self._note(column, f"taken although {said}")
        return fitting

    def _stated_unit(self, column: Column) -> str:
        """The unit that the lines above the header give for the values."""
        units = list(self._stated.value_units)
        usable = [u for u in units if any(factor(u, one.unit) for one in self._quantities)]
        units = usable or units
        if len({measure(unit) for unit in units}) > 1:
            if self._quantities:
                raise InputError(
                    f"{column} has no unit, and the rows above it give {listing(units)}; "
                    "write the unit into its header"
                )
            return ""
        return units[0] if units else ""

    def _to_unit(self, column: Column, label: str | None, unit: str, target: str) -> float:
        taken = f"taken as {quoted(label)}, " if label else ""
        if not measure(target):
            self._note(column, taken + (f"in {quoted(unit)}" if unit else "with no unit"))
            return self._to_first_unit(column, label, unit, may_convert=False)
        scale = factor(unit, target) if unit else None
        if scale is None and unit and not self._by_option:
            raise Doubt(
                f"{column} is in {quoted(unit)}, which is not known to be {target}",
                [naming("value", *self._layout.values)],
            )
        if scale is None:
            self._note(column, f"{taken}assumed to be in {target}")
        elif scale == 1:
            self._note(column, f"{taken}in {target}")
        else:
            self._note(column, f"{taken}converted from {unit} to {target} (× {scale:.9g})")
        return scale or 1.0

    def _to_first_unit(
        self, column: Column, label: str | None, unit: str, may_convert: bool = True
    ) -> float:
        if not unit:
            return 1.0
        first = self._first_units.setdefault(label, unit)
        scale = factor(unit, first)
        if scale is None or (scale != 1 and not may_convert):
            raise InputError(
                f"{column} mixes {quoted(unit)} with {quoted(first)}; keep one unit in a file"
            )
        if scale != 1:
            self._note(column, f"converted from {unit} to {first} (× {scale:.9g})")
        return scale

    def _note(self, column: Column, note: str) -> None:
        self._columns_by_note.setdefault(note, []).append(column)
