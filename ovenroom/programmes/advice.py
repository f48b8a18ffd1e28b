"""Advice on a running programme, with what following it would take."""

from dataclasses import replace

from analysis import advice
from analysis.advice import Advice
from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.programmes.estimates import Estimates
from ovenroom.programmes.groups import spec_of
from ovenroom.store.schema import ProgrammeRow
from scheduler.plan import LONGEST_HOURS
from scheduler.units import HOUR

Advised = list[tuple[str | None, Advice]]


def advise(lab: Lab, programme: ProgrammeRow, found: Estimates) -> Advised:
    """Each piece with its material, or with None if it is about both."""
    spec, advised = spec_of(programme), Advised()
    live = [g for g in programme.groups if g.kind == "ageing" and g.state != "void"]
    can_change = programme.state == "running" and spec.method == "fixed-time" and live
    for material in spec.materials:
        index, layout = found.materials[material.name].index, dict[float, list[float]]()
        for group in live:
            if group.material == material.name:
                layout.setdefault(group.hours or 0, []).append(group.celsius or 0)
        pieces = advice.ovens_to_add(index, layout, material.expected_hic) if can_change else []
        advised += [
            (material.name, one)
            for one in [*pieces, *([] if spec.cycles else advice.doubts(index))]
        ]
        if material.ate is not None and can_change:
            longest = max(group.hours or 0 for group in live)
            advised += [
                (None, one)
                for one in advice.extrapolation(index, material.ate, longest, material.expected_hic)
            ]
    return [(name, _in_practice(lab, programme, name, one)) for name, one in advised]


def _in_practice(lab: Lab, programme: ProgrammeRow, material: str | None, one: Advice) -> Advice:
    text = (
        f"{material}: {one.text}" if material and len(programme.spec["materials"]) > 1 else one.text
    )
    if one.action.startswith("add-") and max(one.hours) <= LONGEST_HOURS:
        spares = [
            g for g in programme.groups if g.kind == "spare" and material in (None, g.material)
        ]
        finish = lab.spoken(lab.clock.now() + max(one.hours) * HOUR)
        text += (
            f" Loaded now, that would finish on {finish}. {counted(len(spares), 'spare group')} "
            "left."
        )
    return replace(one, text=text)
