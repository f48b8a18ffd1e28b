"""The moments that a series of time stamps mean, through the changes of the clocks."""

import math
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import stamp_forms
from ovenroom.files.loggers.zone_hints import likely_regions
from ovenroom.files.loggers.zones import (
    StatedZone,
    is_zone,
    offset_option,
    zone_written,
)

# From "mm:ss" to seconds. A table, for speed.
_WITHIN_HOUR = {f"{n // 60:02}:{n % 60:02}": n for n in range(3600)}
_EXCEL_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001
_HOUR = 3600


class Convention(NamedTuple):
    """How a file's stamps are read where they do not say: the zone, and dmy, mdy or ymd.

    `stated` is what the file says of its zone. `is_zone_given` if the user named it instead.
    """

    zone: tzinfo
    order: str
    stated: StatedZone | None = None
    is_zone_given: bool = False


class _Moment(NamedTuple):
    """A time in seconds since 1970. `is_plain` unless the clocks change in its hour."""

    at: float
    is_plain: bool


class Clock:
    """Reads one series of times, in its file's order."""

    doubt: str | None = None  # A warning about the times so far.

    def __init__(self) -> None:
        self.last: float | None = None

    def seconds(self, text: str) -> float:
        """The next time, in seconds since 1970."""
        raise NotImplementedError

    def carried(self, text: str) -> float:
        """Reads a stamp that comes from the row above, whole or in part. It must be a later one."""
        last = self.last
        at = self.seconds(text)
        if last is not None and at <= last:
            raise InputError(f"its date or time is missing, and {quoted(text)} does not follow on")
        return at


