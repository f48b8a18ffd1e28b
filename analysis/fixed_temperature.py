"""TI from ageing at fixed temperatures: IEC 60216-1, with the statistics of IEC 216-3:1980."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import exp, log
from statistics import geometric_mean

from analysis import direction, grouped, quantiles, verdict
from analysis.cautions import with_cautions
from analysis.censored import fit_censored
from analysis.data import (
    CELSIUS_RANGE,
    HOURS_RANGE,
    INDEX_HOURS,
    DataError,
    measurements,
    reciprocal,
    require,
    require_value,
)
from analysis.endurance import Endurance
from analysis.profile import with_tep
from analysis.results import Check, Group, Index
from analysis.selection import TIME, Selections, require_few, select

_SOURCE = "The adjustment for F and the verdicts follow IEC 60216-6; the 1980 text has neither."


def ti_from_times(
    rows: Iterable[tuple[float, float] | tuple[float, float, bool]],
    *,
    index_hours: float = INDEX_HOURS,
    expected_hic: float = 10.0,
    proof_test: bool = False,
) -> Index:
    """TI from (°C, hours to end-point) rows, one a specimen.

    A third item of False marks a specimen that had not reached the end-point by then. For a proof
    test, the time is the middle of the cycle in which the specimen failed (1980 text, 4.1.3).
    """
    times: dict[float, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for celsius, hours, *failed in rows:
        lists = times[require("an ageing temperature", celsius, CELSIUS_RANGE)]
        lists[not all(failed)].append(require("a time to end-point", hours, HOURS_RANGE))
    groups = [_group(celsius, *times[celsius]) for celsius in sorted(times)]
    return _index(groups, index_hours, None, expected_hic, proof_test=proof_test)


def ti_non_destructive(
    rows: Iterable[tuple[float, Hashable, float, float]],
    end_point: float,
    *,
    index_hours: float = INDEX_HOURS,
    expected_hic: float = 10.0,
    rising: bool | None = None,
) -> Index:
    """TI from (°C, specimen, hours, value) rows, with each specimen measured repeatedly.

    A specimen's time is where its joined measurements first reach the end-point (1980 text, 4.1.2).
    """
    require_value("the end-point", end_point)
    curves: dict[float, dict[Hashable, dict[float, float]]] = defaultdict(lambda: defaultdict(dict))
    for celsius, specimen, hours, value in rows:
        curve = curves[require("an ageing temperature", celsius, CELSIUS_RANGE)][specimen]
        if require("an ageing time", hours, (0, HOURS_RANGE[1])) in curve:
            raise DataError(f"specimen {specimen} at {celsius:g} °C has two values at {hours:g} h")
        curve[hours] = require_value("a property value", value)
    every = [curve for specimens in curves.values() for curve in specimens.values()]
    if all(len(set(curve.values())) == 1 for curve in every):
        note = "The property does not change with time, so no specimen has a time to end-point."
        return Index("fixed-temperature", index_hours, end_point=end_point, notes=(note,))
    if rising is None:
        ovens = {celsius: list(specimens.values()) for celsius, specimens in curves.items()}
        rising = direction.specimens_rise(ovens, end_point)
    groups = [_interpolated(c, curves[c], end_point, rising) for c in sorted(curves)]
    return _with_guesses_named(_index(groups, index_hours, end_point, expected_hic))


def ti_destructive(
    rows: Iterable[tuple[float, float, float]],
    end_point: float,
    *,
    index_hours: float = INDEX_HOURS,
    selections: Selections | None = None,
    expected_hic: float = 10.0,
    rising: bool | None = None,
) -> Index:
    """TI from (hours, °C, value) rows, by the transform of Part 6 with ln(hours) for 1/T.

    `selections` overrides the times used at a temperature: {200: (500, 4000)}.
    """
    require_value("the end-point", end_point)
    turned = ((m.celsius, m.hours, m.value) for m in measurements(rows))
    groups = select(turned, TIME, end_point, selections or {}, rising)
    return _index(groups, index_hours, end_point, expected_hic)


def restricted(index: Index, temperatures: Collection[float]) -> Index:
    """The index from some of its temperatures alone."""
    groups = [group for group in index.groups if group.at in temperatures]
    proof_test = any(check.name == "specimens" for check in index.checks)
    return _index(groups, index.index_hours, index.end_point, 10.0, proof_test=proof_test)


def _group(
    celsius: float, ends: list[float], later: list[float], sooner: Sequence[float] = ()
) -> Group:
    """Only a group whose specimens all have a time has a mean."""
    end = geometric_mean(sorted(ends)) if ends and not later and not sooner else None
    ordered = (tuple(sorted(times)) for times in (ends, later, sooner))
    return Group(
        celsius, ends=next(ordered), end=end, unfinished=next(ordered), early=next(ordered)
    )


def _with_guesses_named(index: Index) -> Index:
    """If no specimen was seen between new and far gone, a line from 0 h is only a guess."""
    guessed = [
        group.at
        for group in index.groups
        if group.end is not None and max(group.ends) < 0.9 * min(group.values)
    ]
    if not guessed:
        return index
    note = (
        f"At {', '.join(f'{celsius:g}' for celsius in guessed)} °C every specimen was past the "
        "end-point when it was first measured after ageing, so its time may be far shorter. "
        "Repeat that with shorter cycles."
    )
    index = replace(index, notes=(*index.notes, note))
    return index if len(index.groups) - len(guessed) >= 3 else replace(index, verdict="provisional")


def _interpolated(
    celsius: float, specimens: dict[Hashable, dict[float, float]], end_point: float, rising: bool
) -> Group:
    ends, later, sooner = [], [], []
    broken = set()
    values: dict[float, list[float]] = defaultdict(list)
    for specimen, curve in specimens.items():
        for hours in filter(None, curve):
            values[hours].append(curve[hours])
        # How far past the end-point, in the direction of ageing.
        points = [(t, (curve[t] - end_point) * (1 if rising else -1)) for t in sorted(curve)]
        crossing = next((pair for pair in pairwise(points) if pair[1][1] >= 0), None)
        if points[0][1] >= 0 and not points[0][0]:
            raise DataError(
                f"specimen {specimen} at {celsius:g} °C is past the end-point of {end_point:g} "
                f"before ageing, for a property that {'rises' if rising else 'falls'}"
            )
        if not points[-1][0]:
            raise DataError(f"specimen {specimen} at {celsius:g} °C was measured only at 0 h")
        if points[0][1] >= 0:
            sooner.append(points[0][0])
        elif crossing:
            (t0, p0), (t1, p1) = crossing
            share = p0 / (p0 - p1)
            if direction.is_broken(curve[t1], end_point, rising):
                # It is known only to have failed in this cycle, as in a proof test.
                share = min(share, 0.5)
                broken.add(t1)
            ends.append(t0 + (t1 - t0) * share)
        else:
            later.append(points[-1][0])
    measured = {hours: tuple(sorted(values[hours])) for hours in sorted(values)}
    group = _group(celsius, ends, later, sooner)
    return replace(group, values=measured, broken=tuple(sorted(broken)), rising=rising)


def _index(
    groups: Sequence[Group],
    hours: float,
    end_point: float | None,
    hic: float,
    *,
    proof_test: bool = False,
) -> Index:
    require_few(len(groups))
    require("the index time", hours, HOURS_RANGE)
    index = Index(
        "fixed-temperature", hours, end_point=end_point, groups=tuple(groups), notes=(_SOURCE,)
    )
    if any(group.unfinished or group.early for group in groups):
        index = _censored(index)
    else:
        index = with_tep(grouped.regress(index, hic))
    return with_cautions(index, proof_test=proof_test)


def _censored(index: Index) -> Index:
    groups = index.groups
    count = sum(group.specimens for group in groups)
    failing = [group for group in groups if group.ends]
    counting = [group for group in groups if group.counts]
    tests = [verdict.count_check(len(counting), "temperature")]
    index = replace(index, n=count, checks=tuple(tests))
    if short := [f"{g.at:g} °C" for g in groups if 2 * len(g.unfinished) > g.specimens]:
        note = (
            f"Fewer than half of the specimens reached the end-point at {', '.join(short)}. Such a "
            "group helps to fit the line, but counts neither as one of the three temperatures nor "
            "for the longest time."
        )
        index = replace(index, notes=(*index.notes, note))
    if len(failing) < 2 or (found := fit_censored(groups)) is None:
        note = (
            "Too few specimens have a time to end-point. A line needs at least three, with some "
            "scatter, at two or more temperatures. Age for longer, or add a hotter oven."
        )
        return replace(index, notes=(*index.notes, note))
    line = found.line
    if found.misfit is not None and line.s2 is not None:
        limit = quantiles.chi2_limit(len(failing) - 2)
        line = replace(line, s2=line.s2 * max(1.0, found.misfit / limit))  # As eq. 34 does for F.
        tests.append(_likelihood_check(found.misfit, limit))
    elif len(failing) > 2:
        tests.append(verdict.UNTESTABLE)
    # Specimens that never failed raise the line, but cannot take a mean past the last failure.
    means = [g.end or min(exp(min(50, line.v(reciprocal(g.at)))), g.ends[-1]) for g in counting]
    longest = max(means, default=min(group.ends[0] for group in failing))
    note = (
        f"{count - line.n} of {count} specimens have only a bound on their time, so the line is a "
        "maximum-likelihood fit (lognormal, Arrhenius): log10(hours) = "
        f"{line.a / log(10):.2f} + {line.b / log(10):.0f}/T, σ = {found.sigma / log(10):.4f}. This "
        "is not the estimator for censored data of IEC 60216-3, and gives no endurance profile."
    )
    index = replace(index, notes=(*index.notes, note))
    return verdict.conclude(index, Endurance(index.method, line, longest), tests)


def _likelihood_check(misfit: float, limit: float) -> Check:
    text = f"Likelihood-ratio χ² = {misfit:.3f}, limit {limit:.3f}. "
    return Check(
        "linearity", misfit <= limit, misfit, limit, text + verdict.LINEARITY[misfit <= limit]
    )
