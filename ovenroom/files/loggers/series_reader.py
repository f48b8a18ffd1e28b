"""Chooses the unit in which each row of a series is read."""

from collections.abc import Sequence

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import units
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
        self.usual = TemperatureColumn(self.unit, layout.describe(series.column))
        self._readers = {self.unit: self.usual}
        self._used: dict[Unit, None] = {}
        self._above: TemperatureColumn | None = self.usual
        self._by_labels: dict[Labels, TemperatureColumn | None] = {}
        places = [] if series.unit else list(name_columns)
        if series.unit_column is not None:
            places = [series.unit_column]
        self.varies = bool(places)
        self._labels_of = cells_in(places or [0])

    @property
    def unit_names(self) -> str:
        """The units in which it has been read so far."""
        return " and ".join(unit.name for unit in self._used or [self.unit])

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
        elif named := units.unit_alone(text):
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
            self._readers[unit] = TemperatureColumn(unit, self._layout.describe(self.series.column))
        return self._readers[unit]

    def _checked(self, unit: Unit, place: str) -> Unit:
        if self._options.unit not in (None, unit):
            raise InputError(
                f"--units {self._options.units} contradicts the unit in {place}, {unit.name}"
            )
        return unit


def _may_hold_unit(name: str) -> bool:
    """Whether a letter in a sensor's name is a unit: in "temp_f" it is, in "oven_f" it is not."""
    return bool(units.spelled_out(name)) or "temp" in name.lower() or name.endswith((")", "]"))
