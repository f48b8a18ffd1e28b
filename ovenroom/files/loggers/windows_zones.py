"""Time zones by the names that Windows gives them."""

import re
from datetime import datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from tzlocal.windows_tz import tz_win, win_tz

_KEY = re.compile(r"(?:Standard|Daylight|Summer) Time|Time \(US")


def windows_zone(text: str) -> ZoneInfo | None:
    """For "Pacific Standard Time", or "Pacific Time (US & Canada)". It follows daylight saving."""
    if not _KEY.search(text):
        return None
    text = re.sub(r"(?:Daylight|Summer) Time|Time(?= \(US)", "Standard Time", text)
    names = [name for name in win_tz if name in text and not name.startswith("UTC")]
    return ZoneInfo(win_tz[max(names, key=len)]) if names else None


def zone_of_cities(text: str, winter: timedelta | None) -> ZoneInfo | None:
    """For "(UTC+01:00) Amsterdam, Berlin", if its cities keep one time and have that offset."""
    names = [name.strip() for name in re.split(r"[,;()]|  ", text)]
    zones = [ZoneInfo(_cities()[name]) for name in names if name in _cities()]
    offsets = {_offsets(zone) for zone in zones}
    return zones[0] if len(offsets) == 1 and min(offsets.pop()) == winter else None


def city_in(text: str) -> str | None:
    """The region of a city that a text names, as "New York time" does."""
    names = re.findall(r"(?=\b([A-Z][a-z]+)( [A-Z][a-z]+)?)", text)
    found = (_cities().get(first + second) or _cities().get(first) for first, second in names)
    return next(filter(None, found), None)


@cache
def _cities() -> dict[str, str]:
    regions = [name for name in tz_win if "/" in name and not name.startswith("Etc")]
    return {name.rpartition("/")[2].replace("_", " "): name for name in regions}


def _offsets(zone: ZoneInfo) -> tuple[timedelta, ...]:
    moments = [datetime(2025, month, 1, tzinfo=zone) for month in (1, 7)]
    return tuple(moment.utcoffset() or timedelta() for moment in moments)
