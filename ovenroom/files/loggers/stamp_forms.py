"""Takes a written date and time apart. `stamps` says which moment it means."""

import re
import unicodedata
from datetime import date
from functools import lru_cache

from ovenroom.files.loggers.calendar_words import half_named, month_named
from ovenroom.files.loggers.zones import is_zone

# The date, hour, minute, second, "am" or "pm", and zone. A plain tuple, for speed.
Parts = tuple[str, str, str, str, str, str]

_LONGEST = 90
_NO_WEEKDAY = r"(?!(?i:[ap]m|ende?|start|stop|max|min|total|printed)\b)"
_WEEKDAY = rf"(?:{_NO_WEEKDAY}[^\W\d]{{2,10}}\.?,? )??"
_MONTH = r"[^\W\d]{3,12}"
_DATE = (
    rf"{_WEEKDAY}(?:[0-9]{{1,4}}|{_MONTH})[-./ ]+(?:[0-9]{{1,2}}|{_MONTH})[-./, ]+[0-9]{{1,4}}\.?"
    r"|[0-9]{8}"
)
_CLOCK = r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.,][0-9]+|:[0-9]{1,3})?))?"
_STAMP = re.compile(rf"'?({_DATE})(?:[Tt_,;/-]|[,;]? +(?:- )?){_CLOCK} ?(.*)")
_WHOLE_DATE = re.compile(rf"'?({_DATE})(?: 00:00:00)?")
_DATE_PART = re.compile(r"\d+|[^\W\d]+")
_UNIT = re.compile(r"(?:s|sec|h|hrs?|uhr|uur|hod)\b\.? ?", re.IGNORECASE)
_MARK = r"[^\W\d]{1,5}\.?(?: ?[^\W\d]\.)?"


def _table(*rows: tuple[str, str]) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), usual) for pattern, usual in rows]


# Rarer spellings, and the usual one for each. They are applied in this order.
_DATE_SPELLINGS = _table(
    (r"(\d+) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日일]", r"\1-\2-\3 "),
    (r"\([^\W\d]{1,3}\)(?= ?\S)", " "),  # a weekday in brackets
    (r"(?<=\d)(?:st|nd|rd|th|er)\b| (?:г|r)\.", ""),
    (r" del? (?=\w+ del? |\d{4})| (?:at|um|à|alle|om|kl|klo|a las|às|в)\.? (?=\d)", " "),
)
_CLOCK_SPELLINGS = _table(
    (r"(\d+) ?[時时点시] ?(\d\d) ?[分분] ?(\d\d) ?[秒초]", r"\1:\2:\3"),
    (r"(\d+) ?[時时点시] ?(\d\d) ?[分분]", r"\1:\2"),
    (r"(\d\d?) ?h ?(\d\d) ?m(?:in)? ?(\d\d) ?s?", r"\1:\2:\3"),
    (r"(\d\d?) ?h ?(\d\d)\b", r"\1:\2"),
    (r"(?<=:\d\d)'(?=\d\d)", ":"),
)
_STAMP_SPELLINGS = _table(
    (r"^(\d{8})[-T_ ]?(\d\d)(\d\d)(\d\d)(?!\d)", r"\1 \2:\3:\4"),
    (r"^(20\d{6})[-T_ ]?([0-2]\d)([0-5]\d)(?=Z?$)", r"\1 \2:\3"),
    (rf"^({_DATE})[T_ ]+(\d\d?)[-.](\d\d)[-.](\d\d)(?!\d)", r"\1 \2:\3:\4"),
    (rf"^({_DATE})[T_ ]+(\d\d?)\.(\d\d)$", r"\1 \2:\3"),
    (r"(?<=/\d{4}):(?=\d\d:)", " "),
    (r"^(\D+ \d\d?) (\d\d?:[\d:.]+(?: \S+)?) (\d{4})$", r"\1 \3 \2"),  # Mar 5 14:30:00 2027
    (rf"^({_DATE}),? ?({_MARK}) ?(\d\d?:[\d:.,]+)", r"\1 \3 \2"),  # the mark before the clock
    (rf"^'?(\d\d?:[\d:.,]*\d(?: ?[^\W\d]\D{{0,6}}?)?)[,;]? (?:- )?({_DATE})( \S+)?$", r"\2 \1\3"),
)

# The numbers that can be times: both ranges begin at about 1980.
EXCEL_DAYS = (29_000, 80_000)
_UNIX_SECONDS = (315_532_800, 4e9)


