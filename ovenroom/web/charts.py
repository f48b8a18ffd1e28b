"""The numbers behind the page's own drawings. Places are in per cent of the frame."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from math import ceil, floor, log10
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import or_, select

from ovenroom.chambers.targets import Targets
from ovenroom.programmes.exposures import Ledgers
from ovenroom.store.database import plain_rows
from ovenroom.store.readings import MILLIS, rows_of
from ovenroom.store.schema import ExcursionRow, StayRow
from scheduler.summary import Summary, joined_gaps, summarise
from scheduler.units import DAY, HOUR

_BUCKETS, _TREND_READINGS = 360, 40_000
_TICK_SECONDS = (900, HOUR, 6 * HOUR, 2 * DAY, 7 * DAY, 14 * DAY, 49 * DAY, 182 * DAY, 730 * DAY)


@dataclass(frozen=True)
class Scale:
    low: float
    high: float

    def __call__(self, value: float) -> float:
        return round(100 * min(1.0, max(0.0, (value - self.low) / (self.high - self.low))), 2)

    def span(self, start: float, end: float) -> tuple[float, float]:
        """Its left and its width. Nothing is too short to be seen."""
        return min(99.7, self(start)), max(0.3, round(self(end) - self(start), 2))


def buckets(ledgers: Ledgers, name: str, start: float, end: float) -> list[Summary]:
    """Each keeps its lowest and highest temperature, so no peak is lost."""
    if end - start > 2 * DAY:
        longest = DAY if end - start > 45 * DAY else HOUR
        return ledgers.history.summaries(name, start, end, ledgers.now, longest)
    known, step = (
        ledgers.history.known([name], start, end, ledgers.now)[name],
        (end - start) / _BUCKETS,
    )
    return [summarise(known, start + n * step, start + (n + 1) * step) for n in range(_BUCKETS)]


def chamber_chart(
    ledgers: Ledgers, name: str, start: float, end: float, near_band: bool
) -> dict[str, Any]:
    session, parts, x = ledgers.session, buckets(ledgers, name, start, end), Scale(start, end)
    targets = Targets(ledgers.lab.room, session, start)
    cuts = sorted({start, end, *(at for at in targets.changes(name) if start < at < end)})
    bands = [(a, b, band) for a, b in pairwise(cuts) if (band := targets.band(name, (a + b) / 2))]
    framed = [band.celsius + way * 2 * band.tolerance for _, _, band in bands for way in (-1, 1)]
    seen = [c for part in parts for c in (part.low, part.high) if c is not None]
    ticks = _round_numbers(framed if near_band and framed else [*framed, *seen] or [0, 100])
    y = Scale(ticks[-1], ticks[0])
    row = ExcursionRow
    during = select(row).where(
        row.chamber == name, row.start < end, or_(row.end.is_(None), row.end > start)
    )
    excursions = session.scalars(during.order_by(row.start.desc())).all()
    stays = session.scalars(select(StayRow).filter_by(chamber=name)).all()
    visits = {
        (at, key)
        for stay in stays
        for key in ("loaded", "withdrawn")
        if start <= (at := getattr(stay, key) or 0) <= end
    }
    return {
        "line": " ".join(_outlines(parts, x, y)),
        "bands": [
            (*x.span(a, b), *y.span(band.celsius + band.tolerance, band.celsius - band.tolerance))
            for a, b, band in bands
        ],
        "gaps": sorted({x.span(gap.start, gap.end) for gap in joined_gaps(parts)}),
        "excursions": excursions,
        "marks": sorted({x.span(one.start, one.end or end) for one in excursions}),
        "visits": [(x(at), key, at) for at, key in sorted(visits)],
        "y_ticks": [(y(celsius), f"{celsius:g}") for celsius in ticks],
        "x_ticks": time_ticks(x, ledgers.lab.room.zone),
        "extremes": (min(seen), max(seen)) if seen else None,
    }


def trends(ledgers: Ledgers) -> tuple[float, dict[str, tuple[str, str]]]:
    """The period in seconds, and each chamber's small line and a word for it."""
    room, now = ledgers.lab.room, ledgers.now
    polls = min(360, max(6, _TREND_READINGS // max(1, len(room.owners))))
    seconds = min(polls * room.site.poll_seconds, max(HOUR, 24 * room.site.poll_seconds))
    owners = {
        s.id: name
        for name, some in ledgers.history.sources.items()
        for s in some
        if s.import_id is None
    }
    series = defaultdict(list)
    query = rows_of(owners).where(MILLIS.between(round(1000 * (now - seconds)), round(1000 * now)))
    for at, sensor, milli, _ in plain_rows(ledgers.session, query):
        if milli is not None and owners[sensor] in room.chambers:
            series[sensor].append((at / 1000, milli / 1000))
    found, x = {}, Scale(now - seconds, now)
    for sensor, points in series.items():
        values, tolerance = (
            [celsius for _, celsius in points],
            room.chambers[owners[sensor]].tolerance,
        )
        y = Scale(max(values) + tolerance, min(values) - tolerance)
        part = max(1, len(values) // 6)
        change = (sum(values[-part:]) - sum(values[:part])) / part
        word = "steady" if abs(change) < tolerance / 2 else "rising" if change > 0 else "falling"
        found[owners[sensor]] = " ".join(f"{x(at)},{y(celsius)}" for at, celsius in points), word
    return seconds, found


def time_ticks(x: Scale, zone: ZoneInfo) -> list[tuple[float, str]]:
    step = next((s for s in _TICK_SECONDS if (x.high - x.low) / s <= 5), x.high - x.low)
    moment = datetime.fromtimestamp(x.low, zone).replace(hour=0, minute=0, second=0, microsecond=0)
    ticks = []
    while (at := moment.timestamp()) < x.high:
        if 4 < x(at) < 96:
            ticks.append((x(at), f"{moment:%H:%M}" if step < DAY else f"{moment.day} {moment:%b}"))
        moment += timedelta(seconds=step)
    return ticks


def _outlines(parts: Sequence[Summary], x: Scale, y: Scale) -> Iterator[str]:
    """One shape for each unbroken run: along its highs, and back along its lows."""
    for is_known, run in groupby(parts, lambda part: part.low is not None):
        some = list(run)
        if is_known:
            highs = [f"{x(at)},{y(p.high or 0)}" for p in some for at in (p.start, p.end)]
            lows = [f"{x(at)},{y(p.low or 0)}" for p in some for at in (p.start, p.end)]
            yield f"M{' '.join(highs + lows[::-1])}Z"


def _round_numbers(values: Sequence[float]) -> list[float]:
    low, high = min(values) - 0.2, max(values) + 0.2
    power = 10 ** floor(log10((high - low) / 5))
    step = next(power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) <= 6)
    return [step * n for n in range(floor(low / step), ceil(high / step) + 1)]
