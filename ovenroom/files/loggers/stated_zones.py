"""The time zone that a logger's file states in its titles, or in lines of text."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

from ovenroom.files.loggers import stamp_forms, words, zone_hints, zones
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.preamble import line_of, values_in
from ovenroom.files.loggers.stamp_forms import Parts
from ovenroom.files.loggers.titles import Cells, cell, is_zone_line
from ovenroom.files.loggers.zones import StatedZone
from ovenroom.files.sheets import headers

_LOCAL = words.Words(r"local\w* lokal\w* ortszeit site system none")
_OF_THE_MAKER = words.Words(r"[ck]alib\w* firmware build built version manufactur\w*")
_TIME = "date|time|stamp|zeit|datum|heure|hora|fecha"
_JOINT = re.compile(
    rf"(?i:(?P<time>{_TIME})(?=utc|gmt)|(?<![a-z])(?P<zone>utc|gmt)(?={_TIME}))|(?<=[a-z])(?=[A-Z]{{2}})"
)
_MOST_DELAY = 20  # minutes from a log's start to its first reading, to prove that they share a zone


def stated_zone(layout: LogLayout, site: tzinfo) -> StatedZone | None:
    """The zone in the time's title, or else in a column of zones or in the preamble."""
    title = " ".join(
        layout.titles[column] for column in layout.time if column != layout.zone_column
    )
    if found := _of_title(title, site):
        return found
    if _LOCAL.any_in(title):  # Where that is may be said above; UTC is then some other time.
        found = in_lines(
            [row for row in layout.preamble if is_zone_line(line_of(row))], layout, site
        )
        return found if found and found.zone != UTC else None
    for column, name in enumerate(layout.titles):
        if is_zone_line(name) and column not in layout.time and layout.texts(column):
            return _of_column(name, layout.texts(column), site)
    return in_lines(layout.preamble, layout, site)


def in_lines(rows: Sequence[Cells], layout: LogLayout, site: tzinfo) -> StatedZone | None:
    """The zone in a line about it, or else in a sentence, or else behind a date and time."""
    mentioned = None
    stamped = None
    for row, below in zip(rows, [*rows[1:], ()], strict=False):
        line = line_of(row)
        if is_zone_line(line):
            place = next((n for n, text in enumerate(row) if is_zone_line(text)), 0)
            found = _of_zone_line(line, site)
            if found and not found.zone:  # It may be a table, with the values in the next row.
                return zones.zone_in(cell(below, place), site) or found
            return found
        is_dated = re.search(r"\d:\d\d", re.sub(r"[-+]\d\d?:\d\d", "", line))
        is_of_log = not words.NOT_THE_START.any_in(line)
        is_start = is_of_log and words.START.any_in(line)
        behind = _of_stamp(line, layout, site, is_start=is_start) if is_dated else None
        if behind and (is_start or not stamped):
            stamped = behind
        is_sites = behind is not None and behind.zone == site  # Its readings are in local time.
        if (is_start and not is_sites) or (is_of_log and not is_dated):
            mentioned = mentioned or _of_sentence(line, site)
    return mentioned or stamped


def _of_title(title: str, site: tzinfo) -> StatedZone | None:
    title = _JOINT.sub(r"\g<0> ", title)  # dateutc, TimeEST
    # R and other programs make "GMT.05.00" of a title, whichever sign it had.
    if unsigned := re.search(
        r"(?i)(?:utc|gmt)[._]+(0[1-9]|1[0-4]|[1-9])(?:[._]?([034][05]))?(?!\d)", title
    ):
        shift = f"{int(unsigned[1])}:{unsigned[2] or '00'}"
        return StatedZone(unsigned[0], None, likely=(f"UTC-{shift}", f"UTC+{shift}"))
    shouted = re.sub(r"(?<=_)[a-z]{2,3}t\b", lambda found: found[0].upper(), title)  # time_pst
    if found := zones.zone_in(shouted, site):
        return found
    if offset := re.search(r"[(\[]([-+]\d\d?(?::?\d\d)?)[)\]]|(?<= )([-+]\d\d:\d\d)$", title):
        text = offset[1] or offset[2]
        return StatedZone(text, zones.offset_named(text))
    if re.search(r"[(\[ _]Z[)\]]?$|[(\[]Z[)\]]|(?i:zulu)", title):
        return StatedZone("Z", UTC)
    hint = zone_hints.hint_in_title(title)
    return zones.unclear(hint, site) if hint else None


