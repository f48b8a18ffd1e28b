"""Times as loggers write them."""

import re
from datetime import date, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from ovenroom.errors import InputError, quoted
from ovenroom.times import local_seconds

_WEEKDAY, _MONTH = r"(?:[^\W\d]{2,9}\.?,? )??", r"[^\W\d]{3,9}"
_DATE = rf"{_WEEKDAY}(?:\d{{1,4}}|{_MONTH})[-./ ]+(?:\d\d?|{_MONTH})[-./, ]+\d{{1,4}}\.?|\d{{8}}"
_CLOCK = r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?"
_STAMP = re.compile(rf"'?({_DATE})(?:[Tt_]|,? +(?:- )?){_CLOCK} ?([AaPp]\.?[Mm]\.?)? ?(.*)")
_OFFSET = re.compile(r"(?:Z|UTC|GMT)? ?(?:([-+])([01]?\d):?([0-5]\d)?)?", re.IGNORECASE)
_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan",
            "feb fév",
            "mar mär mrz",
            "apr avr",
            "may mai",
            "jun",
            "jul",
            "aug aoû",
            "sep",
            "oct okt",
            "nov",
            "dec dez déc",
        ],
        1,
    )
    for name in names.split()
}
_WITHIN_HOUR = {f"{n // 60:02}:{n % 60:02}": n for n in range(3600)}
_EXCEL_DAYS, _UNIX_SECONDS = (29_000, 80_000), (315_532_800, 4e9)


def is_stamp(text: str) -> bool:
    return bool(_STAMP.fullmatch(text))


def is_date(text: str) -> bool:
    return bool(re.fullmatch(rf"'?(?:{_DATE})(?: 00:00:00)?", text))


def is_clock(text: str) -> bool:
    return bool(re.fullmatch(rf"{_CLOCK} ?([AaPp]\.?[Mm]\.?)? ?\S*", text))