def parts_of(text: str) -> Parts | None:
    """The parts of a stamp, or None if the text is not one."""
    if len(text) > _LONGEST:
        return None
    found = _STAMP.fullmatch(text)
    tail = _tail(found[5]) if found else None
    if tail is None:
        spellings = (*_DATE_SPELLINGS, *_CLOCK_SPELLINGS, *_STAMP_SPELLINGS)
        found = _STAMP.fullmatch(_respelled(text, spellings)) if len(text) > 9 else None
        tail = _tail(found[5]) if found else None
    if found is None or tail is None:
        return None
    day, hour, minute, second, _ = found.groups("")
    return day, hour, minute, second, tail[0], tail[1]


def _respelled(text: str, spellings: tuple[tuple[re.Pattern[str], str], ...]) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    for pattern, usual in spellings:
        text, count = pattern.subn(usual, text)
        if count:
            text = " ".join(text.split())
    return text


@lru_cache(maxsize=256)
def _tail(text: str) -> tuple[str, str] | None:
    """The half of the day and the zone that follow a clock. None if something else does."""
    if unit := _UNIT.match(text):
        text = text[unit.end() :]
    words = text.split()
    half = ""
    for length in (2, 1):
        if mark := half_named(" ".join(words[:length])):
            half = mark
            words = words[length:]
            break
    zone = " ".join(words)
    if named_twice := re.fullmatch(r"(\S*\d) ?(?:[A-Z]{3,5}|[(\[].*[)\]])", zone):
        zone = named_twice[1]  # +0100 CET
    zone = zone.strip("()[]")
    if not zone or is_zone(zone) or re.fullmatch("[A-Z]{2,4}T", zone):
        return half, zone
    return None


def second_of(text: str) -> float:
    """The seconds of a clock, which may have milliseconds after a colon."""
    if ":" in text:
        return int(text[:2]) + int(text[3:]) / 1000
    return float(text.replace(",", ".") or 0)


def is_stamp(text: str) -> bool:
    parts = parts_of(text)
    return parts is not None and _names_a_month(parts[0])


def is_date(text: str) -> bool:
    if not 5 < len(text) <= _LONGEST:
        return False
    found = _WHOLE_DATE.fullmatch(_respelled(text, tuple(_DATE_SPELLINGS)))
    if found and found[1].isdigit():  # Eight digits are as often a serial number.
        return date_of(found[1], "ymd") is not None
    return found is not None and _names_a_month(found[1])


def is_clock(text: str) -> bool:
    is_number = re.fullmatch(r"[-+]?\d*[.,]?\d*", text)
    return not is_number and parts_of(f"2000-01-01 {text}") is not None


def _names_a_month(day: str) -> bool:
    return all(part.isdigit() or month_named(part) for part in date_parts(day))


def serial(text: str) -> float | None:
    """A spreadsheet's date in days, or a time since 1970 in seconds. None for other text."""
    if not re.fullmatch(r"[0-9]{5,19}([.,][0-9]+)?", text):
        return None
    number = float(text.replace(",", "."))
    if EXCEL_DAYS[0] <= number <= EXCEL_DAYS[1]:
        return number
    for per_second in (1, 1e3, 1e6, 1e9):
        if _UNIX_SECONDS[0] <= number / per_second <= _UNIX_SECONDS[1]:
            return number / per_second
    return None


def date_parts(day: str) -> list[str]:
    parts: list[str] = _DATE_PART.findall(day)[-3:]
    if len(parts) == 1:
        return [day[:4], day[4:6], day[6:]]
    return parts


def own_order(day: str) -> str | None:
    """The order that a date shows by a leading year or a month's name."""
    first, second, _ = date_parts(day)
    if len(first) == 4 and first.isdigit():
        return "ymd"
    if first.isalpha():
        return "mdy"
    return "dmy" if second.isalpha() else None


def date_of(day: str, usual_order: str) -> date | None:
    """Reads a date, in `usual_order` unless it shows its own. None if there is no such day."""
    order = own_order(day) or usual_order
    if (order, usual_order) == ("ymd", "ydm"):
        order = usual_order
    named = dict(zip(order, date_parts(day), strict=True))
    try:
        year = int(named["y"])
        if len(named["y"]) == 2:
            year += 2000
        found = date(year, month_named(named["m"]) or int(named["m"]), int(named["d"]))
    except ValueError:
        return None
    return found if 1980 <= year <= 2200 else None


def hour_of(hour: str, half: str) -> int | None:
    """The hour from 0 to 24, or None if there is no such hour."""
    number = int(hour)
    if not half:
        return number if number <= 24 else None
    if number > 12:
        return number if half == "pm" and number < 24 else None
    return number % 12 + (12 if half == "pm" else 0)
