"""Whether a chamber is rising, falling or steady now."""

from collections.abc import Sequence
from statistics import fmean

_LATEST_SECONDS = 300
_STEPS = 6  # Readings are averaged into so many, so that no single one decides.

Readings = Sequence[tuple[float, float]]  # times and temperatures, the oldest first


def trend_word(readings: Readings, tolerance: float) -> str:
    """The word follows the last five minutes, and at least the last two readings.

    Older readings can only bear out a drift that is too slow to show in those.
    """
    if len(readings) < 2:
        return "steady"
    least = tolerance / 2
    since = min(readings[-1][0] - _LATEST_SECONDS, readings[-2][0])
    latest = _averaged([reading for reading in readings if reading[0] >= since])
    for _, earlier in reversed(latest):
        if abs(change := latest[-1][1] - earlier) >= least:
            return _word(change)
    whole = _averaged(readings)
    change = whole[-1][1] - whole[0][1]
    if abs(change) >= least and _rate(latest) / _rate(whole) >= 0.5:
        return _word(change)
    return "steady"


def _averaged(readings: Readings) -> Readings:
    steps = min(_STEPS, len(readings))
    parts = (
        readings[step * len(readings) // steps : (step + 1) * len(readings) // steps]
        for step in range(steps)
    )
    return [(fmean(at for at, _ in part), fmean(value for _, value in part)) for part in parts]


def _rate(readings: Readings) -> float:
    (start, first), (end, last) = readings[0], readings[-1]
    return (last - first) / (end - start)


def _word(change: float) -> str:
    return "rising" if change > 0 else "falling"
