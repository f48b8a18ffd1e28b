"""When staff are in. Times are seconds since 1970."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from math import inf
from zoneinfo import ZoneInfo

_SEARCH_DAYS = 400
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Shift:
    """Minutes after midnight, by the wall clock. One that ends before it starts runs overnight."""

    start: int
    end: int

    def on(self, day: date, zone: ZoneInfo) -> tuple[float, float]:
        midnight = datetime.combine(day, time(), zone)
        end = self.end if self.end > self.start else self.end + 24 * 60
        first, last = (midnight + timedelta(minutes=minutes) for minutes in (self.start, end))
        return first.timestamp(), last.timestamp()

    def around(self, moment: float, zone: ZoneInfo) -> tuple[float, float] | None:
        """Its start and end, if `moment` lies within it."""
        today = datetime.fromtimestamp(moment, zone).date()
        spans = (self.on(day, zone) for day in (today, today - _DAY))
        return next((span for span in spans if span[0] <= moment < span[1]), None)


@dataclass(frozen=True)
class Calendar:
    """With no `week`, the room is always staffed. `week` holds each day's shift, from Monday."""

    zone: ZoneInfo
    week: tuple[Shift | None, ...] = ()
    holidays: Container[date] = ()
    closures: tuple[tuple[date, date], ...] = ()

    def is_staffed(self, moment: float) -> bool:
        return self.nearest(moment) == moment

    def nearest(self, moment: float, not_before: float = -inf) -> float:
        """The nearest staffed time that has not passed by `not_before`."""
        moment = max(moment, not_before)
        if not self.week:
            return moment
        times = []
        if before := next(self._shifts(moment, -1), None):
            times.append(min(moment, before[1]))
        if after := next(self._shifts(moment, 1), None):
            times.append(after[0])
        times = [other for other in times if other >= not_before]
        return min(times, key=lambda other: abs(other - moment), default=moment)

    def last_working_day(self, moment: float) -> float | None:
        """When work begins on the last staffed day before that of `moment`."""
        midnight = datetime.combine(self._day(moment), time(), self.zone).timestamp()
        found = next(self._shifts(midnight - 1, -1), None) if self.week else None
        return found[0] if found else None

    def next_start(self, after: float, hours: Iterable[float]) -> float | None:
        """The first staffed quarter of an hour from which each of `hours` ends in staffed time."""
        offsets = sorted({0.0, *(3600 * h for h in hours)})
        if not self.week:
            return after
        first = self._day(after) - _DAY
        shifts: dict[date, tuple[float, float] | None] = {}

        def staffed(moment: float) -> bool:
            for day in (today := self._day(moment), today - _DAY):
                span = shifts[day] if day in shifts else shifts.setdefault(day, self._shift(day))
                if span and span[0] <= moment < span[1]:
                    return True
            return False

        for n in range(_SEARCH_DAYS):
            start, end = self._shift(first + n * _DAY) or (0, 0)
            for moment in range(int(-(-max(start, after) // 900) * 900), int(end), 900):
                if all(staffed(moment + offset) for offset in offsets):
                    return moment
        return None

    def _shifts(self, moment: float, way: int) -> Iterator[tuple[float, float]]:
        """Backwards, those begun by `moment`; forwards, those that begin after it."""
        today = self._day(moment)
        for n in range(_SEARCH_DAYS):
            if (span := self._shift(today + way * n * _DAY)) and (span[0] > moment) == (way > 0):
                yield span

    def _shift(self, day: date) -> tuple[float, float] | None:
        shift = self.week[day.weekday()]
        if shift is None or day in self.holidays or any(a <= day <= b for a, b in self.closures):
            return None
        return shift.on(day, self.zone)

    def _day(self, moment: float) -> date:
        return datetime.fromtimestamp(moment, self.zone).date()
