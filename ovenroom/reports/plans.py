"""A plan as a grid of ovens and times, and as JSON."""

from collections import Counter
from typing import Any

from ovenroom.actions.planning import Plan
from ovenroom.errors import counted
from ovenroom.reports.blocks import Block, Table, Text, plain
from scheduler.plan import specimen_count


def plan_json(plan: Plan) -> dict[str, Any]:
    groups = [
        {
            "id": group.id,
            "kind": group.kind,
            "material": group.material,
            "specimens": group.specimens,
            "hours": group.hours,
            "celsius": group.celsius,
            "chamber": plan.chamber(group),
        }
        for group in plan.groups
    ]
    return {
        "specimens": specimen_count(plan.groups),
        "groups": groups,
        "lacks": plan.lacks,
        "warnings": plan.warnings,
    }


def plan_blocks(plan: Plan) -> list[Block]:
    cells: Counter[tuple[float, float]] = Counter()
    for group in plan.groups:
        if group.hours is not None and group.celsius is not None:
            cells[group.hours, group.celsius] += group.specimens
    times = sorted({hours for hours, _ in cells})
    temperatures = sorted({celsius for _, celsius in cells})
    rows = [
        (
            plain(celsius),
            plan.chambers.get(celsius) or ("MISSING" if plan.chambers else "–"),
            *(str(cells[hours, celsius] or "·") for hours in times),
        )
        for celsius in temperatures
    ]
    kinds = Counter(group.kind for group in plan.groups)
    spare = sum(group.specimens for group in plan.groups if group.kind == "spare")
    letters = {group.id[0]: group.material for group in plan.groups}
    return [
        Text(
            f"{plan.programme.name}: {counted(kinds['ageing'], 'ageing group')} in "
            f"{counted(len(temperatures), 'oven')}, {specimen_count(plan.groups)} specimens",
            "result",
        ),
        Table((">°C", "Chamber", *(f">{plain(hours)} h" for hours in times)), rows),
        Text(
            "The figures are specimens."
            + " Those at 48 h give the initial value." * bool(kinds["initial"])
        ),
        Text(f"Keep {spare} more as {counted(kinds['spare'], 'spare group')}."),
        *(Text(f"Groups {letter}-… are {name}.") for letter, name in letters.items()),
    ]
