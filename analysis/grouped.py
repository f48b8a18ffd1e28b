"""TI from groups whose specimens' end-points are known, for either method."""

from collections.abc import Sequence
from dataclasses import replace
from math import log, log2

from analysis import verdict
from analysis.data import HOURS_RANGE, Method, reciprocal, require
from analysis.endurance import Endurance
from analysis.regression import Sample, bartlett, fit
from analysis.results import Graphical, Index


def sample(method: Method, at: float, ends: Sequence[float]) -> Sample:
    """A group on the scales of its method's regression."""
    if method == "fixed-time":
        return Sample.of(log(at), map(reciprocal, ends))
    return Sample.of(reciprocal(at), map(log, ends))


def regress(index: Index, expected_hic: float) -> Index:
    """Complete an index that so far holds only its groups: Part 6, 6.4 to 7.2."""
    require("the index time", index.index_hours, HOURS_RANGE)
    require("the expected HIC", expected_hic, (0.1, 100))
    by_time = index.method == "fixed-time"
    used = {group.at: group.end for group in index.groups if group.end is not None}
    samples = [sample(index.method, g.at, g.ends) for g in index.groups if g.at in used]
    tests = [verdict.count_check(len(used), "time" if by_time else "temperature")]
    index = replace(index, n=sum(s.n for s in samples), checks=tuple(tests))
    if len(used) < min(3, len(index.groups)):
        index = replace(index, graphical=_graphical(index))
    if not used:
        return index
    if len(used) == 1:
        [(at, end)] = used.items()
        hours, celsius = (at, end) if by_time else (end, at)
        note = f"One group gives no slope: the estimate assumes that HIC is {expected_hic:g} K."
        ti = celsius - expected_hic * log2(index.index_hours / hours)
        return replace(index, ti=ti, notes=(*index.notes, note))
    fitted, chi2 = fit(samples), bartlett(samples)
    if chi2 is None and fitted.f is not None:
        note = "A group has no scatter, so Bartlett's test cannot be made."
        index = replace(index, notes=(*index.notes, note))
    tests += [*verdict.variance_check(chi2, len(used)), *verdict.linearity_check(fitted)]
    endurance = Endurance(index.method, fitted.line, max(used if by_time else used.values()))
    return verdict.conclude(replace(index, chi2=chi2, f=fitted.f), endurance, tests)


def _graphical(index: Index) -> Graphical | None:
    points = {g.at: end for g in index.groups if (end := g.crossing or g.end) is not None}
    if len(points) < 2:
        return None
    line = fit([sample(index.method, at, [end]) for at, end in points.items()]).line
    if line.b <= 0:
        return None
    longest = max(points if index.method == "fixed-time" else points.values())
    endurance = Endurance(index.method, replace(line, s2=None), longest)
    ti, hic = endurance.celsius_at(index.index_hours), endurance.hic_at(index.index_hours)
    return None if ti is None or hic is None else Graphical(ti, hic, endurance)
