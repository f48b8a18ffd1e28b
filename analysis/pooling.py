"""RTE with the control's earlier determinations pooled: Part 6, Annex F and Part 5, A.4."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import fsum, isclose

from analysis.comparison import Comparison, repeatability
from analysis.data import DataError
from analysis.endurance import Endurance
from analysis.regression import Line
from analysis.relative import Rte, rte
from analysis.results import Index

_VALID = ("TI", "TIa")
_SAME_FIGURE = 1e-4  # An .ftc file holds rounded figures.
_MOST_DECIMALS = 9


@dataclass(frozen=True)
class Earlier:
    """An earlier determination, tested against the present one. `reason` is why it is left out."""

    index: Index
    correlation_hours: float | None
    comparison: Comparison | None
    reason: str | None

    @property
    def pooled(self) -> bool:
        return self.reason is None


@dataclass(frozen=True)
class PooledRte:
    """`result` has the pooled control, and `unpooled` the present determination alone."""

    result: Rte
    unpooled: Rte
    earlier: tuple[Earlier, ...]


def pooled_rte(control: Index, candidate: Index, ate: float, earlier: Sequence[Index]) -> PooledRte:
    """The candidate's RTE, with those `earlier` determinations of the control that may be pooled.

    One is pooled if it is a valid result from other specimens, and neither its correlation time
    nor its variance differs significantly from the present one's, or from another's that passes.
    """
    alone = rte(control, candidate, ate)
    judged = [_judged(alone, index, earlier[:n]) for n, index in enumerate(earlier)]
    judged = _without_conflicts(judged, ate)
    indices = [alone.control, *(one.index for one in judged if one.pooled)]
    notes = list(alone.notes)
    result = alone
    if indices[1:]:
        merged = _merged([index.endurance for index in indices if index.endurance])
        # The materials in `alone` are already cut down to their common temperatures.
        result = rte(replace(alone.control, endurance=merged), alone.candidate, ate)
        notes.append(_effect(result, alone, len(indices) - 1))
    if left_out := sum(not one.pooled for one in judged):
        notes.append(f"Earlier determinations that are not pooled: {left_out} of {len(judged)}.")
    result = replace(result, control=alone.control, notes=tuple(notes))
    return PooledRte(result, alone, tuple(judged))


def _judged(alone: Rte, index: Index, before: Sequence[Index]) -> Earlier:
    hours = index.endurance.hours_at(alone.ate) if index.endurance else None
    if any(_share_data(index, other) for other in (alone.control, alone.candidate, *before)):
        return Earlier(index, hours, None, "its data are already in use, and would count twice")
    try:
        test = repeatability(alone.control, index, alone.ate).comparison
    except DataError as error:
        return Earlier(index, hours, None, f"it cannot be compared with the present one: {error}")
    if index.verdict not in _VALID:
        reason = f"its verdict is {index.verdict}, and only a TI or TIa is pooled"
    elif difference := _difference(test):
        reason = f"its {difference} differs significantly from the present one's"
    elif alone.control.verdict not in _VALID or alone.rte is None:
        reason = "the present test gives no valid result to pool it with"
    else:
        reason = None
    return Earlier(index, hours, test, reason)


def _difference(test: Comparison) -> str | None:
    """What forbids merging, by Part 5, A.4."""
    if test.significant:
        return "correlation time"
    return None if test.error.pooled else "variance"


def _without_conflicts(judged: list[Earlier], ate: float) -> list[Earlier]:
    """Of two that contradict each other neither is pooled, so their order does not matter."""
    settled = list(judged)
    for first, second in combinations((n for n, one in enumerate(judged) if one.pooled), 2):
        pair = (judged[first].index, judged[second].index)
        tests = (repeatability(*order, ate).comparison for order in (pair, pair[::-1]))
        if difference := next(filter(None, map(_difference, tests)), None):
            reason = f"its {difference} differs significantly from another earlier one's"
            settled[first] = replace(judged[first], reason=reason)
            settled[second] = replace(judged[second], reason=reason)
    return settled


def _share_data(first: Index, second: Index) -> bool:
    """Whether they have one line, or half of either's groups of specimens are the other's."""
    ours = _specimens(first)
    theirs = _specimens(second)
    shared = sum(any(_is_copy(one, other) for other in theirs) for one in ours)
    if ours and theirs and 2 * shared >= min(len(ours), len(theirs)):
        return True
    if first.endurance is None or second.endurance is None:
        return False
    one = first.endurance.line
    other = second.endurance.line
    figures = ((one.a, other.a), (one.b, other.b), (one.s2 or 0, other.s2 or 0))
    return all(isclose(a, b, rel_tol=_SAME_FIGURE) for a, b in figures)


def _is_copy(one: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """Whether they are the same figures, though one may have been rounded."""
    if len(one) != len(other):
        return False
    pairs = zip(one, other, strict=True)
    return all(_rounds_to(a, b) or _rounds_to(b, a) for a, b in pairs)


def _rounds_to(exact: float, rounded: float) -> bool:
    """To its last written digit, which is taken to be the units or a later one."""
    enough = (n for n in range(_MOST_DECIMALS) if round(rounded, n) == rounded)
    decimals = next(enough, _MOST_DECIMALS)
    return abs(exact - rounded) <= 0.5001 * 10.0**-decimals


def _specimens(index: Index) -> set[tuple[float, ...]]:
    """The values of each group of specimens, or else their times to end-point."""
    found = set()
    for group in index.groups:
        for values in group.values.values() or [group.ends]:
            if values:
                found.add((group.at, *sorted(values)))
    return found


def _merged(determinations: Sequence[Endurance]) -> Endurance:
    """The line that has, at every point, the mean of eq. A.7 and the variance of eq. A.8.

    Each line's variance (eq. A.6; Part 6, eq. 55) is a parabola in u. Their weighted mean is one
    too, and so is the variance of a line whose centre is that parabola's lowest point.
    """
    method = determinations[0].method
    lines = [one.line for one in determinations]
    n = sum(line.n for line in lines)
    a = fsum(line.n * line.a for line in lines) / n
    b = fsum(line.n * line.b for line in lines) / n
    lost = 2 if method == "fixed-time" else 1  # Part 6, eq. 58; Part 5, eq. A.8
    freedom = n - lost * len(lines)
    shares = [(line, (line.n - lost) / freedom) for line in lines]
    bends = [(line, share * (line.s2 or 0) / line.mu2) for line, share in shares]
    bend = fsum(part for _, part in bends)
    centre = fsum(part * line.u_mean for line, part in bends) / bend
    s2 = fsum(share * (line.spread(centre) or 0) for line, share in shares)
    merged = Line(a, b, n, centre, a + b * centre, s2 / bend, s2)
    # The correlation time rests on every line, so the one that reaches least far sets the limit.
    return Endurance(method, merged, min(one.longest_hours for one in determinations))


def _effect(result: Rte, alone: Rte, count: int) -> str:
    pooled = "1 earlier determination" if count == 1 else f"{count} earlier determinations"
    text = f"The control is pooled with {pooled}. Without pooling: {alone.statement}."
    gain = round(result.reported or 0, 1) - round(alone.reported or 0, 1)
    if result.validated and not alone.validated:
        text += " The result is valid only with pooling."
    elif result.validated and gain > 0:
        text += f" Pooling raises the result by {gain:.1f} K."
    else:
        return text
    if result.thermal_class != alone.thermal_class:
        text += f" Without it the thermal class is {alone.thermal_class or 'none'}."
    return (
        f"{text} Earlier specimens were not aged with the candidate, so errors of their ovens "
        "do not cancel."
    )
