"""Lets a later set have a chamber that an earlier set of its programme will have left.

This only plans. `stays.refuse_clash` keeps the later set out until the earlier one is out.
"""

from collections import defaultdict
from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from ovenroom.settings.loading import Loading
from scheduler.matching import Slot, match
from scheduler.plan import PlannedGroup


class Turn(NamedTuple):
    """When a temperature is needed, in hours after the first loading."""

    start: float
    end: float


def turns_of(groups: list[PlannedGroup], loadings: Mapping[str, Loading]) -> dict[float, Turn]:
    """A date cannot be set against a first loading that has none, so it keeps its chamber."""
    turns: dict[float, Turn] = {}
    for group in groups:
        if group.celsius is None or group.hours is None:
            continue
        loading = loadings[group.id]
        start = loading.after_hours or 0
        own = Turn(start, start + group.hours) if loading.on is None else Turn(0, inf)
        known = turns.get(group.celsius, own)
        turns[group.celsius] = Turn(min(own.start, known.start), max(own.end, known.end))
    return turns


def match_in_turns(turns: Mapping[float, Turn], slots: list[Slot]) -> dict[float, str | None]:
    """A chamber for each temperature. One is used again only where no other is left."""
    chosen: dict[float, str | None] = {}
    free_from: dict[str, float] = {}
    for start in sorted({turn.start for turn in turns.values()}):
        wanted = [celsius for celsius, turn in turns.items() if turn.start == start]
        found = match(wanted, [slot for slot in slots if slot.name not in free_from])
        if None in found.values():
            found = match(wanted, [slot for slot in slots if free_from.get(slot.name, 0) <= start])
        chosen |= found
        free_from |= {name: turns[celsius].end for celsius, name in found.items() if name}
    return chosen


def turn_warnings(chambers: Mapping[float, str | None], turns: Mapping[float, Turn]) -> list[str]:
    uses = defaultdict(list)
    for celsius in sorted(turns, key=turns.__getitem__):
        if name := chambers[celsius]:
            uses[name].append(f"{celsius:g} °C")
    return [
        f"{name} is used in turns, at {', then '.join(some)}. A set can go in only when the one "
        "before is out and the oven has reached its temperature."
        for name, some in uses.items()
        if len(some) > 1
    ]
