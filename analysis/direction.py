"""Whether ageing takes a property up or down to its end-point.

The trend of the values is poor evidence, since post-cure may raise a property for a long time
before it falls. The side of the end-point on which the values lie is better.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import fsum
from statistics import median

Curve = Mapping[float, float]  # The property, by a time or a temperature: higher is harsher.


def crossings(curves: Iterable[Curve], end_point: float) -> float:
    """Positive if the curves pass the end-point upwards, negative if downwards, and else zero."""
    total = 0.0
    for curve in curves:
        middle = (len(curve) - 1) / 2
        for rank, (_, value) in enumerate(sorted(curve.items())):
            total += (rank - middle) * _side(value, end_point)
    return total


def groups_rise(curves: Sequence[Curve], end_point: float, trend: float) -> bool:
    """For the means of destructive tests. Their `trend` decides only if none passes."""
    return (crossings(curves, end_point) or trend) > 0


def specimens_rise(ovens: Mapping[float, Sequence[Curve]], end_point: float) -> bool:
    """For specimens that are measured repeatedly, given by the temperature of their oven."""
    every = [curve for curves in ovens.values() for curve in curves]
    if unaged := fsum(_side(curve[0], end_point) for curve in every if 0 in curve):
        return unaged < 0
    trend = fsum(curve[max(curve)] - curve[min(curve)] for curve in every)
    # Scatter may fake a crossing, and post-cure a trend, so they count only if they agree.
    if crossings(every, end_point) * trend > 0:
        return trend > 0
    return median(curve[min(curve)] for curve in ovens[min(ovens)]) < end_point


def is_broken(value: float, end_point: float, rising: bool) -> bool:
    """Zero stands for a specimen too brittle to test, where zero lies past the end-point."""
    return value == 0 and end_point > 0 and not rising


def _side(value: float, end_point: float) -> int:
    if value == end_point:
        return 0
    return 1 if value > end_point else -1
