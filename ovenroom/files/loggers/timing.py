"""How a file's times are to be read: from which cells, in which zone, and from which start."""

import math
import re
import shlex
from collections.abc import Callable, Iterable
from datetime import datetime, tzinfo
from functools import partial

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import elapsed, preamble, stamp_forms, stated_zones, zones
from ovenroom.files.loggers.date_order import date_order
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.options import LogOptions
from ovenroom.files.loggers.rows import Rows, SheetRows
from ovenroom.files.loggers.stamp_cells import StampCells
from ovenroom.files.loggers.stamps import Clock, Convention, Stamps
from ovenroom.files.loggers.titles import Cells, cell
from ovenroom.times import spoken

_HOUR = 3600
_YEAR_2000 = 946_684_800


class Timing:
    """`cells` gives a row's time as one text, and a `new_clock()` reads a series of those."""

    def __init__(
        self, rows: Rows, layout: LogLayout, site: tzinfo, options: LogOptions, latest: float
    ) -> None:
        self.warnings: list[str] = []
        self._rows = rows
        self._layout = layout
        self._options = options
        self._latest = latest
        self.cells = StampCells(layout, is_sheet=isinstance(rows, SheetRows))
        self._site = site
        self._stated = None if options.zone else stated_zones.stated_zone(layout, site)
        self.zone = options.zone or self._stated_zone(site)
        columns = " and ".join(map(layout.describe, layout.time))
        self.new_clock: Callable[[], Clock]
        if self._is_since_1904():
            self.new_clock = partial(elapsed.Elapsed, elapsed.LABVIEW_EPOCH, "s")
            self.note = f"Times are in {columns}, in seconds since 1904, as LabVIEW counts them."
        elif layout.is_elapsed:
            self.note = f"Times are in {columns}, {self._count_from_start()}."
        elif options.start or options.elapsed:
            raise InputError(f"it has dates and times in {columns}, so it needs no start")
        else:
            self.new_clock = partial(Stamps, self._convention(self._stamps()))
            self.note = f"Times are in {columns}; those without an offset are in {self.zone}."

    def _stamps(self) -> Iterable[str]:
        padding = [""] * len(self._layout.titles)
        for place, (_, cells) in enumerate(self._rows):
            if place >= self._layout.skip:
                yield self.cells.stamp(cells + padding)

    def _stated_zone(self, site: tzinfo) -> tzinfo:
        if self._stated is None:
            return site
        if self._stated.zone is not None:
            return self._stated.zone
        if self.cells.have_zones or self._start_has_zone():
            self._stated = None
            return site
        raise InputError(
            f"it states a time zone that is not clear, {quoted(self._stated.words)}; "
            + zones.advice(self._stated, site)
        )

    def _start_has_zone(self) -> bool:
        """Whether the times count from a start that settles its own zone."""
        layout = self._layout
        start = self._options.start or preamble.stated_start(layout.preamble) or ""
        parts = stamp_forms.parts_of(start) if layout.is_elapsed else None
        is_counted = ":" not in layout.texts(layout.time[0])[0]
        return parts is not None and is_counted and zones.zone_written(parts[-1]) is not None

    def _convention(self, stamps: Iterable[str]) -> Convention:
        order = self._options.dates
        if order is None:
            found = date_order(stamps, self._layout.heading, self._is_continental(), self._latest)
            order = found.name
            self.warnings += filter(None, [found.doubt])
        return Convention(self.zone, order, self._stated, self._options.zone is not None)

    def _is_continental(self) -> bool:
        """Whether semicolons, decimal commas or its titles show a country with the day first."""
        layout = self._layout
        title = " ".join(layout.titles[column] for column in layout.time).lower()
        if "gmt" in title:
            return False  # HOBO loggers put the month first, whatever the language.
        has_commas = any(re.fullmatch(r"\d+,\d+", text) for text in layout.samples[0])
        return self._rows.delimiter == ";" or has_commas or bool(re.search("datum|zeit", title))

    def _is_since_1904(self) -> bool:
        """By its title, or because its seconds would lie decades ahead if counted from 1970."""
        layout = self._layout
        title = layout.titles[layout.time[0]]
        first = cell(layout.samples[0], layout.time[0])
        if len(layout.time) > 1 or not elapsed.is_count(first) or ":" in first:
            return False
        at = elapsed.LABVIEW_EPOCH + elapsed.span(first, "s")
        if "1904" in title and at < 0:
            raise InputError(
                f"{layout.describe(layout.time[0])} counts from 1904, but not in seconds; save it "
                "as dates and times"
            )
        if "1904" in title or title == "X_Value":
            return at > 0
        if not _YEAR_2000 < at <= self._latest < math.inf or self._options.start:
            return False
        self.warnings.append("The times fit only as seconds since 1904. Check the period.")
        return True

    def _count_from_start(self) -> str:
        """Sets the clock for times without a date. Returns the words that say how they count."""
        layout = self._layout
        column = layout.time[0]
        title = layout.titles[column]
        texts = layout.texts(column)
        pattern = elapsed.pattern_in(title) if ":" in texts[0] else None
        unit = pattern or self._options.elapsed or elapsed.unit_in(title)
        written = self._options.start or preamble.stated_start(layout.preamble)
        may_be_clock = ":" in texts[0] and not (
            pattern or self._options.elapsed or elapsed.is_titled_so(title)
        )
        has_date_only = written is not None and stamp_forms.is_date(written) and ":" not in written
        if written is None or (has_date_only and not may_be_clock):
            example = shlex.quote(preamble.possible_start(layout.preamble) or "2025-03-01T14:30")
            is_beside_date = column > 0 and stamp_forms.is_date(layout.samples[0][column - 1])
            if is_beside_date and texts[0].isdigit():
                example += ". If it is a clock without colons, put hhmmss or hhmm in its title"
            raise InputError(
                f"no row has a date and time, and {layout.describe(column)} seems to count from a "
                f"start that is not given; say when the log began, as in --start {example}"
            )
        written = f"{written} 00:00" if has_date_only else written
        convention = self._convention([written])
        start = Stamps(convention).seconds(written)
        began = datetime.fromtimestamp(start, self.zone)
        if may_be_clock and self._is_time_of_day(texts, began, has_date_only):
            self.new_clock = partial(elapsed.TimesOfDay, began.date(), convention)
            return f"as times of day in {self.zone}, from {began.date()} on"
        if unit is None and elapsed.lacks_unit(texts[0]):
            unit = self._unstated_unit(texts, start)
        self.new_clock = partial(elapsed.Elapsed, start, unit)
        counted = "counted" if ":" in texts[0] or unit is None else f"counted in {unit}"
        return f"{counted} from {spoken(start, self.zone)}"

    def _unstated_unit(self, texts: list[str], start: float) -> str:
        is_number = ":" not in texts[0]
        if is_number and "trigger time" in self._layout.heading.lower():
            return "s"  # A recorder counts seconds from its trigger.
        units = ["s", "min", "h"] if is_number else ["min", "h"]
        past = [unit for unit in units if start + elapsed.span(texts[-1], unit) <= self._latest]
        choices = " or ".join(f"--elapsed {unit}" for unit in past or units)
        column = self._layout.describe(self._layout.time[0])
        raise InputError(f"{column} does not say in which unit it counts; add {choices}")

    def _is_time_of_day(self, texts: list[str], began: datetime, has_date_only: bool) -> bool:
        """Whether hours and minutes are read off a clock, and not counted from the start."""
        spans = [elapsed.span(text, "h") for text in texts[:2]]
        step = spans[-1] - spans[0]
        is_from_zero = spans[0] <= max(step, 60)
        if has_date_only:
            if is_from_zero:
                self.warnings.append("The start has no time of day, so 00:00 is taken as midnight.")
            return True
        if is_from_zero or spans[0] >= 24 * _HOUR:
            return False
        after_start = spans[0] - (_HOUR * began.hour + 60 * began.minute)
        if 0 <= after_start <= max(step, 60) + 60:
            return True
        raise InputError(
            f"{quoted(texts[0])} could be a time of day, or the time since the start. If it is a "
            f"time of day, add --start {began.date()}; if it is not, add --elapsed h"
        )

    def contradicts(self, line: str) -> bool:
        """Whether a title further down names another zone than the one in use."""
        found = None if self._options.zone else zones.zone_in(line, self.zone)
        return found is not None and found.zone != self.zone

    def question_about(self, row: Cells) -> str | None:
        """What to ask, if a note among or below the readings tells of another zone."""
        if self._options.zone or self.cells.have_zones or self._start_has_zone():
            return None
        found = stated_zones.in_lines([row], self._layout, self._site)
        if found is None or found.zone == self.zone or str(self.zone) in found.likely[:1]:
            return None
        return zones.advice(found, self._site)
