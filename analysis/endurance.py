"""The thermal endurance relationship: temperature against time to end-point."""

from dataclasses import dataclass
from math import exp, log

from analysis.data import Method, celsius_of, reciprocal
from analysis.regression import Line


@dataclass(frozen=True)
class Endurance:
    """A rising line of 1/T on ln(hours) for fixed times, or of ln(hours) on 1/T otherwise.

    Every method returns None where the data give no answer. Limits are one-sided, at 95 %.
    """

    method: Method
    line: Line
    longest_hours: float

    def celsius_at(self, hours: float) -> float | None:
        """The temperature that brings the end-point in `hours`: Part 6 eq. 45, Part 5 eq. 2."""
        along = self.line.v if self.method == "fixed-time" else self.line.u
        return celsius_of(along(log(hours)))

    def lower_celsius_at(self, hours: float) -> float | None:
        """Part 6 eq. 35 to 38, Part 5 eq. 3 to 7."""
        limit = self.line.v_limit if self.method == "fixed-time" else self.line.u_limit
        return celsius_of(limit(log(hours), +1))

    def hours_at(self, celsius: float) -> float | None:
        """The time to end-point at `celsius`: Part 6 eq. 40 and 51, Part 5 eq. 1."""
        along = self.line.u if self.method == "fixed-time" else self.line.v
        return hours_of(along(reciprocal(celsius)))

    def lower_hours_at(self, celsius: float) -> float | None:
        """Part 6 eq. 39 to 43, 1980 text 4.7."""
        limit = self.line.u_limit if self.method == "fixed-time" else self.line.v_limit
        return hours_of(limit(reciprocal(celsius), -1))

    def hic_at(self, hours: float) -> float | None:
        """The halving interval: Part 6 eq. 46 and 65, Part 5 eq. 9."""
        hotter, cooler = self.celsius_at(hours / 2), self.celsius_at(hours)
        return None if hotter is None or cooler is None else hotter - cooler


def hours_of(y: float | None) -> float | None:
    """Part 6 eq. 43. None for a time too long or short to mean anything."""
    return exp(y) if y is not None and abs(y) < 50 else None
