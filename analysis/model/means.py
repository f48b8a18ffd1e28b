"""From specimens to the group means that are fitted."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, log, sqrt
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

from analysis.data import KELVIN, Measurement

Array = NDArray[np.float64]

TYPICAL_SLOPE = 13_000.0  # Of ln(hours) on 1/T, in K: a HIC of about 11 K at 180 °C.
_OTHER_SLOPES = TYPICAL_SLOPE * np.geomspace(0.3, 3, 24)
_ONE_OVEN_KELVIN = 3.0
_ONE_TIME = log(1.05)
_FEWEST_GROUPS = 5
_MOST_GROUPS = 44  # The work grows with the cube of this.
_LARGEST_SHORTFALL = 0.15  # Of the change that was seen.


class NoEstimate(Exception):
    """The data support no number. The message says why."""


@dataclass(frozen=True)
class Means:
    """One entry a group. `y` is positive before the end-point, zero at it and negative after.

    The property is `end_point + unit * y`. `variance` is the sampling variance of `y`, and
    `typical_error` the usual standard error. `oven` numbers the ovens. A `broken` group lost half
    its specimens or more, so that it is past the end-point but has no measured mean.
    """

    log_hours: Array
    kelvin: Array
    oven: NDArray[np.intp]
    y: Array
    variance: Array
    broken: NDArray[np.bool_]
    broken_specimens: int
    typical_error: float
    end_point: float
    unit: float

    @property
    def only_broken_are_past(self) -> bool:
        """Whether the specimens broke before any measured mean had reached the end-point."""
        return bool(self.broken.any() and self.y[~self.broken].min() > 0)


def means_of(rows: Sequence[Measurement], end_point: float) -> Means:
    """Raises NoEstimate where there are too few groups, no trend, or no end-point in sight."""
    groups = _grouped(rows)
    log_hours = np.array([np.mean([log(row.hours) for row in group]) for group in groups])
    kelvin = np.array([np.mean([row.celsius for row in group]) + KELVIN for group in groups])
    oven = ovens(kelvin)
    _require_spread(time_groups(log_hours), oven)
    offsets = [np.array([row.value - end_point for row in group]) for group in groups]
    raw = np.array([some.mean() for some in offsets])
    size = hypot(*raw) / sqrt(len(raw)) or 1.0
    unit = _direction(log_hours, kelvin, raw / size) * size
    values = [some / unit for some in offsets]
    zero = -end_point / unit
    # A value of 0 stands for "broken" only where the property heads for 0 and cannot pass it.
    zero_is_broken = zero < 0 and all(some.min() >= zero for some in values)
    sound = [some[some != zero] if zero_is_broken else some for some in values]
    lost = np.array([1 - len(kept) / len(some) for kept, some in zip(sound, values, strict=True)])
    y, variance, typical_error = _summarised(sound, lost, zero)
    _require_end_point(y)
    return Means(
        log_hours=log_hours,
        kelvin=kelvin,
        oven=oven,
        y=y,
        variance=variance,
        broken=lost >= 0.5,
        broken_specimens=len(rows) - sum(map(len, sound)),
        typical_error=typical_error,
        end_point=end_point,
        unit=unit,
    )


def clusters(numbers: Array, width: float) -> NDArray[np.intp]:
    """A label for each number, from 0 upwards. Numbers with one label are within `width`."""
    starts: list[float] = []
    for number in np.unique(numbers):
        if not starts or number - starts[-1] > width:
            starts.append(number)
    return np.searchsorted(starts, numbers, side="right") - 1


def time_groups(log_hours: Array) -> NDArray[np.intp]:
    """A label for each ageing time. Times within 5 % are one."""
    return clusters(log_hours, _ONE_TIME)


def ovens(temperatures: Array) -> NDArray[np.intp]:
    """A label for each oven. Its groups' equivalent temperatures differ, so 3 K apart is one."""
    return clusters(temperatures, _ONE_OVEN_KELVIN)


def _grouped(rows: Sequence[Measurement]) -> list[list[Measurement]]:
    """The specimens of each time and temperature. Where there are very many, neighbours merge."""
    log_hours = np.log([row.hours for row in rows])
    celsius = np.array([row.celsius for row in rows])
    width = 0.0
    while True:
        groups = defaultdict(list)
        # In a typical material, a step of 1 in ln(hours) is worth about 15 K.
        places = zip(clusters(log_hours, width), clusters(celsius, 15 * width), strict=True)
        for place, row in zip(places, rows, strict=True):
            groups[place].append(row)
        if len(groups) <= _MOST_GROUPS:
            return list(groups.values())
        width = max(0.01, 1.2 * width)