def is_serial(text: str) -> bool:
    """Whether it is a number that could be seconds since 1970, or a spreadsheet's date."""
    number = float(text.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", text) else 0
    return any(low <= number <= high for low, high in (_EXCEL_DAYS, _UNIX_SECONDS))


def offset_named(text: str) -> tzinfo | None:
    """From Z, UTC, GMT+1, +01:00 and the like."""
    if not text or not (found := _OFFSET.fullmatch(text)):
        return None
    shift = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
    return timezone(-shift if found[1] == "-" else shift)


def proven_order(text: str) -> str | None:
    """dmy, mdy or ymd, if this stamp can be read in only one way; "" if either does; else None."""
    parts = re.findall(r"\d+|[^\W\d]+", found[1]) if (found := _STAMP.fullmatch(text)) else []
    if len(parts) < 3 or not all(part.isdigit() for part in parts[-3:]) or len(parts[-3]) == 4:
        return "ymd" if parts or is_serial(text) else ""
    first, second = int(parts[-3]), int(parts[-2])
    if len(parts[-1]) < 4 and "-" in text[:5]:
        return None  # 27-03-01 could begin or end with the year.
    if first > 12 or second > 12 or "." in text[:4]:
        return "mdy" if second > 12 else "dmy"
    return "" if first == second else None


class Stamps:
    """Reads one series of times in its file's order, which settles the hour that comes twice."""

    def __init__(self, zone: tzinfo, order: str) -> None:
        self._zone, self._order = zone, order
        self._hour: tuple[tuple[str, ...], float] = ((), 0.0)
        self._last: float | None = None
        self._prefix: str | None = None
        self._way = 1

    def seconds(self, text: str) -> float:
        """Most stamps differ from the last only in their minutes and seconds."""
        if text[:-5] == self._prefix and (within := _WITHIN_HOUR.get(text[-5:])) is not None:
            at = self._hour[1] + within
        else:
            at = self._parsed(text)
        if self._last is not None and at != self._last:
            self._way = 1 if at > self._last else -1
        self._last = at
        return at

    def carried(self, text: str) -> float:
        """For a stamp that comes from the row above, whole or in part. It must be a later one."""
        last, at = self._last, self.seconds(text)
        if last is not None and at <= last:
            raise InputError(f"its date or time is missing, and {quoted(text)} does not follow on")
        return at

    def _parsed(self, text: str) -> float:
        self._prefix = None
        if found := _STAMP.fullmatch(text):
            day, hour, minute, second, half, zone = found.groups("")
            within = 60 * int(minute) + float(second.replace(",", ".") or 0)
            if minute > "59" or second[:2] > "60":
                raise _unreadable(text)
            if (day, hour, half, zone) == self._hour[0]:
                at = self._hour[1] + within
            else:
                start = self._naive(text, day, int(hour), half)
                at, is_plain = self._located(start + timedelta(seconds=within), zone, text)
                self._hour = ((day, hour, half, zone), at - within) if is_plain else ((), 0.0)
            if self._hour[0] and text.endswith(f":{minute}:{second}") and len(second) == 2:
                self._prefix = text[:-5]
        elif not is_serial(text):
            raise _unreadable(text)
        elif (at := float(text.replace(",", "."))) < _UNIX_SECONDS[0]:
            naive = datetime(1899, 12, 30) + timedelta(seconds=round(at * 86_400))  # noqa: DTZ001
            at = self._located(naive, "", text)[0]
        return at

    def _naive(self, text: str, day: str, hour: int, half: str) -> datetime:
        parts = re.findall(r"\d+|[^\W\d]+", day.lower())[-3:]
        try:
            if len(parts[-1]) == 8:
                named = dict(
                    zip("ymd", (parts[-1][:4], parts[-1][4:6], parts[-1][6:]), strict=True)
                )
            elif len(parts[0]) == 4 and parts[0].isdigit():
                named = dict(zip("ymd", parts, strict=True))
            else:
                order = (
                    "mdy" if parts[0].isalpha() else "dmy" if parts[1].isalpha() else self._order
                )
                named = dict(zip(order, parts, strict=True))
            year = int(named["y"]) + 2000 * (len(named["y"]) == 2)
            when = date(year, _MONTHS.get(named["m"][:3]) or int(named["m"]), int(named["d"]))
        except ValueError:
            raise _unreadable(text) from None
        if not 1980 <= year <= 2200 or hour > (12 if half else 24):
            raise _unreadable(text)
        hour = hour % 12 + 12 * (half[0] in "Pp") if half else hour
        return datetime.combine(when, datetime.min.time()) + timedelta(hours=hour)

    def _located(self, naive: datetime, zone: str, text: str) -> tuple[float, bool]:
        """The time, and whether the clocks leave that hour alone."""
        if offset := offset_named(zone):
            return naive.replace(tzinfo=offset).timestamp(), True
        both = [naive.replace(tzinfo=self._zone, fold=fold) for fold in (0, 1)]
        times = [one.timestamp() for one in both if zone in ("", one.tzname())]
        if not times:
            raise InputError(
                f"{quoted(text)}: {quoted(zone)} is not this site's time zone; use --timezone"
            )
        if times[0] == times[-1]:
            return times[0], True
        if times[0] < times[-1] and (last := self._last) is not None:
            return next(
                (at for at in times[:: self._way] if (at - last) * self._way > 0),
                times[self._way > 0],
            ), False
        try:
            return local_seconds(naive, self._zone), False
        except InputError as error:
            raise InputError(
                f"{error}. If the logger keeps one time all year, give it, as in --timezone UTC+1"
            ) from None


def zone_named(text: str) -> tzinfo:
    """Raises ValueError."""
    try:
        return offset_named(text) or ZoneInfo(text)
    except (LookupError, ValueError, OSError):
        raise ValueError(f"{quoted(text)} is not a zone such as Europe/Berlin or UTC+1") from None


def _unreadable(text: str) -> InputError:
    return InputError(f"{quoted(text)} is not a date and time such as 2027-03-01 14:30")
