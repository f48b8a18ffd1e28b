"""The numbers behind the page's own drawings. Places are in per cent of the frame."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise
from math import ceil, floor, log10
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import select

from daq.excursions import Band
from ovenroom.chambers.excursions import excursions_of
from ovenroom.chambers.targets import Targets
from ovenroom.programmes.exposures import Ledgers
from ovenroom.settings.room import Room
from ovenroom.store import scans
from ovenroom.store.schema import StayRow
from ovenroom.web.readouts import readouts
from ovenroom.web.round_times import round_times
from ovenroom.web.trend_words import trend_word
from scheduler.summary import Summary, joined_gaps, merged, summarise, within
from scheduler.units import DAY, HOUR

_BUCKETS = 360
_MOST_PARTS = 1100
_PART_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300)
_TREND_READINGS = 40_000


class Span(NamedTuple):
    start: float
    size: float


class Tick(NamedTuple):
    place: float
    text: str


class Trend(NamedTuple):
    """A chamber's latest readings as the points of a small line, and a word for it."""

    points: str
    word: str


class _TargetPeriod(NamedTuple):
    start: float
    end: float
    band: Band


class _VisitMark(NamedTuple):
    place: float
    what: str
    at: float


@dataclass(frozen=True)
class Scale:
    """Turns a value into its place, from 0 at `low` to 100 at `high`, and never beyond."""

    low: float
    high: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(100 * min(1.0, max(0.0, share)), 2)

    def span(self, start: float, end: float) -> Span:
        """The part of the frame between two values. Nothing is too short to be seen."""
        return Span(min(99.7, self(start)), max(0.3, round(self(end) - self(start), 2)))


def buckets(ledgers: Ledgers, name: str, start: float, end: float) -> list[Summary]:
    """A chamber's log in a few hundred parts. Each keeps its extremes, so no peak is lost.

    Where there are few readings, each is a part of its own.
    """
    if end - start > 2 * DAY:
        longest = DAY if end - start > 45 * DAY else HOUR
        parts = ledgers.history.summaries(name, start, end, ledgers.now, longest)
        size = ceil(len(parts) / _MOST_PARTS)
        if size <= 1:
            return parts
        return [merged(parts[n : n + size]) for n in range(0, len(parts), size)]
    known = ledgers.history.known([name], start, end, ledgers.now)[name]
    held = list(islice(within(known, round(start * 1000), round(end * 1000)), _BUCKETS + 1))
    if len(held) <= _BUCKETS:
        cuts = {millis / 1000 for first, last, _ in held for millis in (first, last)}
    else:  # At round times, so that a refresh leaves each part as it was.
        step = next(one for one in _PART_SECONDS if (end - start) / one <= 2 * _BUCKETS)
        cuts = set(range(ceil(start / step) * step, ceil(end), step))
    inner = sorted(at for at in cuts if start + 0.001 < at < end - 0.001)
    return [summarise(known, first, last) for first, last in pairwise([start, *inner, end])]


def chamber_chart(
    ledgers: Ledgers, name: str, start: float, end: float, near_band: bool
) -> dict[str, Any]:
    """What chart.html draws. `near_band` frames the band alone, and not every reading."""
    zone = ledgers.lab.room.zone
    parts = buckets(ledgers, name, start, end)
    seen = [celsius for part in parts for celsius in (part.low, part.high) if celsius is not None]
    targets = _target_periods(ledgers, name, start, end)
    excursions = excursions_of(ledgers, name, start, end)[::-1]  # The newest first.
    ticks = _round_numbers(_framed(targets, seen, near_band))
    x = Scale(start, end)
    y = Scale(ticks[-1], ticks[0])  # Places count from the top.
    return {
        "line": " ".join(_outlines(parts, x, y)),
        "bands": [_band_box(target, x, y) for target in targets],
        "gaps": sorted({x.span(gap.start, gap.end) for gap in joined_gaps(parts)}),
        "excursions": excursions,
        "marks": sorted({x.span(one.start, one.end or end) for one in excursions}),
        "visits": _visit_marks(ledgers, name, x),
        "y_ticks": [Tick(y(celsius), f"{celsius:g}") for celsius in ticks],
        "x_ticks": time_ticks(x, zone),
        "extremes": (min(seen), max(seen)) if seen else None,
        "is_cut_off": any(not ticks[0] <= celsius <= ticks[-1] for celsius in seen),
        "readouts": readouts(parts, zone),
    }


