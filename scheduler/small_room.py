"""Schedules for a room that has too few chambers for the usual layout.

Annex D of IEC 60216-6 only suggests its ten ovens. The calculation needs three times, the longest a
quarter of the index time, and for each three temperatures around its end-point.
"""

from collections.abc import Sequence
from math import ceil, inf, log2, sqrt
from statistics import fmean
from typing import NamedTuple

from scheduler import plan
from scheduler.matching import Slot, match, same_celsius
from scheduler.plan import Material, Schedule

FEWEST = 3  # times, and temperatures for each
_KELVIN = 273.15
_WEEK = 168.0
_SPARE_KELVIN = 10.0  # Annex D allows for a guess that is this far out.
_LEAST_SPARE_KELVIN = 5.0
_USEFUL_KELVIN = 30.0  # from the end-point, as in Annex D
_NARROWEST_STEP = 10.0
_WIDEST_STEP = 15.0
_FURTHEST_KELVIN = 25.0  # from TI to the coolest oven
_SHORTEST_LIFE = 100.0
_LOST_SHARE = 0.02  # of a set's hours, which the next set in its oven allows for


class Narrowed(NamedTuple):
    """Every expected end-point lies at least `margin` kelvin inside its time's ovens."""

    schedule: Schedule
    margin: float


class Leeway(NamedTuple):
    """By how many kelvin a TI may lie below and above its guess."""

    below: float
    above: float


def end_point_celsius(material: Material, hours: float, index_hours: float) -> float:
    """Where the material is expected to last `hours`, by the Arrhenius law."""
    at_index = 1 / (material.expected_ti + _KELVIN)
    halving = at_index - 1 / (material.expected_ti + material.expected_hic + _KELVIN)
    reciprocal = at_index - halving * log2(index_hours / hours)
    return 1 / reciprocal - _KELVIN if reciprocal > 0 else inf


def narrowed(
    materials: Sequence[Material], index_hours: float, slots: Sequence[Slot]
) -> Narrowed | None:
    """Annex D's times, in the ovens nearest their end-points. The shortest times may have to go."""
    times = sorted(plan.annex_d(materials, index_hours), reverse=True)
    ends = {hours: [end_point_celsius(m, hours, index_hours) for m in materials] for hours in times}
    for count in range(len(times), FEWEST - 1, -1):
        kept = {hours: ends[hours] for hours in times[:count]}
        coolest = min(min(some) for some in kept.values())
        hottest = max(max(some) for some in kept.values())
        if hottest == inf:
            continue
        options = [_around(kept, ovens) for ovens in _ladders(coolest, hottest, slots)]
        fitting = [one for one in options if one and one.margin >= _LEAST_SPARE_KELVIN]
        if fitting:
            return max(fitting, key=_merit)
    return None


def _merit(option: Narrowed) -> tuple[float, int]:
    ovens = {celsius for row in option.schedule.values() for celsius in row}
    return min(option.margin, _SPARE_KELVIN), len(ovens)


def _ladders(coolest: float, hottest: float, slots: Sequence[Slot]) -> list[list[float]]:
    """Sets of temperatures that the room can give, spread evenly about these two."""
    middle = (coolest + hottest) / 2
    ladders = [sorted({slot.celsius for slot in slots if slot.celsius is not None})]
    for count in range(FEWEST, min(len(slots), 20) + 1):
        step = (hottest - coolest + 2 * _SPARE_KELVIN) / (count - 1)
        step = min(max(step, _NARROWEST_STEP), _WIDEST_STEP)
        for shift in (0, -2.5, 2.5, -5, 5):
            aims = [middle + shift + step * (rung - (count - 1) / 2) for rung in range(count)]
            rungs = {_tied(aim, step / 2, step / 2, slots) or 5.0 * round(aim / 5) for aim in aims}
            ladders.append([celsius for celsius, name in match(rungs, slots).items() if name])
    return ladders


def _tied(aim: float, below: float, above: float, slots: Sequence[Slot]) -> float | None:
    """The temperature nearest to `aim` at which a chamber is held, if it is near enough."""
    held = [slot.celsius for slot in slots if slot.celsius is not None]
    near = [celsius for celsius in held if aim - below <= celsius <= aim + above]
    return min(near, key=lambda celsius: abs(celsius - aim), default=None)


def _around(ends: dict[float, list[float]], ovens: Sequence[float]) -> Narrowed | None:
    schedule = {}
    margin = inf
    for hours, expected in ends.items():
        near = [[c for c in ovens if abs(c - end) <= _USEFUL_KELVIN] for end in expected]
        if any(len(some) < FEWEST for some in near):
            return None
        for end, some in zip(expected, near, strict=True):
            margin = min(margin, end - min(some), max(some) - end)
        schedule[hours] = sorted({celsius for some in near for celsius in some})
    return Narrowed(schedule, margin)


