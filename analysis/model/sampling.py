"""Finds which parameters the means allow, by adaptive importance sampling.

A cloud of points starts at the best place on a grid. In each round the points are weighed by how
probable they are, and the cloud moves to their mean and takes their shape. The last, larger round
is the answer. The cloud is a fixed pattern, so nothing here is random.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.special import chdtri, ndtri

from analysis.model.curves import Curves, parameters
from analysis.model.means import Array, Means, NoEstimate

NOT_CONVERGED = "the calculation did not converge"
_FREEDOM = 6  # Of the cloud's t distribution, whose long tails keep the weights even.
_SMALL = 128
_LARGE = 512
_BATCH = 16  # Matrices that fit the processor's cache together.
_MOST_SMALL_ROUNDS = 12
_MOST_LARGE_ROUNDS = 3
_GOOD_SAMPLE = 200
_LEAST_SAMPLE = 25


@dataclass(frozen=True)
class Posterior:
    """Sets of parameters, one a row, with weights that add up to 1."""

    curves: Curves
    points: Array
    weights: Array

    @property
    def centre(self) -> Array:
        return self.weights @ self.points

    def quantile(self, values: Array, share: float) -> float:
        """Of a quantity that has one value for each point."""
        order = np.argsort(values.ravel())
        below = np.cumsum(self.weights[order]) - self.weights[order] / 2
        return float(np.interp(share, below, values.ravel()[order]))


def sample(means: Means) -> Posterior:
    """Raises NoEstimate if the weight stays with a few points."""
    centre, step = _start(means)
    curves = Curves(means)
    shape = np.diag([step, 0.4, 1, 1, 1, 1]) ** 2
    settled = 0
    for number in range(_MOST_SMALL_ROUNDS):
        curves = curves.at(centre)
        points, log_weights = _round(curves, centre, shape, _SMALL, number * _SMALL)
        centre, shape = _moved(points, log_weights, shape)
        if _effective(_weights(log_weights)) > _SMALL / 5:
            settled += 1
        if settled == 2:
            break
    rounds = []
    for number in range(_MOST_LARGE_ROUNDS):
        points, log_weights = _round(curves, centre, shape, _LARGE, number * _LARGE)
        rounds.append((points, _weights(log_weights)))
        posterior = _pooled(curves, rounds)
        if _effective(posterior.weights) >= _GOOD_SAMPLE:
            break
        centre, shape = _moved(points, log_weights, shape)
    if not _effective(posterior.weights) >= _LEAST_SAMPLE:
        raise NoEstimate(NOT_CONVERGED)
    return posterior


def _start(means: Means) -> tuple[Array, float]:
    """The best point of a grid over Tₑ and B, and the grid's step in K."""
    # Generous scatter and drift, so that a coarse grid cannot miss a narrow peak.
    curves = Curves(replace(means, variance=means.variance + 0.15**2))
    grid = []
    steps = []
    for slope_score in (-2, -1.2, -0.6, 0, 0.6, 1.2, 2):
        point = np.array([means.kelvin.mean(), slope_score, 0, 0, 1, 1])
        p = parameters(point)
        ages = curves.age(p, means.log_hours, means.kelvin)
        crossings = np.linspace(ages.min() - 0.5, ages.max() + 0.5, 16)
        kelvins = 1 / np.maximum(1 / p.kelvin[0] - crossings / p.slope[0], 1e-4)
        grid += [[kelvin, *point[1:]] for kelvin in kelvins]
        steps += list(np.gradient(kelvins))
    best = int(np.argmax(_log_posterior(curves, np.array(grid))))
    return np.array(grid[best]), steps[best] / 2


def _round(
    curves: Curves, centre: Array, shape: Array, count: int, skip: int
) -> tuple[Array, Array]:
    """Points around `centre`, and the logarithms of their weights."""
    pattern = _pattern()[skip : skip + count]
    points = centre + pattern @ np.linalg.cholesky(shape).T
    log_density = -(_FREEDOM + len(centre)) / 2 * np.log1p((pattern**2).sum(axis=1) / _FREEDOM)
    return points, _log_posterior(curves, points) - log_density


def _log_posterior(curves: Curves, points: Array) -> Array:
    batches = (points[first : first + _BATCH] for first in range(0, len(points), _BATCH))
    return np.concatenate([curves.log_posterior(batch) for batch in batches])


def _moved(points: Array, log_weights: Array, shape: Array) -> tuple[Array, Array]:
    """The cloud's next centre and shape. Weights are flattened until enough points share them."""
    power = 1.0
    while _effective(weights := _weights(power * log_weights)) < min(20, len(points) / 2):
        power *= 0.8
    centre = weights @ points
    offsets = points - centre
    return centre, 0.85 * (offsets.T * weights) @ offsets + 0.15 * shape


def _pooled(curves: Curves, rounds: list[tuple[Array, Array]]) -> Posterior:
    """Several rounds as one. Each counts by its effective number of points."""
    points = np.concatenate([some for some, _ in rounds])
    weights = np.concatenate([some * _effective(some) for _, some in rounds])
    return Posterior(curves, points, weights / weights.sum())


def _weights(log_weights: Array) -> Array:
    weights: Array = np.exp(log_weights - log_weights.max())
    return weights / float(weights.sum())


def _effective(weights: Array) -> float:
    """How many equally weighted points would be as good."""
    return float(1 / (weights**2).sum())


@cache
def _pattern() -> Array:
    """Evenly spread points of a t distribution in six dimensions, from Halton's sequence."""
    count = max(_MOST_SMALL_ROUNDS * _SMALL, _MOST_LARGE_ROUNDS * _LARGE)
    uniform = np.zeros((count, 7))
    for column, base in enumerate((2, 3, 5, 7, 11, 13, 17)):
        digits = np.arange(count) + 20  # The first few points lie along a line.
        place = 1.0
        while digits.any():
            place /= base
            uniform[:, column] += place * (digits % base)
            digits //= base
    pattern: Array = ndtri(uniform[:, :6]) * np.sqrt(_FREEDOM / chdtri(_FREEDOM, uniform[:, 6:]))
    return pattern
