"""A chamber's corrected temperature over any period, from stored summaries where there are some.

Summaries only save time. Whatever changes the past deletes those that it touches, and readers fall
back on the readings, so a result never depends on when or in what order anything was stored.
"""

import json
import zlib
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import groupby
from math import ceil, floor
from typing import Any

from sqlalchemy import BigInteger, bindparam, delete, insert, select, type_coerce
from sqlalchemy.orm import Session

from daq.reading import State
from ovenroom.store import packed_hours, scans
from ovenroom.store.database import plain_rows
from ovenroom.store.readings import corrections_in, sources
from ovenroom.store.schema import ReasonRow, SensorRow, SummaryRow
from scheduler.summary import SHORTEST_HOLD, Gap, Point, Segment, Summary, segments, summarise
from scheduler.units import DAY, HOUR

# Built once, for speed: a ledger runs these hundreds of times.
_END = type_coerce(SummaryRow.end, BigInteger)
_STORED = select(
    _END, SummaryRow.histogram, SummaryRow.gaps, SummaryRow.low, SummaryRow.high, SummaryRow.opening
).where(
    SummaryRow.chamber == bindparam("chamber"),
    SummaryRow.seconds == bindparam("seconds"),
    _END.between(bindparam("first"), bindparam("last")),
)


# A start, an end, and the stored summary for that time if there is one. A plain tuple, for speed.
_Stretch = tuple[float, float, Summary | None]


