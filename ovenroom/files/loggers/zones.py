"""Time zones as loggers name them."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ovenroom.errors import quoted
from ovenroom.files.loggers.windows_zones import windows_zone, zone_of_cities
from ovenroom.files.loggers.zone_hints import likely_regions, region_named
from ovenroom.files.sheets import headers

_OFFSET = re.compile(r"(?:Z|UTC|GMT)? ?(?:([-+]) ?([01]?\d):?([0-5]\d)?)?", re.IGNORECASE)
_UNIVERSAL = re.compile(r"(?<![a-z])(?:UTC|GMT)(?![a-z])(?: ?[-+−] ?\d[\d:.,]*(?<=\d))?", re.I)
_REGION = re.compile(r"\b[A-Z][a-z]+/[A-Z][\w/+-]+")
_WINDOWS_NAME = re.compile(r"\((?:UTC|GMT)[^)]*\) ?[A-Z]")
# Hours east of Greenwich. CST, IST and the like mean several zones, so only a site's own counts.
_ABBREVIATIONS = {
    "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "SEČ": 1, "SELČ": 2,
    "EET": 2, "EEST": 3, "MSK": 3, "HKT": 8, "SGT": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11,
    "NZST": 12, "NZDT": 13, "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8,
    "PDT": -7,
}  # fmt: skip
_ABBREVIATION = re.compile(rf"(?<![^\W_])({'|'.join(_ABBREVIATIONS)}|CST|IST|AST)(?![^\W_])")


class StatedZone(NamedTuple):
    """The zone that a file states. `zone` is None if it cannot be told from the `words`.

    "CET" can mean winter time, or the site's time in any season. Then `zone` is the site's, and
    holds only while its offset is `only_at`.
    """

    words: str
    zone: tzinfo | None
    only_at: timedelta | None = None
    likely: tuple[str, ...] = ()  # What to suggest for --timezone, if `zone` is None.


def offset_named(text: str) -> tzinfo | None:
    """The fixed offset that Z, UTC, GMT+1, +01:00 and the like stand for."""
    found = _OFFSET.fullmatch(text.replace("−", "-"))
    if not text.strip() or not found:
        return None
    sign, hours, minutes = found.groups()
    shift = timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
    return timezone(-shift if sign == "-" else shift)


def zone_named(text: str) -> tzinfo:
    """The zone for a name such as Europe/Berlin or UTC+1. Raises ValueError."""
    try:
        return offset_named(text) or ZoneInfo(text)
    except (LookupError, ValueError, OSError):
        raise ValueError(f"{quoted(text)} is not a zone such as Europe/Berlin or UTC+1") from None


@lru_cache(maxsize=64)
def zone_written(text: str) -> tzinfo | None:
    """The zone that stands behind a time: an offset, an abbreviation or a region."""
    if text in _ABBREVIATIONS:
        return timezone(timedelta(hours=_ABBREVIATIONS[text]))
    try:
        return zone_named(text) if _REGION.fullmatch(text) else offset_named(text)
    except ValueError:
        return None


def is_zone(text: str) -> bool:
    return zone_written(text) is not None or bool(_ABBREVIATION.fullmatch(text))


def zone_in(text: str, site: tzinfo) -> StatedZone | None:
    """The zone that a title or a line of text names, as in "Date Time, GMT+01:00"."""
    for region in _REGION.findall(text):
        if zone := zone_written(region):
            return StatedZone(region, zone)
    if named := windows_zone(text):
        return StatedZone(text, named)
    if place := region_named(text):
        return StatedZone(place, ZoneInfo(place))
    seasons = _seasons(site)
    if found := _UNIVERSAL.search(text):
        zone = offset_named(found[0])
        offset = zone.utcoffset(None) if zone else None
        # Windows names a zone by its winter offset, as in "(UTC+01:00) Amsterdam, Berlin".
        if _WINDOWS_NAME.search(text):
            if named := zone_of_cities(text, offset):
                return StatedZone(text, site if _seasons(named) == seasons else named)
            is_sites = offset == min(seasons.values())
            return StatedZone(text, site if is_sites else None, offset)
        return StatedZone(found[0], zone)
    names = _ABBREVIATION.findall(text)
    if not names:
        return None
    words = "/".join(names)
    zones = [zone_written(name) for name in names]
    offsets = {
        zone.utcoffset(None) if zone else seasons.get(name)
        for name, zone in zip(names, zones, strict=True)
    }
    if offsets <= set(seasons.values()):
        return StatedZone(words, site, offsets.pop() if len(offsets) == 1 else None)
    zone = zones[0] if len(offsets) == 1 else None
    return StatedZone(words, zone) if zone else unclear(words, site)


def unclear(words: str, site: tzinfo) -> StatedZone:
    """For words that do not settle the zone. It is the site's if that is one of their meanings."""
    likely = likely_regions(words)
    if any(_seasons(ZoneInfo(name)) == _seasons(site) for name in likely):
        return StatedZone(words, site)
    return StatedZone(words, None, likely=likely)


def offset_under(title: str, text: str) -> tzinfo | None:
    """An offset that is a bare number, in the unit that its title gives. None if that is unclear.

    Without a unit, -300 could be minutes or -3:00. A "bias" may count westwards.
    """
    if not re.fullmatch(r"[-+]?[0-9]{1,5}(?:[.,][0-9]{1,2})?", text):
        return None
    words = headers.split(title)
    unit = next((headers.TIME_UNITS[word] for word in words if word in headers.TIME_UNITS), None)
    number = float(text.replace(",", "."))
    if unit is None and re.fullmatch(r"[-+][01][0-9][0134][05]", text):
        return offset_named(text)
    hours = unit.convert(number) if unit else number
    is_eastward = re.search("(?i)utc|gmt", title) or (
        unit in (None, headers.HOURS) and text[0] in "+-"
    )
    if abs(hours) > 14 or hours % 0.25 or "bias" in words or not (is_eastward or hours == 0):
        return None
    return timezone(timedelta(hours=hours))


def zone_in_cell(title: str, text: str) -> str | None:
    """A cell of a column of zones, as it would be written behind a time. None if it is none."""
    text = text.strip().replace("−", "-")
    if not re.fullmatch(r"[-+]?[0-9.,]+", text):
        return text if is_zone(text) else None
    zone = offset_under(title, text)
    return str(zone) if zone else None


def advice(stated: StatedZone, site: tzinfo) -> str:
    """How to name a zone that the file leaves unclear."""
    likely = (str(stated.zone),) if stated.zone else stated.likely
    if likely:
        options = " or ".join(f"--timezone {name}" for name in likely)
        return f"name the zone of the logger's clock, as in {options}"
    return f"if that is this site's time, add --timezone {site}; if not, name its zone in that way"


def offset_option(offset: timedelta | None) -> str:
    """The option that gives this offset, such as "--timezone UTC+1"."""
    total = round((offset or timedelta()).total_seconds() / 60)
    hours, minutes = divmod(abs(total), 60)
    option = f"--timezone UTC{'-' if total < 0 else '+'}{hours}"
    return f"{option}:{minutes:02}" if minutes else option


def _seasons(zone: tzinfo) -> dict[str | None, timedelta]:
    """A zone's names and offsets, in January and in July."""
    moments = [datetime(2025, month, 1, tzinfo=zone) for month in (1, 7)]
    return {one.tzname(): one.utcoffset() or timedelta() for one in moments}
