"""What a workbook's number format adds to a number: a unit, a percent sign or a prefix."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple, Self

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[-+]|.', re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
_COMPARISONS |= {">": operator.gt, ">=": operator.ge, "<>": operator.ne}
_DIGITS = ("0", "#", "?", "general")
_TELLS = re.compile(r"[^\W\d_]|[%‰℃℉<>≤≥+]")  # Brackets, dashes and currencies tell nothing.
_AROUND_DIGITS = re.compile(r"(.*?)[-−]?\d(?:[\d.,\s'’]*\d)?(?:E[-+]\d+)?(\D.*)?")


class Shown(str):
    """A number with the unit that its format shows. Its point says nothing of typed numbers."""

    number: float
    unit: str

    @classmethod
    def of(cls, number: float, unit: str) -> Self:
        digits = f"{number:.15g}"
        if re.search(r"\.\d{3}$", digits):  # 1.234 could be read as a thousand and more.
            digits += "0"
        shown = cls(f"{digits} {unit}")
        shown.number = float(digits)
        shown.unit = unit
        return shown


class _Section(NamedTuple):
    """One of the parts of a format, which semicolons separate."""

    before: str
    after: str
    scale: float
    condition: tuple[str, float] | None


def by_code(number: float, code: str) -> float | str:
    """A number as a format such as `0.0%` or `0" °F"` shows it, but with all its digits."""
    section = _section_for(number, _sections(code))
    return _dressed(number * section.scale, section.before, section.after)


def by_text(number: float, text: str) -> float | str:
    """The same, from the rounded text that a cell shows."""
    found = _AROUND_DIGITS.fullmatch(text[:100])
    return _dressed(number, *found.groups("")) if found else number


def says_more(code: str) -> bool:
    """Whether a format does more than round a number."""
    return any(one.scale != 1 or _TELLS.search(one.before + one.after) for one in _sections(code))


def _dressed(number: float, before: str, after: str) -> float | str:
    unit = " ".join(after.split()) if _TELLS.search(after) else ""
    is_caption = before.rstrip().endswith((":", " ="))  # as in "T = 180 °C"
    if _TELLS.search(before.replace("+", "")) and not is_caption:
        return f"{before}{number:.15g} {unit}"
    if unit == "+":
        return f"{number:.15g}+"
    return Shown.of(number, unit) if unit else number


def _section_for(number: float, sections: tuple[_Section, ...]) -> _Section:
    if any(section.condition for section in sections):
        for section in sections:
            if not section.condition:
                return section
            sign, limit = section.condition
            if _COMPARISONS[sign](number, limit):
                return section
        return _Section("", "", 1, None)
    place = 0 if number > 0 else 1 if number < 0 else 2
    return sections[place if place < len(sections) else 0]


@lru_cache(maxsize=256)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts[:3]))  # A fourth is for text.


def _section(tokens: list[str]) -> _Section:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (found[1], float(found[2])) if found else None
    digits = [place for place, token in enumerate(tokens) if token.lower() in _DIGITS]
    if not digits:
        return _Section("", "", 1, condition)
    after = tokens[digits[-1] + 1 :]
    scale = 100.0 ** tokens.count("%")
    while after and after[0] in (",", "."):
        if after.pop(0) == ",":  # Each comma behind the digits shows the number in thousands.
            scale /= 1000
    return _Section(_literal(tokens[: digits[0]]), _literal(after), scale, condition)


def _literal(tokens: list[str]) -> str:
    """The text that tokens show. Colours, currencies and padding show none."""
    shown = (token for token in tokens if token[0] not in "[_*" and token != ".")
    return "".join(token.removeprefix("\\").strip('"') for token in shown)
