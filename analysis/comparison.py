"""Whether two results differ: Part 5, clause 7 and Annex A, and Part 6, Annex F."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import exp, log

from analysis import quantiles
from analysis.data import CELSIUS_RANGE, DataError, reciprocal, require, require_value
from analysis.difference import Estimate, StandardError, standard_error
from analysis.regression import Sample
from analysis.relative import estimate
from analysis.results import Index


@dataclass(frozen=True)
class Comparison:
    """Student's t for the second estimate less the first.

    As the standards do, `significant` sets |t| against the one-sided 95 % point. `p` is two-sided.
    """

    first: Estimate
    second: Estimate
    error: StandardError

    @property
    def t(self) -> float:
        return (self.second.value - self.first.value) / self.error.value

    @property
    def t_limit(self) -> float:
        return quantiles.t_limit(self.error.freedom)

    @property
    def p(self) -> float:
        return quantiles.t_two_sided(self.t, self.error.freedom)

    @property
    def significant(self) -> bool:
        return abs(self.t) > self.t_limit


@dataclass(frozen=True)
class Repeatability:
    """Two tests of one material. The merged figures are None unless Part 5, A.4 allows them."""

    ate: float
    comparison: Comparison
    correlation_hours: tuple[float, float]
    merged_hours: float | None = None
    merged_variance: float | None = None


def compare(first: Iterable[float], second: Iterable[float]) -> Comparison:
    """Two sets of values, aged for one time at one temperature: Part 5, clause 7."""
    a, b = _mean(first, "first"), _mean(second, "second")
    if not a.spread and not b.spread:
        raise DataError(
            "neither set has any scatter; give the values as measured, with more digits"
        )
    return Comparison(a, b, standard_error(a, b, f_lost=1, t_lost=1))


def repeatability(first: Index, second: Index, ate: float | None = None) -> Repeatability:
    """Part 6 Annex F, or for fixed temperatures Part 5 Annex A. `ate` defaults to the first TI."""
    a, b = first.endurance, second.endurance
    if a is None or b is None or first.ti is None:
        raise DataError(f"the {'second' if a else 'first'} test gives no thermal endurance line")
    if a.method != b.method:
        raise DataError("both tests must be made by the same method")
    ate = require("the ATE", first.ti if ate is None else ate, CELSIUS_RANGE)
    hours_a, hours_b = a.hours_at(ate), b.hours_at(ate)
    if hours_a is None or hours_b is None:
        raise DataError(f"the lines give no time to end-point at {ate:g} °C")
    by_time = a.method == "fixed-time"
    u = log(hours_a) if by_time else reciprocal(ate)
    one, two = estimate(a, u), estimate(b, u)
    if one is None or two is None:
        raise DataError("a test with no scatter cannot be compared")
    test = Comparison(one, two, standard_error(one, two, f_lost=2, t_lost=2 if by_time else 1))
    if by_time or test.significant or not test.error.pooled:
        return Repeatability(ate, test, (hours_a, hours_b))
    n = one.n + two.n
    merged = exp((one.n * one.value + two.n * two.value) / n)  # eq. A.7
    variance = (one.spread * (one.n - 1) + two.spread * (two.n - 1)) / (n - 2)  # eq. A.8
    return Repeatability(ate, test, (hours_a, hours_b), merged, variance)


def _mean(values: Iterable[float], which: str) -> Estimate:
    checked = [require_value("a property value", value) for value in values]
    if len(checked) < 2:
        raise DataError(f"the {which} set needs at least two values")
    sample = Sample.of(0, checked)
    return Estimate(sample.mean, sample.squares / (sample.n - 1), sample.n)