def _target_periods(ledgers: Ledgers, name: str, start: float, end: float) -> list[_TargetPeriod]:
    targets = Targets.since(ledgers.lab, ledgers.session, start)
    changes = [at for at in targets.changes(name) if start < at < end]
    found = []
    for first, last in pairwise(sorted({start, end, *changes})):
        if band := targets.band(name, (first + last) / 2):
            found.append(_TargetPeriod(first, last, band))
    return found


def _framed(targets: list[_TargetPeriod], seen: list[float], near_band: bool) -> list[float]:
    """The temperatures that the frame must hold."""
    around_bands = []
    for target in targets:
        reach = 2 * target.band.tolerance
        around_bands += [target.band.celsius - reach, target.band.celsius + reach]
    if near_band and around_bands:
        return around_bands
    return [*around_bands, *seen] or [0, 100]


def _band_box(target: _TargetPeriod, x: Scale, y: Scale) -> tuple[Span, Span]:
    """Its extent across the frame, and down it."""
    top = target.band.celsius + target.band.tolerance
    bottom = target.band.celsius - target.band.tolerance
    return x.span(target.start, target.end), y.span(top, bottom)


def _visit_marks(ledgers: Ledgers, name: str, x: Scale) -> list[_VisitMark]:
    visits = set()
    for stay in ledgers.session.scalars(select(StayRow).filter_by(chamber=name)):
        visits.add((stay.loaded, "loaded"))
        if stay.withdrawn is not None:
            visits.add((stay.withdrawn, "withdrawn"))
    return [_VisitMark(x(at), what, at) for at, what in sorted(visits) if x.low <= at <= x.high]


def trend_seconds(room: Room) -> float:
    """How far back a trend goes: an hour or 24 polls, but less where that is too much to read."""
    wanted = max(HOUR, 24 * room.site.poll_seconds)
    polls_a_sensor = _TREND_READINGS // max(1, len(room.owners))
    most_polls = min(360, max(6, polls_a_sensor))
    return min(most_polls * room.site.poll_seconds, wanted)


def trends(ledgers: Ledgers) -> dict[str, Trend]:
    """The trend of each polled chamber that has recent readings."""
    room = ledgers.lab.room
    x = Scale(ledgers.now - trend_seconds(room), ledgers.now)
    chamber_of = {
        source.id: name
        for name, sources in ledgers.history.sources.items()
        for source in sources
        if source.import_id is None
    }
    series = defaultdict(list)
    rows = scans.between(ledgers.session, chamber_of, round(1000 * x.low), round(1000 * x.high))
    for millis, sensor, millidegrees, _ in rows:
        if millidegrees is not None and chamber_of[sensor] in room.chambers:
            series[sensor].append((millis / 1000, millidegrees / 1000))
    found = {}
    for sensor, readings in series.items():
        name = chamber_of[sensor]
        found[name] = _trend(readings, room.chambers[name].tolerance, x)
    return found


def _trend(readings: list[tuple[float, float]], tolerance: float, x: Scale) -> Trend:
    values = [celsius for _, celsius in readings]
    y = Scale(max(values) + tolerance, min(values) - tolerance)
    points = " ".join(f"{x(at)},{y(celsius)}" for at, celsius in readings)
    return Trend(points, trend_word(readings, tolerance))


def time_ticks(x: Scale, zone: ZoneInfo) -> list[Tick]:
    """Up to five round times or dates, none of them at the very edge."""
    ticks = [Tick(x(at), text) for at, text in round_times(x.low, x.high, zone)]
    return [tick for tick in ticks if 4 < tick.place < 96]


def _outlines(parts: Sequence[Summary], x: Scale, y: Scale) -> Iterator[str]:
    """One shape for each unbroken run: along its highs, and back along its lows."""
    for is_known, run in groupby(parts, lambda part: part.low is not None):
        if not is_known:
            continue
        highs = []
        lows = []
        for part in run:
            for at in (part.start, part.end):
                highs.append(f"{x(at)},{y(part.high or 0)}")
                lows.append(f"{x(at)},{y(part.low or 0)}")
        yield f"M{' '.join([*highs, *reversed(lows)])}Z"


def _round_numbers(values: Sequence[float]) -> list[float]:
    """Evenly spaced round numbers that enclose the values, for an axis."""
    low = min(values) - 0.2
    high = max(values) + 0.2
    power = 10 ** floor(log10((high - low) / 5))
    step = next(power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) <= 6)
    return [step * n for n in range(floor(low / step), ceil(high / step) + 1)]
