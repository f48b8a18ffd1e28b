"""Finds the table of readings among a logger's first rows."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from ovenroom.files.loggers import elapsed, stamp_forms, words, zones
from ovenroom.files.loggers.calendar_words import half_named
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.titles import (
    Cells,
    cell,
    find_header,
    is_zone_line,
    joined,
    title_parts,
)
from ovenroom.files.sheets.grid import MOST_COLUMNS
from ovenroom.files.sheets.numbers import is_number

_CALENDAR = ("year jahr", "month monat", "day tag", "hour stunde", "minute min", "second sekunde")
_LONGEST_SUMMARY = 5  # rows


def find_times(rows: Sequence[Cells]) -> LogLayout | None:
    """Finds the first row of readings: a date and time with something beside it.

    A preamble may hold a time too. So either its column is titled as a time, or it stands beside
    a number and the next two rows are alike. A short summary gives way to a longer table below it.
    """
    rows = [row[: 5 * MOST_COLUMNS] for row in rows]
    tables = _tables(rows)
    first = next(tables, None)
    if first is None:
        return _find_calendar(rows)
    if _run(rows, first) > _LONGEST_SUMMARY or not _is_summary(first):
        return first
    for later in tables:
        title = later.titles[later.time[0]]
        is_titled_anew = words.TIME.any_in(title) and title != first.titles[first.time[0]]
        if is_titled_anew and _run(rows, later) > _run(rows, first):
            return later
    counted = find_elapsed(rows, is_expected=False) if len(first.samples) == 1 else None
    if counted and len(counted.preamble) > first.skip:
        return counted  # That one time was its start.
    return first


def _run(rows: Sequence[Cells], layout: LogLayout) -> int:
    """The number of a table's first rows that follow each other without a break."""
    return len(list(takewhile(lambda row: _has_time(row, layout.time), rows[layout.skip :])))


def _is_summary(layout: LogLayout) -> bool:
    kinds = (words.START, words.NOT_THE_START, words.STATISTIC)
    text = " ".join([layout.titles[layout.time[0]], layout.samples[0][0]])
    return len(layout.samples) == 1 or any(kind.any_in(text) for kind in kinds)


def _tables(rows: Sequence[Cells]) -> Iterator[LogLayout]:
    place = 0
    while place < len(rows):
        layout = _table_at(rows, place)
        place += 1
        if layout:
            yield layout
            while place < len(rows) and _has_time(rows[place], layout.time):
                place += 1


def _table_at(rows: Sequence[Cells], place: int) -> LogLayout | None:
    time = _time_columns(rows, place)
    if time is None:
        return None
    nearby = rows[place : place + 3]
    alike = [row for row in nearby if _has_time(row, time)]
    beside = [text for row in alike for column, text in enumerate(row) if column not in time]
    if not beside:
        return None
    sample = max(alike, key=len)
    header = find_header(rows, place, time[0])
    parts = title_parts(header, len(sample))
    time += _companions(alike, time, parts)
    if header.rows:
        parts = _spread(parts, time, header.rows[0], sample)
    is_titled = words.TIME.any_in(joined(parts[time[0]]))
    is_table = len(alike) == len(nearby) and any(map(is_number, beside))
    if not is_titled and not is_table:
        return None
    samples = [row for row in rows[place:] if _has_time(row, time)]
    return LogLayout(header.end, time, parts, rows[: header.top], samples)


