"""Maximum likelihood for times to end-point of which some are known only as bounds.

ln(hours) is normal, with a mean that is linear in 1/T and one variance for all temperatures.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log, pi

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from analysis.data import reciprocal
from analysis.regression import Line
from analysis.results import Group

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Likelihood:
    """`misfit` is the likelihood-ratio χ² of the line against a free mean at each temperature."""

    line: Line
    sigma: float
    misfit: float | None


def fit_censored(groups: Sequence[Group]) -> Likelihood | None:
    """None where the likelihood has no maximum, as when the failures have no scatter."""
    x, y, side = _columns(groups)
    failures, centre, scale = int((side == 0).sum()), x.mean(), x.std()
    found = _maximise(np.column_stack([np.ones_like(x), (x - centre) / scale]), y, side)
    if found is None or failures < 3:
        return None
    p, covariance, _ = found
    # From (β/σ, 1/σ) back to β. The factor makes complete data give the least-squares limits.
    jacobian = np.column_stack([np.eye(2) / p[2], -p[:2] / p[2] ** 2])
    v = jacobian @ covariance @ jacobian.T * failures / (failures - 2)
    b, least = p[1] / p[2] / scale, v[0, 0] - v[0, 1] ** 2 / v[1, 1]
    a, x_mean = p[0] / p[2] - b * centre, centre - scale * v[0, 1] / v[1, 1]
    numbers = (x_mean, a + b * x_mean, least / v[1, 1] * scale**2, least * failures)
    line = Line(float(a), float(b), failures, *map(float, numbers))
    return Likelihood(line, float(1 / p[2]), _misfit([group for group in groups if group.ends]))


def _misfit(groups: Sequence[Group]) -> float | None:
    if len(groups) < 3:
        return None
    x, y, side = _columns(groups)
    straight = _maximise(np.column_stack([np.ones_like(x), (x - x.mean()) / x.std()]), y, side)
    free = _maximise((x[:, None] == np.unique(x)).astype(float), y, side)
    return max(0.0, 2 * (free[2] - straight[2])) if free and straight else None


def _columns(groups: Sequence[Group]) -> tuple[Array, Array, Array]:
    """1/T, ln(hours), and 0 for a known time, -1 for "later than" or +1 for "sooner than"."""
    rows = [
        (reciprocal(group.at), log(hours), side)
        for group in groups
        for side, times in ((0, group.ends), (-1, group.unfinished), (1, group.early))
        for hours in times
    ]
    x, y, side = np.array(rows, dtype=float).T
    return x, y, side


def _maximise(design: Array, y: Array, side: Array) -> tuple[Array, Array, float] | None:
    """Newton's method on (β/σ, 1/σ), in which the log-likelihood is concave."""
    known, a = side == 0, np.column_stack([-design, y])

    def likelihood(p: Array) -> float:
        z = a @ p
        terms = np.where(known, log(p[-1]) - z * z / 2, log_ndtr(side * z))
        return float(terms.sum())

    p = np.append(np.linalg.lstsq(design, y)[0], 1.0)
    for _ in range(100):
        z = a @ p
        w = side * z
        hazard = np.exp(-w * w / 2 - log(2 * pi) / 2 - log_ndtr(w))
        gradient = a.T @ np.where(known, -z, side * hazard)
        information = a.T @ (a * np.where(known, 1.0, hazard * (w + hazard))[:, None])
        gradient[-1] += known.sum() / p[-1]
        information[-1, -1] += known.sum() / p[-1] ** 2
        if p[-1] > 1e4 or np.linalg.cond(information) > 1e14:
            return None
        step, now = np.linalg.solve(information, gradient), likelihood(p)
        if gradient @ step < 1e-12:
            return p + step, np.linalg.inv(information).astype(np.float64), now
        while p[-1] + step[-1] <= 0 or likelihood(p + step) < now - 1e-9:
            step = step / 2
        p = p + step
    return None
