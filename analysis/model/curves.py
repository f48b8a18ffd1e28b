"""The model, and how probable the group means are under it.

With ℓ the logarithm of a group's hours, less its average over the groups,

    u = ℓ − B·(1/T − 1/Tₑ)                       zero where the end-point is reached
    y = g(u) + (ℓ / sd ℓ)·h(u) + oven + group + sampling,       g(0) = h(0) = 0

g is the ageing curve, and h is how its shape drifts with time. So only the end-point itself is
taken to follow the Arrhenius law. Both are Gaussian processes, which makes the means jointly
normal and leaves six parameters. Every function here takes many sets of them at once.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from analysis.model.means import TYPICAL_SLOPE, Array, Means

_AMPLITUDE = 1.5  # Of g, in units of the RMS of y.
_STRAIGHT_SHARE = 0.1
_SIDE_WIDTH = 0.25  # How far in u a group may stray to the wrong side of the end-point.
_BROKEN_WIDTH = 0.1  # The same, for a group that broke.
_STEP = 0.05  # Of u, for the curve's slope.

# The lognormal priors of every parameter but Tₑ, whose prior is flat.
PRIOR_MEDIANS = np.array([TYPICAL_SLOPE, 3.7, 0.4, 0.3, 0.02])
PRIOR_WIDTHS = np.array([0.7, 0.7, 1.0, 1.2, 1.8])


class Parameters(NamedTuple):
    """Each is a column, with one row for each set of parameters."""

    kelvin: Array  # Tₑ, at which the end-point is reached in the groups' average time
    slope: Array  # B
    length: Array  # the distance in u over which the curve changes shape
    oven_sd: Array  # of each oven's own error, in K
    group_sd: Array  # of each group's own error, in typical standard errors
    drift: Array  # the amplitude of h over that of g


def parameters(points: Array) -> Parameters:
    """A row of `points` is Tₑ, and then the others' distances from their priors' medians.

    The distances are between logarithms, and in units of the priors' widths.
    """
    points = np.atleast_2d(points)
    others = PRIOR_MEDIANS * np.exp(PRIOR_WIDTHS * np.clip(points[:, 1:], -6, 6))
    return Parameters(np.maximum(points[:, :1], 1), *others.T[:, :, None])


class Curves:
    """The model of one test's means.

    `per_kelvin` is what 1 K more in the oven does to each group's mean.
    """

    def __init__(self, means: Means, per_kelvin: Array | None = None) -> None:
        self.means = means
        self.per_kelvin = np.zeros(len(means.y)) if per_kelvin is None else per_kelvin
        self._centre = float(means.log_hours.mean())
        self._spread = float(means.log_hours.std())
        same_oven = means.oven[:, None] == means.oven
        self._oven_pattern = same_oven * np.outer(self.per_kelvin, self.per_kelvin)

    def at(self, point: Array) -> "Curves":
        """The same model, with the ovens' effect taken from the curve's slope at `point`."""
        means = self.means
        shift = _STEP * means.kelvin**2 / parameters(point).slope[0]
        hotter = self.predicted(point, means.log_hours, means.kelvin + shift)
        cooler = self.predicted(point, means.log_hours, means.kelvin - shift)
        return Curves(means, (hotter - cooler) / (2 * shift))

    def age(self, p: Parameters, log_hours: Array, kelvin: Array) -> Array:
        """u: the logarithm of the time aged over the time to end-point."""
        return log_hours - self._centre - p.slope * (1 / kelvin - 1 / p.kelvin)

    def kelvin_at(self, points: Array, hours: float) -> Array:
        """The temperature that brings the end-point in `hours`, or 100 000 K if none does."""
        p = parameters(points)
        reciprocal = 1 / p.kelvin + (np.log(hours) - self._centre) / p.slope
        kelvin: Array = 1 / np.maximum(reciprocal[:, 0], 1e-5)
        return kelvin

    def log_posterior(self, points: Array) -> Array:
        """The logarithm of each point's probability, but for a constant."""
        p = parameters(points)
        means = self.means
        n = len(means.y)
        # With y as an extra row, the Cholesky factor's last row is y whitened.
        bordered = np.empty((len(points), n + 1, n + 1))
        bordered[:, :n, :n] = self.covariance(p)
        bordered[:, n, :n] = bordered[:, :n, n] = means.y
        bordered[:, n, n] = 1e12
        factor = np.linalg.cholesky(bordered)
        misfit = (factor[:, n, :n] ** 2).sum(axis=1)
        volume = np.log(factor.diagonal(axis1=1, axis2=2)[:, :n]).sum(axis=1)
        prior = (points[:, 1:] ** 2).sum(axis=1)
        found: Array = self._log_sides(p) - (misfit + prior) / 2 - volume
        return found

    def covariance(self, p: Parameters) -> Array:
        """Of the means: a matrix for each set of parameters."""
        means = self.means
        matrix = self._signal(p, means.log_hours, means.kelvin)
        matrix += p.oven_sd[:, :, None] ** 2 * self._oven_pattern
        each = np.arange(len(means.y))
        # The last term keeps the matrix positive where rounding would not.
        matrix[:, each, each] += self._own_variance(p) + 1e-9 * matrix[:, each, each]
        return matrix

    def predicted(self, point: Array, log_hours: Array, kelvin: Array) -> Array:
        """The fitted y at these times and temperatures, for one set of parameters."""
        p = parameters(point)
        weights = np.linalg.solve(self.covariance(p)[0], self.means.y)
        fitted: Array = self._signal(p, log_hours, kelvin)[0] @ weights
        return fitted

    def _own_variance(self, p: Parameters) -> Array:
        return self.means.variance + (p.group_sd * self.means.typical_error) ** 2

    def _signal(self, p: Parameters, log_hours: Array, kelvin: Array) -> Array:
        """The covariance of the curves at these places with the curves at the groups."""
        means = self.means
        here = (self.age(p, log_hours, kelvin) / p.length)[:, :, None]
        there = (self.age(p, means.log_hours, means.kelvin) / p.length)[:, None, :]
        shape = _matern(here - there)
        shape -= _matern(here) * _matern(there)  # This pins the curve to zero at u = 0.
        shape += (_STRAIGHT_SHARE * here) * there
        lateness = np.outer(log_hours - self._centre, means.log_hours - self._centre)
        shape *= _AMPLITUDE**2 + (_AMPLITUDE * p.drift[:, :, None] / self._spread) ** 2 * lateness
        return shape

    def _log_sides(self, p: Parameters) -> Array:
        """A penalty for groups on the wrong side of the end-point.

        A free curve could otherwise meet the end-point where no group is near it. A measured
        group counts by the lesser of its distances in y and in u, so that scatter costs little.
        """
        means = self.means
        u = self.age(p, means.log_hours, means.kelvin)
        distance = np.minimum(means.y**2 / self._own_variance(p), (u / _SIDE_WIDTH) ** 2)
        measured = -np.where(u * means.y > 0, distance, 0).sum(axis=1) / 2
        total: Array = measured + log_ndtr(u[:, means.broken] / _BROKEN_WIDTH).sum(axis=1)
        return total


def _matern(distance: Array) -> Array:
    """The Matérn 5/2 correlation."""
    r = np.sqrt(5) * np.abs(distance)
    correlation: Array = (1 + r * (1 + r / 3)) * np.exp(-r)
    return correlation
