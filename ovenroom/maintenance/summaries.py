"""Stores the summaries that are missing."""

import threading
from collections.abc import Iterator
from math import floor, inf

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from ovenroom.lab import Lab
from ovenroom.store import scans
from ovenroom.store.history import History, pack_hours, stored_form
from ovenroom.store.schema import LatestRow, OutageRow, SummaryRow
from scheduler.summary import SHORTEST_HOLD, Segment, Summary, merged, summarise
from scheduler.units import DAY, HOUR

_MOST_READINGS = 200_000  # in one transaction, so that the recorder is not kept waiting
_FEW_READINGS = 200
_HOURS_A_DAY = DAY // HOUR
# A poll that takes longer to be stored must delete the summaries that it touches.
LATE_SECONDS = 60


class Summariser:
    """The service's job that stores summaries. It rests ten times as long as it worked."""

    def __init__(self, lab: Lab, stop: threading.Event) -> None:
        self._lab = lab
        self._stop = stop
        self._done_at = -inf  # on the lab's clock
        self._rest_until = -inf  # by the box's uptime

    def run(self) -> None:
        began = self._lab.clock.uptime()
        is_due = self._lab.clock.monotonic() - self._done_at >= SHORTEST_HOLD
        if not is_due or began < self._rest_until:
            return
        for _ in summarise_missing(self._lab):
            if self._stop.wait(0.002):  # Other writers get their turn.
                return
        self._done_at = self._lab.clock.monotonic()
        ended = self._lab.clock.uptime()
        self._rest_until = ended + 10 * (ended - began)


def catch_up(lab: Lab) -> None:
    """Stores all the summaries that are missing."""
    for _ in summarise_missing(lab):
        pass


def summarise_missing(lab: Lab) -> Iterator[float]:
    """Stores the missing summaries, and yields the share that is done after each transaction.

    It may be stopped at any of them.
    """
    now = lab.clock.now()
    with lab.store.read() as session:
        days = _unfinished_days(session, now)
    for done, (day, chambers) in enumerate(sorted(days.items()), 1):
        hours_that_fit = int(_MOST_READINGS * lab.room.site.poll_seconds / HOUR / len(chambers))
        step = HOUR * min(_HOURS_A_DAY, max(1, hours_that_fit))
        for start in range(day, day + DAY, step):
            with lab.store.write() as session:
                _Portion(session, day, start, min(start + step, day + DAY), now).fill(chambers)
            yield done / len(days)


def _unfinished_days(session: Session, now: float) -> dict[int, list[str]]:
    """The chambers that lack a whole day's summary or have loose hours, by each day's start."""
    polled_until = {row.chamber: row.at for row in session.scalars(select(LatestRow))}
    never_lived = _days_stepped_over(session)
    days: dict[int, list[str]] = {}
    for chamber, sensors in History(session).sources.items():
        wanted: set[int] = set()
        for sensor in sensors:
            last = min(now, sensor.last or polled_until.get(chamber, 0))
            # A box that once booted in 1970 must not summarise the decades since.
            first = max(sensor.first, last - 7300 * DAY)
            wanted.update(range(floor(first / DAY) * DAY, floor(last) + 1, DAY))
        ends = select(SummaryRow.end).filter_by(chamber=chamber)
        whole = {end - DAY for end in session.scalars(ends.filter_by(seconds=DAY))}
        loose = {(end - HOUR) // DAY * DAY for end in session.scalars(ends.filter_by(seconds=HOUR))}
        for day in wanted - never_lived - (whole - loose):
            days.setdefault(day, []).append(chamber)
    return days


def _days_stepped_over(session: Session) -> set[int]:
    """The starts of the empty days that the clock has jumped across. They need no summary."""
    days: set[int] = set()
    steps = select(OutageRow).where(OutageRow.clock_step, OutageRow.end > OutageRow.start)
    for step in session.scalars(steps):
        first = (floor(step.start / DAY) + 1) * DAY
        last = floor(step.end / DAY) * DAY
        days.update(range(first, last, DAY))
        while (millis := scans.next_time(session, 1000 * first)) and (at := millis / 1000) < last:
            days.discard(floor(at / DAY) * DAY)
            first = (floor(at / DAY) + 1) * DAY
    return days


class _Portion:
    """Some hours of the day that begins at `day`, summarised in one transaction."""

    def __init__(self, session: Session, day: int, start: int, end: int, now: float) -> None:
        self._session = session
        self._history = History(session)
        self._day = day
        self._start = start
        self._end = end
        self._now = now
        self._ends_the_day = end == day + DAY

    def fill(self, chambers: list[str]) -> None:
        """Stores the settled hours that are missing. The last portion sums up and packs the day."""
        stored = self._stored()
        missing = {
            name: [at for at in self._settled_hours(name) if (name, HOUR, at) not in stored]
            for name in chambers
            if (name, DAY, self._day + DAY) not in stored
        }
        known = self._known(missing)
        rows = [
            stored_form(name, summary)
            for name, ends in missing.items()
            for summary in self._summaries(name, ends, known.get(name, []))
        ]
        if rows:
            self._session.connection().execute(insert(SummaryRow), rows)
        if self._ends_the_day:
            for name in chambers:
                pack_hours(self._session, name, self._day)

    def _stored(self) -> set[tuple[object, ...]]:
        """The chamber, length and end of each summary that the day already has."""
        in_day = SummaryRow.end.between(self._day + HOUR, self._day + DAY)
        query = select(SummaryRow.chamber, SummaryRow.seconds, SummaryRow.end).where(in_day)
        return {tuple(row) for row in self._session.execute(query)}

    def _settled_until(self, chamber: str) -> float:
        """The time up to which no reading that is still to come can change anything."""
        return self._now - LATE_SECONDS - self._history.reach(chamber, self._day, self._day + DAY)

    def _settled_hours(self, chamber: str) -> range:
        """The ends of the portion's hours that are settled."""
        last = min(self._end, floor(self._settled_until(chamber)))
        return range(self._start + HOUR, last + 1, HOUR)

    def _known(self, missing: dict[str, list[int]]) -> dict[str, list[Segment]]:
        """The temperatures in the missing hours. For speed, one scan serves all chambers."""
        chambers = [name for name, ends in missing.items() if ends]
        if not chambers:
            return {}
        first = min(missing[name][0] for name in chambers)
        last = max(missing[name][-1] for name in chambers)
        return self._history.known(chambers, first - HOUR, last, self._now)

    def _summaries(self, chamber: str, ends: list[int], known: list[Segment]) -> list[Summary]:
        """What to store for a chamber whose hours up to each of `ends` are missing."""
        is_whole_day = len(ends) == _HOURS_A_DAY
        if is_whole_day and len(known) < _FEW_READINGS:
            return [summarise(known, self._day, self._end)]  # Its hours are as quickly made afresh.
        hours = [summarise(known, at - HOUR, at) for at in ends]
        found = [hour for hour in hours if hour.bins]
        if self._ends_the_day and self._end <= self._settled_until(chamber):
            if not is_whole_day:
                hours = self._history.summaries(chamber, self._day, self._end, self._now, HOUR)
            found.append(merged(hours))
        return found
