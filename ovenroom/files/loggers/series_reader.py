"""Chooses the unit in which each row of a series is read."""

import re
from collections.abc import Sequence

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import column_units, steadiness, units
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.options import LogOptions
from ovenroom.files.loggers.series import Series
from ovenroom.files.loggers.stacks import Labels, cells_in
from ovenroom.files.loggers.temperatures import TemperatureColumn
from ovenroom.files.sheets.headers import CELSIUS, Unit

_MOST_REMEMBERED = 5000


class SeriesReader:
    """`usual` reads the series, unless it `varies`: then a row may name a unit of its own.

    That unit stands in a column of units, or in the name of the row's sensor.
    """

    def __init__(
        self, series: Series, layout: LogLayout, name_columns: Sequence[int], options: LogOptions
    ) -> None:
        self.series = series
        self.other_rows = 0  # Those in the unit of another quantity.
        self._layout = layout
        self._options = options
        self.unit = self._checked(series.unit or options.unit or CELSIUS, "its header")
        # Beside decimals, "0.1 °C" in a title is only the resolution.
        texts = layout.texts(series.column)
        has_decimals = any(re.search(r"\d[.,]\d", text) for text in texts)
        self._scale = 1.0 if has_decimals else units.scale_in_title(layout.titles[series.column])
        self.usual = self._column(self.unit)
        self._readers = {self.unit: self.usual}
        self._used: dict[Unit, None] = {}
        self._above: TemperatureColumn | None = self.usual
        self._by_labels: dict[Labels, TemperatureColumn | None] = {}
        places = [] if series.unit else [n for n in name_columns if not _are_numbers(layout, n)]
        if series.unit_column is not None:
            places = [series.unit_column]
        self._places = places
        self.varies = bool(places)
        self._labels_of = cells_in(places or [0])

    @property
    def unit_names(self) -> str:
        """The units in which it has been read so far."""
        names = " and ".join(unit.name for unit in self._used or [self.unit])
        return names if self._scale == 1 else f"steps of {self._scale:g} {names}"

    def warnings(self) -> list[str]:
        """What is in doubt once the whole series has been read."""
        outcomes = [one for reader in self._readers.values() for one in reader.remembered.values()]
        values = {one / 1000 for one in outcomes if isinstance(one, int)}
        if not (self.series.may_be_setpoint and values and steadiness.are_set(values)):
            return []
        place = self._layout.describe(self.series.column)
        return [
            f"The numbers in {place} do not vary as a probe's do. Check that it is no setpoint."
        ]

    def _column(self, unit: Unit) -> TemperatureColumn:
        scaled = Unit(unit.name, unit.factor * self._scale, unit.zero / self._scale)
        return TemperatureColumn(scaled, self._layout.describe(self.series.column))

    def for_row(self, cells: list[str]) -> TemperatureColumn | None:
        """The reader in this row's unit. None if the row is of another quantity."""
        labels = self._labels_of(cells)
        if labels in self._by_labels:
            reader = self._by_labels[labels]
        elif not "".join(labels).strip():
            reader = self._above  # A unit that is written once holds for the rows below.
        else:
            reader = self._reader(labels)
            if len(self._by_labels) < _MOST_REMEMBERED:
                self._by_labels[labels] = reader
        if reader is None:
            self.other_rows += 1
        self._above = reader
        return reader

    def _reader(self, labels: Labels) -> TemperatureColumn | None:
        column = self.series.unit_column
        text = labels[0].strip()
        if column is None:
            names = [name for name in labels if _may_hold_unit(name)]
            unit = next(filter(None, map(units.unit_in_title, names)), self.unit)
        elif named := units.unit_in_cell(text):
            unit = named
        elif units.is_other_unit(text):
            return None
        elif text.lower() in ("°", "deg", "-"):
            unit = self.unit
        else:
            place = self._layout.describe(column)
            raise InputError(f"{quoted(text)} in {place} is not a unit of temperature")
        self._used[self._checked(unit, "this row")] = None
        if unit not in self._readers:
            self._readers[unit] = self._column(unit)
        return self._readers[unit]

    @property
    def is_assumed(self) -> bool:
        """Whether the file has named no unit, neither for the column nor in its rows."""
        is_named = self.series.unit is not None or self.series.unit_column is not None
        labels = (text for n in self._places for text in self._layout.texts(n))
        return not is_named and not any(units.unit_in_title(x) for x in labels if _may_hold_unit(x))

    def _checked(self, unit: Unit, place: str) -> Unit:
        if self._options.unit not in (None, unit):
            raise InputError(
                f"--units {self._options.units} contradicts the unit in {place}, {unit.name}"
            )
        if unit == units.RANKINE:
            column_units.check_rankine(self._layout, self.series.column)
        return unit


def _are_numbers(layout: LogLayout, column: int) -> bool:
    return all(map(str.isdigit, layout.texts(column)))


def _may_hold_unit(name: str) -> bool:
    """Whether a letter in a sensor's name is a unit: in "temp_f" it is, in "oven_f" it is not."""
    return bool(units.spelled_out(name)) or "temp" in name.lower() or name.endswith((")", "]"))
