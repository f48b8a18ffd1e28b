"""Times are seconds since 1970 inside, and carry an offset outside."""

import re
from datetime import UTC, datetime, tzinfo
from zoneinfo import ZoneInfo

from ovenroom.errors import InputError, quoted

_STAMP = re.compile(r"\b\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{3})?[+-]\d\d:\d\d\b")


def parse_time(text: str, zone: ZoneInfo, *, whole_day_ok: bool = False) -> float:
    """ISO 8601, in site time where it has no offset."""
    text = text.strip()
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError:
        raise InputError(f"{quoted(text)} is not a time such as 2027-03-01T14:30") from None
    if not 1980 <= moment.year <= 2200:
        raise InputError(f"{quoted(text)} is not between the years 1980 and 2200")
    if not whole_day_ok and not re.search(r"[Tt ]", text):
        raise InputError(f"{quoted(text)} has no time of day; write it like {text}T14:30")
    return local_seconds(moment, zone) if moment.tzinfo is None else moment.timestamp()


def local_seconds(naive: datetime, zone: tzinfo) -> float:
    first, second = (naive.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if first.utcoffset() == second.utcoffset():
        return first.timestamp()
    if first.timestamp() > second.timestamp():
        raise InputError(f"{naive.isoformat()} does not exist in {zone}: the clocks went forward")
    raise InputError(
        f"{naive.isoformat()} is ambiguous in {zone}, where the clocks went back; "
        f"write {first.isoformat()} or {second.isoformat()}"
    )


def iso(seconds: float | None, zone: ZoneInfo) -> str | None:
    if seconds is None:
        return None
    moment = datetime.fromtimestamp(round(seconds, 3), UTC).astimezone(zone)
    return moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds")


def spoken(seconds: float | None, zone: tzinfo) -> str:
    """For people: Mon 2027-03-01 14:30 CET."""
    if seconds is None:
        return ""
    return datetime.fromtimestamp(seconds, zone).strftime("%a %Y-%m-%d %H:%M %Z")


def with_spoken_times(text: str, zone: tzinfo) -> str:
    """A text of the audit trail, with each time that `iso` wrote put for people."""

    def reworded(stamp: re.Match[str]) -> str:
        try:
            return spoken(datetime.fromisoformat(stamp[0]).timestamp(), zone)
        except (ValueError, OverflowError):  # A person's reason may hold anything.
            return stamp[0]

    return _STAMP.sub(reworded, text)


def duration(seconds: float) -> str:
    seconds = abs(seconds)
    if seconds < 90:
        return f"{seconds:.0f} s"
    if seconds < 5400:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h" if seconds < 100 * 3600 else f"{seconds / 86400:.0f} days"