def _require_spread(time: NDArray[np.intp], oven: NDArray[np.intp]) -> None:
    """One group apart from the rest, such as the conditioned one, is not a second time or oven."""
    if len(time) < _FEWEST_GROUPS:
        raise NoEstimate(f"it needs at least {_FEWEST_GROUPS} aged groups")
    if len(time) - np.bincount(time).max() < 2:
        raise NoEstimate("it needs results from a second ageing time")
    if len(oven) - np.bincount(oven).max() < 2:
        raise NoEstimate("it needs results from a second temperature")


def _direction(log_hours: Array, kelvin: Array, means: Array) -> int:
    """1 for a property that falls with ageing, and -1 for one that rises.

    At fixed temperatures each oven's times suit the material's own slope, so the typical one may
    show no trend. The best of many slopes must pass a stricter test, since it was picked.
    """
    ages = [log_hours - slope / kelvin for slope in (TYPICAL_SLOPE, *_OTHER_SLOPES)]
    if np.ptp(means) > 1e-9 and all(np.ptp(age) > 0 for age in ages):
        typical, *others = (float(np.corrcoef(age, means)[0, 1]) for age in ages)
        best = max(typical, *others, key=abs)
        if _chance(typical, len(means)) < 0.005 or _chance(best, len(means)) < 0.0005:
            return 1 if best < 0 else -1
    raise NoEstimate("the property shows no clear trend with ageing")


def _chance(r: float, count: int) -> float:
    """Of so strong a correlation, in that direction, from noise alone."""
    freedom = count - 2
    return float(stdtr(freedom, -abs(r) * np.sqrt(freedom / max(1 - r**2, 1e-12))))


def _summarised(sound: list[Array], lost: Array, zero: float) -> tuple[Array, Array, float]:
    """Each group's mean and its variance, and the typical standard error.

    `lost` is the share of each group that broke, and `zero` is a property of 0 on this scale.
    """
    measured = lost < 0.5
    if measured.sum() < _FEWEST_GROUPS:
        raise NoEstimate("too few groups could be measured")
    kept = [some for some, is_measured in zip(sound, measured, strict=True) if is_measured]
    counts = np.array([len(some) for some in kept])
    sd = _scatter(kept)
    # All that is known of a broken group is that it lies between the end-point and 0.
    y = np.full(len(sound), zero / 2)
    variance = np.full(len(sound), zero**2 / 12)
    y[measured] = [some.mean() for some in kept]
    y[measured] -= sd * np.array([_survivors_excess(share) for share in lost[measured]])
    variance[measured] = sd**2 / counts
    if y[measured].min() > 0:
        y[~measured] = zero  # No measurement shows the way down, so the fall may be sheer.
    return y, variance, float(np.sqrt(variance[measured].mean()))


def _scatter(groups: list[Array]) -> Array:
    """The specimens' standard deviation in each group: a straight line in the group's mean."""
    freedom = np.array([len(some) - 1 for some in groups])
    if not freedom.any():
        return np.full(len(groups), 0.05)  # A guess, which the scatter between groups makes good.
    means = np.array([some.mean() for some in groups])
    sds = np.array([some.std(ddof=1) if len(some) > 1 else 0.0 for some in groups])
    pooled = float(np.sqrt(np.average(sds**2, weights=freedom)))
    if pooled < 0.005:
        return np.full(len(groups), 0.005)
    design = np.column_stack([np.ones(len(groups)), means])
    weight = np.sqrt(freedom)
    line = design @ np.linalg.lstsq(design * weight[:, None], sds * weight)[0]
    line = np.maximum(line, 0.4 * pooled)
    # A small group's standard deviation runs low, so the line is scaled to the pooled variance.
    scaled: Array = line * pooled / np.sqrt(np.average(line**2, weights=freedom))
    return scaled


def _survivors_excess(lost: float) -> float:
    """By how many standard deviations a group's mean rises when its weakest share is lost."""
    normal = NormalDist()
    return normal.pdf(normal.inv_cdf(lost)) / (1 - lost) if lost else 0.0


def _require_end_point(y: Array) -> None:
    """The curve is followed only a little beyond the means."""
    reach = _LARGEST_SHORTFALL * np.ptp(y)
    if y.min() > reach:
        raise NoEstimate("the end-point was not reached, and no group came near it")
    if y.max() < -reach:
        raise NoEstimate("every group is well past the end-point")
