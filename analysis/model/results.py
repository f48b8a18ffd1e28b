"""What comes out of the fit to all the data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Curve:
    """The fitted property along one time group, or along one oven.

    `at` is its hours (its °C), and `along` the temperatures (times) of its `values`.
    `specimens` are the (°C or hours, value) that were measured there.
    """

    at: float
    along: tuple[float, ...]
    values: tuple[float, ...]
    specimens: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Model:
    """An estimate of TI from every value. It is not a TI according to IEC 60216.

    `lower` and `upper` are its 5 % and 95 % limits. `class_chance` is the probability that the
    true figure reaches `class_celsius`, the nearest thermal class. Where the data allow no
    estimate the numbers are None, and `notes` says why.
    """

    ti: float | None = None
    lower: float | None = None
    upper: float | None = None
    hic: float | None = None
    notes: tuple[str, ...] = ()
    class_celsius: float | None = None
    class_chance: float | None = None
    thermometer_uncertainty: float = 0.0
    by_time: tuple[Curve, ...] = ()
    by_oven: tuple[Curve, ...] = ()
