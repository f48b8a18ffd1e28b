"""Whether the specimens of a group that is tested and put back have reached the end-point."""

from collections import defaultdict
from statistics import median

from ovenroom.programmes.values import fates, groups_of, results_of, series_of
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow

Curve = dict[int, float]  # a specimen's values by cycle, in order; cycle 0 is before ageing

_RISING, _UNKNOWN, _FALLING = 1, 0, -1


def curves(group: GroupRow, measured: Property) -> dict[str, Curve]:
    """Each specimen's curve, by its name."""
    found: dict[str, Curve] = defaultdict(dict)
    for result in sorted(results_of(group, measured), key=lambda result: result.cycle or 0):
        if result.value is not None:
            found[result.specimen or ""][result.cycle or 0] = result.value
    return found


def have_all_ended(group: GroupRow) -> bool:
    """Whether each specimen has reached every end-point of every property, or is lost."""
    lost = fates(group).keys()
    return all(
        len(_ended(group, measured, end_point) | lost) >= group.specimens
        for measured in series_of(group).properties
        for end_point in measured.parsed_end_points()
    )


def _ended(group: GroupRow, measured: Property, end_point: EndPoint) -> set[str]:
    """The specimens that have reached one end-point."""
    specimens = curves(group, measured).items()
    level = end_point.number
    if measured.proof_test:
        return {name for name, curve in specimens if any(curve.values())}
    if end_point.is_percent:
        return {name for name, curve in specimens if _has_reached_share(curve, level)}
    direction = _direction(group, measured, level)
    return {name for name, curve in specimens if _has_reached(curve, level, direction)}


def _has_reached_share(curve: Curve, percent: float) -> bool:
    if 0 not in curve:
        return False
    level = curve[0] * percent / 100
    return _has_reached(curve, level, _sign(level - curve[0]))


def _has_reached(curve: Curve, level: float, direction: int) -> bool:
    if direction == _UNKNOWN:
        return False
    return any((value - level) * direction >= 0 for cycle, value in curve.items() if cycle > 0)


def _direction(group: GroupRow, measured: Property, level: float) -> int:
    """Which way ageing takes the property to an absolute end-point.

    A specimen may be past the end-point when it is first measured, so its own curve cannot tell.
    The material's least aged specimens can: those before ageing, or else those of the coolest
    oven. If they lie on both sides, the trend counts only where curves that pass the end-point
    bear it out, since post-cure may reverse it.
    """
    tested = {
        other: list(own.values())
        for other in groups_of(group.programme, series_of(group))
        if (other is group or not other.is_void) and (own := curves(other, measured))
    }
    if not tested:
        return _UNKNOWN
    every = [curve for some in tested.values() for curve in some]
    least_aged = [curve[0] for curve in every if 0 in curve]
    coolest = tested[min(tested, key=lambda other: other.placement.celsius)]
    if not least_aged:
        least_aged = [curve[min(curve)] for curve in coolest]
    if all(value > level for value in least_aged):
        return _FALLING
    if all(value < level for value in least_aged):
        return _RISING
    trend = sum(curve[max(curve)] - curve[min(curve)] for curve in every)
    passing = sum(_sign(c[max(c)] - level) - _sign(c[min(c)] - level) for c in every)
    return _sign(trend) if passing * trend > 0 else _sign(level - median(least_aged))


def _sign(number: float) -> int:
    if number == 0:
        return _UNKNOWN
    return _RISING if number > 0 else _FALLING
