"""Round times and dates for an axis, from seconds to years."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from math import ceil
from zoneinfo import ZoneInfo

from scheduler.units import DAY, HOUR

_MOST = 5  # So many fit on a phone.
_SECONDS = (1, 2, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)
_HOURS = (2, 3, 6, 12)
_DAYS = (1, 2, 7, 14)
_MONTHS = (1, 2, 3, 6, 12, 24, 60, 120, 600)
_MONTH = 30.5 * DAY


def round_times(start: float, end: float, zone: ZoneInfo) -> list[tuple[float, str]]:
    """A few moments between two, each with its words."""
    least = (end - start) / _MOST
    first = datetime.fromtimestamp(start, zone).date()
    last = datetime.fromtimestamp(end, zone).date()
    if seconds := next((n for n in _SECONDS if n >= least), None):
        found = _by_seconds(start, end, seconds, zone)
    elif hours := next((n for n in _HOURS if n * HOUR >= least), None):
        found = _by_hours(first, last, hours, zone)
    elif days := next((n for n in _DAYS if n * DAY >= least), None):
        found = _by_days(first, last, days, zone)
    else:
        months = next((n for n in _MONTHS if n * _MONTH >= least), _MONTHS[-1])
        found = _by_months(first, last, months, zone)
    return [(at.timestamp(), words) for at, words in found if start <= at.timestamp() <= end]


_Moments = Iterator[tuple[datetime, str]]


def _by_seconds(start: float, end: float, step: int, zone: ZoneInfo) -> _Moments:
    """In real time, so that an hour which the clocks repeat has its own."""
    offset = round((datetime.fromtimestamp(start, zone).utcoffset() or timedelta()).total_seconds())
    for at in range(ceil((start + offset) / step) * step - offset, ceil(end), step):
        moment = datetime.fromtimestamp(at, zone)
        yield moment, f"{moment:%H:%M:%S}" if step < 60 else _clock(moment)


def _by_hours(first: date, last: date, step: int, zone: ZoneInfo) -> _Moments:
    for day in _dates(first, last):
        for hour in range(0, 24, step):
            # By way of the timestamp, since the clocks may have skipped this hour.
            moment = datetime.fromtimestamp(
                datetime.combine(day, time(hour), zone).timestamp(), zone
            )
            yield moment, _clock(moment)


def _by_days(first: date, last: date, step: int, zone: ZoneInfo) -> _Moments:
    for day in _dates(first, last):
        if (day.toordinal() - 1) % step == 0:  # Weeks begin on Monday.
            yield datetime.combine(day, time(), zone), f"{day.day} {day:%b}"


def _by_months(first: date, last: date, step: int, zone: ZoneInfo) -> _Moments:
    for month in range(12 * first.year, 12 * (last.year + 1)):
        if month % step == 0:
            moment = datetime(month // 12, month % 12 + 1, 1, tzinfo=zone)
            yield moment, f"{moment:%Y}" if moment.month == 1 else f"{moment.day} {moment:%b}"


def _dates(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def _clock(moment: datetime) -> str:
    return f"{moment.day} {moment:%b}" if moment.time() == time() else f"{moment:%H:%M}"
