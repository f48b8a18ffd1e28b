"""What comes out of a calculation of TI."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

from analysis.data import Method
from analysis.endurance import Endurance
from analysis.regression import Fit

Verdict = Literal["TI", "TIa", "TIg", "provisional"]


@dataclass(frozen=True)
class Check:
    """One test, with its value and limit, and what the outcome means in plain words."""

    name: str
    passed: bool
    value: float | None
    limit: float | None
    text: str


class Tier(IntEnum):
    """How well a run of means meets Part 6, 6.3.3. Lower is better."""

    LINEAR = 1
    NEARLY_LINEAR = 2
    EXTRAPOLATED = 3
    FAILED = 4


@dataclass(frozen=True)
class Group:
    """A time group, or in a fixed-temperature test a temperature group.

    `at` is its hours (its °C). `values` holds the property by temperature (by time), and
    `selected` the levels that were used. `ends` are the specimens' temperatures (times) at the
    end-point, and `end` their mean on the regression's scale. A group with a `problem` is left out.
    `unfinished` specimens had not reached the end-point by their time, and `early` ones were
    already past it. `crossing` is where the joined means meet the end-point. `broken` are the
    levels with a specimen too brittle to test, and `rising` is the direction of ageing.
    """

    at: float
    values: Mapping[float, tuple[float, ...]] = field(default_factory=dict)
    selected: tuple[float, ...] = ()
    fit: Fit | None = None
    tier: Tier | None = None
    overridden: bool = False
    problem: str | None = None
    ends: tuple[float, ...] = ()
    end: float | None = None
    crossing: float | None = None
    unfinished: tuple[float, ...] = ()
    early: tuple[float, ...] = ()
    broken: tuple[float, ...] = ()
    rising: bool = False

    @property
    def specimens(self) -> int:
        return len(self.ends) + len(self.unfinished) + len(self.early)

    @property
    def counts(self) -> bool:
        """Whether it counts as one of a test's three: at least half reached the end-point."""
        return bool(self.ends) and 2 * len(self.unfinished) <= self.specimens

    @property
    def f(self) -> float | None:
        return self.fit.f if self.fit else None


@dataclass(frozen=True)
class Graphical:
    """A line through the places where the means cross the end-point. No test supports it."""

    ti: float
    hic: float
    endurance: Endurance


@dataclass(frozen=True)
class Tep:
    """The thermal endurance profile of the 1980 text, with its coefficient of variation."""

    at_20_000: float
    at_5000: float
    lower_at_5000: float
    variation: float

    def __str__(self) -> str:
        return f"TEP {self.at_20_000:.0f}/{self.at_5000:.0f} ({self.lower_at_5000:.0f})"


@dataclass(frozen=True)
class Index:
    """TI and all that supports it. What the data do not give is None."""

    method: Method
    index_hours: float
    verdict: Verdict = "provisional"
    ti: float | None = None
    hic: float | None = None
    tc: float | None = None
    n: int = 0
    chi2: float | None = None
    f: float | None = None
    end_point: float | None = None
    groups: tuple[Group, ...] = ()
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    endurance: Endurance | None = None
    graphical: Graphical | None = None
    tep: Tep | None = None

    @property
    def reported(self) -> float | None:
        """The number to quote: Part 6 eq. 48 for TIa."""
        if self.verdict == "TIa" and self.tc is not None and self.hic is not None:
            return self.tc + 0.6 * self.hic
        return None if self.verdict == "provisional" else self.ti

    @property
    def statement(self) -> str:
        """The result in the format of Part 6, 7.2.2."""
        if self.ti is None:
            return "No temperature index"
        if self.verdict == "provisional":
            hic = "" if self.hic is None else f", HIC {self.hic:.1f}"
            return f"Provisional estimate, not a result: TI {self.ti:.1f}{hic}"
        time = "" if self.index_hours == 20_000 else f" at {self.index_hours:.10g} h"
        if self.verdict == "TIg":
            return f"TIg{time} = {self.ti:.1f}, HICg = {self.hic:.1f}"
        return f"TI{time} (HIC): {self.reported:.1f} ({self.hic:.1f})"
