"""Holds an index to the time for which its specimens were really aged.

A calculation may take planned times, or times that a hot oven has stretched. Neither may satisfy
the rule that the longest time is a quarter of the index time (Part 6, 5.2).
"""

from dataclasses import replace
from itertools import pairwise
from statistics import median

from analysis import Index
from analysis.results import Check
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.rows import Data
from ovenroom.store.schema import GroupRow


class RealDuration(Check):
    """The test of the longest time, where the ledger's time was shorter than the calculation's."""


def on_real_times(index: Index, data: Data, ledgers: Ledgers) -> Index:
    """The index of `data`, with its longest time cut to the real one if that is shorter."""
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
    duration = RealDuration("duration", real >= least, real, least, text)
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
