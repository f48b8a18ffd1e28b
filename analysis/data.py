"""What goes into a calculation, and the bounds on it."""

from collections.abc import Iterable
from math import isfinite
from typing import Literal, NamedTuple

KELVIN = 273.15
INDEX_HOURS = 20_000.0
CELSIUS_RANGE = (-100.0, 1500.0)
HOURS_RANGE = (1e-3, 1e7)
LARGEST_VALUE = 1e30

Method = Literal["fixed-time", "fixed-temperature"]


class DataError(ValueError):
    """The input cannot be used. The message says why, in the user's terms."""


class Measurement(NamedTuple):
    """One specimen's property after ageing for `hours` at `celsius`."""

    hours: float
    celsius: float
    value: float


def reciprocal(celsius: float) -> float:
    """Part 6 eq. 2."""
    return 1 / (celsius + KELVIN)


def celsius_of(x: float | None) -> float | None:
    """Part 6 eq. 38. None where a line has been followed past any real temperature."""
    return 1 / x - KELVIN if x is not None and x > 1e-5 else None


def require(name: str, value: float, bounds: tuple[float, float]) -> float:
    if not (isfinite(value) and bounds[0] <= value <= bounds[1]):
        raise DataError(f"{name} is {value:g}; it must lie between {bounds[0]:g} and {bounds[1]:g}")
    return float(value)


def require_value(name: str, value: float) -> float:
    return require(name, value, (-LARGEST_VALUE, LARGEST_VALUE))


def measurements(rows: Iterable[tuple[float, float, float]]) -> list[Measurement]:
    """Checked and sorted, so that no result depends on the order of the rows."""
    return sorted(
        Measurement(
            require("an ageing time", hours, HOURS_RANGE),
            require("an ageing temperature", celsius, CELSIUS_RANGE),
            require_value("a property value", value),
        )
        for hours, celsius, value in rows
    )
