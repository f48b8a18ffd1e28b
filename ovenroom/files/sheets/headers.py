"""What a column's header says that the column holds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float = 1.0
    zero: float = 0.0

    def convert(self, number: float) -> float:
        """To hours or °C. Rounding keeps 23 days and 552 h in one group."""
        plain = self.factor == 1 and not self.zero
        return number if plain else round((number - self.zero) * self.factor, 6)


def _spellings(units: dict[Unit, str]) -> dict[str, Unit]:
    return {word: unit for unit, words in units.items() for word in words.split()}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


HOURS, CELSIUS = Unit("hours"), Unit("°C")
TIME_UNITS = _spellings(
    {
        HOURS: "hours hour h hr hrs stunden heures horas ore hod",
        Unit("days", 24): "days day d tage jours dias giorni dny",
        Unit("weeks", 168): "weeks week w wk wks wochen semaines semanas",
        Unit("minutes", 1 / 60): "minutes min mins minuten",
        Unit("seconds", 1 / 3600): "seconds s sec secs sekunden",
        Unit("thousands of hours", 1000): "kh khr",
    }
)
TEMPERATURE_UNITS = _spellings(
    {
        CELSIUS: "celsius c degc oc centigrade",
        Unit("°F", 5 / 9, 32): "fahrenheit f degf",
        Unit("kelvin", 1, 273.15): "kelvin kelvins k degk",
    }
)
UNITS = {"hours": TIME_UNITS, "celsius": TEMPERATURE_UNITS}
UNITS |= dict.fromkeys(("last_pass", "cycle"), TIME_UNITS)

_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_FILLER = _words("in of at the to deg degree degrees grad")
_VAGUE_UNITS = _words("month months mo monate mois year years yr yrs y a jahre cycles log ln")
_TIME = re.compile(
    r"time|times|duration|age|life|lifetime|ttf|\w*zeit|\w*dauer|duree|tiempo|tempo|cas|doba"
)
_TEMPERATURE = re.compile(r"temp|\w*temperatur[ea]?s?|teplota")
_EITHER = _words(
    "t temps theta ageing aging aged exposure oven ofen period failure end point endpoint"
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
    """`role` is None if the header does not tell. `odd_unit` is a unit that cannot be used."""

    role: str | None
    unit: Unit | None = None
    odd_unit: str | None = None


def split(text: str) -> list[str]:
    """Lower-case words without accents or signs, so that `Temp_°C` and `tempC` are the same."""
    text = re.sub("[º˚¡ø\ufffd]|Â", " ", text)  # What other code pages make of a degree sign.
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower())


def unit_named(text: str, role: str) -> Unit | None:
    words = [word for word in split(text) if word not in _FILLER]
    return UNITS[role].get(words[0]) if len(words) == 1 else None


def stem(title: str) -> tuple[str, ...]:
    """What the headers of a numbered series, such as `Value 1` and `Value 2`, have in common."""
    return tuple(word for word in split(title) if not word.isdigit())


@lru_cache(maxsize=1024)
def meaning(title: str) -> Meaning:
    name = [word for word in split(_BRACKETS.sub(" ", title)) if word not in _FILLER]
    words = set(name)
    if words & _ASIDE and not any(_TEMPERATURE.fullmatch(word) for word in name):
        return Meaning("aside")
    if "previous" in words or ("last" in words and words & {"pass", "passed"}):
        return quantity("last_pass", title)
    if "cycle" in words:  # Alone, it could be the cycle's number as well as its length.
        return (
            Meaning("aside") if set(split(title)) <= {"cycle", *_ID} else quantity("cycle", title)
        )
    every = {*name, *split(_bracketed(title))} - _FILLER
    serial = {word for word in name[1:][-1:] if word.isdigit()}  # as in "hours 2"
    for role, pattern in (("celsius", _TEMPERATURE), ("hours", _TIME)):
        units = every & UNITS[role].keys()
        # A unit is enough alone, or with a word such as "T" or "ageing" that could go with either.
        by_unit = units and words - units - serial <= _EITHER and every != {"min"}
        if by_unit or any(pattern.fullmatch(word) for word in name):
            return quantity(role, title)
    if title == "#":
        return Meaning("specimen")
    unnumbered = set(stem(" ".join(name)))
    if unnumbered - {"test"} and unnumbered <= _VALUE:
        return Meaning("value")
    return Meaning(next((role for role, known in _NAMES.items() if words and words <= known), None))


def quantity(role: str, title: str) -> Meaning:
    """A time or temperature column, with the unit that its header gives."""
    known, words = UNITS[role], split(title)
    units = {known[word] for word in words if word in known}
    brackets = _bracketed(title)
    scaled = any(word.isdigit() for word in split(brackets))  # as in "1000 h"
    if len(units) > 1 or scaled or (brackets and not units):
        return Meaning(role, odd_unit=brackets or title)
    if vague := [word for word in words if word in _VAGUE_UNITS and role != "celsius"]:
        return Meaning(role, odd_unit=vague[0])
    return Meaning(role, units.pop() if units else None)


def _bracketed(title: str) -> str:
    return " ".join(_BRACKETS.findall(title))
