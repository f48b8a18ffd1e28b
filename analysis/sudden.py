"""Advice for a property that falls too suddenly for the steps between its ovens."""

from collections.abc import Collection
from itertools import pairwise
from math import fsum, sqrt

from analysis.advice import STEP, Advice, Layout, predict
from analysis.regression import Sample
from analysis.results import Group, Index, Tier

FINE_STEP = 5.0
# The share of a group's whole change that comes within 10 K. A group that has a linear region
# may have it by luck, but needs stronger evidence than one that has none.
_SUDDEN, _SUDDEN_IF_LINEAR = 0.35, 0.4
_CLIFF = 0.7  # Beyond this, even fine steps seldom help.
_STANDARD_ERRORS = 6.0
_SLACK = 1.5  # in K: received temperatures are a little off the planned ones
_OTHER_METHOD = "the fixed-temperature method, whose times can lie as close together as needed"


def closer_ovens(index: Index, layout: Layout, expected_hic: float) -> list[Advice]:
    """`layout` gives each time's planned temperatures, whether or not they have results."""
    # A time group that came out late has a time of its own, which is not in the layout.
    tested: Layout = {group.at: group.values for group in index.groups}
    predicted = predict(index, {**tested, **layout}, expected_hic)
    shares = {g.at: _steepest(g, predicted[g.at]) for g in index.groups if g.at in predicted}
    sudden = [group for group in index.groups if _is_sudden(group, shares.get(group.at, 0))]
    if not sudden:
        return []
    first = sudden[0].at
    finding = (
        f"At {first:g} h, {100 * min(1, shares[first]):.0f} % of the property's change comes "
        f"within {STEP:g} K. That is too sudden for {STEP:g} K steps to give a linear region."
    )
    usable = {group.at for group in index.groups if _is_linear(group)}
    wanted: dict[float, list[float]] = {}
    for hours in sorted((predicted.keys() & layout.keys()) - usable):
        for celsius in _between(layout[hours], predicted[hours]):
            wanted.setdefault(celsius, []).append(hours)
    advice = []
    for celsius, times in sorted(wanted.items()):
        text = (
            f"Add {celsius:g} °C for {' and '.join(f'{hours:g} h' for hours in times)}. {finding} "
            f"If no oven is free, use {_OTHER_METHOD}."
        )
        advice.append(Advice("add-between", celsius, tuple(times), text))
    beyond_help = tuple(
        group.at
        for group in sudden
        if group.problem
        if shares[group.at] > _CLIFF or not _between(group.values, predicted[group.at])
    )
    if beyond_help:
        text = (
            f"{finding} Even steps of {FINE_STEP:g} K are unlikely to give one at "
            f"{beyond_help[0]:g} h. It is safer to test this material by {_OTHER_METHOD}."
        )
        advice.append(Advice("change-method", None, beyond_help, text))
    return advice


def _is_linear(group: Group) -> bool:
    return group.tier in (Tier.LINEAR, Tier.NEARLY_LINEAR)


def _is_sudden(group: Group, share: float) -> bool:
    if _is_linear(group):
        # With few ovens, even a straight line has much of its change in one step.
        return len(group.values) >= 5 and share > _SUDDEN_IF_LINEAR
    return len(group.values) >= 4 and share > _SUDDEN


def _steepest(group: Group, crossing: float) -> float:
    """The steepest change beside the crossing, for 10 K, as a share of the whole change."""
    if not min(group.values) <= crossing <= max(group.values):
        return 0.0
    samples = [Sample.of(level, values) for level, values in group.values.items()]
    means = [sample.mean for sample in samples]
    freedom = sum(sample.n - 1 for sample in samples)
    variance = fsum(sample.squares for sample in samples) / max(freedom, 1)
    steepest = 0.0
    for cooler, hotter in pairwise(samples):
        is_near = cooler.u < crossing + FINE_STEP and hotter.u > crossing - FINE_STEP
        # Breaking does no harm where it comes after a linear region.
        is_harmless = _is_linear(group) and hotter.u in group.broken
        change = abs(hotter.mean - cooler.mean)
        is_clear = change > _STANDARD_ERRORS * sqrt(variance * (1 / cooler.n + 1 / hotter.n))
        if is_near and is_clear and not is_harmless:
            share = change / (max(means) - min(means))
            steepest = max(steepest, share * STEP / max(hotter.u - cooler.u, FINE_STEP))
    return steepest


def _between(ovens: Collection[float], crossing: float) -> list[float]:
    """The temperatures that would put three ovens close together around the crossing."""
    gaps = list(pairwise(sorted(set(ovens))))
    for (low, middle), (_, high) in pairwise(gaps):
        if low <= crossing <= high and max(middle - low, high - middle) <= FINE_STEP + _SLACK:
            return []
    added = []
    for low, high in gaps:
        parts = round((high - low) / FINE_STEP)
        added += [float(round(low + (high - low) * part / parts)) for part in range(1, parts)]
    near = [celsius for celsius in added if abs(celsius - crossing) <= STEP]
    return sorted(near, key=lambda celsius: abs(celsius - crossing))[:2]