def _of_column(title: str, texts: list[str], site: tzinfo) -> StatedZone:
    """For a column that is not read row by row. An offset is asked about, since it may change."""
    understood = zones.zone_in_cell(title, texts[0])
    text = understood or texts[0]
    found = zones.zone_in(text, site) or zones.unclear(text, site)
    if isinstance(found.zone, ZoneInfo) and len(set(texts)) == 1:
        return found
    zone = zones.zone_written(understood) if understood else found.zone
    return StatedZone(f"{title} {texts[0]}", None, likely=(str(zone),) if zone else found.likely)


def _of_zone_line(line: str, site: tzinfo) -> StatedZone | None:
    """The zone in a line such as "Time zone: +02:00". None if it is the site's."""
    value = re.sub(r"(?i)(utc|gmt)[-_ ]?offset|offset (?:from|to) (utc|gmt)", "", line)
    if found := zones.zone_in(value, site):
        return found
    if offset := re.search(r"(?<![\w:])([-+]?\d\d?:\d\d) ?h?$", value):
        return StatedZone(line, zones.offset_named(re.sub(r"^(?=\d)", "+", offset[1])))
    if number := re.search(r"(?<![\w.])([-+]?\d+(?:[.,]\d+)?) ?([a-z]*)$", value):
        text = re.sub(r"^(?=\d$)", "+", number[1])
        return StatedZone(line, zones.offset_under(line, text))
    if _LOCAL.any_in(value) or len(headers.split(value.replace(" zone", "zone"))) < 2:
        return None
    return zones.unclear(line, site)


def _of_sentence(line: str, site: tzinfo) -> StatedZone | None:
    is_about_time = words.TIME.any_in(line) or re.search(
        r"(?i)\b(times|gmt|zeiten|heures|horas)", line
    )
    if not is_about_time:
        return None
    hint = zone_hints.hint_in_sentence(line)
    return zones.zone_in(line, site) or (zones.unclear(hint, site) if hint else None)


def _of_stamp(line: str, layout: LogLayout, site: tzinfo, *, is_start: bool) -> StatedZone | None:
    """The zone behind a date and time. None if it is the site's.

    It is the readings' zone if they begin at that time. If they begin at that moment by
    the site's clocks, theirs is the site's. Otherwise it raises a doubt, unless it dates the file
    in UTC, as many programs do wherever they are.
    """
    if _OF_THE_MAKER.any_in(line):
        return None
    stamps = (stamp_forms.parts_of(text) for text in values_in(line) if stamp_forms.is_stamp(text))
    parts = next(filter(None, stamps), None)
    if parts is None or not parts[-1]:
        return None
    name = parts[-1]
    zone = zones.zone_written(name)
    if zone is None:
        found = zones.zone_in(name, site) or zones.unclear(name, site)
        return None if found.zone else found
    moments = _moments(parts, zone)
    local = [one.astimezone(site) for one in moments]
    if any(one.utcoffset() == own.utcoffset() for one, own in zip(moments, local, strict=True)):
        return None
    if is_start and (layout.is_elapsed or _begins_at(layout, moments)):
        return StatedZone(name, zone)
    if is_start and _begins_at(layout, local):
        return StatedZone(name, site)
    if zone == UTC and not is_start:
        return None
    return StatedZone(line, None, likely=(str(zone), str(site)))


def _moments(parts: Parts, zone: tzinfo) -> list[datetime]:
    """What a stamp may mean, in whichever order its date is read."""
    days = filter(None, (stamp_forms.date_of(parts[0], order) for order in ("dmy", "mdy", "ymd")))
    clock = timedelta(minutes=_minutes(parts))
    return [datetime(day.year, day.month, day.day, tzinfo=zone) + clock for day in days]


def _begins_at(layout: LogLayout, starts: list[datetime]) -> bool:
    """Whether the clock of the first reading shows one of these times, or a little later."""
    first = stamp_forms.parts_of(" ".join(cell(layout.samples[0], n) for n in layout.time))
    return first is not None and any(
        (_minutes(first) - 60 * start.hour - start.minute) % (24 * 60) <= _MOST_DELAY
        for start in starts
    )


def _minutes(parts: Parts) -> int:
    return 60 * (stamp_forms.hour_of(parts[1], parts[4]) or 0) + int(parts[2])
