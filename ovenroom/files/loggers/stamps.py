"""Times as loggers write them."""

import re
from datetime import date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ovenroom.errors import InputError, quoted
from ovenroom.times import local_seconds

AMBIGUOUS = "ambiguous"

_WEEKDAY = r"(?:[^\W\d]{2,9}\.?,? )??"
_MONTH = r"[^\W\d]{3,9}"
_DATE = rf"{_WEEKDAY}(?:\d{{1,4}}|{_MONTH})[-./ ]+(?:\d\d?|{_MONTH})[-./, ]+\d{{1,4}}\.?|\d{{8}}"
_CLOCK = r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?"
_STAMP = re.compile(rf"'?({_DATE})(?:[Tt_]|,? +(?:- )?){_CLOCK} ?([AaPp]\.?[Mm]\.?)? ?(.*)")
_OFFSET = re.compile(r"(?:Z|UTC|GMT)? ?(?:([-+])([01]?\d):?([0-5]\d)?)?", re.IGNORECASE)
_DATE_PART = re.compile(r"\d+|[^\W\d]+")
_MONTH_NAMES = {
    1: "jan",
    2: "feb fév",
    3: "mar mär mrz",
    4: "apr avr",
    5: "may mai",
    6: "jun",
    7: "jul",
    8: "aug aoû",
    9: "sep",
    10: "oct okt",
    11: "nov",
    12: "dec dez déc",
}
_MONTHS = {name: number for number, names in _MONTH_NAMES.items() for name in names.split()}
# From "mm:ss" to seconds. A table, for speed.
_WITHIN_HOUR = {f"{n // 60:02}:{n % 60:02}": n for n in range(3600)}
# The numbers that can be times: both ranges begin at about 1980.
_EXCEL_DAYS = (29_000, 80_000)
_UNIX_SECONDS = (315_532_800, 4e9)
_EXCEL_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001


class Convention(NamedTuple):
    """How a file's stamps are read where they do not say: the zone, and dmy, mdy or ymd."""

    zone: tzinfo
    order: str


class _Moment(NamedTuple):
    """A time in seconds since 1970. `is_plain` unless the clocks change in its hour."""

    at: float
    is_plain: bool


def is_stamp(text: str) -> bool:
    return bool(_STAMP.fullmatch(text))


def is_date(text: str) -> bool:
    return bool(re.fullmatch(rf"'?(?:{_DATE})(?: 00:00:00)?", text))


def is_clock(text: str) -> bool:
    return bool(re.fullmatch(rf"{_CLOCK} ?([AaPp]\.?[Mm]\.?)? ?\S*", text))


def is_serial(text: str) -> bool:
    """Whether it is a number that could be seconds since 1970, or a spreadsheet's date."""
    if not re.fullmatch(r"\d+([.,]\d+)?", text):
        return False
    number = float(text.replace(",", "."))
    return any(low <= number <= high for low, high in (_EXCEL_DAYS, _UNIX_SECONDS))


def offset_named(text: str) -> tzinfo | None:
    """The fixed offset that Z, UTC, GMT+1, +01:00 and the like stand for."""
    found = _OFFSET.fullmatch(text)
    if not text or not found:
        return None
    sign, hours, minutes = found.groups()
    shift = timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
    return timezone(-shift if sign == "-" else shift)


def proven_order(text: str) -> str | None:
    """The order of day, month and year that one stamp proves: dmy, mdy or ymd.

    AMBIGUOUS if the order changes its meaning; None if it does not, or if it is no stamp.
    """
    found = _STAMP.fullmatch(text)
    if not found:
        return "ymd" if is_serial(text) else None
    parts = _DATE_PART.findall(found[1])[-3:]
    is_three_numbers = len(parts) == 3 and all(part.isdigit() for part in parts)
    if not is_three_numbers or len(parts[0]) == 4:
        return "ymd"
    if len(parts[2]) < 4 and "-" in text[:5]:
        return AMBIGUOUS  # 27-03-01 could begin or end with the year.
    first, second = map(int, parts[:2])
    if second > 12:
        return "mdy"
    if first > 12 or "." in text[:4]:
        return "dmy"
    return None if first == second else AMBIGUOUS


