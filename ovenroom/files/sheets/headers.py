"""What a column's header says that the column holds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True)
class Unit:
    """A unit of time or temperature, and how it converts to hours or °C."""

    name: str
    factor: float = 1.0
    zero: float = 0.0

    def convert(self, number: float) -> float:
        """The number in hours or °C. Rounding keeps 23 days and 552 h in one group."""
        if self.factor == 1 and self.zero == 0:
            return number
        return round((number - self.zero) * self.factor, 6)


def _spellings(units: dict[Unit, str]) -> dict[str, Unit]:
    return {word: unit for unit, words in units.items() for word in words.split()}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


HOURS = Unit("hours")
CELSIUS = Unit("°C")
TIME_UNITS = _spellings(
    {
        HOURS: "hours hour h hr hrs stunden heures horas ore hod ч час часы часов 小时 小時",
        Unit("days", 24): (
            "days day d tage tagen jours dias giorni dny dni dagen сут сутки суток дни днеи 天"
        ),
        Unit("weeks", 168): (
            "weeks week w wk wks wochen semaines semanas settimane нед недели недель 周 週"
        ),
        Unit("minutes", 1 / 60): "minutes min mins minuten мин",
        Unit("seconds", 1 / 3600): "seconds s sec secs sekunden с сек",
        Unit("thousands of hours", 1000): "kh khr khrs kilohours kilohour kilostunden",
        # A mean month and year, leap days included.
        Unit("months of 730.5 h", 730.5): "months month mo monate monaten mois meses mesi мес",
        Unit("years of 8766 h", 8766): "years year yr yrs jahre jahren ans annees anos anni",
    }
)
TEMPERATURE_UNITS = _spellings(
    {
        CELSIUS: "celsius c degc oc centigrade",
        Unit("°F", 5 / 9, 32): "fahrenheit f degf",
        Unit("kelvin", 1, 273.15): "kelvin kelvins k degk",
    }
)
# The roles that have a unit, and the words for it.
UNITS = {
    "hours": TIME_UNITS,
    "celsius": TEMPERATURE_UNITS,
    "last_pass": TIME_UNITS,
    "cycle": TIME_UNITS,
}

_BRACKETS = re.compile(r"[(\[（]([^)\]）]*)[)\]）]")
_THOUSAND_HOURS = re.compile(r"(\b|x)(1[ ,.]?000|10\^3|10³|thousands?( of)?) ?(h|hrs?|hours)\b")
_FILLER = _words("in of at the to deg degree degrees grad")
_VAGUE_UNITS = _words("y a cycles log ln sqrt")
_TIME = re.compile(
    r"time|times|duration|age|life|lifetime|ttf|\w*zeit|\w*dauer|duree|tiempo|tempo|cas|doba"
    r"|czas|durata|duracion|temps de|время|(老化|暴露|加熱)(时间|時間)"
)
_TEMPERATURE = re.compile(
    r"temp|\w*temperatur[ea]?s?|teplota|температура|(老化|暴露|加熱)?[温溫]度"
)
_EITHER = _words(
    "t temps theta ageing aging aged exposure oven ofen period failure end point endpoint "
    "planned nominal actual"
)
_ID = _words("id no nr number name label")
_VALUE = _words(
    "value values result results response measured measurement measurements test property "
    "reading wert werte messwert messwerte valeur valor hodnota"
)
_NAMES = {
    "specimen": _words("specimen specimens sample replicate rep probe eprouvette vzorek") | _ID,
    "group": _words("group gruppe groupe") | _ID,
    "material": _words("material werkstoff materiau") | _ID,
    "failed": _words("failed failure fail event reached"),
    "censored": _words("censored unfinished survived suspended"),
    "cycles": _words("cycles failure") | _ID,
    "unit": _words("unit units einheit"),
    "aside": _words("n count min max oven chamber row index unnamed 0") | _ID,
}
_ASIDE = _words(
    "mean average avg median sd std stdev stddev deviation cv mittelwert date datum operator "
    "note notes comment comments remark remarks batch lot thickness width"
)


@dataclass(frozen=True)
class Meaning:
    """What a header says of its column."""

    role: str | None  # None if the header does not tell
    unit: Unit | None = None
    odd_unit: str | None = None  # a unit that cannot be used, as it was written


def split(text: str) -> list[str]:
    """Lower-case words without accents or signs, so that `Temp_°C` and `tempC` are the same."""
    text = re.sub("[º˚¡ø\ufffd]|Â", " ", text)  # What other code pages make of a degree sign.
    text = text.replace("°С", "°C")  # the Cyrillic letter
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return re.findall(r"[^\W\d_]+|\d+", text.lower())


def unit_named(text: str, role: str) -> Unit | None:
    """The role's unit that `text` names, if it says nothing else."""
    words = [word for word in split(text) if word not in _FILLER]
    return UNITS[role].get(words[0]) if len(words) == 1 else None


