"""Regression of v on u with several values at each u. Equation numbers are Part 6's.

The standards use this one calculation for property on 1/T, property on ln(time), 1/T on ln(time)
and ln(time) on 1/T.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import fsum, log, sqrt
from typing import Self

from analysis import quantiles


@dataclass(frozen=True)
class Sample:
    """The values at one u, as their count, mean and sum of squared deviations."""

    u: float
    n: int
    mean: float
    squares: float

    @classmethod
    def of(cls, u: float, values: Iterable[float]) -> Self:
        """Eq. 3, 4, 17 and 18."""
        ordered = sorted(values)
        # Counting from the lowest value makes the scatter of equal values exactly zero.
        mean = ordered[0] + fsum(v - ordered[0] for v in ordered) / len(ordered)
        return cls(u, len(ordered), mean, fsum((v - mean) ** 2 for v in ordered))


@dataclass(frozen=True)
class Line:
    """v = a + b·u, with what its confidence limits need. `s2` is None if scatter is unknown."""

    a: float
    b: float
    n: int
    u_mean: float
    v_mean: float
    mu2: float
    s2: float | None

    def v(self, u: float) -> float:
        return self.a + self.b * u

    def u(self, v: float) -> float:
        return (v - self.a) / self.b

    def spread(self, u: float) -> float | None:
        """N times the variance of the line at u: eq. 55 and 56, and Part 5 eq. A.6."""
        if self.s2 is None:
            return None
        return self.s2 * (1 + (u - self.u_mean) ** 2 / self.mu2)

    def slope_r(self) -> float | None:
        """Eq. 41. None where it is not positive: the line then has no confidence limits."""
        if self.s2 is None or self.b <= 0:
            return None
        t = quantiles.t_limit(self.n - 2)
        slope = self.b - t * t * self.s2 / (self.n * self.b * self.mu2)
        return slope if slope > 0 else None

    def v_limit(self, u: float, sign: int) -> float | None:
        """The upper (+1) or lower (-1) 95 % limit of v at u: eq. 35 and 36."""
        spread = self.spread(u)
        if spread is None or self.slope_r() is None:
            return None
        return self.v(u) + sign * quantiles.t_limit(self.n - 2) * sqrt(spread / self.n)

    def u_limit(self, v: float, sign: int) -> float | None:
        """The upper (+1) or lower (-1) 95 % limit of u at v: eq. 39 and 42, Part 5 eq. 3 and 6."""
        slope = self.slope_r()
        if slope is None or self.s2 is None:
            return None
        s_r = sqrt(self.s2 / self.n * (slope / self.b + (self.u(v) - self.u_mean) ** 2 / self.mu2))
        return self.u_mean + (v - self.v_mean + sign * quantiles.t_limit(self.n - 2) * s_r) / slope


@dataclass(frozen=True)
class Fit:
    """A line through k samples, and its test of linearity where the data allow one."""

    line: Line
    k: int
    within: float | None
    f: float | None

    def f_limit(self, p: float = 0.95) -> float:
        return quantiles.f_limit(p, self.k - 2, self.line.n - self.k)

    def is_linear(self, p: float = 0.95) -> bool:
        return self.f is not None and self.f <= self.f_limit(p)

    def has_slope(self) -> bool:
        """Whether the slope stands out from the scatter within the samples."""
        line = self.line
        if not self.within:
            return False
        ratio = line.b**2 * line.n * line.mu2 / self.within
        return ratio > quantiles.f_limit(0.95, 1, line.n - self.k)


def fit(samples: Sequence[Sample], *, adjust: bool = True) -> Fit:
    """Eq. 5 to 14 and 19 to 34, for two or more samples at different u."""
    n, k = sum(s.n for s in samples), len(samples)
    u_mean = fsum(s.n * s.u for s in samples) / n
    v_mean = fsum(s.n * s.mean for s in samples) / n
    mu2 = fsum(s.n * (s.u - u_mean) ** 2 for s in samples) / n
    b = fsum(s.n * (s.u - u_mean) * (s.mean - v_mean) for s in samples) / (n * mu2)
    inside = fsum(s.squares for s in samples)
    off_line = fsum(s.n * (s.mean - v_mean - b * (s.u - u_mean)) ** 2 for s in samples)
    within = inside / (n - k) if n > k else None
    f = off_line / (k - 2) / within if within and k > 2 else None
    if f is not None and adjust:
        inside *= max(1.0, f / quantiles.f_limit(0.95, k - 2, n - k))  # eq. 34
    s2 = (inside + off_line) / (n - 2) if within or (n == k > 2) else None
    return Fit(Line(v_mean - b * u_mean, b, n, u_mean, v_mean, mu2, s2), k, within, f)


def bartlett(samples: Sequence[Sample]) -> float | None:
    """Eq. 30 and 31. None where a sample has no scatter."""
    if len(samples) < 2 or not all(s.squares for s in samples):
        return None
    freedom = sum(s.n - 1 for s in samples)
    pooled = fsum(s.squares for s in samples) / freedom
    c = 1 + (fsum(1 / (s.n - 1) for s in samples) - 1 / freedom) / (3 * (len(samples) - 1))
    return max(0.0, fsum((s.n - 1) * log(pooled * (s.n - 1) / s.squares) for s in samples) / c)