def _time_columns(rows: Sequence[Cells], place: int) -> tuple[int, ...] | None:
    cells = rows[place]
    dates = [n for n, text in enumerate(cells) if stamp_forms.is_date(text)]
    clocks = [n for n, text in enumerate(cells) if stamp_forms.is_clock(text)] if dates else []
    for clock in clocks:
        # A date with dots, such as 14.03.27, could pass for a clock too.
        if clock != dates[0] and (clock not in dates or clock == dates[0] + 1):
            return dates[0], clock

    def title(column: int) -> str:
        return joined(title_parts(find_header(rows, place, column), len(cells))[column])

    stamps = [n for n, text in enumerate(cells) if stamp_forms.is_stamp(text)]
    if len(stamps) > 1:  # A database's export repeats the bounds of its query in each row.
        bounds = (words.START, words.NOT_THE_START)
        proper = [n for n in stamps[:9] if not any(kind.any_in(title(n)) for kind in bounds)]
        stamps = proper or stamps
    serials = [n for n, text in enumerate(cells) if stamp_forms.serial(text)]
    for column in serials[:9]:
        if stamps and stamps[0] < column:
            break
        is_days = (stamp_forms.serial(cells[column]) or 0) <= stamp_forms.EXCEL_DAYS[1]
        above = cell(rows[place - 1], column) if place else ""
        if is_number(above) or not words.TIME.any_in(title(column)):
            continue
        if not (is_days and elapsed.is_titled_so(title(column))):
            return (column,)
    return (stamps[0],) if stamps else None


def _has_time(cells: Cells, time: tuple[int, ...]) -> bool:
    first = cell(cells, time[0])
    if stamp_forms.is_stamp(first) or stamp_forms.serial(first):
        return True
    has_date = len(time) > 1 and stamp_forms.is_date(first)
    return has_date and stamp_forms.is_clock(cell(cells, time[1]))


def _companions(
    rows: Sequence[Cells], time: tuple[int, ...], parts: list[list[str]]
) -> tuple[int, ...]:
    """The columns that complete the time: AM or PM just behind it, and a zone anywhere."""
    found = []
    behind = time[-1] + 1
    if all(half_named(cell(row, behind)) and len(cell(row, behind)) > 1 for row in rows):
        found.append(behind)
    stamp = stamp_forms.parts_of(" ".join(cell(rows[0], column) for column in time))
    if stamp is None or stamp[-1]:
        return tuple(found)
    for column in range(len(rows[0])):
        texts = [cell(row, column) for row in rows]
        is_telling = is_zone_line(joined(parts[column])) or re.search("[A-Za-z]{3}|:", texts[0])
        if is_telling and all(map(zones.is_zone, texts)):
            return (*found, column)
    return tuple(found)


def _spread(
    parts: list[list[str]], time: tuple[int, ...], header: Cells, sample: Cells
) -> list[list[str]]:
    """Moves the titles along where a space or comma has split a stamp that has only one title."""
    missing = len(sample) - len(header)
    is_adjacent = all(after == before + 1 for before, after in pairwise(time))
    if not (0 < missing < len(time) and is_adjacent and sample[-1]):
        return parts
    gap = time[-missing]
    if words.TIME.any_in(cell(header, gap)):
        return parts
    return [*parts[:gap], *([] for _ in range(missing)), *parts[gap:-missing]]


def _find_calendar(rows: Sequence[Cells]) -> LogLayout | None:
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


def find_elapsed(rows: Sequence[Cells], *, is_expected: bool) -> LogLayout | None:
    """Finds a table whose times count from a start. If that `is_expected`, it needs no title."""
    for place, row in enumerate(rows):
        nearby = rows[place : place + 3]
        found = []
        for column in range(min(len(row), 4)):
            texts = [cell(one, column) for one in nearby]
            beside = [text for one in nearby for n, text in enumerate(one) if n != column]
            if not all(map(elapsed.is_count, texts)) or not any(map(is_number, beside)):
                continue
            header = find_header(rows, place, column)
            parts = title_parts(header, max(map(len, nearby)))
            title = joined(parts[column])
            is_titled = elapsed.is_titled_so(title) or words.TIME.any_in(title)
            is_first = column == 0 and not words.COUNTER.any_in(title)
            if is_titled or (len(nearby) > 1 and (":" in texts[0] or (is_expected and is_first))):
                samples = [one for one in rows[place:] if elapsed.is_count(cell(one, column))]
                preamble = rows[: header.top]
                layout = LogLayout(header.end, (column,), parts, preamble, samples, is_elapsed=True)
                found.append((not is_titled, layout))
        if found:
            return min(found, key=lambda one: one[0])[1]
    return None
