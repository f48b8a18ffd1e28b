"""The relative thermal endurance index: Part 6, clauses 12 and 13, and Part 5, 5 and 6."""

from dataclasses import dataclass, replace
from math import hypot, log
from typing import Literal

from analysis import quantiles
from analysis.data import CELSIUS_RANGE, DataError, celsius_of, require
from analysis.difference import Estimate, standard_error
from analysis.endurance import Endurance
from analysis.fixed_temperature import restricted
from analysis.results import Check, Index

# Part 5, Table B.1. Above 250 the classes go on in steps of 25.
_CLASSES = {90: "Y", 105: "A", 120: "E", 130: "B", 155: "F", 180: "H", 200: "N", 220: "R"}

RteVerdict = Literal["RTE", "lower-limit", "not-validated", "provisional"]


@dataclass(frozen=True)
class Rte:
    """RTE with its lower 95 % limit, and the candidate's HIC at the correlation time.

    An `objection` is a fault of the test itself, which no statistics can make good.
    """

    control: Index
    candidate: Index
    ate: float
    rte: float | None
    lower: float | None
    correlation_hours: float | None
    hic: float | None
    checks: tuple[Check, ...]
    notes: tuple[str, ...] = ()
    objection: str | None = None

    @property
    def failed(self) -> tuple[str, ...]:
        return tuple(check.name for check in self.checks if not check.passed)

    @property
    def verdict(self) -> RteVerdict:
        if self.rte is None or _too_few(self.control) or _too_few(self.candidate):
            return "provisional"
        if self.objection:
            return "not-validated"
        if not self.failed:
            return "RTE"
        return (
            "lower-limit" if len(self.failed) == 1 and self.lower is not None else "not-validated"
        )

    @property
    def reported(self) -> float | None:
        if self.verdict == "provisional":
            return None
        return self.lower if len(self.failed) == 1 else self.rte

    @property
    def validated(self) -> bool:
        return self.verdict in ("RTE", "lower-limit")

    @property
    def statement(self) -> str:
        """The result in the format of Part 6, 13.2 or Part 5, 6.2."""
        if self.rte is None:
            return "No relative thermal endurance index"
        if self.verdict == "provisional":
            return f"Provisional estimate, not a result: RTE {self.rte:.1f}"
        if self.objection:
            return f"RTE = {self.rte:.1f}. (Result not validated, since {self.objection})"
        if not self.validated:
            return f"RTE = {self.rte:.1f}. (Result not validated by the statistical analysis)"
        if self.failed:
            return f"RTE lower 95 % confidence limit = {self.lower:.1f}"
        part = 6 if self.control.method == "fixed-time" else 5
        return f"RTE according to IEC 60216-{part} = {self.rte:.1f}"

    @property
    def thermal_class(self) -> str | None:
        """The class of the reported value as it is printed, where there is a validated one."""
        if not self.validated or self.reported is None:
            return None
        return thermal_class(round(self.reported, 1))


def _too_few(index: Index) -> bool:
    return any(check.name == "groups" and not check.passed for check in index.checks)


