"""How long a chamber spent at each temperature, and when nothing is known. No I/O.

A summary does not depend on any target, so one serves every group, period and graph.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import merge
from typing import NamedTuple

SHORTEST_HOLD = 900.0

# Time in ms; temperature in mK, or None for a sensor fault; the longest gap it may bridge, in ms.
Point = tuple[int, int | None, int]
# Start and end in ms, and temperature in mK.
Segment = tuple[int, int, int]


def hold_seconds(period: float) -> float:
    return max(SHORTEST_HOLD, 3 * period)


class Gap(NamedTuple):
    """`then` is the temperature that ended it, if one did."""

    start: float
    end: float
    then: float | None = None


@dataclass(frozen=True, slots=True)
class Summary:
    """`millis[i]` were spent in the bin `bins[i]`; the bins are in order.

    Bin 2n is exactly n × 0.01 °C and bin 2n + 1 is all between that and the next, so that a reading
    just outside a band never rounds into it. A bin's temperature is its number over 200.
    """

    start: float
    end: float
    bins: Sequence[int]
    millis: Sequence[int]
    gaps: Sequence[Gap]
    low: float | None = None
    high: float | None = None
    opening: float | None = None  # The temperature at its start, which may end an earlier gap.


def segments(polled: Sequence[Point], imported: Sequence[Point], now: int) -> list[Segment]:
    """The known time. Polled readings count first, then imported ones, then the seams between."""
    known = _held(polled or imported, now)
    if polled and imported:
        known = _filled(known, _held(imported, now))
        known = _filled(known, _held(list(merge(imported, polled, key=lambda p: p[0])), now))
    return known


def summarise(known: Sequence[Segment], start: float, end: float) -> Summary:
    first, last = round(start * 1000), round(end * 1000)
    spent: dict[int, int] = defaultdict(int)
    gaps, reached, opening = [], first, None
    for a, b, milli in within(known, first, last):
        if a > reached:
            gaps.append(Gap(reached / 1000, a / 1000, milli / 1000))
        elif a == first:
            opening = milli / 1000
        spent[milli] += b - a
        reached = b
    if reached < last:
        gaps.append(Gap(reached / 1000, end))
    if not spent:
        return Summary(start, end, (), (), gaps)
    binned: dict[int, int] = defaultdict(int)
    for milli in sorted(spent):
        binned[milli // 10 * 2 + (milli % 10 > 0)] += spent[milli]
    low, high = min(spent) / 1000, max(spent) / 1000
    return Summary(start, end, list(binned), list(binned.values()), gaps, low, high, opening)


def merged(summaries: Sequence[Summary]) -> Summary:
    """Consecutive summaries as one."""
    spent: dict[int, int] = defaultdict(int)
    for summary in summaries:
        for number, millis in zip(summary.bins, summary.millis, strict=True):
            spent[number] += millis
    bins = sorted(spent)
    return Summary(
        summaries[0].start,
        summaries[-1].end,
        bins,
        [spent[number] for number in bins],
        joined_gaps(summaries),
        min((s.low for s in summaries if s.low is not None), default=None),
        max((s.high for s in summaries if s.high is not None), default=None),
        summaries[0].opening,
    )


def median_celsius(summaries: Iterable[Summary]) -> float | None:
    """The temperature that half of the known time was at or below."""
    spent = sorted(pair for one in summaries for pair in zip(one.bins, one.millis, strict=True))
    left = sum(millis for _, millis in spent) / 2
    for number, millis in spent:
        left -= millis
        if left <= 0:
            return number / 200
    return None


def joined_gaps(summaries: Iterable[Summary]) -> list[Gap]:
    """The gaps of consecutive summaries, with those that run across a boundary made whole."""
    gaps: list[Gap] = []
    for summary in summaries:
        own = summary.gaps
        if gaps and gaps[-1].then is None:
            rest = Gap(summary.start, summary.start, summary.opening)
            if summary.opening is None and own:
                rest, own = own[0], own[1:]
            gaps[-1] = Gap(gaps[-1].start, rest.end, rest.then)
        gaps += own
    return gaps


def within(known: Sequence[Segment], first: int, last: int) -> Iterator[Segment]:
    for index in range(bisect_right(known, first, key=lambda segment: segment[1]), len(known)):
        a, b, milli = known[index]
        if a >= last or first >= last:
            return
        yield (a if a > first else first, b if b < last else last, milli)


def _held(points: Sequence[Point], now: int) -> list[Segment]:
    """A reading holds until the next, or until now, unless that is too long."""
    ends = [point[0] for point in points[1:]] + [now]
    return [
        (at, end, milli)
        for (at, milli, hold), end in zip(points, ends, strict=False)
        if milli is not None and 0 < end - at <= hold
    ]


def _filled(known: list[Segment], other: list[Segment]) -> list[Segment]:
    if not known or not other:
        return known or other
    filled: list[Segment] = []
    reached = other[0][0]
    for segment in known:
        if segment[0] > reached:
            filled += within(other, reached, segment[0])
        filled.append(segment)
        reached = segment[1]
    return filled + list(within(other, reached, other[-1][1]))
