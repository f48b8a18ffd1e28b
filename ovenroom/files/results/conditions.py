"""The ageing time and temperature that a file states in words, as in "Aged 552 h at 180 °C"."""

import re
from collections import defaultdict
from dataclasses import dataclass

from ovenroom.errors import quoted
from ovenroom.files.results import words
from ovenroom.files.results.model import Layout, line_of, title_of
from ovenroom.files.results.topics import Topic, topic_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Row
from ovenroom.files.sheets.numbers import written

_COOLEST_OVEN = 40.0  # in °C. Below it, specimens are conditioned or tested, and not aged.
_SHORTEST_AGEING = 24.0  # in hours
_AGEING = re.compile(
    r"\b(age|aged|age?ing|exposure|exposed|oven|ofen\w*|etuve|horno|forno)\b|alter(ung|t)"
    r"|(aus|warm|warme|ofen)lagerung|vieilli|envejec|invecchi|envelhec|starnut|starzen|старени|老化"
)
# Other heat that a specimen meets.
_NOT_AGEING = re.compile(
    r"condition(ing|ed)|konditionier|\bdr(y|ied|ying)\b|trockn|mou?ld|\bmelt|anneal"
    r"|\b(post ?)?cur(e|ed|ing)|temper(n|ung)\b|\btest(ing)? (temp|time|dur)"
    r"|\btested at|\bpruf(temp|zeit|dauer)"
)
_TIME_WORDS = [w for w, unit in headers.TIME_UNITS.items() if unit.factor >= 1 and w != "w"]
_TIME = re.compile(
    r"(?<![\d.,])(?<!\d:)((?<![a-z])\d{1,2}[ ,.]\d{3}|\d+(?:[.,]\d+)?)[ _]?"
    rf"({'|'.join(sorted(_TIME_WORDS, key=len, reverse=True))})(?![a-zа-я])"
)
_TEMPERATURE = re.compile(
    r"(?<![\d.,])(\d{2,3}(?:[.,]\d+)?)[ _]?((?:[°º] ?|deg ?)?[cf]|k)(?![a-z])"
)
_NO_AMOUNT = re.compile(r"\b[23]D\b|\b[A-Z]{2,}\d+[CFK]\b")  # as in "3D" and the model "UF110C"
# The words of a sentence that says no more than how the specimens were aged.
_PLAIN_WORDS = words.phrases(
    "time, duration, period, temperature, temp, specimens, samples, were, was, at, for, in, of,"
    "heat, thermal, air, hot, set, setpoint, nominal, condition, conditions, bei, für, à, de, deg"
)
_TOLERANCE = re.compile(r" ?(?:±|\+/-) ?[\d.,]+\)?")
_LIST_BEFORE = re.compile(r"(?<![a-z\d])\d{2,} ?(?:[,/–-]|and|to|und|bis) ?$")
_SETTING = re.compile(r"([^\d:=]+)[:= ] ?(\d[\d.,]*)")
_MOST_TEXTS = 500  # A column with more holds names.


@dataclass(frozen=True)
class Statement:
    """What some words say of the ageing. It may name several times or temperatures."""

    place: str  # such as "row 3"
    text: str
    amounts: dict[str, list[float]]  # in hours and °C, by role
    is_plain: bool  # Whether it says that it speaks of ageing.
    rows: frozenset[int] | None = None  # those that it is about, if not all

    def __str__(self) -> str:
        return f"{quoted(self.text)} in {self.place}"


def amounts_in(text: str) -> dict[str, list[float]]:
    """The times and temperatures in a text. Of "150, 165 and 180 °C" it makes nothing."""
    text = text[:300].replace("℃", "°C").replace("℉", "°F").replace("°С", "°C")
    text = _TOLERANCE.sub("", text)
    if setting := _SETTING.fullmatch(text):  # as in "Ageing time (d): 23"
        meaning = headers.meaning(setting[1])
        if meaning.role in ("hours", "celsius") and not meaning.odd_unit:
            number = _number(setting[2])
            return {meaning.role: [meaning.unit.convert(number) if meaning.unit else number]}
    text = _NO_AMOUNT.sub(" ", text).lower()
    found: dict[str, list[float]] = {}
    for role, pattern in (("hours", _TIME), ("celsius", _TEMPERATURE)):
        matches = list(pattern.finditer(text))
        if any(_LIST_BEFORE.search(text[: match.start()]) for match in matches):
            continue
        for match in matches:
            if unit := headers.unit_named(match[2].replace("deg", ""), role):
                found.setdefault(role, []).append(unit.convert(_number(match[1])))
    return found


