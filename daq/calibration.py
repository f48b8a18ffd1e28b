"""Corrections to a sensor's readings."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence

Points = Sequence[Sequence[float]]


def corrected(points: Points, celsius: float) -> float:
    """`points` are sorted (reading, true) pairs. Beyond them, the nearest one's offset holds."""
    place = bisect_right(points, celsius, key=lambda point: point[0])
    (x0, y0), (x1, y1) = points[max(place - 1, 0)], points[min(place, len(points) - 1)]
    share = (celsius - x0) / (x1 - x0) if x1 > x0 else 0.0
    return round(celsius + (y0 - x0) * (1 - share) + (y1 - x1) * share, 4)


class Corrections:
    """Each sensor's calibrations. One applies from its date until the next, even if it expires."""

    def __init__(self, calibrations: Iterable[tuple[str, float, Points]] = ()) -> None:
        self._dated: dict[str, list[tuple[float, Points]]] = defaultdict(list)
        for sensor, start, points in sorted(calibrations, key=lambda found: found[1]):
            self._dated[sensor].insert(0, (start, points))

    def __contains__(self, sensor: str) -> bool:
        return sensor in self._dated

    def apply(self, sensor: str, at: float, celsius: float) -> float:
        for start, points in self._dated.get(sensor, ()):
            if start <= at:
                return corrected(points, celsius)
        return celsius
