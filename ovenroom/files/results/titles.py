"""What the lines of a header, and the --column options, call each column."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest

from ovenroom.files.results import words
from ovenroom.files.results.measures import measure, name_and_unit
from ovenroom.files.results.model import title_of
from ovenroom.files.results.options import Naming, Wanted
from ovenroom.files.results.quantities import Fit, fit, kind_of
from ovenroom.files.results.topics import THICKNESS
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Row
from ovenroom.files.sheets.headers import Meaning
from ovenroom.files.sheets.numbers import is_number

# Lines that a testing machine puts between the titles and the units.
_SETTINGS = ("parameter", "parameters", "pass fail", "print")
_STOPWATCH = re.compile(r"\[?\bh+\]?:mm(:ss)?", re.IGNORECASE)
_AFTER_COMMA = re.compile(r", (?!set$)([^\W\d]{1,3})\.?$")  # a unit, as in "Time, h"
_OF_THE_TEST = {"test", "break", "peak", "max", "yield", "pruftemperatur", "prufzeit", "prufdauer"}


def header_at(rows: list[Row], place: int) -> list[Row]:
    """The row at `place`, and those below it that go on with it as a header."""
    header = [rows[place]]
    for row in rows[place + 1 : place + 5]:
        if not _is_setting(row, header[0]) and not _is_second_line(row, header[0]):
            break
        header.append(row)
    return header


def _is_setting(row: Row, first_line: Row) -> bool:
    return words.plain(row.cells[0]) in _SETTINGS and words.plain(first_line.cells[0]) == "name"


def _is_second_line(row: Row, first_line: Row) -> bool:
    """Whether a row goes on with a header: units, or specimens' numbers under one title."""
    numbers = [title_of(cell) for cell in row.cells if is_number(cell) and not is_unit(cell)]
    counts_from_one = numbers == [str(n + 1) for n in range(len(numbers))]
    if len(numbers) > 1 and counts_from_one:
        return not is_number(row.cells[0])
    if numbers:
        return False
    if row.cells[0] == "-" and len(first_line.cells) > 1:
        return True
    if len(first_line.cells) < 2:
        return len(row.cells) == 1 and is_unit(row.cells[0])
    units = [cell for cell in row.cells if is_unit(cell)]
    names = [cell for cell in row.cells if kind_of(str(cell)) and not is_unit(cell)]
    is_own_header = {"hours", "celsius"} <= {words.plain(cell) for cell in row.cells}
    has_titles = any(_meaning(str(cell)).role in headers.UNITS for cell in first_line.cells)
    return bool(units) and not names and (has_titles or not is_own_header)


def is_unit(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell[:1].isdigit():
        return False
    if measure(cell) or re.fullmatch(r"[(\[][^()\[\]]{1,12}[)\]]|[^\W\d]{1,4}/\w{1,4}", cell):
        return cell.lower() not in words.NO_VALUE and words.plain(cell) not in words.LOST
    return any(headers.unit_named(cell, role) for role in ("hours", "celsius"))


def titles_of(header: list[Row]) -> list[str]:
    """One title for each column, from a header of any number of lines."""
    lines = [row for row in header if row is header[0] or not _is_setting(row, header[0])]
    titles = [title_of(cell) for cell in lines[0].cells] if lines else []
    for line in lines[1:]:
        titles = _joined(titles, [title_of(cell) for cell in line.cells])
    return titles


def _joined(upper_line: list[str], lower_line: list[str]) -> list[str]:
    titles = []
    spanning = ""  # A title stands for the empty cells to its right.
    for upper, lower in zip_longest(upper_line, lower_line, fillvalue=""):
        spanning = upper or spanning
        if lower.isdigit():
            titles.append(f"{spanning} {lower}".strip())
        elif lower in ("", "-") or words.plain(lower) in words.UNIT_WORDS:
            titles.append(upper)
        elif not upper and not is_unit(lower):
            titles.append(lower)
        else:
            titles.append(f"{upper} ({lower.strip('()[]')})".strip())
    return titles


def meanings_of(
    titles: Sequence[str], namings: Sequence[Naming], wanted: Wanted
) -> dict[int, Meaning]:
    """What each column holds: what the options say, then what the titles say of other roles."""
    meanings = {index: _meaning(title[:200]) for index, title in enumerate(titles)}
    letters = {words.statistic_letter(title) or words.statistic(title) for title in titles}
    for index, title in enumerate(titles):
        is_key = meanings[index].role in ("hours", "celsius") and len(title) > 1
        if any(fit(title, quantity) == Fit.SAME for quantity in wanted.quantities):
            if meanings[index].role != "value":
                meanings[index] = Meaning(None)
        elif words.statistic_letter(title) and {"mean", "spread"} <= letters and not is_key:
            meanings[index] = Meaning("aside")
        elif "thickness" in wanted.optional and THICKNESS.match(words.plain(title)):
            meanings[index] = Meaning("thickness")
    if not wanted.needs_keys:
        _set_test_conditions_aside(titles, meanings)
    taken = {naming.role for naming in namings}
    if taken & {"failed", "censored"}:
        taken |= {"failed", "censored", "status"}
    meanings = {n: Meaning("aside") if m.role in taken else m for n, m in meanings.items()}
    for naming in namings:
        role = "aside" if naming.role == "ignore" else naming.role
        for index in naming.find(titles):
            unit = naming.unit
            if role in headers.UNITS and not unit and index < len(titles):
                unit = headers.quantity(role, titles[index]).unit
            meanings[index] = Meaning(role, unit)
    return meanings


@lru_cache(maxsize=1024)
def _meaning(title: str) -> Meaning:
    plain = words.plain(title)
    usual = headers.meaning(_STOPWATCH.sub("h", title))
    name, unit = name_and_unit(title)
    if words.is_count_title(title):
        return Meaning("count")
    if words.UNIT_WORDS.intersection(plain.split()) and not unit and not usual.unit:
        return Meaning("unit")
    is_of_value = measure(unit) and not headers.unit_named(unit, "hours")
    if usual.role in headers.UNITS and len(name) == 1 and is_of_value:
        return Meaning(None)  # a symbol, as in "h (mm)" and "F (N)"
    if usual.role in headers.UNITS and not usual.unit and (odd := _AFTER_COMMA.search(title)):
        return Meaning(usual.role, odd_unit=usual.odd_unit or odd[1])
    if plain in words.STATUS_TITLES:
        return Meaning("status")
    if words.statistic(title) or plain in words.VALID_TITLES | words.EXCLUDED_TITLES:
        return Meaning("aside")
    if usual.role is None and words.is_specimen_title(title) and plain != "test":
        return Meaning("specimen")
    if usual.role is None and unit and headers.meaning(name).role == "value":
        return Meaning("value")
    if usual.role == "specimen" and unit:  # as in "Specimen (MPa)"
        return Meaning(None)
    return usual


def _set_test_conditions_aside(titles: Sequence[str], meanings: dict[int, Meaning]) -> None:
    """A machine's time to break and test temperature say nothing of the ageing."""
    roles = [meaning.role for meaning in meanings.values()]
    is_pair = roles.count("hours") == roles.count("celsius") == 1
    for index, meaning in meanings.items():
        if meaning.role not in ("hours", "celsius"):
            continue
        is_of_test = not _OF_THE_TEST.isdisjoint(headers.split(titles[index]))
        in_seconds = meaning.unit == headers.TIME_UNITS["s"]
        if (is_of_test or in_seconds) and not is_pair:
            meanings[index] = Meaning("aside")
