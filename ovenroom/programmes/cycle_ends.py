"""Whether the specimens of a group that is tested and put back have reached the end-point."""

from collections import defaultdict
from statistics import median

from ovenroom.settings.programme import Programme
from ovenroom.store.schema import GroupRow

Curve = dict[int, float]  # a specimen's values by cycle, in order; cycle 0 is before ageing

_RISING, _UNKNOWN, _FALLING = 1, 0, -1


def curves(group: GroupRow) -> dict[str, Curve]:
    """Each specimen's curve, by its name."""
    found: dict[str, Curve] = defaultdict(dict)
    for result in sorted(group.results, key=lambda result: result.cycle or 0):
        if result.value is not None:
            found[result.specimen or ""][result.cycle or 0] = result.value
    return found


def have_all_ended(group: GroupRow) -> bool:
    spec = Programme.model_validate(group.programme.spec)
    end_point = spec.end_point()
    specimens = curves(group).values()
    if spec.property.proof_test:
        ended = [any(curve.values()) for curve in specimens]
    elif end_point.is_percent:
        ended = [_has_reached_share(curve, end_point.number) for curve in specimens]
    else:
        direction = _direction(group, end_point.number)
        ended = [_has_reached(curve, end_point.number, direction) for curve in specimens]
    return sum(ended) >= group.specimens


def _has_reached_share(curve: Curve, percent: float) -> bool:
    if 0 not in curve:
        return False
    level = curve[0] * percent / 100
    return _has_reached(curve, level, _sign(level - curve[0]))


def _has_reached(curve: Curve, level: float, direction: int) -> bool:
    if direction == _UNKNOWN:
        return False
    return any((value - level) * direction >= 0 for cycle, value in curve.items() if cycle > 0)


def _direction(group: GroupRow, level: float) -> int:
    """Which way ageing takes the property to an absolute end-point.

    A specimen may be past the end-point when it is first measured, so its own curve cannot tell.
    The material's least aged specimens can: those before ageing, or else those of the coolest
    oven. If they lie on both sides, the trend counts only where curves that pass the end-point
    bear it out, since post-cure may reverse it.
    """
    measured = [
        other
        for other in group.programme.groups
        if other is group or (other.material == group.material and not other.is_void)
        if other.values
    ]
    if not measured:
        return _UNKNOWN
    least_aged = [curve[0] for other in measured for curve in curves(other).values() if 0 in curve]
    coolest = curves(min(measured, key=lambda other: other.placement.celsius)).values()
    if not least_aged:
        least_aged = [curve[min(curve)] for curve in coolest]
    if all(value > level for value in least_aged):
        return _FALLING
    if all(value < level for value in least_aged):
        return _RISING
    every = [curve for other in measured for curve in curves(other).values()]
    trend = sum(curve[max(curve)] - curve[min(curve)] for curve in every)
    passing = sum(_sign(c[max(c)] - level) - _sign(c[min(c)] - level) for c in every)
    return _sign(trend) if passing * trend > 0 else _sign(level - median(least_aged))


def _sign(number: float) -> int:
    if number == 0:
        return _UNKNOWN
    return _RISING if number > 0 else _FALLING
