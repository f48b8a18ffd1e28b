"""Whether the parts of groups differ by more than the specimens within a part do."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from math import sqrt
from statistics import fmean

Parts = Sequence[Sequence[float]]  # one group's values, by the level of some column

_BEYOND_CHANCE = 3.7  # in standard deviations: once in 10 000 files
_SCORES = (-2.0, 4.0)  # Bounds on one group's score, since tied values give extreme ones.
_APART = 0.05  # of the mean


class Separation(IntEnum):
    NONE = 0
    SOME = 1  # beyond chance
    CLEAR = 2  # and in a quarter of the groups, over 5 % and most of the scatter


def separation(groups: Iterable[Parts]) -> Separation:
    """An analysis of variance in each group, with the scores combined by Stouffer's method.

    The groups' scatter is not pooled, as it may change tenfold with ageing.
    """
    scores = []
    apart = 0
    for group in groups:
        parts = [part for part in group if len(part) > 1]
        if len(parts) < 2:
            continue
        values = [value for part in parts for value in part]
        mean = fmean(values)
        means = [fmean(part) for part in parts]
        between = sum(len(part) * (own - mean) ** 2 for part, own in zip(parts, means, strict=True))
        within = sum((v - own) ** 2 for part, own in zip(parts, means, strict=True) for v in part)
        if max(values) == min(values):
            continue
        scores.append(_score(between, len(parts) - 1, within, len(values) - len(parts)))
        if between > within and max(means) - min(means) > _APART * abs(mean):
            apart += 1
    if not scores or sum(scores) / sqrt(len(scores)) < _BEYOND_CHANCE:
        return Separation.NONE
    return Separation.CLEAR if 4 * apart >= len(scores) else Separation.SOME


def _score(between: float, freedom_between: int, within: float, freedom_within: int) -> float:
    """The ratio F as a normal deviate, by Paulson's approximation."""
    ratio = (between / freedom_between) / (within / freedom_within) if within else 1e12
    root = float(min(ratio, 1e12) ** (1 / 3))
    a = 2 / (9 * freedom_between)
    b = 2 / (9 * freedom_within)
    score = ((1 - b) * root - (1 - a)) / sqrt(a + b * root**2)
    return min(max(score, _SCORES[0]), _SCORES[1])
