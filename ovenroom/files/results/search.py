"""Finds the table of results among a file's rows."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import takewhile

from ovenroom.files.results import body, words
from ovenroom.files.results.model import title_of
from ovenroom.files.results.options import Naming, Wanted
from ovenroom.files.results.quantities import Fit, fit, kind_of
from ovenroom.files.results.spread import GROUP_ID, Spread, is_over_bare_titles, spread_at
from ovenroom.files.results.titles import header_at, meanings_of, titles_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Grid, Row
from ovenroom.files.sheets.headers import Meaning
from ovenroom.files.sheets.numbers import is_number, written

HEADER_WITHIN = 100


class Rank(IntEnum):
    """How surely some rows are the table of results."""

    CURVE = 0
    NUMBERS = 1  # under no title that is known
    PROPERTIES = 2  # under the names of properties, though not of a wanted one
    RESULTS = 3


@dataclass(frozen=True)
class Place:
    """Where a table lies in a grid."""

    grid: Grid
    top: int
    header: list[Row]
    rank: Rank
    spread: Spread | None = None

    @property
    def titles(self) -> list[str]:
        return self.spread.titles if self.spread else titles_of(self.header)

    @property
    def rows(self) -> list[Row]:
        return self.grid.rows[self.top + len(self.header) :]


def find_table(grid: Grid, wanted: Wanted, namings: list[Naming]) -> Place | None:
    """The first table of the highest rank."""
    best = None
    top = 0
    while top < min(len(grid.rows), HEADER_WITHIN):
        place = _spread(grid, top, wanted, namings) or _plain(grid, top, wanted, namings)
        if place and place.rank == Rank.RESULTS:
            return place
        if place and (best is None or place.rank > best.rank):
            best = place
        top += 1
        if place:  # Its own rows begin no other table.
            top += len(place.header) - 1 + max(1, len(_run(place.rows)))
    return best


def _run(rows: list[Row]) -> list[Row]:
    """The rows up to the first that has no number."""
    return list(takewhile(body.has_results, rows[:200]))


def meanings_at(place: Place, namings: list[Naming], wanted: Wanted) -> dict[int, Meaning]:
    """What the columns hold. A title such as "Temperature 180 °C" heads values."""
    if place.spread is None:
        titles = place.titles
        if not wanted.needs_keys:  # A machine's "Time" may be that of the clock.
            rows = _run(place.rows)
            titles = list(titles)
            for index, title in enumerate(titles):
                if _is_clock(index, rows) or _is_brief(headers.meaning(title[:200]), index, rows):
                    titles[index] = "date"
        return meanings_of(titles, namings, wanted)
    placed = place.spread.indices
    blanked = ["" if index in placed else title for index, title in enumerate(place.titles)]
    meanings = meanings_of(blanked, [], wanted)
    for index in placed:
        last_word = place.titles[index].rpartition(" ")[2]
        if words.statistic(last_word) or headers.meaning(place.titles[index]).role == "aside":
            meanings[index] = Meaning("aside")
    if (role := missing_role(place)) and meanings[0].role is None:
        corner = written(title_of(place.rows[0].cell(0)))
        if corner and headers.unit_named(corner.unit, role):  # as "168 h" under an empty corner
            meanings[0] = Meaning(role)
    by_option = meanings_of(place.titles, namings, wanted)
    return meanings | {n: by_option[n] for one in namings for n in one.find(place.titles)}


def _is_clock(index: int, rows: list[Row]) -> bool:
    return bool(rows) and all(re.search(r"\d:\d\d", str(row.cell(index))) for row in rows)


def _is_brief(meaning: Meaning, index: int, rows: list[Row]) -> bool:
    """Whether a column holds times of under an hour, which are a test's and not an oven's."""
    if meaning.role != "hours" or meaning.unit is None or meaning.unit.factor >= 1:
        return False
    found = [written(title_of(row.cell(index))) for row in rows]
    hours = [meaning.unit.convert(one.value(".") or 0) for one in found if one]
    return bool(hours) and 0 < max(hours) < 1


def missing_role(place: Place) -> str | None:
    """What the first column would give, where the titles give only times or only temperatures."""
    if place.spread is None or 0 in place.spread.indices or not place.rows:
        return None
    missing = {"hours", "celsius"} - place.spread.roles
    return missing.pop() if len(missing) == 1 and is_number(place.rows[0].cell(0)) else None


def names_keys(roles: set[str | None], wanted: Wanted) -> bool:
    if roles & {"status", "censored"}:
        roles = roles | {"failed"}
    return any(keys and roles.issuperset(keys) for keys in wanted.keys)


def _spread(grid: Grid, top: int, wanted: Wanted, namings: list[Naming]) -> Place | None:
    spread = spread_at(grid.rows, top, wanted)
    if spread is None or not all(one.find(spread.titles) for one in namings):
        return None
    place = Place(grid, top, spread.header, Rank.RESULTS, spread)
    roles = {meaning.role for meaning in meanings_at(place, namings, wanted).values()}
    if roles & spread.roles or not _run(place.rows):
        return None
    are_times = not wanted.needs_value and spread.roles == {"celsius"} and len(spread.indices) > 1
    roles |= {missing_role(place), *spread.roles}
    return place if are_times or names_keys(roles, wanted) else None


def _plain(grid: Grid, top: int, wanted: Wanted, namings: list[Naming]) -> Place | None:
    first = grid.rows[top]
    if wanted.key_roles and is_over_bare_titles(grid.rows, top):
        return None
    header = header_at(grid.rows, top)
    titles = titles_of(header)
    place = Place(grid, top, header, Rank.RESULTS)
    if all(one.find(titles) or one.find(titles_of([first])) for one in namings):
        meanings = meanings_of(titles, namings, wanted)
        if wanted.quantities and wanted.needs_keys:
            rows = place.rows[:200]
            meanings = {n: m for n, m in meanings.items() if not _is_brief(m, n, rows)}
        if names_keys({meaning.role for meaning in meanings.values()}, wanted):
            keys = [first.cell(n) for n, one in meanings.items() if one.role in wanted.key_roles]
            names_group = any(GROUP_ID.fullmatch(title[:100]) for title in titles)
            are_titles = all(cell and not is_number(cell) for cell in keys) and not names_group
            if are_titles and _is_header_below(place, wanted):
                return None
            if are_titles and (wanted.needs_keys or not body.is_curve(titles, _run(place.rows))):
                return place
        if not wanted.needs_keys and (rank := _rank(place, meanings, wanted)) is not None:
            return replace(place, rank=rank)
    if _is_data(first, wanted, namings):
        return Place(grid, top, [], Rank.RESULTS if wanted.needs_keys else Rank.NUMBERS)
    return None


def _is_header_below(place: Place, wanted: Wanted) -> bool:
    """Whether the header comes next, so that this row is a sentence about its columns."""
    if not place.rows or body.has_results(place.rows[0]):
        return False
    meanings = meanings_of(titles_of(place.rows[:1]), [], wanted)
    return names_keys({meaning.role for meaning in meanings.values()}, wanted)


def _rank(place: Place, meanings: dict[int, Meaning], wanted: Wanted) -> Rank | None:
    """The rank of a table that names no group: its header is the last row before the numbers."""
    first = place.header[0]
    titles = place.titles
    near = place.rows[:3]
    is_gap = bool(near) and any(words.plain(cell) in words.LOST for cell in near[0].cells)
    rows = _run(place.rows[1:] if is_gap else place.rows)
    if not rows or any(map(is_number, first.cells[1:])):
        return None
    if is_number(first.cells[0]):  # Bluehill puts the specimen's number before a curve's titles.
        return Rank.CURVE if body.is_curve(titles, rows) else None
    filled = [n for n in range(len(titles)) if any(is_number(row.cell(n)) for row in rows)]
    if len(titles) > 1 and max(len(row.cells) for row in rows) == 1:
        return None  # a line of text above a bare list
    if body.is_curve(titles, rows):
        return Rank.CURVE
    if len(titles) == 1 and len(rows[0].cells) > 1 and not is_number(rows[0].cells[0]):
        return None  # a title above settings
    for index in filled:
        fits = any(fit(titles[index], quantity) >= Fit.LOOSE for quantity in wanted.quantities)
        if fits or headers.meaning(titles[index][:200]).role == "value":
            return None if _are_settings(rows, meanings) else Rank.RESULTS
    if any(kind_of(titles[index]) not in (None, "size") for index in filled):
        return None if _are_settings(rows, meanings) else Rank.PROPERTIES
    is_named_by_text = len(rows) < 2 and not is_number(rows[0].cells[0])
    return None if is_named_by_text or _are_settings(rows, meanings) else Rank.NUMBERS


def _are_settings(rows: list[Row], meanings: dict[int, Meaning]) -> bool:
    """Whether rows are such as "Speed, 50" and "Width, 10", and not specimens."""
    names = [title_of(row.cells[0]) for row in rows if not is_number(row.cells[0])]
    return len(rows[0].cells) < 4 and any(kind_of(name) == "size" for name in names)


def _is_data(row: Row, wanted: Wanted, namings: list[Naming]) -> bool:
    """Whether a table with no header starts here; the options must then name its columns."""
    meanings = meanings_of([], namings, wanted)
    has_keys = names_keys({meaning.role for meaning in meanings.values()}, wanted)
    if (wanted.needs_keys and not has_keys) or not all(one.find([]) for one in namings):
        return False
    quantities = [index for index, meaning in meanings.items() if meaning.role in headers.UNITS]
    values = [index for index, meaning in meanings.items() if meaning.role == "value"]
    must_be_numbers = quantities or values[:1] or range(len(row.cells))
    return all(is_number(row.cell(index)) for index in must_be_numbers)
