"""Tables whose titles are temperatures, times or groups, with the values below each."""

import re
from dataclasses import dataclass, field

from ovenroom.files.results import words
from ovenroom.files.results.model import title_of
from ovenroom.files.results.options import Wanted
from ovenroom.files.results.titles import header_at, is_unit, titles_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Row
from ovenroom.files.sheets.headers import Unit
from ovenroom.files.sheets.numbers import is_number, written

GROUP_ID = re.compile(r"[^\W\d][\w.]*(-[\w.]+){0,4}?-(\d[\d.]*-\d[\d.]*|initial|spare)(-[\w.]+)?")
_AMOUNT = re.compile(
    r"(?<![\d.,])(\d+(?:[ .,]\d{3})*(?:[.,]\d+)?) ?((?:[°º] ?|deg ?)?[^\W\d_]+|℃|℉)"
)
_OTHER = {"hours": "celsius", "celsius": "hours"}
_OVEN_RANGE = (20.0, 600.0)  # in °C; it tells bare temperatures from bare times


@dataclass
class Spread:
    """A header, and what it says of the values in each column."""

    header: list[Row]
    titles: list[str]
    numbers: dict[int, dict[str, float]] = field(default_factory=dict)
    groups: dict[int, str] = field(default_factory=dict)
    # Titles that are bare numbers, of `bare_role`. Their unit may be stated above the table.
    bare: dict[int, float] = field(default_factory=dict)
    bare_role: str = ""
    bare_unit: Unit | None = None

    @property
    def indices(self) -> set[int]:
        return {*self.numbers, *self.groups, *self.bare}

    @property
    def roles(self) -> set[str]:
        roles = {role for numbers in self.numbers.values() for role in numbers}
        if self.groups:
            roles.add("group")
        if self.bare:
            roles.add(self.bare_role)
        return roles


def spread_at(rows: list[Row], place: int, wanted: Wanted) -> Spread | None:
    """The header that begins at `place`, if its titles are of this kind."""
    if not wanted.key_roles or place + 1 == len(rows):
        return None
    found = _of_groups(rows, place, wanted) or _with_units(rows, place)
    return found or _two_key_rows(rows, place) or _bare(rows, place)


def is_over_bare_titles(rows: list[Row], place: int) -> bool:
    """Whether a row only says what the bare numbers in the header below it are."""
    return place + 2 < len(rows) and _bare(rows, place + 1) is not None


def _of_groups(rows: list[Row], place: int, wanted: Wanted) -> Spread | None:
    cells = [title_of(cell)[:100].partition(" ")[0] for cell in rows[place].cells]
    groups = {index: cell for index, cell in enumerate(cells) if GROUP_ID.fullmatch(cell)}
    if "group" not in wanted.roles or not groups or any(map(is_number, rows[place].cells)):
        return None
    header = header_at(rows, place)
    below = rows[place + len(header) : place + len(header) + 3]
    may_be_setting = len(groups) == 1 and len(cells) > 1  # such as "Sample ID, A-552-180"
    if may_be_setting and not all(is_number(row.cell(0)) for row in below):
        return None
    if not any(is_number(row.cell(index)) for row in below[:1] for index in groups):
        return None
    return Spread(header, titles_of(header), groups=groups)


def _amounts(cell: Cell) -> dict[str, float]:
    """The time and the temperature that a title such as "552 h / 180 °C" gives."""
    found = {}
    for digits, word in _AMOUNT.findall(str(cell)[:100]):
        for role in _OTHER:
            unit = headers.unit_named(word, role)
            number = _number(digits)
            if unit and number is not None:
                found[role] = unit.convert(number)
    return found


def _number(cell: Cell) -> float | None:
    """A title's number. No time or temperature has three decimals, so 1,344 is 1344."""
    if isinstance(cell, float):
        return cell
    number = written(cell)
    if number is None or number.unit:
        return None
    return number.as_thousands()


def _placings(row: Row) -> dict[int, dict[str, float]]:
    """What each title gives, if several give the same kind of thing and none is a plain number."""
    found = {index: amounts for index, cell in enumerate(row.cells) if (amounts := _amounts(cell))}
    kinds = {frozenset(amounts) for amounts in found.values()}
    has_numbers = any(is_number(c) and n not in found for n, c in enumerate(row.cells))
    if len(found) < 2 or len(kinds) > 1 or has_numbers:
        return {}
    if "hours" in kinds.pop():
        unaged = [n for n, cell in enumerate(row.cells) if words.plain(cell) in words.UNAGED]
        found |= {index: {"hours": 0.0} for index in unaged}
    return found


