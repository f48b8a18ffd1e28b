"""Units, as a logger's titles, cells and remarks give them."""

import re
from contextlib import suppress
from functools import cache

from ovenroom.files.sheets import headers
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit

RANKINE = Unit("°R", 5 / 9, 491.67)

_UNITS = {**TEMPERATURE_UNITS, "r": RANKINE, "ra": RANKINE, "rankine": RANKINE}
_UNITS["farenheit"] = _UNITS["f"]
_DEGREES = r"(?:[°º˚‹゜ﾟ⁰ᵒ∘]|(?<![a-z])(?:deg(?:ree|re|ré)?s?|grad(?:os|i|en)?)[._ ]?) ?"
# What is typed or saved where there is no degree sign. In quotes, 'F' is a name.
_STAND_IN = re.compile(
    r"(?:(?<![A-Za-z])[*?^~'’`´o]|(?<=emp|tur|ure)[*?^~'’`´]|(?<=[(\[])[O0])"
    r"(?=[CF](?![^\W_]|['’`´]))"
)
_ESCAPED = re.compile(
    r"&deg;|&#176;|&#xb0;|\\u00b0|(?:\\xc2)?\\xb0|%c2%b0|<u\+00b0>", re.IGNORECASE
)
_SPELLED_OUT = re.compile(
    rf"{_DEGREES}([CFK]|(?<!grad )(?-i:Ra?))(?![^\W_])"
    r"|(?<![a-z])(celsius|fah?renheit|kelvin|rankine)",
    re.IGNORECASE,
)
_MARKED_LETTER = re.compile(r"(?:[¡ø\ufffd(\[/_]|temp\w*[\W_]*|in) ?([CFK])(?![^\W_])", re.I)
_JOINED_LETTER = re.compile(r"(?:te?mp|temperatur[ea]?)(?:in|out)?\d*([cfk])(?![^\W_])", re.I)
_NAMES = {
    "°F": "℉ 華氏 华氏 화씨 Фаренгейт фаренгейт",
    "°C": "℃ °С 摂氏 摄氏 攝氏 섭씨 Цельси цельси",  # °С has a Cyrillic letter.
    "°K": "ケルビン 开尔文 켈빈 Кельвин кельвин",
}


def _garbled(text: str) -> set[str]:
    """A text, and what becomes of it when an Eastern code page is read as the Western one."""
    found = {text}
    for page in ("cp932", "gbk", "cp949", "big5", "cp1251"):
        with suppress(UnicodeEncodeError):
            found.add(text.encode(page).decode("cp1252", "replace"))
    return found


@cache
def _signs() -> dict[str, str]:
    """Other ways to write a unit or a degree sign, and the usual way for each."""
    signs = {
        form: f"{usual} "
        for usual, names in _NAMES.items()
        for name in names.split()
        for form in _garbled(name)
    }
    return signs | {f"{form}F": "°F" for sign in "°゜" for form in _garbled(sign)}


_SCALE = re.compile(
    r"(?<![\w±+/.,-])(?<!± )(?:[x×*] ?)?0[.,](0{0,2}1)(?![\d.,])"
    r"|(?:(?<![a-z])x|(?<=[°º][CF])x|[×*]|(?<=\b[CFK1])/|(?<=[℃℉])/) ?(10{1,3})(?![\d.,])",
    re.IGNORECASE,
)
_OTHER = (
    r"%.{0,5}|rh|r\.?f\.?|[mµuk]?(?:v|volts?|vdc|vac|a|w|wh|pa|bar|ohms?|ω|hz)|hpa|psi|ppm|lu?x|"
    r"rpm|dbm?|m/s|l/min|g/m.{1,2}|ms|s|sec|min|h"
)
_OTHER_UNIT = re.compile(_OTHER, re.IGNORECASE)
# "(A)" is as often a channel's letter as it is amperes.
_OTHER_IN_TITLE = re.compile(rf"%|[(\[](?!a[)\]]|min)(?:{_OTHER})[)\]]", re.IGNORECASE)


def with_degree_sign(text: str) -> str:
    """The text with "°F" for "*F", "oF", "华氏" and the like."""
    if not text.isascii():
        for sign, usual in _signs().items():
            text = text.replace(sign, usual)
    return _STAND_IN.sub("°", _ESCAPED.sub("°", text))


def spelled_out(text: str) -> list[Unit]:
    """The units that a text names beyond doubt, as "°F", "deg F" and "Fahrenheit" do."""
    names = [letter or word for letter, word in _SPELLED_OUT.findall(with_degree_sign(text))]
    return [_UNITS[name.lower()] for name in names if name.isascii()]


def unit_in_title(title: str) -> Unit | None:
    """The unit that a title gives. A lone letter must be marked as one: "Sensor K" has none."""
    if named := spelled_out(title):
        return named[0]
    words = headers.split(title)
    marked = {letter.lower() for letter in _MARKED_LETTER.findall(title)}
    for word in words:
        could_be_unit = len(word) > 1 or len(words) == 1 or word in marked
        if could_be_unit and word in TEMPERATURE_UNITS:
            return TEMPERATURE_UNITS[word]
    joined = _JOINED_LETTER.search(title)
    return TEMPERATURE_UNITS.get(joined[1].lower()) if joined else None


def scale_in_title(title: str) -> float:
    """The size of a step, for titles such as "Temp (0.1 °C)" and "°C x10". Otherwise 1."""
    if found := _SCALE.search(title):
        return float(f"0.{found[1]}") if found[1] else 1 / int(found[2])
    return 0.1 if re.search(r"(?i)tenths|zehntel|dixi[eè]mes", title) else 1.0


def unit_alone(cell: str) -> Unit | None:
    """The unit of temperature that a cell holds, if it holds little else."""
    if len(cell) > 20 or re.search(r"\d", cell):
        return None
    named = spelled_out(cell)
    return named[0] if named else headers.unit_named(cell, "celsius")


def unit_in_cell(cell: str) -> Unit | None:
    """The unit in a column of units, where a channel's name may lead, as in "T1 KTemp F"."""
    labelled = re.fullmatch(r"[A-Za-z]{1,7} ?\d{1,2}[ :_-]+(\D{1,20})", cell)
    text = labelled[1] if labelled else cell
    is_plain = re.fullmatch(r"(?i)\D{0,8}temp\D{1,12}", text)
    return unit_alone(text) or (unit_in_title(text) if is_plain else None)


def is_other_unit(cell: str) -> bool:
    """Whether a cell is the unit of some other quantity."""
    return bool(_OTHER_UNIT.fullmatch(cell.strip("()[] ")))


def has_other_unit(title: str) -> bool:
    return bool(_OTHER_IN_TITLE.search(title)) and not spelled_out(title)
