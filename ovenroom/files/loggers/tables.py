"""Finds the table of readings among a logger's first rows."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from ovenroom.files.loggers import elapsed, stamp_forms, words, zones
from ovenroom.files.loggers.calendar_words import half_named
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.numeric_times import find_calendar, find_compact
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

_LONGEST_SUMMARY = 5  # rows


def find_times(rows: Sequence[Cells]) -> LogLayout | None:
    """Finds the first row of readings: a date and time with something beside it.

    A preamble may hold a time too. So either its column is titled as a time, or it stands beside
    a number and the next two rows are alike. A short summary gives way to a longer table below it.
    """
    rows = [row[: 5 * MOST_COLUMNS] for row in rows]
    tables = _tables(rows)
    first = next(tables, None)
    # A clock such as 030000 could pass for a spreadsheet's date.
    if first is None or _run(rows, first) < 3 or cell(first.samples[0], first.time[0]).isdigit():
        compact = find_compact(rows)
        if compact and (first is None or len(compact.samples) >= len(first.samples)):
            return compact
    if first is None:
        return find_calendar(rows)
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
    time += _half_column(alike, time)
    zone = _zone_column(alike, time, parts)
    time += () if zone is None else (zone,)
    if header.rows:
        parts = _spread(parts, time, header.rows[0], sample)
    is_titled = words.TIME.any_in(joined(parts[time[0]]))
    is_table = len(alike) == len(nearby) and any(map(is_number, beside))
    if not is_titled and not is_table:
        return None
    samples = [row for row in rows[place:] if _has_time(row, time)]
    return LogLayout(header.end, time, parts, rows[: header.top], samples, zone_column=zone)


def _time_columns(rows: Sequence[Cells], place: int) -> tuple[int, ...] | None:
    cells = rows[place]

    def title(column: int) -> str:
        return joined(title_parts(find_header(rows, place, column), len(cells))[column])

    dates = [n for n in range(len(cells)) if _holds_dates(rows[place : place + 3], n)]
    clocks = [n for n, text in enumerate(cells) if stamp_forms.is_clock(text)] if dates else []
    # A date with dots, such as 14.03.27, could pass for a clock too.
    clocks = [n for n in clocks if n != dates[0] and (n not in dates or n == dates[0] + 1)]
    if clocks:
        clock = min(clocks[:9], key=lambda n: _remoteness(title(n))) if clocks[1:] else clocks[0]
        if not (stamp_forms.is_stamp(cells[dates[0]]) and _is_no_clock(title(clock))):
            return dates[0], clock
    stamps = [n for n, text in enumerate(cells) if stamp_forms.is_stamp(text)]
    if len(stamps) > 1:
        stamps = sorted(stamps[:9], key=lambda n: _remoteness(title(n)))
    serials = [n for n, text in enumerate(cells) if stamp_forms.serial(text)]
    for column in serials[:9]:
        if stamps and stamps[0] < column:
            break
        is_days = (stamp_forms.serial(cells[column]) or 0) <= stamp_forms.EXCEL_DAYS[1]
        above = cell(rows[place - 1], column) if place else ""
        if is_number(above) or not words.TIME.any_in(title(column)):
            continue
        if is_days and cells[column].isdigit() and column - 1 in dates:
            continue  # Beside a date, it is a clock or a count.
        if not (is_days and elapsed.is_titled_so(title(column))):
            return (column,)
    return (stamps[0],) if stamps else None


def _holds_dates(rows: Sequence[Cells], column: int) -> bool:
    """Whether a column begins with a date, and not with a stamp that happens to be at midnight."""
    first, *below = (cell(row, column) for row in rows)
    return stamp_forms.is_date(first) and not any(
        stamp_forms.is_stamp(text) and not stamp_forms.is_date(text) for text in below
    )


def _is_no_clock(title: str) -> bool:
    return words.ELAPSED.any_in(title) or is_zone_line(title)


def _remoteness(title: str) -> int:
    """Sorts the titles of a row's times, so that the reading's own comes first.

    A database's export repeats the bounds of its query, and a meter notes when each peak came.
    """
    if words.EXTREME.any_in(re.sub(r"(?i):min|min:", "", title)) or _is_no_clock(title):
        return 3
    if words.NOT_THE_START.any_in(title):
        return 2
    return 1 if words.START.any_in(title) else 0


def _has_time(cells: Cells, time: tuple[int, ...]) -> bool:
    first = cell(cells, time[0])
    if stamp_forms.is_stamp(first) or stamp_forms.serial(first):
        return True
    has_date = len(time) > 1 and stamp_forms.is_date(first)
    return has_date and stamp_forms.is_clock(cell(cells, time[1]))


def _half_column(rows: Sequence[Cells], time: tuple[int, ...]) -> tuple[int, ...]:
    """The column of AM or PM just behind the time, if there is one."""
    texts = [cell(row, time[-1] + 1) for row in rows]
    return (time[-1] + 1,) if all(half_named(text) and len(text) > 1 for text in texts) else ()


def _zone_column(
    rows: Sequence[Cells], time: tuple[int, ...], parts: list[list[str]]
) -> int | None:
    """The column that gives each time its zone, wherever it stands."""
    stamp = stamp_forms.parts_of(" ".join(cell(rows[0], column) for column in time))
    if stamp is None or stamp[-1]:
        return None
    for column in range(len(rows[0])):
        texts = [cell(row, column) for row in rows]
        title = joined(parts[column])
        is_telling = is_zone_line(title) or re.search("[A-Za-z]{3}|:", texts[0])
        if is_telling and all(zones.zone_in_cell(title, text) for text in texts):
            return column
    return None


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


def find_elapsed(rows: Sequence[Cells], *, is_expected: bool) -> LogLayout | None:
    """Finds a table whose times count from a start. If that `is_expected`, it needs no title."""
    for place, row in enumerate(rows):
        nearby = rows[place : place + 3]
        found = []
        for column in range(min(len(row), 4)):
            texts = [cell(one, column) for one in nearby]
            beside = [text for one in nearby for n, text in enumerate(one) if n != column]
            if all(map(stamp_forms.is_date, texts)):
                continue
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
