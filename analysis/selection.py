"""Destructive tests: choose each group's linear region and carry its values to the end-point.

Part 6, 6.3, has a person choose by eye; `docs/method.md` gives the rule that stands in for that.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from math import fsum, log
from statistics import median

from analysis import direction
from analysis.data import DataError, celsius_of, reciprocal
from analysis.endurance import hours_of
from analysis.regression import Fit, Sample, fit
from analysis.results import Group, Tier

MOST_LEVELS = 60

Selections = Mapping[float, Collection[float]]


@dataclass(frozen=True)
class Axis:
    """What varies within a group, the scale on which it is linear, and the words for it."""

    to_u: Callable[[float], float]
    from_u: Callable[[float], float | None]
    noun: str
    unit: str
    harsher: str
    milder: str

    @property
    def ageing(self) -> int:
        """The sign of the change in u that harsher ageing brings."""
        return 1 if self.to_u(2) > self.to_u(1) else -1


TEMPERATURE = Axis(reciprocal, celsius_of, "temperature", "°C", "a hotter oven", "a cooler oven")
TIME = Axis(log, hours_of, "time", "h", "a longer time", "a shorter time")


@dataclass(frozen=True)
class _Run:
    levels: tuple[float, ...]
    fit: Fit
    straddles: bool
    tier: Tier

    @property
    def misfit(self) -> float:
        return (self.fit.f or 0.0) / self.fit.f_limit()


class _Curve:
    """One group's property against its levels, from the mildest ageing to the harshest."""

    def __init__(self, values: Mapping[float, list[float]], axis: Axis, end_point: float) -> None:
        self.axis, self.end_point = axis, end_point
        self.values = {level: tuple(values[level]) for level in sorted(values)}
        self.samples = {
            level: Sample.of(axis.to_u(level), found) for level, found in self.values.items()
        }
        self.levels = tuple(self.values)

    def trend(self) -> float:
        """The sum of products of u and the property, whose sign is the slope's."""
        if len(self.levels) < 2:
            return 0.0
        line = fit(list(self.samples.values())).line
        return line.b * line.n * line.mu2

    def run(self, levels: tuple[float, ...]) -> _Run:
        samples = [self.samples[level] for level in levels]
        fitted, means = fit(samples), [s.mean for s in samples]
        straddles = min(means) <= self.end_point <= max(means)
        near = min(abs(m - self.end_point) for m in means) < abs(means[0] - means[-1]) / 4
        if straddles and fitted.is_linear():
            tier = Tier.LINEAR
        elif straddles and fitted.is_linear(0.995):
            tier = Tier.NEARLY_LINEAR
        else:
            tier = Tier.EXTRAPOLATED if near and fitted.is_linear() else Tier.FAILED
        return _Run(levels, fitted, straddles, tier)

    def broken(self, rising: bool) -> tuple[float, ...]:
        return tuple(
            level
            for level, values in self.values.items()
            if any(direction.is_broken(value, self.end_point, rising) for value in values)
        )

    def sloping_runs(self, broken: Collection[float]) -> list[_Run]:
        bounds = combinations(range(len(self.levels) + 1), 2)
        spans = (self.levels[i:j] for i, j in bounds if j - i >= 3)
        runs = (self.run(span) for span in spans if set(span).isdisjoint(broken))
        return [run for run in runs if run.fit.has_slope()]

    def overshoots(self, run: _Run, broken: Collection[float]) -> bool:
        """Whether a run is extrapolated beyond a level at which most specimens were broken."""
        end = self.axis.from_u(run.fit.line.u(self.end_point))
        if run.straddles or end is None:
            return False
        return any(run.levels[-1] < at < end and not median(self.values[at]) for at in broken)

    def crossing(self, trend: float, broken: Collection[float]) -> float | None:
        """Where the joined means first cross the end-point in the direction of ageing."""
        for (milder, a), (harsher, b) in pairwise(self.samples.items()):
            between = min(a.mean, b.mean) <= self.end_point <= max(a.mean, b.mean)
            if between and (b.mean - a.mean) * (b.u - a.u) * trend > 0:
                if milder in broken or harsher in broken:
                    return None
                share = (self.end_point - a.mean) / (b.mean - a.mean)
                return self.axis.from_u(a.u + share * (b.u - a.u))
        return None

    def transform(self, group: Group, run: _Run) -> Group:
        """Eq. 15: each specimen follows a parallel of the line to the end-point."""
        us = [
            self.samples[level].u - (value - self.end_point) / run.fit.line.b
            for level in run.levels
            for value in self.values[level]
        ]
        ends = [end for u in us if (end := self.axis.from_u(u)) is not None]
        if len(ends) < len(us):
            return replace(group, problem="Its line is too flat to reach the end-point.")
        end = self.axis.from_u(fsum(us) / len(us))
        return replace(
            group, selected=run.levels, fit=run.fit, tier=run.tier, ends=tuple(ends), end=end
        )


