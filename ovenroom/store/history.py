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
from math import ceil, floor, inf

from sqlalchemy import BigInteger, bindparam, delete, select, type_coerce
from sqlalchemy.orm import Session

from daq.reading import State
from ovenroom.store.database import plain_rows
from ovenroom.store.readings import MILLIS, corrections_in, rows_of, sources
from ovenroom.store.schema import ReasonRow, SensorRow, SummaryRow
from scheduler.summary import SHORTEST_HOLD, Gap, Point, Segment, Summary, segments, summarise
from scheduler.units import DAY, HOUR

# Built once: a ledger runs these hundreds of times.
_END = type_coerce(SummaryRow.end, BigInteger)
_STORED = select(
    _END, SummaryRow.histogram, SummaryRow.gaps, SummaryRow.low, SummaryRow.high, SummaryRow.opening
).where(
    SummaryRow.chamber == bindparam("chamber"),
    SummaryRow.seconds == bindparam("seconds"),
    _END.between(bindparam("first"), bindparam("last")),
)
_READINGS = rows_of(bindparam("sensors", expanding=True)).where(
    MILLIS.between(bindparam("first"), bindparam("last"))
)


class History:
    """Valid for the transaction that it is given."""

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
        """Consecutive ones, from `start` to `end`, as things stood at `now` (default: `end`)."""
        if chamber not in self.sources or end <= start:
            return [Summary(start, end, (), (), [Gap(start, end)])] if end > start else []
        now = end if now is None else now
        settled = min(end, now - self.reach(chamber, now, now))
        found: list[Summary] = []
        for a, b, day in self._cover(chamber, DAY, start, end, settled * (longest >= DAY)):
            for c, d, hour in [(a, b, day)] if day else self._cover(chamber, HOUR, a, b, settled):
                found += [hour] if hour else self._from_readings(chamber, c, d, now, longest)
        return found

    def known(
        self, chambers: Collection[str], start: float, end: float, now: float
    ) -> dict[str, list[Segment]]:
        """From the readings themselves. The segments may stick out at both ends."""
        margin = 2 * max(self.reach(chamber, start, end) for chamber in chambers)
        last = min(now, end + margin)
        sensors = {row.id: row for name in chambers for row in self.sources.get(name, ())}
        found: dict[int, list[Point]] = {number: [] for number in sensors}
        holds = {number: round(row.hold * 1000) for number, row in sensors.items()}
        keys = {
            "sensors": [*sensors],
            "first": round((start - margin) * 1000),
            "last": round(last * 1000),
        }
        for at, sensor, milli, reason in plain_rows(self._session, _READINGS, keys):
            if reason is None or reason not in self._silences:
                found[sensor].append((at, milli, holds[sensor]))
        known = {}
        for name in chambers:
            polled, imported = (
                _combined(
                    [
                        self._corrected(row, found[row.id])
                        for row in self.sources.get(name, ())
                        if (row.import_id is not None) == is_import and found[row.id]
                    ]
                )
                for is_import in (False, True)
            )
            known[name] = segments(polled, imported, round(now * 1000))
        return known

    def _corrected(self, sensor: SensorRow, points: list[Point]) -> list[Point]:
        name, apply = sensor.name, self._corrections.apply
        if name not in self._corrections or sensor.already_corrected:
            return points
        return [
            (
                at,
                None if milli is None else round(1000 * apply(name, at / 1000, milli / 1000)),
                hold,
            )
            for at, milli, hold in points
        ]

    def _cover(
        self, chamber: str, seconds: int, start: float, end: float, settled: float
    ) -> Iterator[tuple[float, float, Summary | None]]:
        """The stored summaries of one size that fit, and the stretches between them."""
        ends = range((ceil(start / seconds) + 1) * seconds, floor(min(end, settled)) + 1, seconds)
        stored = self._stored[chamber, seconds]
        if missing := [at for at in ends if at not in stored]:
            stored.update(dict.fromkeys(missing))
            keys = {
                "chamber": chamber,
                "seconds": seconds,
                "first": 1000 * missing[0],
                "last": 1000 * missing[-1],
            }
            for millis, histogram, gaps, *rest in plain_rows(self._session, _STORED, keys):
                numbers, at = array("i", zlib.decompress(histogram)), millis // 1000
                half, holes = len(numbers) // 2, [Gap(*g) for g in json.loads(gaps)] if gaps else ()
                stored[at] = stored.get(at) or Summary(
                    at - seconds, at, numbers[:half], numbers[half:], holes, *rest
                )
        for at in ends:
            if summary := stored[at]:
                if summary.start > start:
                    yield start, summary.start, None
                yield summary.start, at, summary
                start = at
        if start < end:
            yield start, end, None

    def _from_readings(
        self, chamber: str, start: float, end: float, now: float, longest: int
    ) -> list[Summary]:
        key = (chamber, start, end, min(now, end + 2 * self.reach(chamber, start, end)))
        if longest < DAY or key not in self._fresh:
            found: list[Summary] = []
            for a, b in _pieces(start, end, 16 * DAY):
                known = self.known([chamber], a, b, now)[chamber]
                found += [
                    summarise(known, *piece) for piece in _pieces(a, b, longest if known else inf)
                ]
            self._fresh[key] = found
        return self._fresh[key]


def stored_form(chamber: str, summary: Summary) -> dict[str, object]:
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


def forget(session: Session, chamber: str | None, start: float, end: float | None = None) -> None:
    """Delete the summaries that touch a period. No chamber means all."""
    query = delete(SummaryRow).where(SummaryRow.end > start)
    if chamber is not None:
        query = query.where(SummaryRow.chamber == chamber)
    session.connection().execute(query if end is None else query.where(SummaryRow.end <= end + DAY))


def _pieces(start: float, end: float, seconds: float) -> Iterator[tuple[float, float]]:
    while start < end:
        stop = end if seconds == inf else min(end, (start // seconds + 1) * seconds)
        yield start, stop
        start = stop


def _combined(series: list[list[Point]]) -> list[Point]:
    """Several sensors as one: at each time, the mean of those that are sound."""
    if len(series) < 2:
        return series[0] if series else []
    points: list[Point] = []
    for at, group in groupby(sorted((p for some in series for p in some), key=_time), _time):
        together = list(group)
        sound = [milli for _, milli, _ in together if milli is not None]
        mean = round(sum(sound) / len(sound)) if sound else None
        points.append((at, mean, max(hold for _, _, hold in together)))
    return points


def _time(point: Point) -> int:
    return point[0]
