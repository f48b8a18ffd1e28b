"""The header above a logger's readings, which may take several rows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ovenroom.files.loggers import stamp_forms, units, words
from ovenroom.files.loggers.temperatures import is_fault
from ovenroom.files.sheets.numbers import is_number

Cells = Sequence[str]

_MOST_ROWS = 8
_ZONE_LINE = re.compile(
    r"time[-_ ]zone|(?:utc|gmt)[-_ ]?(?:offset|diff|versatz)|offset[-_ (]*(?:from |to )?(?:utc|gmt)"
    r"|zona horaria|časové pásmo",
    re.IGNORECASE,
)
_EMPTY = "()[]-–=_* "


class Header(NamedTuple):
    """`rows` are the header's. The rows before `top` are the preamble; readings begin at `end`."""

    top: int
    end: int
    rows: list[Cells]


def find_header(rows: Sequence[Cells], place: int, time: int) -> Header:
    """The header of the readings that begin at row `place` and have their time in column `time`."""
    width = max((n + 1 for n, text in enumerate(rows[place]) if text), default=0)
    block = []  # The rows that may belong to it, from the bottom up.
    for n in range(place - 1, max(-1, place - 1 - _MOST_ROWS), -1):
        if len(rows[n]) >= 2:
            block.append(n)
        elif block or not _is_rule(rows[n]):
            break
    texts = [n for n in block if not _is_rule(rows[n])]
    if not texts:
        return Header(place, place, [])
    titled = [n for n in texts if _titles_time(rows[n], time)]
    top = titled[0] if titled else texts[0]
    if titled and top != texts[0] and len(rows[top]) < width - 1:
        top = texts[0]  # That was a remark about the time.
    while top - 1 in texts and _belongs_above(rows[top - 1], rows[top], time, width):
        top -= 1
    end = place
    while end - 1 > top and _is_damaged_reading(rows[end - 1], time):
        end -= 1  # It must be refused, and not pass for a part of the header.
    lower = [row for row in rows[top + 1 : end] if not _is_rule(row) and not _has_figures(row)]
    return Header(top, end, [rows[top], *lower])


def title_parts(header: Header, width: int) -> list[list[str]]:
    """For each column, what the header's rows say of it, from the top down."""
    found = []
    for column in range(max([width, *map(len, header.rows[:1])])):
        texts = [cell(row, column) for row in header.rows]
        found.append([text for text in dict.fromkeys(texts) if text.strip(_EMPTY)])
    return found


def joined(parts: Sequence[str]) -> str:
    """One title from its parts, such as "Oven (Deg F) (Avg)"."""
    return " ".join([*parts[:1], *(f"({part.strip(_EMPTY)})" for part in parts[1:])])


def cell(cells: Cells, column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _titles_time(row: Cells, time: int) -> bool:
    """Whether a row names the time above its column, and is no line such as "Time: 09:30"."""
    if any(map(_is_time, row)) or is_zone_line(cell(row, time)):
        return False
    title = cell(row, time)
    return words.TIME.any_in(title) or words.ELAPSED.any_in(title) or title == "X_Value"


def is_zone_line(text: str) -> bool:
    return words.ZONE.any_in(text) or bool(_ZONE_LINE.search(text))


def _belongs_above(row: Cells, below: Cells, time: int, width: int) -> bool:
    """Whether a row is a further row of the header that so far begins with `below`."""
    if len(row) < width or any(map(_is_time, row)) or is_zone_line(" ".join(row[:1])):
        return False
    others = [text for n, text in enumerate(row) if n != time and text]
    if not others:
        return False
    if not cell(row, time):
        return time == 0 or not row[0]  # Or else it is a title that a spreadsheet has padded.
    has_units = any(units.unit_alone(text) and len(text.split()) < 3 for text in below)
    if words.TIME.any_in(cell(below, time)):
        return has_units and width > 2 and _titles_time(row, time)
    return has_units and not words.UNIT.any_in(row[0])


def _is_time(text: str) -> bool:
    return stamp_forms.is_stamp(text) or stamp_forms.is_date(text) or stamp_forms.is_clock(text)


def _is_rule(row: Cells) -> bool:
    return not "".join(row).strip(_EMPTY)


def _has_figures(row: Cells) -> bool:
    """Whether it is a line of statistics or limits between the titles and the readings."""
    return any(map(is_number, row)) and words.STATISTIC.any_in(row[0])


def _is_damaged_reading(row: Cells, time: int) -> bool:
    text = cell(row, time)
    has_time = bool(re.search(r"\d[-:./]\d", text)) or is_number(text) or is_fault(text)
    if text.lower() in ("", "-", "n/a") and time == 0:
        return any(re.fullmatch(r"\d{2,}[.,]\d+", other) for other in row)
    return has_time and any(is_number(other) or is_fault(other) for other in row)