class Stamps:
    """Reads one series of times in its file's order, which settles the hour that comes twice.

    For speed it remembers the hour of the last stamp: most differ only in minutes and seconds.
    """

    def __init__(self, convention: Convention) -> None:
        self._convention = convention
        self._last: float | None = None
        self._is_rising = True
        self._hour_as_written: tuple[str, ...] | None = None
        self._hour_start = 0.0
        self._hour_prefix: str | None = None  # The last stamp without its closing "mm:ss".

    def seconds(self, text: str) -> float:
        """The next stamp's time, in seconds since 1970."""
        within = _WITHIN_HOUR.get(text[-5:]) if text[:-5] == self._hour_prefix else None
        at = self._parse(text) if within is None else self._hour_start + within
        if self._last is not None and at != self._last:
            self._is_rising = at > self._last
        self._last = at
        return at

    def carried(self, text: str) -> float:
        """Reads a stamp that comes from the row above, whole or in part. It must be a later one."""
        last = self._last
        at = self.seconds(text)
        if last is not None and at <= last:
            raise InputError(f"its date or time is missing, and {quoted(text)} does not follow on")
        return at

    def _parse(self, text: str) -> float:
        self._hour_prefix = None
        found = _STAMP.fullmatch(text)
        if not found:
            return self._parse_serial(text)
        day, hour, minute, second, half, zone = found.groups("")
        if minute > "59" or second[:2] > "60":
            raise _unreadable(text)
        within = 60 * int(minute) + float(second.replace(",", ".") or 0)
        hour_as_written = (day, hour, half, zone)
        if hour_as_written == self._hour_as_written:
            at = self._hour_start + within
        else:
            start = _start_of_hour(text, day, int(hour), half, self._convention.order)
            at, is_plain = self._locate(start + timedelta(seconds=within), zone, text)
            self._hour_as_written = hour_as_written if is_plain else None
            self._hour_start = at - within
        if self._hour_as_written and len(second) == 2 and text.endswith(f":{minute}:{second}"):
            self._hour_prefix = text[:-5]
        return at

    def _parse_serial(self, text: str) -> float:
        if not is_serial(text):
            raise _unreadable(text)
        number = float(text.replace(",", "."))
        if number >= _UNIX_SECONDS[0]:
            return number
        naive = _EXCEL_EPOCH + timedelta(seconds=round(number * 86_400))
        return self._locate(naive, "", text).at

    def _locate(self, naive: datetime, written_zone: str, text: str) -> _Moment:
        """Places a clock time in the zone that is written behind it, or else in the file's."""
        if offset := offset_named(written_zone):
            return _Moment(naive.replace(tzinfo=offset).timestamp(), is_plain=True)
        zone = self._convention.zone
        both = [naive.replace(tzinfo=zone, fold=fold) for fold in (0, 1)]
        times = [one.timestamp() for one in both if written_zone in ("", one.tzname())]
        if not times:
            raise InputError(
                f"{quoted(text)}: {quoted(written_zone)} is not this site's time zone; "
                "use --timezone"
            )
        if times[0] == times[-1]:
            return _Moment(times[0], is_plain=True)
        comes_twice = times[0] < times[-1]
        if comes_twice and self._last is not None:
            return _Moment(self._following(self._last, *times), is_plain=False)
        try:
            return _Moment(local_seconds(naive, zone), is_plain=False)
        except InputError as error:
            raise InputError(
                f"{error}. If the logger keeps one time all year, give it, as in --timezone UTC+1"
            ) from None

    def _following(self, last: float, earlier: float, later: float) -> float:
        """Of a clock time's two meanings, the next after `last` in the file's direction."""
        if self._is_rising:
            return earlier if earlier > last else later
        return later if later < last else earlier


def _start_of_hour(text: str, day: str, hour: int, half: str, order: str) -> datetime:
    """The hour in which the stamp `text` lies, without a zone. `half` is AM, PM or empty."""
    try:
        when = _date(day, order)
    except ValueError:
        raise _unreadable(text) from None
    last_hour = 12 if half else 24
    if not 1980 <= when.year <= 2200 or hour > last_hour:
        raise _unreadable(text)
    if half:
        hour %= 12
    if half.lower().startswith("p"):
        hour += 12
    return datetime.combine(when, datetime.min.time()) + timedelta(hours=hour)


def _date(text: str, usual_order: str) -> date:
    """Reads a date, in `usual_order` unless it shows its own. Raises ValueError."""
    parts = _DATE_PART.findall(text.lower())[-3:]
    if len(parts[-1]) == 8:
        digits = parts[-1]
        parts = [digits[:4], digits[4:6], digits[6:]]
        order = "ymd"
    elif len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts[0].isalpha():
        order = "mdy"
    elif parts[1].isalpha():
        order = "dmy"
    else:
        order = usual_order
    named = dict(zip(order, parts, strict=True))
    year = int(named["y"])
    if len(named["y"]) == 2:
        year += 2000
    month = _MONTHS.get(named["m"][:3]) or int(named["m"])
    return date(year, month, int(named["d"]))


def zone_named(text: str) -> tzinfo:
    """The zone for a name such as Europe/Berlin or UTC+1. Raises ValueError."""
    try:
        return offset_named(text) or ZoneInfo(text)
    except (LookupError, ValueError, OSError):
        raise ValueError(f"{quoted(text)} is not a zone such as Europe/Berlin or UTC+1") from None


def _unreadable(text: str) -> InputError:
    return InputError(f"{quoted(text)} is not a date and time such as 2027-03-01 14:30")
