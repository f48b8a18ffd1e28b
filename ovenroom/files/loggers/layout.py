"""Which columns of a logger's file hold the time, and which hold each chamber's temperature."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo

from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.files.loggers import stamps
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import column_letter
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit
from ovenroom.files.sheets.numbers import is_number

Cells = Sequence[str]

_TIME = {"time", "timestamp", "date", "datetime", "zeit", "datum", "zeitstempel", "epoch", "utc"}
_CHAMBER = {"chamber", "oven", "kammer", "ofen"}
_TARGET = re.compile(r"set\w*|sp|sv|soll\w*|target|consigne|min|max|ambient|room")
_MEASURED = {"pv", "actual", "ist", "istwert", "value", "reading"}


@dataclass(frozen=True)
class Series:
    """A column of temperatures. Without a `chamber`, each row names its own."""

    column: int
    chamber: str | None
    unit: Unit | None


@dataclass
class LogLayout:
    """`skip` rows come before the first reading. `time` is one column, or date and clock."""

    skip: int
    time: tuple[int, ...]
    titles: list[str]
    sample: Cells
    series: list[Series] = field(default_factory=list)

    def column_named(self, *words: str) -> int | None:
        return next(
            (n for n, title in enumerate(self.titles) if " ".join(headers.split(title)) in words),
            None,
        )

    @property
    def chamber_column(self) -> int | None:
        column = self.column_named(*_CHAMBER)
        is_temperature = (
            column is not None and is_number(_cell(self.sample, column)) and len(self.titles) < 3
        )
        return None if is_temperature else column

    @property
    def zone(self) -> tzinfo | None:
        """As in a header such as "Date Time, GMT+01:00"."""
        title = " ".join(self.titles[n] for n in self.time)
        found = re.search(r"(?<![a-z])(UTC|GMT) ?([-+][\d:]+)?", title, re.IGNORECASE)
        return stamps.offset_named(found[0]) if found else None

    def describe(self, column: int) -> str:
        title = self.titles[column]
        return f"column {column_letter(column)}" + f" ({quoted(title)})" * bool(title)


def find_times(rows: Sequence[Cells]) -> LogLayout | None:
    """The first row of readings is a time beside a number, and so are the rows that follow."""
    for n, cells in enumerate(rows):
        above = rows[n - 1] if n else ()
        if (time := _time_columns(cells, above)) is None:
            continue
        run = [row for row in rows[n : n + 3] if _time_columns(row, above) == time]
        titles = _titles(rows[max(0, n - 2) : n], max(map(len, run)))
        others = [cell for row in run for k, cell in enumerate(row) if k not in time]
        is_titled = bool(_TIME & set(headers.split(_cell(titles, time[0]))))
        if others and (
            is_titled or (len(run) == len(rows[n : n + 3]) and any(map(is_number, others)))
        ):
            return LogLayout(n, time, titles, max(run, key=len))
    return None


def _time_columns(cells: Cells, above: Cells) -> tuple[int, ...] | None:
    date = next((n for n, cell in enumerate(cells) if stamps.is_date(cell)), None)
    clock = next((n for n, cell in enumerate(cells) if stamps.is_clock(cell)), None)
    if date is not None and clock is not None:
        return date, clock
    for n, cell in enumerate(cells):
        if stamps.is_stamp(cell) or (
            stamps.is_serial(cell) and _TIME & set(headers.split(_cell(above, n)))
        ):
            return (n,)
    return None


def _titles(above: Sequence[Cells], width: int) -> list[str]:
    """The row above the readings, joined to the one above that if it holds only units."""
    last = above[-1] if above else ()
    if len(above) > 1 and len(above[0]) >= width:
        names_time = [bool(_TIME & set(headers.split(" ".join(row)))) for row in above]
        has_units = any(headers.unit_named(cell, "celsius") for cell in last)
        if not names_time[1] and (names_time[0] or has_units):
            units = [_cell(last, n).strip("()[]-– ") for n in range(len(above[0]))]
            return [
                title + f" ({unit})" * bool(unit)
                for title, unit in zip(above[0], units, strict=True)
            ]
    return [*last, *[""] * (width - len(last))] if len(last) > 1 else [""] * width


def find_series(
    layout: LogLayout, chambers: Collection[str], only: str | None, namings: Sequence[str]
) -> list[Series]:
    """`namings` are CHAMBER=COLUMN, or celsius=, fahrenheit= or kelvin=COLUMN."""
    free = [n for n in range(len(layout.titles)) if n not in layout.time]
    by_row = layout.chamber_column is not None
    if namings:
        series = [
            _named(layout, free, chambers, None if by_row else only, text) for text in namings
        ]
    elif not by_row and (named := _by_title(layout, free, chambers)):
        series = [one for one in named if only in (None, one.chamber)]
        if not series:
            raise InputError(
                f"its columns are for {listing(s.chamber for s in named)}, not for {only}"
            )
    else:
        column = _sole_temperature(layout, [n for n in free if n != layout.chamber_column])
        series = [Series(column, None if by_row else only, _unit(layout.titles[column]))]
    if not by_row and any(one.chamber is None for one in series):
        raise InputError("no column is named after a chamber; say whose log it is with --chamber")
    if len({one.chamber for one in series}) < len(series):
        raise InputError(
            "two columns are for the same chamber; choose one with --column CHAMBER=COLUMN"
        )
    return series


def _by_title(layout: LogLayout, free: list[int], chambers: Collection[str]) -> list[Series]:
    series = []
    for column in free:
        title = layout.titles[column].removeprefix("'")
        words = headers.split(title)
        fitting = [name for name in chambers if name == title] or [
            name
            for name in chambers
            if (own := headers.split(name))
            and words[: len(own)] == own
            and _is_filler(words[len(own) :])
        ]
        if fitting:
            name = max(fitting, key=len)
            series.append(Series(column, name, _unit(" ".join(words[len(headers.split(name)) :]))))
    return series


def _is_filler(words: list[str]) -> bool:
    return not words or set(words) <= {
        *TEMPERATURE_UNITS,
        *_MEASURED,
        "deg",
        "in",
        "temp",
        "temperature",
        "temperatur",
    }


def _sole_temperature(layout: LogLayout, free: list[int]) -> int:
    words = {n: set(headers.split(layout.titles[n])) for n in free}
    measured = [n for n in free if not any(map(_TARGET.fullmatch, words[n]))]
    for candidates in (
        [
            n
            for n in measured
            if headers.meaning(layout.titles[n]).role == "celsius"
            or words[n] & _MEASURED
            or _unit(layout.titles[n])
        ],
        [
            n
            for n in measured
            if is_number(_cell(layout.sample, n))
            and headers.meaning(layout.titles[n]).role in (None, "value", "aside")
            and "%" not in layout.titles[n]
            and not words[n] & {"index", "row", "no", "nr"}
        ],
    ):
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            raise InputError(
                f"{listing(map(layout.describe, candidates))} could each be a temperature; choose, "
                f"as in --column CHAMBER={column_letter(candidates[0])}"
            )
    raise InputError("no column holds temperatures; name one, as in --column CHAMBER=B")


def _named(
    layout: LogLayout, free: list[int], chambers: Collection[str], only: str | None, text: str
) -> Series:
    name, _, place = text.rpartition("=")
    found = [n for n in free if layout.titles[n].casefold() == place.strip().casefold()]
    found = found or [n for n in free if place.strip().upper() in (column_letter(n), str(n + 1))]
    if not found:
        raise InputError(
            f"--column {quoted(text)}: choose from {listing(map(layout.describe, free))}"
        )
    if name in chambers:
        return Series(found[0], name, _unit(layout.titles[found[0]]))
    if name not in ("celsius", "fahrenheit", "kelvin"):
        raise InputError(
            f"--column {quoted(text)}: no chamber {quoted(name)}; {suggest(name, chambers)}"
        )
    return Series(found[0], only, TEMPERATURE_UNITS[name])


def _unit(title: str) -> Unit | None:
    """A lone letter counts only if it is marked as a unit: "Sensor K" is not in kelvin."""
    words = headers.split(title)
    marked = re.findall(
        r"(?:[°º˚(\[/_]|deg\w*|temp\w*|in) ?([CFK])(?![^\W_])", title, re.IGNORECASE
    )
    names = [
        word
        for word in words
        if len(word) > 1 or len(words) == 1 or word.upper() in map(str.upper, marked)
    ]
    names += ["f"] * ("℉" in title) + ["c"] * ("℃" in title)
    return next((TEMPERATURE_UNITS[name] for name in names if name in TEMPERATURE_UNITS), None)


def _cell(cells: Cells, column: int) -> str:
    return cells[column] if column < len(cells) else ""
