"""Groups that are due to come out."""

from collections.abc import Sequence

from ovenroom.alerts.alarms import Alarms
from ovenroom.alerts.kinds import Concern, Key, Kind
from ovenroom.alerts.knowledge import Inside
from ovenroom.lab import Lab
from ovenroom.programmes.values import series_of
from ovenroom.store.schema import GroupRow
from scheduler.due import Window, visit


def inside(lab: Lab, group: GroupRow, window: Window) -> Inside:
    hours, celsius, chamber = group.placement
    name = group.programme.name
    cycle = f" (cycle {group.cycle})" if group.cycle > 1 else ""
    words = (
        f"{chamber} ({celsius:g} °C): group {group.label} of {name}, {series_of(group).title}, "
        f"{hours:g} h{cycle}, due {lab.spoken(window.due)}"
    )
    return Inside(f"{group.id}:{group.cycle}", group.label, name, chamber, celsius, words, window)


def concerns(groups: Sequence[Inside], alarms: Alarms, now: float) -> list[Concern]:
    """When one group falls due, all whose windows are open join it, to make one visit."""
    ready = [group for group in groups if group.window.opens <= now]
    called = [group for group in ready if alarms.get(Key(Kind.DUE, group.key))]
    called += visit({group: group.window for group in ready if group not in called}, now)
    return [
        Concern(
            Key(Kind.DUE, group.key),
            group.programme,
            group.words,
            since=group.window.due,
            deadline=group.window.closes,
            chamber=group.chamber,
        )
        for group in sorted(called, key=lambda group: group.celsius)
    ]
