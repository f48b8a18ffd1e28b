"""A logger's file, read as a stream of readings."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from itertools import islice
from pathlib import Path

from daq.reading import State
from ovenroom.errors import InputError, counted, quoted, suggest
from ovenroom.files.loggers import stamps
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.rows import SheetRows, open_rows
from ovenroom.files.loggers.series import Series, find_series
from ovenroom.files.loggers.temperatures import Failure, Outcome, TemperatureColumn
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit
from ovenroom.files.sheets.numbers import written
from ovenroom.files.sheets.splitter import SplitRow

_FAILED = frozenset((State.SENSOR_FAULT.value, State.NO_ANSWER.value))
_MOST_NOTES = 20

# These two are plain tuples for speed, since a log has millions of rows.
Entry = tuple[str, int, Outcome]  # the chamber, the time in ms, and what was read
_TimedRow = tuple[str, int, list[str]]  # the chamber that it names, the time in ms, and its cells


@dataclass(frozen=True)
class LogOptions:
    """What the options of `readings import` say about the file."""

    chamber: str | None = None
    columns: Sequence[str] = ()
    units: str | None = None
    dates: str | None = None
    zone: tzinfo | None = None
    sheet: str | None = None
    encoding: str | None = None


class LogFile:
    """A logger's file whose columns have been found. `entries` gives its readings.

    `notes` tells the user how it was read, and grows as the rows go by.
    """

    def __init__(
        self, path: Path, chambers: Collection[str], zone: tzinfo, options: LogOptions
    ) -> None:
        self.path = path
        self.notes: list[str] = []
        self._chambers = chambers
        self._options = options
        self._row_number = 0  # For errors.
        try:
            self._rows, self._layout = open_rows(path, options.sheet, options.encoding)
            self._series = find_series(self._layout, chambers, options.chamber, options.columns)
            self._convention = stamps.Convention(
                zone=options.zone or self._layout.zone or zone,
                order=options.dates or self._date_order(),
            )
            self._check_units()
        except InputError as error:
            raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None
        self._describe()

    @property
    def done(self) -> float:
        """The share of the file that has been read."""
        return self._rows.done

    @property
    def is_corrected(self) -> bool:
        """Whether it is ovenroom's own export, whose temperatures are already corrected."""
        return all(self._layout.column_named(title) is not None for title in ("raw", "state"))

    def entries(self, latest: float) -> Iterator[Entry]:
        """The readings, in the file's order. A time after `latest` is refused."""
        try:
            yield from self._entries(latest)
        except InputError as error:
            place = "" if str(error).startswith("line ") else f"row {self._row_number}: "
            raise InputError(f"{self.path}: {place}{error}") from None

    def _entries(self, latest: float) -> Iterator[Entry]:
        layout = self._layout
        state_column = layout.column_named("state")
        reason_column = layout.column_named("reason")
        readers = [
            (series, TemperatureColumn(self._unit(series), layout.describe(series.column)))
            for series in self._series
        ]
        empty_cells = 0
        for row_chamber, millis, cells in self._timed_rows(latest):
            failure = None if state_column is None else _failure(cells, state_column, reason_column)
            for series, reader in readers:
                text = cells[series.column]
                outcome = failure or reader.remembered.get(text)
                if outcome is None:
                    outcome = reader.read(text)
                if outcome is None:
                    empty_cells += 1
                else:
                    yield series.chamber or row_chamber, millis, outcome
        if empty_cells:
            self.notes.append(f"{counted(empty_cells, 'cell')} held no temperature.")

    def _timed_rows(self, latest: float) -> Iterator[_TimedRow]:
        """The rows that hold readings. This is one loop over local names, for speed."""
        only = self._options.chamber
        chamber_column = self._layout.chamber_column
        first_column = self._layout.time[0]
        width = len(self._layout.titles)
        clocks: dict[str, stamps.Stamps] = defaultdict(lambda: stamps.Stamps(self._convention))
        chamber = ""
        time_above = ""
        other_chambers_rows = 0
        has_carried = False
        for number, cells in self._body():
            self._row_number = number
            if len(cells) != width:
                cells = _fitted(cells, width)
            if chamber_column is not None:
                if cells[chamber_column] not in self._chambers and self._pass_over_text(cells):
                    continue
                chamber = self._chamber(cells[chamber_column])
                if only and chamber != only:
                    time_above = cells[first_column].strip() or time_above
                    other_chambers_rows += 1
                    continue
            try:
                at = clocks[chamber].seconds(self._stamp(cells))
                time_above = cells[first_column]
            except InputError:
                if self._pass_over_text(cells):
                    continue
                if cells[first_column].strip():
                    raise
                cells[first_column] = time_above
                has_carried = True
                at = clocks[chamber].carried(self._stamp(cells))
            if at > latest:
                stamp = quoted(self._stamp(cells))
                raise InputError(f"{stamp} is in the future; check --dates and --timezone")
            yield chamber, round(at * 1000), cells
        if other_chambers_rows:
            rows = counted(other_chambers_rows, "row")
            self.notes.append(f"Passed over {rows} of other chambers.")
        if has_carried:
            column = self._layout.describe(first_column)
            self.notes.append(f"An empty cell in {column} repeats the one above it.")

    def _body(self) -> Iterator[SplitRow]:
        return islice(self._rows, self._layout.skip, None)

    def _stamp(self, cells: list[str]) -> str:
        """A row's date and time as one text. A workbook gives midnight as a date alone."""
        columns = self._layout.time
        first = cells[columns[0]].strip()
        if len(columns) == 2:
            return f"{first.removesuffix(' 00:00:00')} {cells[columns[1]].strip()}"
        if isinstance(self._rows, SheetRows) and stamps.is_date(first):
            return f"{first[:10]} 00:00"
        return first

    def _date_order(self) -> str:
        """The order of day, month and year, from the first stamp that proves it."""
        padding = [""] * len(self._layout.titles)
        doubtful = None
        for _, cells in self._body():
            text = self._stamp(cells + padding)
            order = stamps.proven_order(text)
            if order == stamps.AMBIGUOUS:
                doubtful = doubtful or text
            elif order is not None:
                return order
        if doubtful:
            raise InputError(
                f"{quoted(doubtful)} can be read in two ways; add --dates dmy, mdy or ymd"
            )
        return "dmy"

    def _chamber(self, text: str) -> str:
        """The chamber that a cell names. With --chamber, the log may hold unknown ones too."""
        if text in self._chambers:
            return text
        name = text.strip().removeprefix("'")
        for known in self._chambers:
            if known.casefold() == name.casefold():
                return known
        if self._options.chamber:
            return name
        raise InputError(f"the room has no chamber {quoted(name)}; {suggest(name, self._chambers)}")

    def _pass_over_text(self, cells: list[str]) -> bool:
        """Whether a row is only text, such as a repeated header. If so, it gets a note."""
        texts = [cell.strip() for cell in cells]
        has_value = any(written(texts[series.column]) for series in self._series)
        has_clock = any(re.search(r"\d:\d\d", texts[column]) for column in self._layout.time)
        if has_value or (has_clock and not _is_remark(texts)):
            return False
        if len(self.notes) < _MOST_NOTES:
            words = " ".join(text for text in texts if text)
            self.notes.append(f"Passed over a row of text: {quoted(words)}.")
        return True

    def _unit(self, series: Series) -> Unit:
        return series.unit or TEMPERATURE_UNITS[(self._options.units or "c").lower()]

    def _check_units(self) -> None:
        given = self._options.units
        if given and any(self._unit(s) != TEMPERATURE_UNITS[given.lower()] for s in self._series):
            raise InputError(f"--units {given} contradicts the unit in its header")

    def _describe(self) -> None:
        layout = self._layout
        time = " and ".join(map(layout.describe, layout.time))
        zone = self._convention.zone
        self.notes.append(f"Times are in {time}; those without an offset are in {zone}.")
        for series in self._series:
            whose = series.chamber or "Temperatures"
            column = layout.describe(series.column)
            self.notes.append(f"{whose}: {column}, in {self._unit(series).name}.")
        if unused := _unused_columns(layout, self._series):
            self.notes.append(f"Passed over: {', '.join(map(layout.describe, unused))}.")


def _unused_columns(layout: LogLayout, series: list[Series]) -> list[int]:
    used = {*layout.time, layout.chamber_column, layout.column_named("state")}
    used.update(one.column for one in series)
    return [column for column, title in enumerate(layout.titles) if title and column not in used]


def _is_remark(texts: list[str]) -> bool:
    """Whether a row is one phrase that begins with a word, such as "Printed 10:30"."""
    first, *others = texts
    return not any(others) and bool(re.match(r"[^\W\d]+:? ", first)) and not stamps.is_stamp(first)


def _failure(cells: list[str], state_column: int, reason_column: int | None) -> Failure | None:
    """The failure that a row's own `state` column reports, as in ovenroom's export."""
    state = cells[state_column].strip()
    if state not in _FAILED:
        return None
    reason = "" if reason_column is None else cells[reason_column][:200].replace("\0", "")
    return Failure(state, reason or "as imported")


def _fitted(cells: list[str], width: int) -> list[str]:
    """Pads or trims a row to the header's width. Only empty cells may be trimmed."""
    if any(cell.strip() for cell in cells[width:]):
        raise InputError("it has more cells than the header; is a decimal comma not quoted?")
    padded = cells + [""] * width
    return padded[:width]
