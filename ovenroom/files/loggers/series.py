"""Which columns of a logger's file hold temperatures, for which chamber and in which unit."""

import shlex
from collections.abc import Collection
from dataclasses import dataclass, replace

from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.files.loggers import (
    column_units,
    columns,
    elapsed,
    flags,
    preamble,
    sensor_columns,
    steadiness,
    units,
    words,
)
from ovenroom.files.loggers.chamber_titles import is_titled_after, logger_named, words_after
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.options import LogOptions
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import column_letter
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit


@dataclass(frozen=True)
class Series:
    """A column of temperatures. Without a `chamber`, each row names its own.

    `unit` is the one that the file states for the column, or that --column gives.
    """

    column: int
    chamber: str | None
    unit: Unit | None
    unit_column: int | None = None
    may_be_setpoint: bool = False  # It was chosen unasked, and its first numbers do not vary.


class SeriesFinder:
    """Finds the columns to read. `rows_name_chambers` if a column or --sensor gives the chamber."""

    def __init__(
        self,
        layout: LogLayout,
        chambers: Collection[str],
        options: LogOptions,
        *,
        rows_name_chambers: bool,
    ) -> None:
        self.warnings: list[str] = []
        self._layout = layout
        self._chambers = chambers
        self._options = options
        self._rows_name_chambers = rows_name_chambers
        self._owner = None if rows_name_chambers else options.chamber
        self._free = [n for n in range(len(layout.titles)) if n not in layout.time]
        self._example_chamber = logger_named(layout, chambers) or next(iter(chambers), None)

    def find(self) -> list[Series]:
        """Those in --column, those titled after chambers, or the one that fits."""
        only = self._options.chamber
        titled = {} if self._rows_name_chambers else self._by_title()
        if self._options.columns:
            series = [self._by_option(text) for text in self._options.columns]
        elif titled:
            series = [self._series(n, name) for n, name in titled.items() if only in (None, name)]
            if not series:
                raise InputError(f"its columns are for {listing(titled.values())}, not for {only}")
        else:
            column = self._sole_temperature()
            is_steady = steadiness.is_steady(self._layout, column)
            series = [replace(self._series(column, self._owner), may_be_setpoint=is_steady)]
        if not self._rows_name_chambers and any(one.chamber is None for one in series):
            raise InputError(
                "no column is named after a chamber; say whose log it is, as in --chamber "
                + shlex.quote(self._example_chamber or "NAME")
            )
        for one in series:
            rivals = [other.column for other in series if other.chamber == one.chamber]
            if len(rivals) > 1:
                raise InputError(
                    "two columns are for the same chamber; choose one, as in "
                    + self._option(steadiness.likeliest(self._layout, rivals), one.chamber)
                )
        return series

    def _series(self, column: int, chamber: str | None) -> Series:
        layout = self._layout
        given = self._options.unit
        after_name = words_after(layout.titles[column], chamber) if chamber else None
        unit = column_units.of_title(layout, column, after_name, given)
        unit_column = columns.unit_column(layout, column)
        if unit is None and unit_column is None:
            unit = column_units.from_elsewhere(layout, column, after_name, given)
        return Series(column, chamber, unit, unit_column)

    def _by_title(self) -> dict[int, str]:
        """The columns that are titled after a chamber, with its name."""
        layout = self._layout
        found = {}
        for column in self._free:
            if column == layout.counter_column:
                continue
            parts = [part.removeprefix("'") for part in layout.parts[column]]
            above = preamble.names_above(layout, column)
            names = [*parts, *above] if above and self._could_be_temperature(column) else parts
            exact = [name for name in names if name in self._chambers]
            fitting = exact or [
                chamber
                for chamber in self._chambers
                if any(is_titled_after(name, chamber) for name in names)
            ]
            if not fitting:
                continue
            name = max(fitting, key=len)
            rest = " ".join(f"({part})" for part in parts if words_after(part, name) is None)
            is_other = words.NOT_THE_OVEN.any_in(rest) or words.EXTREME.any_in(rest)
            is_other = is_other or columns.is_difference(rest)
            if not (
                is_other or columns.is_other_quantity(rest) or columns.holds_units(layout, column)
            ):
                found[column] = name
        return found

    def _sole_temperature(self) -> int:
        """The one column whose title tells of a temperature, or else the one that holds numbers."""
        layout = self._layout
        titles = layout.titles
        possible = [n for n in self._free if self._could_be_temperature(n)]
        measured = [n for n in possible if not words.NOT_THE_OVEN.any_in(titles[n])]
        plain = [n for n in measured if not words.EXTREME.any_in(titles[n])]
        told = [n for n in plain if self._tells_of_temperature(n)]
        unnamed = [n for n in plain if columns.holds_readings(layout, n) and self._says_nothing(n)]
        extremes = [n for n in measured if n not in plain and self._tells_of_temperature(n)]
        with_numbers = [n for n in told if layout.holds_numbers(n)]
        candidates = with_numbers or told or unnamed or extremes
        if len(candidates) > 1:
            raise InputError(
                f"{listing(map(layout.describe, candidates))} could each be a temperature; "
                f"choose, as in {self._option(steadiness.likeliest(layout, candidates))}"
            )
        if not candidates:
            raise self._no_temperatures()
        self._refuse_setpoint(candidates[0], measured)
        if candidates[0] in extremes:
            place = layout.describe(candidates[0])
            self.warnings.append(f"Only extremes were logged, in {place}. They count as readings.")
        return candidates[0]

    def _refuse_setpoint(self, column: int, others: list[int]) -> None:
        layout = self._layout
        if not steadiness.is_steady(layout, column):
            return
        if probes := [n for n in others if steadiness.may_follow(layout, n, column)]:
            probe = steadiness.likeliest(layout, probes)
            raise InputError(
                f"{layout.describe(column)} does not vary, like a setpoint or a limit, and "
                f"{layout.describe(probe)} does; choose, as in {self._option(probe)}"
            )

    def _no_temperatures(self) -> InputError:
        layout = self._layout
        numeric = [n for n in self._free if columns.holds_readings(layout, n)]
        usable = [n for n in numeric if not columns.is_titled_counter(layout, n)]
        usable = [n for n in usable if not columns.is_other_quantity(layout.titles[n])]
        usable = [n for n in usable if not steadiness.is_setpoint(layout, n)]
        usable = [n for n in usable if flags.faulty_when(layout, n) is None]
        differences = [n for n in usable if columns.holds_differences(layout, n)]
        if differences and differences == usable:
            return InputError(
                f"{layout.describe(differences[0])} holds differences, and no column holds the "
                "temperature itself; export the log again with the measured temperature"
            )
        usable = [n for n in usable if n not in differences]
        if not usable:
            return InputError(
                f"no column holds temperatures; it has {listing(map(layout.describe, self._free))}"
            )
        example = steadiness.likeliest(layout, usable[::-1])
        return InputError(
            f"no column holds temperatures by its title and its numbers; if "
            f"{layout.describe(example)} does, add {self._option(example)}"
        )

    def _could_be_temperature(self, column: int) -> bool:
        layout = self._layout
        title = layout.titles[column]
        return not (
            column == layout.chamber_column
            or columns.is_titled_counter(layout, column)
            or columns.counts_up(layout, column)
            or columns.holds_units(layout, column)
            or columns.is_other_quantity(title)
            or (columns.is_difference(title) and not columns.may_be_named_delta(layout, column))
            or flags.faulty_when(layout, column) is not None
            or (elapsed.is_titled_so(title) and not columns.names_temperature(title))
        )

    def _tells_of_temperature(self, column: int) -> bool:
        layout = self._layout
        title = layout.titles[column]
        if columns.names_temperature(title):
            return True
        beside = columns.unit_column(layout, column) if layout.holds_numbers(column) else None
        if beside is not None and abs(beside - column) == 1:
            if not any(map(units.unit_in_cell, layout.texts(beside))):
                # In the only column of values, temperatures may come further down.
                is_alone = sum(columns.holds_units(layout, n) for n in self._free) == 1
                return is_alone and words.MEASURED.are_all_of(title)
            return not sensor_columns.names_sensors(layout, column)
        return words.MEASURED.any_in(title)

    def _says_nothing(self, column: int) -> bool:
        """Whether a title leaves it open that its column holds temperatures."""
        title = self._layout.titles[column]
        role = headers.meaning(title).role
        is_open = role in (None, "value", "aside") or words.SENSOR.any_in(title)
        return is_open and not sensor_columns.names_sensors(self._layout, column)

    def _option(self, column: int, chamber: str | None = None) -> str:
        """The option that chooses a column."""
        name = chamber or self._owner or self._example_chamber or "CHAMBER"
        if self._rows_name_chambers:
            name = "temperature"
        return f"--column {shlex.quote(f'{name}={column_letter(column)}')}"

    def _by_option(self, text: str) -> Series:
        """The series that one --column option names, by its title, letter or number."""
        layout = self._layout
        name, _, place = text.rpartition("=")
        place = place.strip().casefold()
        found = [n for n in self._free if layout.titles[n].casefold() == place]
        found = found or [n for n in self._free if place.upper() in (column_letter(n), str(n + 1))]
        found = found or [n for n in self._free if place in map(str.casefold, layout.parts[n][:1])]
        option = f"--column {quoted(text)}"
        if not found:
            raise InputError(f"{option}: choose from {listing(map(layout.describe, self._free))}")
        column = found[0]
        described = layout.describe(column)
        if columns.is_titled_counter(layout, column) and columns.counts_up(layout, column):
            raise InputError(f"{option}: {described} counts the records, and is no temperature")
        if (
            columns.is_other_quantity(layout.titles[column])
            or columns.holds_differences(layout, column)
            or columns.counts_up(layout, column)
        ):
            self.warnings.append(f"The numbers in {described} do not look like temperatures.")
        if name in self._chambers:
            return self._series(column, name)
        if name == "temperature":
            return self._series(column, self._owner)
        if name not in ("celsius", "fahrenheit", "kelvin"):
            hint = suggest(name, self._chambers)
            raise InputError(f"{option}: no chamber {quoted(name)}; {hint}")
        return Series(column, self._owner, TEMPERATURE_UNITS[name])
