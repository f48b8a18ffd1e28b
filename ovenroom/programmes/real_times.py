"""Holds an index to the times and temperatures at which its specimens were really aged.

A calculation may take planned times, or times that a hot oven has stretched. Neither may satisfy
the rule that the longest time is a quarter of the index time (Part 6, 5.2). Nor may the planned
temperature of a hot oven hide an extrapolation of over 25 K (Part 1, 5.1.3).
"""

from dataclasses import replace
from itertools import pairwise
from statistics import median

from analysis import Index
from analysis.results import Check
from analysis.verdict import MOST_REACH_KELVIN, lowest_celsius
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.rows import Data
from ovenroom.store.schema import GroupRow
from scheduler.ledger import equivalent_celsius

_NOTICEABLE_KELVIN = 0.05


class LedgerCheck(Check):
    """A test that the ledger makes stricter than the calculation's own figures would."""


def as_really_aged(index: Index, data: Data, ledgers: Ledgers) -> Index:
    """The index of `data`, with the verdict that the real conditions allow."""
    return _on_real_temperature(_on_real_times(index, data, ledgers), data, ledgers)


def _on_real_temperature(index: Index, data: Data, ledgers: Ledgers) -> Index:
    """At fixed temperatures the calculation keeps the planned ones, and stretches the times."""
    check = next((one for one in index.checks if one.name == "extrapolation"), None)
    if check is None or index.ti is None or not data.hics:
        return index
    planned = lowest_celsius(index)
    real = _real_celsius(planned, data, ledgers)
    reach = real - index.ti
    if real < planned + _NOTICEABLE_KELVIN or reach <= 0:
        return index
    text = (
        f"TI lies {reach:.1f} K below {real:.1f} °C, which is what the coolest oven with a mean "
        f"time to end-point really gave, for a planned {planned:g} °C. The limit is "
        f"{MOST_REACH_KELVIN} K."
    )
    own = LedgerCheck(check.name, reach <= MOST_REACH_KELVIN, reach, check.limit, text)
    index = replace(index, checks=tuple(own if one is check else one for one in index.checks))
    if own.passed:
        return index
    return replace(index, verdict="provisional" if index.reported is None else "TIg", tep=None)


def _real_celsius(planned: float, data: Data, ledgers: Ledgers) -> float:
    """The steady temperature that would have done the same to one oven's groups."""
    found = []
    for group, (aged, celsius) in data.cells().items():
        if celsius == planned and (hic := data.hic(group)):
            real = ledgers.real_hours(group, data.last_cycle(group))
            found.append(equivalent_celsius(planned, hic, aged, real) or planned)
    return median(found) if found else planned


def _on_real_times(index: Index, data: Data, ledgers: Ledgers) -> Index:
    """With its longest time cut to the real one, if that is shorter."""
    if index.endurance is None:
        return index
    taken = index.endurance.longest_hours
    if index.method == "fixed-time":
        real = _longest_time_group(index, data, ledgers)
    else:
        real = _real_time_to_end_point(index, taken, data, ledgers)
    if real > taken - 0.005:
        return index
    least = index.index_hours / 4
    text = (
        f"The longest time to end-point is {real:.0f} h by the real ageing times, where the "
        f"calculation has {taken:.0f} h. A result needs a quarter of the index time, "
        f"{least:.10g} h."
    )
    duration = LedgerCheck("duration", real >= least, real, least, text)
    checks = tuple(duration if check.name == "duration" else check for check in index.checks)
    index = replace(index, checks=checks, endurance=replace(index.endurance, longest_hours=real))
    return index if duration.passed else replace(index, verdict="provisional", tep=None)


def _longest_time_group(index: Index, data: Data, ledgers: Ledgers) -> float:
    """Each time group is judged by the groups in its linear region."""
    cells = data.cells()
    regions: dict[float, list[GroupRow]] = {}
    for group in data.selected(index):
        regions.setdefault(cells[group][0], []).append(group)
    times = []
    for hours, groups in regions.items():
        real = median(ledgers.real_hours(group) for group in groups)
        is_timely = not any(map(ledgers.missed_windows, groups))
        times.append(hours if is_timely and real >= index.index_hours / 4 else real)
    return max(times, default=0.0)


def _real_time_to_end_point(index: Index, taken: float, data: Data, ledgers: Ledgers) -> float:
    """The real time at which the longest-lived temperature's groups had been aged for `taken`."""
    ended = [group for group in index.groups if group.ends]
    celsius = min(ended, key=lambda group: (group.end != taken, group.at)).at
    selected = data.selected(index)
    points = {0.0: 0.0}
    for group in selected or data.cells():
        if group.celsius == celsius:
            for cycle in range(1, data.last_cycle(group) + 1):
                points.setdefault(data.hours(group, cycle), ledgers.real_hours(group, cycle))
    for (first, real_first), (last, real_last) in pairwise(sorted(points.items())):
        if taken <= last:
            return real_first + (real_last - real_first) * (taken - first) / (last - first)
    return taken * points[max(points)] / max(points) if max(points) else taken