def uncertainty(schedule: Schedule, material: Material, index_hours: float) -> float:
    """The standard error of a fixed-time TI, in units of that of one group's mean.

    A line through each time's useful ovens gives its end-point, and a line through those gives TI.
    It serves to compare schedules, and is infinite where a line cannot be drawn.
    """
    variances = {}
    for hours, ovens in schedule.items():
        end = end_point_celsius(material, hours, index_hours)
        useful = [celsius for celsius in ovens if abs(celsius - end) <= _USEFUL_KELVIN]
        if len(useful) >= FEWEST:
            variances[log2(hours)] = sum(weight**2 for weight in _weights(useful, end))
    if len(variances) < FEWEST:
        return inf
    weights = _weights(list(variances), log2(index_hours))
    return sqrt(sum(w**2 * v for w, v in zip(weights, variances.values(), strict=True)))


def _weights(points: Sequence[float], at: float) -> list[float]:
    """What each point adds to the value of a least-squares line at `at`."""
    mean = fmean(points)
    spread = sum((point - mean) ** 2 for point in points)
    return [1 / len(points) + (point - mean) * (at - mean) / spread for point in points]


def leeway(schedule: Schedule, materials: Sequence[Material], index_hours: float) -> Leeway:
    """At fixed temperatures. A lower TI is extrapolated too far; a higher outlasts the groups."""
    last = {celsius: hours for hours in sorted(schedule) for celsius in schedule[hours]}
    coolest = min(last)
    below = above = inf
    for material in materials:
        hic = material.expected_hic
        halvings = log2(material.life(coolest, index_hours) / (index_hours / 4))
        below = min(below, hic * halvings, _FURTHEST_KELVIN - (coolest - material.expected_ti))
        for celsius, hours in last.items():
            above = min(above, hic * log2(hours / material.life(celsius, index_hours)))
    return Leeway(max(below, 0), max(above, 0))


def fixed_temperatures(
    materials: Sequence[Material], index_hours: float, slots: Sequence[Slot]
) -> Schedule | None:
    """The fixed-temperature layout, moved to the temperatures at which chambers are held."""
    usual = plan.fixed_temperatures(materials, index_hours)
    aims = sorted({celsius for row in usual.values() for celsius in row})
    step = aims[1] - aims[0]
    free = [slot for slot in slots if slot.celsius is None]
    weakest = min(materials, key=lambda material: material.expected_ti)
    ovens: list[float] = []
    for _ in aims:
        if ovens:
            aim = ovens[-1] + step
            tied = _tied(aim, step / 2, step / 2 if free else 1.5 * step, slots)
        else:
            aim = aims[0]
            tied = _tied(aim, step / 2 if free else step, 0, slots)  # Hotter would end too soon.
        if tied is None and not any(aim <= (slot.max_celsius or inf) for slot in free):
            break
        celsius = aim if tied is None else tied
        if weakest.life(celsius, index_hours) > _SHORTEST_LIFE:
            ovens.append(celsius)
    if len(ovens) < FEWEST:
        return None
    schedule: dict[float, list[float]] = {}
    for celsius in ovens:
        lives = [material.life(celsius, index_hours) for material in materials]
        times = plan.times_around(min(lives))
        while times[-1] < plan.LIFE_MARGIN * max(lives):
            times.append(24.0 * ceil(1.5 * times[-1] / 24))
        for hours in times:
            schedule.setdefault(hours, []).append(celsius)
    return schedule


def waits(schedule: Schedule, slots: Sequence[Slot]) -> dict[float, float] | None:
    """For each temperature, the hours until a free chamber can take it. The coolest go first.

    A set waits whole weeks, which leaves time to make up lost hours and to reset the oven.
    """
    longest = {celsius: hours for hours in sorted(schedule) for celsius in schedule[hours]}
    free_from = {slot: 0.0 for slot in slots if slot.celsius is None}
    found = {}
    for celsius in sorted(longest):
        if any(slot.celsius is not None and same_celsius(slot.celsius, celsius) for slot in slots):
            found[celsius] = 0.0
            continue
        able = [slot for slot in free_from if celsius <= (slot.max_celsius or inf)]
        if not able:
            return None
        slot = min(able, key=lambda one: (free_from[one], one.max_celsius or inf))
        found[celsius] = free_from[slot]
        free_from[slot] += _WEEK * ceil((longest[celsius] * (1 + _LOST_SHARE) + 24) / _WEEK)
    return found
