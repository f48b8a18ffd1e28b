"""Holds each value's name and unit against the properties that are wanted, and converts it."""

from typing import NamedTuple

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.results.measures import clashes, factor, has_known_part, measure, name_and_unit
from ovenroom.files.results.methods import names_its_test, tests_named
from ovenroom.files.results.model import Column, Layout, line_of, naming
from ovenroom.files.results.options import Doubt
from ovenroom.files.results.preamble import stated_in
from ovenroom.files.results.property_rows import PropertyRows
from ovenroom.files.results.qualifiers import variants
from ovenroom.files.results.quantities import Fit, Quantity, fit, is_derived, kind_of
from ovenroom.files.results.row_subjects import lines_on_tests
from ovenroom.files.results.title_units import odd_remarks, odd_unit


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
        self._stated = stated_in(layout.preamble, layout.footer)
        self._tests = tests_named([*layout.lines, *lines_on_tests(layout)])
        self._rows = PropertyRows(layout, quantities)
        self._first_units: dict[str | None, str] = {}
        self._readings: dict[tuple[int, str, str], Reading | None] = {}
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
        is_named = kind_of(title) or any(is_derived(title, one) for one in self._quantities)
        name = row_name or (title if is_named else self._stated.property or title)
        unit = row_unit or titled_unit
        if self._quantities and not row_unit and not column.is_placed:
            unit = odd_unit(row_name) or odd_unit(title) or unit
        unit = unit or self._stated_unit(column, name)
        if not self._quantities:
            return Reading(None, self._to_first_unit(column, None, unit))
        fitting = self._fitting(column, name, unit, is_of_row=bool(row_name))
        if not fitting:
            return None
        fitting = self._of_the_test(column, name, fitting)
        self._refuse_derived(column, fitting, row_name, title, self._stated.derived)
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
        if len(usable) == 1:
            self._doubt_unit(column, row_name or title, unit, usable[0])
        return Reading(label, self._to_unit(column, label, unit, usable[0].unit))

    def _title(self, column: Column) -> str:
        """A column with no title goes on with the one before it."""
        before = [c.title for c in self._layout.values if c.index <= column.index and c.title]
        return before[-1] if before else ""

    def _fitting(self, column: Column, name: str, unit: str, *, is_of_row: bool) -> list[Quantity]:
        """The properties that a name fits best."""
        fits = {quantity: fit(name, quantity) for quantity in self._quantities}
        best = max(fits.values())
        if is_of_row and len(self._rows.names) > 1:
            return self._rows.properties_of(name)
        if best == Fit.OTHER and (derived := [one for one in fits if is_derived(name, one)]):
            return derived  # to be refused as such
        if best == Fit.OTHER:
            names = " or ".join(quoted(quantity.name) for quantity in self._quantities)
            what = "another property" if name == column.title else quoted(name)
            fault = f"{column} holds {what}, which is not {names}"
            if not self._by_option:
                raise Doubt(fault, [naming("value", *self._layout.values)])
            self._warn(f"{fault}, but --column takes it as that.")
        return [quantity for quantity in self._quantities if fits[quantity] == best]

    def _of_the_test(self, column: Column, name: str, fitting: list[Quantity]) -> list[Quantity]:
        """Those of the properties that the test which the file names can have measured."""
        against = [self._tests.against(quantity.name) for quantity in fitting]
        rows = [row for row in against if row]
        if len(rows) < len(fitting):
            return [quantity for quantity, row in zip(fitting, against, strict=True) if not row]
        said = f"row {rows[0].number} reads {quoted(line_of(rows[0]))}"
        own = fitting[0].name
        is_vouched = names_its_test(name, own)
        if self._tests.against_variant(own):
            is_vouched = variants(own).items() <= variants(name).items()
        if not self._by_option and not is_vouched:
            names = " or ".join(quoted(quantity.name) for quantity in fitting)
            raise Doubt(
                f"{said}, so {column} seems to be of another test than {names}",
                [naming("value", *self._layout.values)],
            )
        self._note(column, f"taken although {said}")
        return fitting

    def _refuse_derived(self, column: Column, fitting: list[Quantity], *texts: str) -> None:
        """A retention or a change cannot be turned back into the property."""
        for text in texts:
            if all(is_derived(text, one) for one in fitting):
                what = "" if text == column.title else f", as {quoted(text)} says,"
                names = " or ".join(quoted(one.name) for one in fitting)
                fault = f"{column}{what} holds a retention, a change or the like, and not {names}"
                if not self._by_option:
                    raise InputError(f"{fault}; give the measured values themselves")
                self._overrule(fault)

    def _overrule(self, fault: str) -> None:
        """Takes values as they stand against the file's own word, as an option asks."""
        self._layout.overruled.append(fault)
        self._warn(f"{fault}, but --column takes its values as they stand.")

    def _warn(self, text: str) -> None:
        if text not in self._layout.warnings:
            self._layout.warnings.append(text)

    def _doubt_unit(self, column: Column, title: str, unit: str, quantity: Quantity) -> None:
        """Warns of what speaks against the unit in which the values are taken."""
        if not unit and quantity.unit and not column.is_placed:
            for text in odd_remarks(title):
                self._warn(
                    f"{quoted(text)} in the title of {column} is not understood. Check that the "
                    f"values are in {quantity.unit}."
                )
        if unit and quantity.unit and not measure(quantity.unit):
            if factor(unit.replace(" ", ""), quantity.unit.replace(" ", "")) is None:
                self._warn(f"{column} is in {quoted(unit)}, and was taken as {quantity.unit}.")
            return
        others = [one for one in self._stated_units(title) if factor(one, unit)]
        if others and all(factor(one, unit) != 1 for one in others):
            self._warn(f"{column} was read in {unit}, though a note on the table says {others[0]}.")

    def _stated_units(self, name: str) -> list[str]:
        """The units in the notes on the table, but for those of other properties."""
        own = [Quantity(name, "")] if kind_of(name) else list(self._quantities)

        def is_anothers(clause: str, unit: str) -> bool:
            # Under a neutral title, "Force in N" may be what the values are.
            may_be_own = not kind_of(name) and all(clashes(unit, one.unit) for one in own)
            is_other = all(fit(clause, one) == Fit.OTHER for one in own)
            return is_other and not may_be_own and kind_of(clause) not in (None, "force")

        return [
            unit
            for unit, clauses in self._stated.value_units.items()
            if not all(is_anothers(clause, unit) for clause in clauses)
        ]

    def _stated_unit(self, column: Column, name: str) -> str:
        """The unit that the lines around the table give for the values."""
        units = self._stated_units(name)
        usable = [u for u in units if any(factor(u, one.unit) for one in self._quantities)]
        units = usable or units
        if len({measure(unit) for unit in units}) > 1:
            if self._quantities:
                raise InputError(
                    f"{column} has no unit, and the notes on the table give {listing(units)}; "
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
        if scale is None and unit:
            fault = f"{column} is in {quoted(unit)}, which is not known to be {target}"
            if self._by_option:
                self._overrule(fault)
            elif has_known_part(unit) or "10" in unit:
                raise InputError(f"{fault}; convert the values, and write {target} in the title")
            else:
                raise Doubt(
                    f"{fault}. Nothing converts it, so go on only if it means {target}",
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
