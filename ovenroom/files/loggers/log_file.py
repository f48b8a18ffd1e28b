"""A logger's file, read as a stream of readings."""

import math
import re
from collections.abc import Collection, Iterator
from datetime import tzinfo
from itertools import islice
from pathlib import Path

from daq.reading import State
from ovenroom.errors import InputError, counted, quoted
from ovenroom.files.loggers import columns, stacks
from ovenroom.files.loggers.chamber_titles import logger_named
from ovenroom.files.loggers.footnotes import Footnotes
from ovenroom.files.loggers.options import LogOptions
from ovenroom.files.loggers.remarks import Remarks
from ovenroom.files.loggers.rows import open_rows
from ovenroom.files.loggers.series import SeriesFinder
from ovenroom.files.loggers.series_reader import SeriesReader
from ovenroom.files.loggers.statuses import statuses_of
from ovenroom.files.loggers.temperatures import Failure, Outcome
from ovenroom.files.loggers.timed_rows import TimedRows
from ovenroom.files.loggers.timing import Timing

__all__ = ["Entry", "LogFile", "LogOptions"]

_FAILED = frozenset((State.SENSOR_FAULT.value, State.NO_ANSWER.value))

# The chamber, the time in ms, and what was read. A plain tuple for speed: a log has millions.
Entry = tuple[str, int, Outcome]


