"""Advice on a running programme, with what following it would take."""

from collections.abc import Iterable
from dataclasses import replace

from analysis import Index, advice, sudden
from analysis.advice import Advice
from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.programmes.estimates import Estimate, Estimates
from ovenroom.programmes.groups import spec_of
from ovenroom.store.schema import GroupRow, ProgrammeRow, ProgrammeState
from scheduler.plan import LONGEST_HOURS
from scheduler.units import HOUR

Advised = list[tuple[str | None, Advice]]


def advise(lab: Lab, programme: ProgrammeRow, found: Estimates) -> Advised:
    """Each piece with its material, or with None if it is about both."""
    spec = spec_of(programme)
    live = [group for group in programme.groups if group.kind == "ageing" and not group.is_void]
    is_running = programme.state == ProgrammeState.RUNNING
    can_add = is_running and spec.method == "fixed-time" and bool(live)
    advised = Advised()
    for material in spec.materials:
        index = _at_planned_times(found.materials[material.name])
        pieces = []
        if can_add:
            layout = _layout(group for group in live if group.material == material.name)
            pieces += advice.ovens_to_add(index, layout, material.expected_hic)
            pieces += sudden.closer_ovens(index, layout, material.expected_hic)
        if not spec.cycles:
            pieces += advice.doubts(index)
        advised += [(material.name, piece) for piece in pieces]
        if material.ate is not None and can_add:
            longest = max(group.placement.hours for group in live)
            for piece in advice.extrapolation(index, material.ate, longest, material.expected_hic):
                advised.append((None, piece))
    return [(name, _in_practice(lab, programme, name, piece)) for name, piece in advised]


def _at_planned_times(estimate: Estimate) -> Index:
    """Advice names time groups as they were planned, even those that came out late."""
    planned = estimate.planned_at
    groups = (replace(group, at=planned.get(group.at, group.at)) for group in estimate.index.groups)
    return replace(estimate.index, groups=tuple(groups))


def _layout(groups: Iterable[GroupRow]) -> dict[float, list[float]]:
    """The temperatures of each time."""
    layout: dict[float, list[float]] = {}
    for group in groups:
        layout.setdefault(group.placement.hours, []).append(group.placement.celsius)
    return layout


def _in_practice(lab: Lab, programme: ProgrammeRow, material: str | None, piece: Advice) -> Advice:
    """Adds when the advised groups would finish, and how many spares are left."""
    text = piece.text
    if material and len(programme.spec["materials"]) > 1:
        text = f"{material}: {text}"
    if piece.action.startswith("add-") and max(piece.hours) <= LONGEST_HOURS:
        spares = [g for g in programme.groups if g.is_spare and material in (None, g.material)]
        finish = lab.spoken(lab.clock.now() + max(piece.hours) * HOUR)
        left = counted(len(spares), "spare group")
        text += f" Loaded now, that would finish on {finish}. {left} left."
    return replace(piece, text=text)
