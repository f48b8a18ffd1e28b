"""Whether a value of 0 can stand for a specimen that was too brittle to test."""

from collections import defaultdict
from collections.abc import Mapping
from statistics import fmean

from analysis import direction
from ovenroom.programmes.values import groups_of, series_of, values_of
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow


def falls(group: GroupRow, measured: Property, coming: Mapping[str, list[float]]) -> bool:
    """Whether the property falls to each end-point, all above 0, as far as the series shows.

    `coming` holds values that are not stored yet, by group.
    """
    in_cycles = bool(group.programme.spec["cycles"])
    curves: dict[float, dict[float, float]] = defaultdict(dict)
    for other in groups_of(group.programme, series_of(group)):
        values = [v for v in (*values_of(other, measured), *coming.get(other.label, ())) if v]
        if values and other.is_placed and not other.is_void:
            hours = 0 if in_cycles else other.placement.hours
            curves[hours][other.placement.celsius] = fmean(values)
    for end_point in measured.parsed_end_points():
        if end_point.is_percent:
            rises = end_point.number > 100
        else:
            rises = direction.crossings(curves.values(), end_point.number) > 0
        if rises or end_point.number <= 0:
            return False
    return True