class LogFile:
    """A logger's file whose columns have been found. `entries` gives its readings, once.

    `notes` tell the user how it was read, and `warnings` what is in doubt. Both are complete only
    after the last reading. With `now`, a message suggests no option that gives future times.
    """

    def __init__(
        self,
        path: Path,
        chambers: Collection[str],
        zone: tzinfo,
        options: LogOptions,
        now: float = math.inf,
    ) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._remarks: list[str] = []
        self._chambers = chambers
        self._options = options
        try:
            has_start = bool(options.start or options.elapsed)
            self._rows, self._layout = open_rows(
                path, options.sheet, options.encoding, has_start=has_start
            )
            self._timing = Timing(self._rows, self._layout, zone, options, now)
            self._find_series()
        except InputError as error:
            raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None
        self.warnings += self._timing.warnings
        self._check_chamber_named()

    def _find_series(self) -> None:
        layout = self._layout
        options = self._options
        self._chamber_column = stacks.names_chambers(layout, self._chambers, options)
        mapped = [text for text in options.sensors if text.partition("=")[0] in self._chambers]
        maps_all = bool(mapped) and sum("=" in text for text in mapped) == len(options.sensors)
        rows_name_chambers = self._chamber_column is not None or maps_all
        finder = SeriesFinder(
            layout, self._chambers, options, rows_name_chambers=rows_name_chambers
        )
        series = finder.find()
        self.warnings += finder.warnings
        if self._rows.delimiter == ",":
            doubts = [columns.check_decimal_commas(layout, one.column) for one in series]
            self.warnings += filter(None, doubts)
        taken = {
            self._chamber_column,
            self._timing.cells.millis_column,
            layout.counter_column,
            *(one.column for one in series),
        }
        if not options.sensors:  # The unit tells quantities apart without asking.
            beside = [one.unit_column for one in series if one.unit_column is not None]
            taken.update(n for n in beside if not columns.names_channels_too(layout, n))
        self._stack = stacks.Stack(layout, taken, self._chambers, options, self._readable_rows)
        self._readers = [SeriesReader(one, layout, self._stack.named, options) for one in series]
        taken.update([*self._stack.named, *(one.unit_column for one in series)])
        self._statuses = {
            one.column: [] if self.is_corrected else statuses_of(layout, one.column, taken)
            for one in series
        }

    def _check_chamber_named(self) -> None:
        """Warns if the text above the readings names another of the room's chambers."""
        only = self._options.chamber
        text = "\n".join(" ".join(row) for row in self._layout.preamble)
        named = [
            name
            for name in self._chambers
            if len(name) > 1 and not name.isdigit()
            if re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text, re.IGNORECASE)
        ]
        named += filter(None, [logger_named(self._layout, self._chambers)])
        if only and named and only not in named:
            self.warnings.append(f"The file's heading names {quoted(named[0])}, and not {only}.")

    @property
    def done(self) -> float:
        """The share of the file that has been read."""
        return self._rows.done

    @property
    def zone(self) -> tzinfo:
        """The zone of the times that have no offset of their own."""
        return self._timing.zone

    @property
    def is_corrected(self) -> bool:
        """Whether it is ovenroom's own export, whose temperatures are already corrected."""
        return all(self._layout.column_named(title) is not None for title in ("raw", "state"))

    @property
    def notes(self) -> list[str]:
        layout = self._layout
        notes = [self._timing.note]
        used = {*layout.time, self._chamber_column, self._timing.cells.millis_column}
        used.update([layout.column_named("state"), *self._stack.named])
        for reader in self._readers:
            series = reader.series
            whose = series.chamber or "Temperatures"
            notes.append(f"{whose}: {layout.describe(series.column)}, in {reader.unit_names}.")
            used.update([series.column, series.unit_column])
            used.update(one.column for one in self._statuses[series.column] if one.notes())
        unused = [n for n, title in enumerate(layout.titles) if title and n not in used]
        if unused:
            notes.append(f"Passed over: {', '.join(map(layout.describe, unused))}.")
        return notes + self._remarks

    def entries(self, latest: float) -> Iterator[Entry]:
        """The readings, in the file's order. A time after `latest` is refused."""
        units = {reader.series.column: reader.unit for reader in self._readers}
        unit_readers = [] if self._options.unit else self._readers
        footnotes = Footnotes(self._layout, self._timing, unit_readers)
        rows = TimedRows(
            rows=self._rows,
            layout=self._layout,
            timing=self._timing,
            stack=self._stack,
            remarks=Remarks(self._layout, self._timing, units, footnotes, self._remarks),
            chambers=self._chambers,
            chamber_column=self._chamber_column,
            only=self._options.chamber,
        )
        try:
            yield from self._entries(rows, latest)
        except InputError as error:
            is_placed = isinstance(error, stacks.MixedError) or str(error).startswith(
                ("line ", "row ")
            )
            place = "" if is_placed else f"row {rows.number}: "
            raise InputError(f"{self.path}: {place}{error}") from None
        self._remarks += rows.notes
        self.warnings += rows.warnings
        for reader in self._readers:
            self.warnings += reader.warnings()
            for status in self._statuses[reader.series.column]:
                self._remarks += status.notes()
                self.warnings += status.warnings()

    def remark(self, note: str) -> None:
        """Adds to the notes."""
        self._remarks.append(note)

    def _entries(self, rows: TimedRows, latest: float) -> Iterator[Entry]:
        state_column = self._layout.column_named("state")
        reason_column = self._layout.column_named("reason")
        # Unpacked once, for speed.
        readers = [
            (
                one.series.column,
                one.series.chamber,
                None if one.varies else one.usual,
                one.for_row,
                self._statuses[one.series.column],
            )
            for one in self._readers
        ]
        empty_cells = 0
        for row_chamber, millis, cells in rows.until(latest):
            failure = None if state_column is None else _failure(cells, state_column, reason_column)
            for column, chamber, usual, for_row, statuses in readers:
                reader = usual or for_row(cells)
                if reader is None:
                    continue
                text = cells[column]
                outcome = failure or reader.remembered.get(text)
                if outcome is None:
                    outcome = reader.read(text)
                if statuses and not failure:
                    for status in statuses:
                        if cells[status.column] != status.usual:
                            outcome = status.judge(cells[status.column], text, outcome)
                if outcome is None:
                    empty_cells += 1
                else:
                    yield chamber or row_chamber, millis, outcome
        if other_rows := sum(reader.other_rows for reader in self._readers):
            rows.notes.append(f"Passed over {counted(other_rows, 'value')} of other quantities.")
        if empty_cells:
            rows.notes.append(f"{counted(empty_cells, 'cell')} held no temperature.")

    def _readable_rows(self) -> Iterator[list[str]]:
        """The rows that are neither remarks nor headers, each as wide as the table."""
        layout = self._layout
        padding = [""] * len(layout.titles)
        for _, cells in islice(self._rows, layout.skip, None):
            padded = cells + padding
            time = padded[layout.time[0]].strip()
            if re.search(r"^\d|\d[-:./ ]\d", time) or (not time and len(cells) >= len(padding)):
                yield padded


def _failure(cells: list[str], state_column: int, reason_column: int | None) -> Failure | None:
    """The failure that a row's own `state` column reports, as in ovenroom's export."""
    state = cells[state_column].strip()
    if state not in _FAILED:
        return None
    reason = "" if reason_column is None else cells[reason_column][:200].replace("\0", "")
    return Failure(state, reason or "as imported")
