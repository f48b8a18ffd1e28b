"""Finds tables whose clock is in bare numbers: 143005, or a column for each of its parts."""

import re
from collections.abc import Sequence

from ovenroom.files.loggers import elapsed, stamp_forms, words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.titles import Cells, cell, find_header, joined, title_parts

_CALENDAR = ("year jahr", "month monat", "day tag", "hour stunde", "minute min", "second sekunde")
_DIGITS = re.compile("[0-9]{1,6}")


def find_calendar(rows: Sequence[Cells]) -> LogLayout | None:
    """Finds a table with a column each for the year, month, day, hour, minute and second."""
    for place, row in enumerate(rows[:-1]):
        time = []
        for names in _CALENDAR:
            column = next((n for n, text in enumerate(row) if text.lower() in names.split()), None)
            if column is None:
                break
            time.append(column)
        samples = [one for one in rows[place + 1 :] if time and cell(one, time[0]).isdigit()]
        if len(time) >= 5 and samples:
            header = find_header(rows, rows.index(samples[0], place), time[0])
            parts = title_parts(header, max(len(samples[0]), len(row)))
            preamble = rows[: header.top]
            return LogLayout(header.end, tuple(time), parts, preamble, samples, is_calendar=True)
    return None


def find_compact(rows: Sequence[Cells]) -> LogLayout | None:
    """Finds a table with a date, and beside it a clock such as 143005 or 1430."""
    for place, row in enumerate(rows):
        pairs = [(n, clock) for n in range(min(len(row), 9)) for clock in (n + 1, n - 1)]
        pairs = [pair for pair in pairs if len(row) > 2 and _is_compact(row, *pair)]
        for day, clock in pairs:
            header = find_header(rows, place, day)
            parts = title_parts(header, len(row))
            title = joined(parts[clock])
            samples = [one for one in rows[place:] if _is_compact(one, day, clock)]
            width = _width(title, [one[clock] for one in samples])
            if width and (title or clock > day):
                preamble = rows[: header.top]
                time = (day, clock)
                return LogLayout(header.end, time, parts, preamble, samples, clock_digits=width)
        if pairs:
            break
    return None


def _is_compact(row: Cells, day: int, clock: int) -> bool:
    if clock < 0 or not _DIGITS.fullmatch(cell(row, clock)):
        return False
    return stamp_forms.is_date(cell(row, day)) and ":" not in row[day]


def _width(title: str, texts: list[str]) -> int:
    """The digits of the clock, or 0 if they may be something else, such as seconds of the day.

    A spreadsheet drops the zeros in front, so 3000 may be half past midnight.
    """
    if pattern := re.search("(?i)hhmm(ss)?", title):
        return 6 if pattern[1] else 4
    lengths = set(map(len, texts))
    is_titled = words.TIME.any_in(title) and not elapsed.is_titled_so(title)
    if not is_titled and (title or lengths != {6}):
        return 0
    width = max(lengths)
    is_clock = all(re.fullmatch(r"([01]\d|2[0-4])([0-5]\d)+", text.zfill(width)) for text in texts)
    return width if is_clock and (width == 6 or lengths == {4}) else 0