class History:
    """The chambers' temperatures, as one transaction sees them. It is valid for that one only."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._corrections = corrections_in(session)
        self.sources: dict[str, list[SensorRow]] = defaultdict(list)
        for row in session.scalars(sources().where(SensorRow.decides)):
            self.sources[row.chamber].append(row)
        self._silences = set(session.scalars(select(ReasonRow.id).filter_by(state=State.NO_ANSWER)))
        self._stored: dict[tuple[str, int], dict[int, Summary | None]] = defaultdict(dict)
        self._fresh: dict[tuple[str, float, float, float], list[Summary]] = {}

    def release(self) -> None:
        """Forgets the summaries that it has read or made."""
        self._stored.clear()
        self._fresh.clear()

    def reach(self, chamber: str, start: float, end: float) -> float:
        """How far, in seconds, a reading can bear on the time around it."""
        holds = [
            row.hold
            for row in self.sources.get(chamber, ())
            if row.last is None or (row.first - row.hold <= end and start <= row.last + row.hold)
        ]
        return max(holds, default=SHORTEST_HOLD)

    def summaries(
        self, chamber: str, start: float, end: float, now: float | None = None, longest: int = DAY
    ) -> list[Summary]:
        """Consecutive summaries from `start` to `end`, as things stood at `now` (default: `end`).

        Stored days are used first, unless `longest` is shorter; then hours; then the readings.
        """
        if end <= start:
            return []
        if chamber not in self.sources:
            return [Summary(start, end, (), (), [Gap(start, end)])]
        now = end if now is None else now
        settled = min(end, now - self.reach(chamber, now, now))
        found: list[Summary] = []
        for first, last, stored in self._stretches(chamber, start, end, settled, longest):
            if stored:
                found.append(stored)
            else:
                found += self._from_readings(chamber, first, last, now, longest)
        return found

    def known(
        self,
        chambers: Collection[str],
        start: float,
        end: float,
        now: float,
        *,
        only_polled: bool = False,
    ) -> dict[str, list[Segment]]:
        """Each chamber's known temperatures, from the readings. They may stick out at both ends."""
        margin = 2 * max(self.reach(chamber, start, end) for chamber in chambers)
        sensors = [row for name in chambers for row in self.sources.get(name, ())]
        points = self._points(sensors, start - margin, min(now, end + margin))
        known = {}
        for name in chambers:
            polled: list[list[Point]] = []
            imported: list[list[Point]] = []
            for sensor in self.sources.get(name, ()):
                if points[sensor.id] and (sensor.import_id is None or not only_polled):
                    kind = polled if sensor.import_id is None else imported
                    kind.append(self._corrected(sensor, points[sensor.id]))
            known[name] = segments(_combined(polled), _combined(imported), round(now * 1000))
        return known

    def _points(self, sensors: list[SensorRow], start: float, end: float) -> dict[int, list[Point]]:
        """Each sensor's raw readings, without the polls that got no answer."""
        points: dict[int, list[Point]] = {row.id: [] for row in sensors}
        holds = {row.id: round(row.hold * 1000) for row in sensors}
        period = round(start * 1000), round(end * 1000)
        for at, sensor, milli, reason in scans.between(self._session, points, *period):
            if reason is None or reason not in self._silences:
                points[sensor].append((at, milli, holds[sensor]))
        return points

    def _corrected(self, sensor: SensorRow, points: list[Point]) -> list[Point]:
        name = sensor.name
        if name not in self._corrections or sensor.already_corrected:
            return points
        apply = self._corrections.apply  # Looked up once, for speed.
        corrected = []
        for at, milli, hold in points:
            if milli is not None:
                milli = round(1000 * apply(name, at / 1000, milli / 1000))
            corrected.append((at, milli, hold))
        return corrected

    def _stretches(
        self, chamber: str, start: float, end: float, settled: float, longest: int
    ) -> Iterator[_Stretch]:
        """Covers a period with stored days, and what they leave with stored hours."""
        if longest < DAY:
            yield from self._cover(chamber, HOUR, start, end, settled)
            return
        for first, last, day in self._cover(chamber, DAY, start, end, settled):
            if day:
                yield first, last, day
            else:
                yield from self._cover(chamber, HOUR, first, last, settled)

    def _cover(
        self, chamber: str, seconds: int, start: float, end: float, settled: float
    ) -> Iterator[_Stretch]:
        """The stored summaries of one size that fit, and the stretches between them."""
        first_end = (ceil(start / seconds) + 1) * seconds
        ends = range(first_end, floor(min(end, settled)) + 1, seconds)
        stored = self._load(chamber, seconds, ends)
        for at in ends:
            if summary := stored[at]:
                if summary.start > start:
                    yield start, summary.start, None
                yield summary.start, at, summary
                start = at
        if start < end:
            yield start, end, None

    def _load(self, chamber: str, seconds: int, ends: range) -> dict[int, Summary | None]:
        """The stored summaries of one size, by their ends. For speed, each is read only once."""
        stored = self._stored[chamber, seconds]
        missing = [at for at in ends if at not in stored]
        if not missing:
            return stored
        stored.update(dict.fromkeys(missing))
        rows = _rows(self._session, chamber, seconds, missing[0], missing[-1])
        found = [_from_stored_form(row, seconds) for row in rows]
        if seconds == HOUR:
            found += _packed_hours(self._session, chamber, missing[0], missing[-1])
        for summary in found:
            at = round(summary.end)
            if stored.get(at) is None:
                stored[at] = summary
        return stored

    def _from_readings(
        self, chamber: str, start: float, end: float, now: float, longest: int
    ) -> list[Summary]:
        """Summarises a stretch that has none stored. For speed, groups in one oven share that."""
        last_that_matters = min(now, end + 2 * self.reach(chamber, start, end))
        key = (chamber, start, end, last_that_matters)
        if longest >= DAY and key in self._fresh:
            return self._fresh[key]
        found: list[Summary] = []
        for first, last in _pieces(start, end, 16 * DAY):  # Bounds the readings in memory.
            known = self.known([chamber], first, last, now)[chamber]
            if known:
                found += [summarise(known, *piece) for piece in _pieces(first, last, longest)]
            else:
                found.append(summarise(known, first, last))
        self._fresh[key] = found
        return found