def _number(digits: str) -> float:
    """No time or temperature has three decimals, so 1,008 is 1008."""
    number = written(digits)
    return (number.as_thousands() if number else None) or 0.0


def says_unaged(title: str) -> bool:
    """Whether a title, such as "Strength before ageing", is that of initial values."""
    plain = f" {words.plain(title)} "
    return any(f" {phrase} " in plain for phrase in words.UNAGED - {"initial"})


def statements(layout: Layout) -> list[Statement]:
    """Those around the table, in the title of the values, and in its unused columns."""
    found = [one for row in layout.lines for one in _in_line(row)]
    if len(layout.values) == 1 and not layout.values[0].is_placed:
        column = layout.values[0]
        amounts = {"hours": [0.0]} if says_unaged(column.title) else _of_ageing(column.title)
        if len(amounts) == 2 or (amounts and _names_ageing(column.title)) or 0 in _hours(amounts):
            found.append(Statement("the values' title", column.title, amounts, is_plain=True))
    for column in layout.asides:
        rows: dict[str, list[int]] = defaultdict(list)
        for row in layout.rows:
            rows[title_of(row.cell(column.index))].append(row.number)
        if len(rows) > _MOST_TEXTS:
            continue
        is_record = topic_of(column.title) is Topic.RECORD and not _names_ageing(column.title)
        for text, numbers in rows.items():
            is_unaged = words.plain(text) in words.UNAGED and not is_record
            said = f"{column.title}: {text}" if text else ""
            amounts = {"hours": [0.0]} if is_unaged else _of_ageing(said)
            is_plain = is_unaged or _names_ageing(said)
            if amounts and (is_plain or len(amounts) == 2):
                place = f"row {numbers[0]}, {column},"
                found.append(Statement(place, text, amounts, is_plain, frozenset(numbers)))
    return found


def _hours(amounts: dict[str, list[float]]) -> list[float]:
    return amounts.get("hours", [])


def _in_line(row: Row) -> list[Statement]:
    line = line_of(row)[:300]
    place = f"row {row.number}"
    last = re.split("[:=]", title_of(row.cells[-1]))[-1]
    if words.plain(last) in words.UNAGED and len(row.cells) <= 2 and _is_of_state(line, last):
        return [Statement(place, line, {"hours": [0.0]}, is_plain=True)]
    found = []
    for clause in _clauses(row):
        amounts = _of_ageing(clause)
        is_whole = len(amounts) == 2 or (bool(amounts) and _says_no_more(clause))
        names_ageing = _names_ageing(clause)
        is_long = min(amounts.get("hours", [_SHORTEST_AGEING])) >= _SHORTEST_AGEING
        if amounts and (names_ageing or (is_whole and is_long)):
            found.append(Statement(place, clause, amounts, is_plain=names_ageing and is_whole))
    return found


def _says_no_more(clause: str) -> bool:
    """Whether no other word may give the amount another sense, as in "24 h since ageing"."""
    known = {*_PLAIN_WORDS, *headers.TIME_UNITS, *headers.TEMPERATURE_UNITS}
    found = words.plain(clause).split()
    return all(word.isdigit() or word in known or _AGEING.search(word) for word in found)


def _is_of_state(line: str, last: str) -> bool:
    """Lines such as "Reference: unaged" say nothing of these specimens' ageing."""
    label = words.plain(line.removesuffix(last))
    is_state = re.fullmatch(
        r"((specimen|sample) )?(condition|state|treatment)|(proben)?zustand|", label
    )
    return bool(is_state) or _names_ageing(label)


def _clauses(row: Row) -> list[str]:
    """A row may hold several settings, each a name and then its value."""
    line = ""
    for cell in filter(None, map(title_of, row.cells)):
        is_name = len(cell) > 5 and not re.search(r"\d", cell) and cell.lower() not in _TIME_WORDS
        line += f"; {cell}" if is_name and re.search(r"\d", line) else f" {cell}"
    parts = re.split(r";|\. (?=[A-Z])|,? (?=(?:and |then )?(?:tested|conditioned) )", line[:300])
    return [part.strip() for part in parts]


def _names_ageing(text: str) -> bool:
    return bool(_AGEING.search(words.plain(text)))


def _of_ageing(text: str) -> dict[str, list[float]]:
    """The amounts in a text, unless they are those of drying, conditioning or the test."""
    if not re.search(r"\d", text) or _NOT_AGEING.search(words.plain(text)):
        return {}
    amounts = amounts_in(text)
    if "celsius" in amounts:
        amounts["celsius"] = [one for one in amounts["celsius"] if one >= _COOLEST_OVEN]
    return amounts if all(amounts.values()) else {}