def select(
    rows: Iterable[tuple[float, float, float]],
    axis: Axis,
    end_point: float,
    chosen: Selections,
    rising: bool | None = None,
) -> tuple[Group, ...]:
    """Turn (group, level, value) rows into groups. `chosen` overrides the choice of levels."""
    table: dict[float, dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
    for at, level, value in rows:
        table[at][level].append(value)
    require_few(max([len(table), *map(len, table.values())]))
    chosen = {_as_printed(at, table): levels for at, levels in chosen.items()}
    if unknown := sorted(set(chosen) - set(table)):
        raise DataError(f"the selection names {unknown[0]:g}; the groups are {_list(table)}")
    curves = {at: _Curve(table[at], axis, end_point) for at in sorted(table)}
    if rising is None:
        trend = axis.ageing * fsum(curve.trend() for curve in curves.values())
        means = [{level: s.mean for level, s in c.samples.items()} for c in curves.values()]
        rising = direction.groups_rise(means, end_point, trend)
    return tuple(_group(at, curve, rising, chosen.get(at)) for at, curve in curves.items())


def require_few(levels: int) -> None:
    if levels > MOST_LEVELS:
        raise DataError(
            f"there are more than {MOST_LEVELS} different times or temperatures; give the "
            "specimens of one group the same time and temperature"
        )


def _as_printed(level: float, known: Iterable[float]) -> float:
    """A level converted from °F has more digits than a person sees or types."""
    return next((one for one in known if f"{one:g}" == f"{level:g}"), level)


def _group(at: float, curve: _Curve, rising: bool, chosen: Collection[float] | None) -> Group:
    trend = curve.axis.ageing * (1 if rising else -1)  # The sign of a run's slope.
    broken = curve.broken(rising)
    group = Group(
        at,
        curve.values,
        overridden=chosen is not None,
        crossing=curve.crossing(trend, broken),
        broken=broken,
        rising=rising,
    )
    if chosen is not None:
        if not chosen:
            return replace(group, crossing=None, problem="A person chose to leave it out.")
        return curve.transform(group, _chosen_run(at, curve, trend, chosen))
    sloping = curve.sloping_runs(broken)
    runs = [run for run in sloping if run.fit.line.b * trend > 0]
    usable = [run for run in runs if run.tier != Tier.FAILED and not curve.overshoots(run, broken)]
    if broken and not usable:
        return replace(group, problem=_too_brittle(curve.axis, broken))
    if not usable:
        return replace(group, problem=_diagnose(curve, trend, runs, bool(sloping)))
    return curve.transform(group, min(usable, key=lambda r: (r.tier, -len(r.levels), r.misfit)))


def _chosen_run(at: float, curve: _Curve, trend: float, chosen: Collection[float]) -> _Run:
    """A selection is a range: every level from the lowest named to the highest."""
    axis, where = curve.axis, f"the selection for {at:g}"
    chosen = [_as_printed(level, curve.levels) for level in chosen]
    if unknown := sorted(set(chosen) - set(curve.levels)):
        raise DataError(
            f"{where} names {unknown[0]:g} {axis.unit}; that group has {_list(curve.levels)}"
        )
    levels = tuple(level for level in curve.levels if min(chosen) <= level <= max(chosen))
    if len(levels) < 3:
        raise DataError(f"{where} needs at least three {axis.noun}s")
    if len(set(chosen)) > 2 and set(chosen) != set(levels):
        raise DataError(f"{where} skips a {axis.noun}; a selection is a run of adjacent ones")
    run = curve.run(levels)
    if run.fit.line.b * trend <= 0:
        raise DataError(f"{where} is flat, or slopes against the rest of the data")
    return run


def _too_brittle(axis: Axis, broken: tuple[float, ...]) -> str:
    return (
        f"Specimens were broken at {_list(broken)} {axis.unit}, and the other {axis.noun}s give no "
        f"straight run to the end-point. Add {axis.noun}s closer together below "
        f"{broken[0]:g} {axis.unit}."
    )


def _diagnose(curve: _Curve, trend: float, runs: list[_Run], any_slope: bool) -> str:
    """What failed in a group with no usable run, and what would mend it."""
    axis, samples = curve.axis, list(curve.samples.values())
    if len(samples) < 3:
        return (
            f"It has {len(samples)} of the three {axis.noun}s that a line needs. "
            f"Test groups at more {axis.noun}s."
        )
    if all(s.n == 1 for s in samples):
        return (
            f"There is one value at each {axis.noun}, so linearity cannot be tested. "
            "Give every specimen's value, not the means; five a group is usual."
        )
    if not any(s.squares for s in samples):
        return (
            "The specimens of each group have exactly equal values, so linearity cannot be tested. "
            "Give the values as measured, with more digits."
        )
    if not runs and any_slope:
        return (
            "The property moves the other way than ageing takes it to the end-point. "
            f"If that is post-cure, add {axis.harsher}. Check that the groups were not mixed up."
        )
    if not runs:
        return (
            f"The property does not change with {axis.noun} by more than its scatter. "
            f"Add {axis.harsher} ({axis.milder} if all are already past the end-point), "
            "or test more specimens."
        )
    means = [s.mean for s in samples]
    if not min(means) <= curve.end_point <= max(means):
        level = min(curve.levels, key=lambda x: abs(curve.samples[x].mean - curve.end_point))
        ageing = trend * (samples[-1].u - samples[0].u)
        short = (curve.end_point - means[0]) * ageing > 0
        return (
            f"{'No mean has reached' if short else 'Every mean is past'} the end-point of "
            f"{curve.end_point:.5g}. The nearest is {curve.samples[level].mean:.5g} at "
            f"{level:g} {axis.unit}, and no straight run ends close enough to extrapolate. "
            f"Add {axis.harsher if short else axis.milder}."
        )
    mend = f"Add {axis.noun}s closer together around the crossing, and check the groups there."
    if not (across := [run for run in runs if run.straddles]):
        return f"The means cross the end-point, but not along a clear slope. {mend}"
    best = min(across, key=lambda run: run.misfit)
    return (
        f"The means around the end-point do not lie on a straight line: the best run, "
        f"{best.levels[0]:g} to {best.levels[-1]:g} {axis.unit}, has F = {best.fit.f:.3f} against "
        f"a limit of {best.fit.f_limit(0.995):.3f}. {mend}"
    )


def _list(levels: Iterable[float]) -> str:
    return ", ".join(f"{level:g}" for level in sorted(levels)) or "none"