def _with_units(rows: list[Row], place: int) -> Spread | None:
    """Titles such as "150 °C". Times may stand above temperatures, or the reverse."""
    upper = _placings(rows[place])
    if not upper:
        return None
    below = rows[place + 1]
    lower = _placings(below)
    if lower and upper[max(upper)].keys() != lower[max(lower)].keys():
        header = [rows[place], below]
    else:
        lower = {}
        header = header_at(rows, place)
        if len(header) == 1 and not any(map(is_number, below.cells)):
            header.append(below)  # such as "Time (h)" under the corner
    width = max(len(line.cells) for line in header)
    spans = [b - a for a, b in zip(sorted(upper), sorted(upper)[1:], strict=False)]
    spread = Spread(header, [])
    spanning: Cell = ""
    for index in range(max(width, max(upper) + min(spans))):
        own = rows[place].cell(index)
        spanning = own if own != "" or index < min(upper) else spanning
        numbers = upper.get(index) or _amounts(spanning)
        parts = [spanning, *(line.cell(index) for line in header[1:])]
        texts = [f"({p})" if n and is_unit(p) else title_of(p) for n, p in enumerate(parts)]
        spread.titles.append(" ".join(filter(None, texts)))
        if numbers:
            spread.numbers[index] = numbers | lower.get(index, {})
    return spread


def _two_key_rows(rows: list[Row], place: int) -> Spread | None:
    """A row "hours, 552, 552" and a row "celsius, 180, 200", over a column for each group."""
    header = rows[place : place + 2]
    width = len(header[0].cells)
    meanings = [headers.meaning(title_of(row.cells[0])[:200]) for row in header]
    if {one.role for one in meanings} != set(_OTHER) or any(one.odd_unit for one in meanings):
        return None
    if width < 3 or len(header[1].cells) != width:
        return None
    spread = Spread(header, ["Specimen"])
    for index in range(1, width):
        spread.numbers[index] = {}
        for row, meaning in zip(header, meanings, strict=True):
            number = _number(row.cells[index])
            if number is None:
                return None
            unit = meaning.unit
            spread.numbers[index][str(meaning.role)] = unit.convert(number) if unit else number
        spread.titles.append(" / ".join(title_of(row.cells[index]) for row in header))
    return spread


def _bare(rows: list[Row], place: int) -> Spread | None:
    """Titles that are bare numbers, behind a corner that names the times or the temperatures."""
    row = rows[place]
    first = next(index for index, cell in enumerate(row.cells) if cell != "")
    corner = title_of(row.cells[first])
    above = rows[place - 1] if place else Row(0, ())
    if is_number(corner) and first >= max(
        1, len(above.cells) - 1
    ):  # The corner stands in the line above.
        first -= 1
        corner = title_of(above.cell(first))
    across = {n: _number(cell) for n, cell in enumerate(row.cells) if n > first}
    bare = {index: number for index, number in across.items() if number is not None}
    if len(bare) < 2 or len(bare) < len(across) or is_number(corner):
        return None
    if list(bare.values()) == [n + 1 for n in range(len(bare))]:  # specimens' numbers
        return None
    header = [row]
    names = [corner]
    below = rows[place + 1]
    if len(below.cells) == first + 1 and not is_number(below.cells[first]):
        header.append(below)
        names = [title_of(below.cells[first]), corner]
    elif len(parts := re.split(r"\\|/|\bvs\b", corner)) == 2 and all(map(_role, parts)):
        names = [part.strip() for part in parts]
    down = [_number(one.cell(first)) for one in rows[place + len(header) :][:50]]
    if not down or not is_number(rows[place + len(header)].cell(first)):
        return None
    for title, *others in (names, names[::-1]):
        role = _OTHER.get(_role(title) or "")
        if role is None:
            continue
        stated = [text for text in [*others, *map(title_of, above.cells)] if _role(text) == role]
        meaning = headers.quantity(role, stated[0] if stated else "")
        temperatures = list(bare.values()) if role == "celsius" else list(filter(None, down))
        scale = meaning.unit if role == "celsius" else headers.meaning(title).unit
        if not meaning.odd_unit and _are_ovens(temperatures, scale):
            titles = [*[""] * first, title, *map(title_of, row.cells[first + 1 :])]
            return Spread(header, titles, bare=bare, bare_role=role, bare_unit=meaning.unit)
    return None


def _role(title: str) -> str | None:
    role = headers.meaning(title[:200]).role
    return role if role in _OTHER else None


def _are_ovens(temperatures: list[float], unit: Unit | None) -> bool:
    low, high = _OVEN_RANGE
    return all(low <= (unit or headers.CELSIUS).convert(one) <= high for one in temperatures)
