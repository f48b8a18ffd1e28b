"""Where a logger's readings begin, which columns hold their time, and what the titles are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo

from ovenroom.errors import quoted
from ovenroom.files.loggers import stamps
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import column_letter
from ovenroom.files.sheets.numbers import is_number

Cells = Sequence[str]

_TIME = {"time", "timestamp", "date", "datetime", "zeit", "datum", "zeitstempel", "epoch", "utc"}
_CHAMBER = {"chamber", "oven", "kammer", "ofen"}


@dataclass(frozen=True)
class LogLayout:
    """The shape of a logger's table."""

    skip: int  # the number of rows before the first reading
    time: tuple[int, ...]  # one column, or that of the date and that of the clock
    titles: list[str]  # one for each column; empty where it has none
    sample: Cells  # one of the first rows of readings

    def column_named(self, *names: str) -> int | None:
        for column, title in enumerate(self.titles):
            if " ".join(headers.split(title)) in names:
                return column
        return None

    def holds_numbers(self, column: int) -> bool:
        return is_number(_cell(self.sample, column))

    @property
    def chamber_column(self) -> int | None:
        """The column in which each row names its chamber, if there is one."""
        column = self.column_named(*_CHAMBER)
        if column is not None and self.holds_numbers(column) and len(self.titles) < 3:
            return None  # Beside the time alone, "Oven" heads the temperatures.
        return column

    @property
    def zone(self) -> tzinfo | None:
        """The zone that the header gives, as in "Date Time, GMT+01:00"."""
        title = " ".join(self.titles[column] for column in self.time)
        found = re.search(r"(?<![a-z])(UTC|GMT) ?([-+][\d:]+)?", title, re.IGNORECASE)
        return stamps.offset_named(found[0]) if found else None

    def describe(self, column: int) -> str:
        place = f"column {column_letter(column)}"
        title = self.titles[column]
        return f"{place} ({quoted(title)})" if title else place


def find_times(rows: Sequence[Cells]) -> LogLayout | None:
    """Finds the first row of readings: a time with something beside it.

    A preamble may hold a time too. So either its column is titled as a time, or it stands beside
    a number and the next two rows are alike.
    """
    for place, cells in enumerate(rows):
        above = rows[place - 1] if place else ()
        time = _time_columns(cells, above)
        if time is None:
            continue
        nearby = rows[place : place + 3]
        alike = [row for row in nearby if _time_columns(row, above) == time]
        beside = [cell for row in alike for column, cell in enumerate(row) if column not in time]
        sample = max(alike, key=len)
        titles = _titles(rows[max(0, place - 2) : place], len(sample))
        if _shares_one_title(time, above, sample):
            titles = [*titles[: time[1]], "", *titles[time[1] : -1]]
        is_titled = _names_time(_cell(titles, time[0]))
        is_table = len(alike) == len(nearby) and any(map(is_number, beside))
        if beside and (is_titled or is_table):
            return LogLayout(skip=place, time=time, titles=titles, sample=sample)
    return None


def _time_columns(cells: Cells, above: Cells) -> tuple[int, ...] | None:
    dates = [column for column, cell in enumerate(cells) if stamps.is_date(cell)]
    clocks = [column for column, cell in enumerate(cells) if stamps.is_clock(cell)]
    if dates and clocks:
        return dates[0], clocks[0]
    for column, cell in enumerate(cells):
        if stamps.is_stamp(cell):
            return (column,)
        if stamps.is_serial(cell) and _names_time(_cell(above, column)):
            return (column,)
    return None


def _shares_one_title(time: tuple[int, ...], header: Cells, sample: Cells) -> bool:
    """Whether the space or comma within a time stamp has split it, so that the header is short."""
    is_split = len(time) == 2 and time[1] == time[0] + 1 and len(header) == len(sample) - 1
    return is_split and bool(sample[-1].strip()) and not _names_time(_cell(header, time[1]))


def _titles(above: Sequence[Cells], width: int) -> list[str]:
    """The columns' titles, from the rows above the readings, of which there are up to two."""
    if len(above) == 2 and len(above[0]) >= width and _is_units_row(above[1], above[0]):
        names, units = above
        return [_with_unit(name, _cell(units, column)) for column, name in enumerate(names)]
    if not above or len(above[-1]) < 2:
        return [""] * width
    header = above[-1]
    untitled = ["" for _ in range(len(header), width)]
    return [*header, *untitled]


def _is_units_row(row: Cells, row_above: Cells) -> bool:
    if _names_time(" ".join(row)):
        return False
    has_units = any(headers.unit_named(cell, "celsius") for cell in row)
    return has_units or _names_time(" ".join(row_above))


def _with_unit(name: str, cell: str) -> str:
    unit = cell.strip("()[]-– ")
    return f"{name} ({unit})" if unit else name


def _names_time(title: str) -> bool:
    return not _TIME.isdisjoint(headers.split(title))


def _cell(cells: Cells, column: int) -> str:
    return cells[column] if column < len(cells) else ""
