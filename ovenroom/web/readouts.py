"""What a chart says about the time under the pointer.

Nothing is interpolated. A part with several readings gives its lowest and highest, and a gap
gives no value at all.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.summary import Summary, joined_gaps

_PIXELS = 4000  # No pointer can find a gap that is shorter than one of so many.


class Readout(NamedTuple):
    start: float
    end: float
    value: str
    when: str


class Readouts(NamedTuple):
    """A gap outranks the part that it lies in."""

    gaps: list[Readout]
    parts: list[Readout]


def readouts(parts: Sequence[Summary], zone: ZoneInfo) -> Readouts:
    shortest = (parts[-1].end - parts[0].start) / _PIXELS
    gaps = [
        _readout(gap.start, gap.end, "No readings", zone)
        for gap in joined_gaps(parts)
        if gap.end - gap.start >= shortest
    ]
    return Readouts(gaps, list(_of_parts(parts, zone)))


def _of_parts(parts: Sequence[Summary], zone: ZoneInfo) -> Iterator[Readout]:
    for part in parts:
        if part.low is None or part.high is None:
            value = "No readings"
        else:
            extremes = dict.fromkeys(f"{celsius:.1f}" for celsius in (part.low, part.high))
            value = f"{' to '.join(extremes)} °C"
            if part.gaps:
                value += ", with a gap"
        yield _readout(part.start, part.end, value, zone)


def _readout(start: float, end: float, value: str, zone: ZoneInfo) -> Readout:
    first = datetime.fromtimestamp(start, zone)
    last = datetime.fromtimestamp(end, zone)
    clock = "%H:%M:%S" if end - start < 600 and (first.second or last.second) else "%H:%M"
    day = "%a %Y-%m-%d"
    until = f"{last:{clock}}" if last.date() == first.date() else f"{last:{day} {clock}}"
    return Readout(round(start, 3), round(end, 3), value, f"{first:{day} {clock}} to {until}")
