"""The parts of a value column's title that may be a unit, though they are not understood."""

import re

from ovenroom.files.results import words
from ovenroom.files.results.measures import from_first_unit, has_known_part, name_and_unit
from ovenroom.files.results.quantities import kind_of
from ovenroom.files.sheets import headers

_APPENDED = re.compile(r"[(\[（【]([^()\[\]（）【】]*)[)\]）】]|(?:[,，]|\bin\b) *([^,()\[\]]+)$")
_FACTOR = re.compile(r"(?:(?<![a-z])x|[×*/÷]) ?10(?:[0,]+\b|\^|[⁻²³⁴⁶]|\b)|\b10\^|thousand|‰")
# What machines and people put in brackets, other than a unit.
_HARMLESS = re.compile(
    r"|[\d ]+|[a-e]|n \d+|(din |en )*(iso|astm|iec|din|ul|jis|gb)\b.*|standard|auto\w*|cursor"
    r"|max\w*|peak|ult\w*|break|dry|wet|dam|cond\w*|aged|md|td|cd|rt|raw|calc\w*|meas\w*|air|oil"
    r"|[a-z]{1,2} \d+ \d+|(specimen|sample|no|nr) \d+|(\d+ [^\W\d]+ ?(at )?)+"
)
_NO_UNIT = re.compile(r" |\d\d")  # several words, or a name such as PA66
_LONGEST_UNIT = 4  # in Latin letters


def odd_unit(title: str) -> str:
    """A factor, or what is most likely a unit, beside the title's known unit if it has one."""
    name, unit = name_and_unit(title)
    if found := _FACTOR.search(name):
        whole = (text for text in odd_remarks(title) if _FACTOR.search(text))
        rest = from_first_unit(name) or name[found.start() :]
        return next(whole, "") or f"{unit} {rest}".strip(")] ")
    if unit:
        return ""
    for text in odd_remarks(title):
        is_short = len(re.sub(r"[\W\d]", "", text)) <= _LONGEST_UNIT and not _NO_UNIT.search(text)
        if is_short or has_known_part(text) or "/" in text or "%" in text:
            return text
    return from_first_unit(name)


def odd_remarks(title: str) -> list[str]:
    """What stands in brackets, or behind a comma, and is neither a name nor a usual remark."""
    texts = [(found[1] or found[2] or "").strip() for found in _APPENDED.finditer(title[:200])]
    return [text for text in texts if not _is_understood(text)]


def _is_understood(text: str) -> bool:
    if text in ("-", "–") or _FACTOR.search(text):  # A dash stands for a plain ratio.
        return False
    if _HARMLESS.fullmatch(words.plain(text)) or words.plain(text) in words.UNAGED:
        return not from_first_unit(text)
    is_name = kind_of(text) or words.statistic(text) or headers.meaning(text).role == "value"
    return bool(is_name) and not has_known_part(text)
