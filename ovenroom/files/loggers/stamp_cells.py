"""Puts a row's date and time together from the cells that hold its parts."""

from functools import lru_cache, partial

from ovenroom.files.loggers import stamp_forms, zones
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.titles import cell


class StampCells:
    """`stamp` gives a row's time as one text.

    If it `is_in_one_cell`, that is simply the cell, and a caller may skip `stamp` for speed.
    """

    def __init__(self, layout: LogLayout, *, is_sheet: bool) -> None:
        self._layout = layout
        self._is_sheet = is_sheet
        self.millis_column = None if layout.is_elapsed else layout.column_named("ms", "msec")
        self.is_in_one_cell = len(layout.time) == 1 and not is_sheet and self.millis_column is None
        first = layout.samples[0]
        last = layout.time[-1]
        self._zone_in = lru_cache(maxsize=64)(partial(zones.zone_in_cell, layout.titles[last]))
        self._zone_column = last if last == layout.zone_column else None
        self._zone_above = ""
        self._columns = [n for n in layout.time if n != self._zone_column]
        has_clock = len(self._columns) > 1 and stamp_forms.is_clock(cell(first, self._columns[1]))
        # Only a date that has a clock beside it may lose its own 00:00:00.
        self._has_clock = has_clock or layout.clock_digits > 0
        self._is_plain_pair = has_clock and len(self._columns) == 2

    @property
    def have_zones(self) -> bool:
        """Whether the stamps need no zone: each has its own, or they count from 1970."""
        text = cell(self._layout.samples[0], self._columns[0])
        if (
            self._zone_column is not None
            or (stamp_forms.serial(text) or 0) > stamp_forms.EXCEL_DAYS[1]
        ):
            return True
        parts = stamp_forms.parts_of(
            " ".join(cell(self._layout.samples[0], n) for n in self._columns)
        )
        return parts is not None and parts[-1] != ""

    def stamp(self, cells: list[str]) -> str:
        """A row's date and time. A workbook gives midnight as a date alone."""
        columns = self._columns
        text = cells[columns[0]].strip()
        if self._is_plain_pair:  # The usual case of several, on its own for speed.
            text = f"{text.removesuffix(' 00:00:00')} {cells[columns[1]].strip()}"
        elif len(columns) > 1:
            text = self._joined(text, [cells[column].strip() for column in columns[1:]])
        elif self._is_sheet and stamp_forms.is_date(text):
            text = f"{text.removesuffix(' 00:00:00')} 00:00"
        if self.millis_column is not None:
            millis = cells[self.millis_column].strip()
            is_fraction = millis.isdigit() and len(millis) < 4 and millis.strip("0")
            if is_fraction and text[-6:-5] == text[-3:-2] == ":":
                text = f"{text}:{millis}"
        if self._zone_column is not None:
            return f"{text} {self._zone(cells[self._zone_column])}"
        return text

    def _joined(self, first: str, others: list[str]) -> str:
        if self._layout.is_calendar:
            month, day, *clock = (text.zfill(2) for text in others)
            return f"{first}-{month}-{day} {':'.join(clock)}"
        width = self._layout.clock_digits
        if width and others[0].isdigit():
            digits = others[0].zfill(width)
            others[0] = ":".join(digits[n : n + 2] for n in range(0, len(digits), 2))
        day = first.removesuffix(" 00:00:00") if self._has_clock else first
        return f"{day} {' '.join(others)}"

    def _zone(self, text: str) -> str:
        """An empty cell repeats the zone above. Text that is no zone spoils the stamp."""
        if not text.strip():
            return self._zone_above
        zone = self._zone_in(text)
        if zone is None:
            return f"({text.strip()}?)"
        self._zone_above = zone
        return zone
