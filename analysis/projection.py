"""The projected temperature number (PTN): IEC 216-5:1990."""

from dataclasses import dataclass
from math import log2

from analysis.data import CELSIUS_RANGE, HOURS_RANGE, INDEX_HOURS, KELVIN, DataError, require


@dataclass(frozen=True)
class Projection:
    """`p1` halvings for the change of time and `p2` for safety. `long_range` means eq. 6."""

    ptn: float
    p1: float
    p2: float
    long_range: bool
    notes: tuple[str, ...]


def hic_from_tep(at_20_000: float, at_5000: float) -> float:
    """Eq. 3, from the first two numbers of a thermal endurance profile."""
    cooler, hotter = (require("a TEP number", t, CELSIUS_RANGE) for t in (at_20_000, at_5000))
    if hotter <= cooler:
        raise DataError("a TEP's second number, for 5000 h, must be above its first, for 20000 h")
    return (cooler + KELVIN) / (hotter + KELVIN) * (hotter - cooler) / 2


def project(
    ti: float,
    hic: float,
    hours: float,
    *,
    index_hours: float = INDEX_HOURS,
    margin: float = 0.0,
    relative: bool = False,
) -> Projection:
    """The temperature for `hours`, from an index at `index_hours`.

    `margin` is p₂, in halving intervals. `relative` says that the index is an RTI or RTE, whose
    tests need to last only 2000 h.
    """
    kelvin = require("the index", ti, CELSIUS_RANGE) + KELVIN
    require("HIC", hic, (0.1, 100))
    p1 = log2(
        require("the time", hours, HOURS_RANGE)
        / require("the index time", index_hours, HOURS_RANGE)
    )
    p = p1 + require("the margin", margin, (0, 10))  # eq. 2 and 4
    if p * hic <= -kelvin / 2:
        raise DataError(f"{hours:g} h is too far from {index_hours:g} h to project with this HIC")
    long_range = abs(p) > 2 + 1e-9
    ptn = kelvin**2 / (p * hic + kelvin) - KELVIN if long_range else ti - p * hic  # eq. 6, eq. 1
    tested = index_hours / (10 if relative else 4)
    notes = []
    if hours > tested and not margin:
        notes.append(
            f"The test behind the index may have lasted only {tested:.10g} h, so this is an "
            "extrapolation. A3 advises a safety margin: 0.5 HIC at the index time, more beyond it."
        )
    if hours < 100:
        notes.append(
            "Under 100 h the ageing mechanism may differ from the one tested. Choose the safety "
            "margin with particular care."
        )
    return Projection(ptn, p1, margin, long_range, tuple(notes))