def thermal_class(celsius: float) -> str | None:
    """Part 5, Table B.1: for example "155 (F)". None below 90 °C."""
    if celsius >= 250:
        return str(int(celsius // 25) * 25)
    floor = max((limit for limit in _CLASSES if limit <= celsius), default=None)
    return None if floor is None else f"{floor} ({_CLASSES[floor]})"


def rte(control: Index, candidate: Index, ate: float) -> Rte:
    """The candidate's RTE against a control whose assessed index is `ate` °C."""
    require("the ATE", ate, CELSIUS_RANGE)
    if control.method != candidate.method:
        raise DataError("the control and the candidate must be tested by the same method")
    if control.method == "fixed-time":
        return _rte(control, candidate, ate)
    # Part 5, 4.3: only temperatures at which both were aged, and both or neither gave a time.
    a, b = ({g.at: bool(g.ends) for g in i.groups if not g.problem} for i in (control, candidate))
    common = {celsius for celsius in a if b.get(celsius) == a[celsius]}
    listed = ", ".join(f"{celsius:g} °C" for celsius in sorted(common) if a[celsius]) or "none"
    of_control, of_candidate = ({g.at for g in i.groups if g.counts} for i in (control, candidate))
    if len(counting := sorted(of_control & of_candidate)) < 3:
        has = ", ".join(f"{celsius:g} °C" for celsius in counting) or "none"
        note = (
            "RTE needs three temperatures at which at least half of each material's specimens "
            f"reached the end-point, and has: {has}. Age both together at another, or for longer."
        )
        checks = (_linearity(control, candidate),)
        return Rte(control, candidate, ate, None, None, None, None, checks, (note,))
    if common == a.keys() == b.keys():
        return _rte(control, candidate, ate)
    note = f"Only temperatures common to both materials are used: {listed}."
    result = _rte(restricted(control, common), restricted(candidate, common), ate)
    return replace(result, notes=(note,))


def _rte(control: Index, candidate: Index, ate: float) -> Rte:
    linearity = _linearity(control, candidate)
    a, b = control.endurance, candidate.endurance
    hours = a.hours_at(ate) if a else None
    value = b.celsius_at(hours) if b and hours else None
    if a is None or b is None or hours is None or value is None:
        note = "RTE needs a thermal endurance line for both materials, reaching to the ATE."
        return Rte(control, candidate, ate, None, None, hours, None, (linearity,), (note,))
    lower = _lower_6(a, b, hours) if a.method == "fixed-time" else _lower_5(a, b, hours, ate, value)
    hic = b.hic_at(hours)
    checks = (
        linearity,
        _extrapolation(hours, min(a.longest_hours, b.longest_hours)),
        _confidence(None if lower is None else value - lower, hic),
    )
    return Rte(control, candidate, ate, value, lower, hours, hic, checks)


def estimate(endurance: Endurance, u: float) -> Estimate | None:
    """The line's value at u, with its variance."""
    spread = endurance.line.spread(u)
    return Estimate(endurance.line.v(u), spread, endurance.line.n) if spread else None


def _lower_6(a: Endurance, b: Endurance, hours: float) -> float | None:
    """Part 6 eq. 54 to 63."""
    x_a, x_b = estimate(a, log(hours)), estimate(b, log(hours))
    if x_a is None or x_b is None:
        return None
    error = standard_error(x_a, x_b, f_lost=2, t_lost=2)
    return celsius_of(x_b.value + quantiles.t_limit(error.freedom) * error.value)


def _lower_5(a: Endurance, b: Endurance, hours: float, ate: float, value: float) -> float | None:
    """Part 5 eq. 3 to 8."""
    low_a, low_b = a.lower_celsius_at(hours), b.lower_celsius_at(hours)
    return None if low_a is None or low_b is None else value - hypot(ate - low_a, value - low_b)


def _linearity(control: Index, candidate: Index) -> Check:
    passed = {control.verdict, candidate.verdict} <= {"TI", "TIa"}
    text = (
        f"The control's verdict is {control.verdict} and the candidate's is {candidate.verdict}. "
        "Both must be TI or TIa."
    )
    return Check("linearity", passed, None, None, text)


def _extrapolation(hours: float, longest: float) -> Check:
    ratio = hours / longest
    text = (
        f"The correlation time, {hours:.0f} h, is {ratio:.2f} times the longest time that both "
        f"materials reached, {longest:.0f} h. It must be under 4 times."
    )
    if ratio >= 4:
        text += f" Ageing both for over {hours / 4:.0f} h would mend it."
    return Check("extrapolation", ratio < 4, ratio, 4, text)


def _confidence(interval: float | None, hic: float | None) -> Check:
    if interval is None or hic is None:
        return Check("confidence", False, None, hic, "The data give RTE no confidence limit.")
    text = (
        f"The lower confidence limit lies {interval:.2f} K below RTE. That must be less than the "
        f"candidate's HIC at the correlation time, {hic:.2f} K."
    )
    return Check("confidence", interval < hic, interval, hic, text)
