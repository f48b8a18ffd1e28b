"""Units, as a logger's titles, cells and remarks give them."""

import re

from ovenroom.files.sheets import headers
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit

_DEGREES = r"(?:[°º˚‹]|(?<![a-z])(?:deg(?:ree|re|ré)?s?|grad(?:os|i|en)?)[._ ]?) ?"
_SPELLED_OUT = re.compile(
    rf"{_DEGREES}([CFK])(?![^\W_])|(?<![a-z])(celsius|fahrenheit|kelvin)", re.IGNORECASE
)
_MARKED_LETTER = re.compile(r"(?:[¡ø\ufffd(\[/_]|temp\w*[,:]?|in) ?([CFK])(?![^\W_])", re.I)
_SIGNS = {
    "℉": "°F",
    "℃": "°C",
    "°С": "°C",  # with a Cyrillic letter
    "華氏": "°F",
    "华氏": "°F",
    "화씨": "°F",
    "¨H": "°F",  # ℉ in the Chinese and the Korean code page, read as a Western one
    "¢µ": "°F",
}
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


def spelled_out(text: str) -> list[Unit]:
    """The units that a text names beyond doubt, as "°F", "deg F" and "Fahrenheit" do."""
    for sign, usual in _SIGNS.items():
        text = text.replace(sign, usual)
    names = [letter or word for letter, word in _SPELLED_OUT.findall(text)]
    return [TEMPERATURE_UNITS[name.lower()] for name in names if name.isascii()]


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
    return None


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


def is_other_unit(cell: str) -> bool:
    """Whether a cell is the unit of some other quantity."""
    return bool(_OTHER_UNIT.fullmatch(cell.strip("()[] ")))


def has_other_unit(title: str) -> bool:
    return bool(_OTHER_IN_TITLE.search(title)) and not spelled_out(title)