def _rows(session: Session, chamber: str, seconds: int, first: int, last: int) -> list[Any]:
    """The stored rows of one size that end from `first` to `last`."""
    keys = {"chamber": chamber, "seconds": seconds, "first": 1000 * first, "last": 1000 * last}
    return plain_rows(session, _STORED, keys)


def _packed_hours(session: Session, chamber: str, first: int, last: int) -> list[Summary]:
    """All those of the days in which an hour ends from `first` to `last`."""
    rows = _rows(session, chamber, packed_hours.SECONDS, first, last + DAY - HOUR)
    return [hour for row in rows for hour in packed_hours.unpack(row[1])]


def pack_hours(session: Session, chamber: str, day: int) -> None:
    """Puts the stored hours of the day that begins at `day` into one row, if the day is stored.

    `forget` then takes both or neither, so no hour is ever added to a packed day.
    """
    end = day + DAY
    if not _rows(session, chamber, DAY, end, end):
        return
    hours = [_from_stored_form(row, HOUR) for row in _rows(session, chamber, HOUR, day + HOUR, end)]
    if not hours:
        return
    its_hours = delete(SummaryRow).where(
        SummaryRow.chamber == chamber,
        SummaryRow.seconds.in_((HOUR, packed_hours.SECONDS)),
        SummaryRow.end.between(day + HOUR, end),
    )
    session.connection().execute(its_hours)
    session.connection().execute(insert(SummaryRow), packed_form(chamber, end, hours))


def packed_form(chamber: str, end: float, hours: list[Summary]) -> dict[str, object]:
    """The hours of the day that ends at `end`, as one row."""
    data = packed_hours.pack(hours)
    return {"chamber": chamber, "seconds": packed_hours.SECONDS, "end": end, "histogram": data}


def stored_form(chamber: str, summary: Summary) -> dict[str, object]:
    """A summary as a row of its table."""
    numbers = array("i", [*summary.bins, *summary.millis])
    return {
        "chamber": chamber,
        "seconds": round(summary.end - summary.start),
        "end": summary.end,
        "low": summary.low,
        "high": summary.high,
        "histogram": zlib.compress(numbers.tobytes()),
        "opening": summary.opening,
        "gaps": json.dumps(summary.gaps) if summary.gaps else None,
    }


def _from_stored_form(row: tuple[Any, ...], seconds: int) -> Summary:
    """The summary in a row that `_STORED` gives."""
    end_millis, histogram, gaps_json, low, high, opening = row
    end = end_millis // 1000
    numbers = array("i", zlib.decompress(histogram))
    half = len(numbers) // 2
    gaps = [Gap(*gap) for gap in json.loads(gaps_json)] if gaps_json else ()
    return Summary(end - seconds, end, numbers[:half], numbers[half:], gaps, low, high, opening)


def forget(session: Session, chamber: str | None, start: float, end: float | None = None) -> None:
    """Deletes the summaries that touch a period. No chamber means all."""
    query = delete(SummaryRow).where(SummaryRow.end > start)
    if chamber is not None:
        query = query.where(SummaryRow.chamber == chamber)
    if end is not None:
        query = query.where(SummaryRow.end <= end + DAY)
    session.connection().execute(query)


def _pieces(start: float, end: float, seconds: float) -> Iterator[tuple[float, float]]:
    """Cuts a period at the multiples of `seconds`."""
    while start < end:
        stop = min(end, (start // seconds + 1) * seconds)
        yield start, stop
        start = stop


def _combined(series: list[list[Point]]) -> list[Point]:
    """Several sensors as one: at each time, the mean of those that are sound."""
    if len(series) < 2:
        return series[0] if series else []
    points: list[Point] = []
    in_order = sorted((point for some in series for point in some), key=_time)
    for at, group in groupby(in_order, _time):
        together = list(group)
        sound = [milli for _, milli, _ in together if milli is not None]
        mean = round(sum(sound) / len(sound)) if sound else None
        points.append((at, mean, max(hold for _, _, hold in together)))
    return points


def _time(point: Point) -> int:
    return point[0]