class Stamps(Clock):
    """Reads dates and times. Their order settles the hour that comes twice.

    For speed it remembers the hour of the last stamp: most differ only in minutes and seconds.
    """

    def __init__(self, convention: Convention) -> None:
        super().__init__()
        self._convention = convention
        self._step = 0.0  # Between the last two times that differed. Negative if they fall.
        self._offset: float | None = None  # That of the last time, if the zone had to supply it.
        self._hour_as_written: tuple[str, ...] | None = None
        self._hour_start = 0.0
        # The last stamp around its "mm:ss", and the fraction of a second that stands behind that.
        self._before: str | None = None
        self._after = ""
        self._place_of_minutes = 0
        self._fraction = 0.0

    def seconds(self, text: str) -> float:
        place = self._place_of_minutes
        within = None
        if text[:place] == self._before and text[place + 5 :] == self._after:
            within = _WITHIN_HOUR.get(text[place : place + 5])
        at = self._parse(text) if within is None else self._hour_start + within + self._fraction
        if self.last is not None and at != self.last:
            self._step = at - self.last
        self.last = at
        return at

    def _parse(self, text: str) -> float:
        self._before = None
        parts = stamp_forms.parts_of(text)
        if parts is None:
            return self._parse_serial(text)
        day, hour, minute, second, half, zone = parts
        if minute > "59" or second[:2] > "60":
            raise unreadable(text)
        within = 60 * int(minute) + stamp_forms.second_of(second)
        hour_as_written = (day, hour, half, zone)
        if hour_as_written == self._hour_as_written:
            at = self._hour_start + within
        else:
            when = stamp_forms.date_of(day, self._convention.order)
            hours = stamp_forms.hour_of(hour, half)
            if when is None or hours is None:
                raise unreadable(text)
            midnight = datetime.combine(when, datetime.min.time())
            naive = midnight + timedelta(hours=hours, seconds=within)
            at, is_plain = self._locate(naive, zone, text)
            self._hour_as_written = hour_as_written if is_plain else None
            self._hour_start = at - within
        place = text.find(f":{minute}:{second}") + 1
        if self._hour_as_written and second and place and text.find(":") + 1 == place:
            self._before = text[:place]
            self._after = text[place + 5 :]
            self._place_of_minutes = place
            self._fraction = within % 1
        return at

    def _parse_serial(self, text: str) -> float:
        number = stamp_forms.serial(text)
        if number is None:
            return self._parse_midnight(text)
        if number > stamp_forms.EXCEL_DAYS[1]:
            return number
        naive = _EXCEL_EPOCH + timedelta(seconds=round(number * 86_400))
        return self._locate(naive, "", text).at

    def _parse_midnight(self, text: str) -> float:
        """Some programs write midnight as a date alone. It must then come at the usual pace."""
        day, _, zone = text.rpartition(" ")
        if not is_zone(zone):
            day, zone = text, ""
        if self.last is not None and self._step and stamp_forms.is_date(day) and ":" not in day:
            whole = f"{day} 00:00 {zone}".strip()
            at = self._parse(whole) if stamp_forms.is_stamp(whole) else math.inf
            if abs(at - self.last - self._step) <= abs(self._step) / 2:
                return at
        raise unreadable(text)

    def _locate(self, naive: datetime, written_zone: str, text: str) -> _Moment:
        """Places a clock time in the zone that is written behind it, or else in the file's."""
        zone = self._convention.zone
        if not written_zone:
            moment = self._place(naive, zone)
            self._check_offset(naive.replace(tzinfo=UTC).timestamp() - moment.at, moment.at, text)
            return moment
        both = [naive.replace(tzinfo=zone, fold=fold) for fold in (0, 1)]
        named = [one.timestamp() for one in both if one.tzname() == written_zone]
        if named:
            return _Moment(named[0], is_plain=True)
        if own_zone := zone_written(written_zone):
            return self._place(naive, own_zone)
        if self._convention.is_zone_given:
            return self._place(naive, zone)
        likely = " or ".join(f"--timezone {name}" for name in likely_regions(written_zone))
        own = offset_option(both[0].utcoffset())
        hint = f"add {likely}, or {own} if the logger keeps the site's time all the same"
        raise InputError(
            f"{quoted(text)}: {quoted(written_zone)} is not this site's time zone; "
            + (hint if likely else f"give its offset, as in {own}")
        )

    def _place(self, naive: datetime, zone: tzinfo) -> _Moment:
        before, after = (naive.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
        earlier = before.timestamp()
        later = after.timestamp()
        if earlier == later:
            return _Moment(earlier, is_plain=True)
        if earlier < later and self.last is not None:
            return _Moment(self._following(self.last, earlier, later), is_plain=False)
        if earlier < later:
            fault = f"is ambiguous in {zone}, where the clocks went back"
        else:
            fault = f"does not exist in {zone}: the clocks went forward"
        hint = _advice(before.utcoffset(), after.utcoffset())
        raise InputError(f"{naive.isoformat()} {fault}. {hint}")

    def _following(self, last: float, earlier: float, later: float) -> float:
        """Of a clock time's two meanings, the next after `last` in the file's direction."""
        if self._step >= 0:
            return earlier if earlier > last else later
        return later if later < last else earlier

    def _check_offset(self, offset: float, at: float, text: str) -> None:
        """Checks a time's offset against the file's words, and against the pace of its clock."""
        stated = self._convention.stated
        if stated and stated.only_at not in (None, timedelta(seconds=round(offset))):
            raise InputError(
                f"the file says {quoted(stated.words)}, which is not in force at {quoted(text)}. "
                f"If the logger keeps it all year, add {offset_option(stated.only_at)}; if it "
                f"follows the site's clocks, add --timezone {stated.zone}"
            )
        previous = self._offset
        self._offset = offset
        if previous is None or self.last is None or abs(offset - previous) < 1:
            return
        real_step = at - self.last
        shown_step = real_step + offset - previous
        slip = abs(shown_step - self._step)
        if slip > abs(self._step) / 2 or slip >= abs(real_step - self._step):
            return
        offsets = [timedelta(seconds=previous), timedelta(seconds=offset)]
        if self._step < 0:
            offsets.reverse()
        fault = (
            f"clocks changed in {self._convention.zone} before {quoted(text)}, but the logger's "
            f"clock ran on evenly, as if it ignored daylight saving. {_advice(*offsets)}"
        )
        if abs(self._step) < 1.5 * _HOUR:
            raise InputError(f"the {fault}")
        if abs(self._step) <= 6 * _HOUR:  # Such readings may well be taken by the wall clock.
            self.doubt = f"The {fault}."


def _advice(before: timedelta | None, after: timedelta | None) -> str:
    return (
        f"If the logger keeps one time all year, give it: {offset_option(before)} for the time "
        f"before the change, or {offset_option(after)} for the time after it"
    )


def unreadable(text: str) -> InputError:
    return InputError(f"{quoted(text)} is not a date and time such as 2027-03-01 14:30")
