"""The standard error of the difference of two estimates: Part 6, 12.4 and Part 5, A.1 and A.2."""

from dataclasses import dataclass
from math import floor, sqrt
from typing import NamedTuple

from analysis import quantiles


class Estimate(NamedTuple):
    """An estimate whose own variance is `spread` / `n`."""

    value: float
    spread: float
    n: int


@dataclass(frozen=True)
class StandardError:
    value: float
    freedom: int
    pooled: bool
    f: float | None
    f_limit: float


def standard_error(a: Estimate, b: Estimate, *, f_lost: int, t_lost: int) -> StandardError:
    """Part 6 eq. 57 to 61, Part 5 eq. A.1 to A.4. At least one spread must be above zero.

    The standards differ in the degrees of freedom that each estimate loses: `f_lost` in the test
    of the variances, `t_lost` where they are combined.
    """
    small, large = sorted((a, b), key=lambda estimate: estimate.spread)
    f = large.spread / small.spread if small.spread else None
    limit = quantiles.f_limit(0.95, large.n - f_lost, small.n - f_lost)
    free_a, free_b = a.n - t_lost, b.n - t_lost
    if f is not None and f < limit:
        pooled = (a.spread * free_a + b.spread * free_b) / (free_a + free_b)
        return StandardError(sqrt(pooled * (1 / a.n + 1 / b.n)), free_a + free_b, True, f, limit)
    part_a, part_b = a.spread / a.n, b.spread / b.n
    share = part_a / (part_a + part_b)
    welch = 1 / (share**2 / free_a + (1 - share) ** 2 / free_b)
    return StandardError(sqrt(part_a + part_b), floor(welch + 0.5), False, f, limit)