def stem(title: str) -> tuple[str, ...]:
    """What the headers of a numbered series, such as `Value 1` and `Value 2`, have in common."""
    return tuple(word for word in split(title) if not word.isdigit())


@lru_cache(maxsize=1024)
def meaning(title: str) -> Meaning:
    """What a column with this title holds. The first rule that fits decides."""
    name = [word for word in split(_BRACKETS.sub(" ", title)) if word not in _FILLER]
    words = set(name)
    names_temperature = any(map(_TEMPERATURE.fullmatch, name))
    if words & _ASIDE and not names_temperature:
        return Meaning("aside")
    if "previous" in words or ("last" in words and words & {"pass", "passed"}):
        return quantity("last_pass", title)
    if "cycle" in words:
        # Alone, it could be the cycle's number as well as its length.
        is_alone = set(split(title)) <= {"cycle", *_ID}
        return Meaning("aside") if is_alone else quantity("cycle", title)
    if names_temperature or _is_told_by_unit("celsius", name, title):
        return quantity("celsius", title)
    if any(map(_TIME.fullmatch, name)) or _is_told_by_unit("hours", name, title):
        return quantity("hours", title)
    if title == "#":
        return Meaning("specimen")
    unnumbered = set(stem(" ".join(name)))
    if unnumbered - {"test"} and unnumbered <= _VALUE:
        return Meaning("value")
    for role, known in _NAMES.items():
        if words and words <= known:
            return Meaning(role)
    return Meaning(None)


def _is_told_by_unit(role: str, name: list[str], title: str) -> bool:
    """Whether a title is the role's unit, alone or with a word such as "T" or "ageing"."""
    every_word = {*name, *split(_bracketed(title))} - _FILLER
    units = every_word & UNITS[role].keys()
    if not units or every_word == {"min"}:  # Alone, "min" is the minimum.
        return False
    others = set(name) - units
    if len(name) > 1 and name[-1].isdigit():  # as in "hours 2"
        others.discard(name[-1])
    return others <= _EITHER


def quantity(role: str, title: str) -> Meaning:
    """A time or temperature column, with the unit that its header gives."""
    known = UNITS[role]
    words = split(title)
    units = {known[word] for word in words if word in known}
    brackets = _bracketed(title)
    if role != "celsius" and _THOUSAND_HOURS.search(title.lower()):
        return Meaning(role, known["kh"])
    if role != "celsius" and brackets in ("a", "y"):
        return Meaning(role, known["years"])
    if role != "celsius" and brackets in ("j", "日"):
        return Meaning(role, known["days"])
    scaled = any(word.isdigit() for word in split(brackets))  # as in "1000 h"
    if len(units) > 1 or scaled or (brackets and not units):
        return Meaning(role, odd_unit=brackets or title)
    vague = [word for word in words if word in _VAGUE_UNITS]
    if vague and role != "celsius":
        return Meaning(role, odd_unit=vague[0])
    return Meaning(role, units.pop() if units else None)


def _bracketed(title: str) -> str:
    return " ".join(_BRACKETS.findall(title))
