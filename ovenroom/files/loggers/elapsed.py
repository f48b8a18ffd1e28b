"""Times that count from a start, and times of day whose date is given only once."""

import re
from datetime import UTC, date, datetime, timedelta

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import words
from ovenroom.files.loggers.stamps import Clock, Convention, Stamps
from ovenroom.files.sheets import headers

# The seconds in each unit of --elapsed.
UNITS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86_400.0}
LABVIEW_EPOCH = datetime(1904, 1, 1, tzinfo=UTC).timestamp()

_SPELLINGS = {
    "ms": "ms msec millis milliseconds",
    "s": "s sec secs second seconds sek sekunden secondes segundos secondi 秒",
    "min": "min mins minute minutes minuten minutos minuti 分",
    "h": "h hr hrs hour hours std stunden heures horas ore",
    "d": "d day days tage jours dias giorni",
}
_UNIT_OF = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
_NUMBER = re.compile(r"([-+]?[0-9]{1,13}(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]{1,2})?) ?([a-z]{0,7})")
_CLOCK = re.compile(
    r"'?(?:([0-9]{1,4})(?: ?d(?:ays?)?,? ?|[ .]|:(?=\d\d:\d\d:\d\d(?!\d))))?"
    r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?(?:[.,]([0-9]+)|:([0-9]{3}))?"
)
_DAY = UNITS["d"]
_FROM_DAYS = "dd:hh:mm"
_FROM_MINUTES = "mm:ss:cc"


def is_count(text: str) -> bool:
    """Whether it is a number of seconds or the like, or hours and minutes."""
    number = _NUMBER.fullmatch(text)
    return number[2] in ("", *_UNIT_OF) if number else bool(_CLOCK.fullmatch(text))


def unit_in(title: str) -> str | None:
    """The unit that a title gives. For a pattern such as mm:ss, that of its first part."""
    if pattern := re.search(r"(?<![a-z])(h+|m+|min):[ms]", title.lower()):
        return "h" if pattern[1].startswith("h") else "min"
    found = headers.split(title)
    if found == ["x", "value"]:  # LabVIEW's, which is always in seconds
        return "s"
    return next((_UNIT_OF[word] for word in found if word in _UNIT_OF), None)


def pattern_in(title: str) -> str | None:
    """For a title by which three parts are not hours, minutes and seconds."""
    text = title.lower()
    if re.search(r"(?<![a-z])(d+|t+|j+|g+|days?) ?: ?(h+|hours?|hrs?)\b", text):
        return _FROM_DAYS
    return _FROM_MINUTES if re.search(r"(?<![a-z:])(m+|min):(s+|sec):[a-z]", text) else None


def is_titled_so(title: str) -> bool:
    """Whether a title says that its column counts time."""
    if words.ELAPSED.any_in(title):
        return True
    rest = set(headers.split(title)) - _UNIT_OF.keys()
    names_time = words.TIME.any_in(title) or rest <= {"t", "x", "value"}
    return names_time and unit_in(title) is not None and ":" not in title


def lacks_unit(text: str) -> bool:
    """Whether a count could be in several units, as 90 and 01:30 could."""
    if number := _NUMBER.fullmatch(text):
        return not number[2]
    clock = _CLOCK.fullmatch(text)
    return clock is not None and not (clock[1] or clock[4] or clock[5])


def span(text: str, unit: str | None) -> float:
    """A count in seconds. `unit` is that of a bare number, or of the first of two parts.

    It may also be what `pattern_in` gave.
    """
    if number := _NUMBER.fullmatch(text):
        own_unit = _UNIT_OF.get(number[2]) if number[2] else unit
        if own_unit in UNITS:
            return float(number[1].replace(",", ".")) * UNITS[own_unit]
    elif clock := _CLOCK.fullmatch(text):
        days, first, second, third, fraction, millis = clock.groups("")
        rest = float(f"0.{fraction or millis}0")
        if unit == _FROM_DAYS and not days:
            return _DAY * int(first) + 3600 * int(second) + 60 * (int(third or 0) + rest)
        if unit == _FROM_MINUTES and not days:
            return 60 * int(first) + int(second) + int(third or 0) / 100
        if not third and not days and (fraction or unit == "min"):
            return 60 * int(first) + int(second) + rest
        minutes = 60 * int(first) + int(second)
        return _DAY * int(days or 0) + 60 * minutes + int(third or 0) + rest
    raise InputError(f"{quoted(text)} is not a time since the start, such as 90 or 01:30:00")


class Elapsed(Clock):
    """Reads times that count from `start`. Hours and minutes may begin again after a day."""

    def __init__(self, start: float, unit: str | None) -> None:
        super().__init__()
        self._start = start
        self._unit = unit

    def seconds(self, text: str) -> float:
        at = self._start + span(text, self._unit)
        if self.last is not None and at < self.last:
            if ":" not in text or not _DAY / 2 < self.last - at < _DAY:
                raise InputError(
                    f"the time falls back to {quoted(text)}, so a new run seems to begin here; "
                    "save each run in a file of its own"
                )
            self._start += _DAY
            at += _DAY
        if at < 0:
            raise InputError(f"{quoted(text)} lies long before the start")
        self.last = at
        return at


class TimesOfDay(Clock):
    """Reads times of day, from the given day on. One that falls by hours is in the next day."""

    def __init__(self, day: date, convention: Convention) -> None:
        super().__init__()
        self._day = day
        self._stamps = Stamps(convention)
        self._shown = 0.0

    def seconds(self, text: str) -> float:
        shown = span(text, "h")
        if shown < self._shown - 2 * UNITS["h"]:
            self._day += timedelta(days=1)
        self._shown = shown
        self.last = self._stamps.seconds(f"{self._day} {text}")
        return self.last
