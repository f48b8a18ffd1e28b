"""A plan as a grid of ovens and times, and as JSON."""

from collections import Counter
from typing import Any

from ovenroom.errors import counted
from ovenroom.programmes.planning import Plan
from ovenroom.reports.blocks import Block, Table, Text, plain
from ovenroom.times import iso, spoken
from scheduler.calendar import Calendar
from scheduler.plan import specimen_count
from scheduler.units import HOUR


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


def dates(plan: Plan, calendar: Calendar, start: float) -> tuple[dict[str, Any], list[Block]]:
    """When each time would end, and the next start that suits the staff."""
    zone, repeats = calendar.zone, range(1, 5 if plan.programme.cycles else 2)
    hours = sorted({group.hours * n for group in plan.groups if group.hours for n in repeats})
    due = {time: start + time * HOUR for time in hours}
    nearest = {time: calendar.nearest(at) for time, at in due.items()}
    proposed = calendar.next_start(start, hours)
    data = {
        "start": iso(start, zone),
        "proposed_start": iso(proposed, zone),
        "withdrawals": [
            {"hours": time, "due": iso(at, zone), "staffed": nearest[time] == at}
            for time, at in due.items()
        ],
    }
    rows = [
        (
            plain(time),
            spoken(at, zone),
            f"UNSTAFFED; nearest {spoken(nearest[time], zone)}" * (nearest[time] != at),
        )
        for time, at in due.items()
    ]
    blocks: list[Block] = [
        Text(f"\nLoaded on {spoken(start, zone)}, the groups come out:"),
        Table((">Hours", "Due", ""), rows),
    ]
    if proposed is None:
        blocks.append(
            Text("No start within a year has every withdrawal in staffed hours.", "warning")
        )
    elif nearest != due or not calendar.is_staffed(start):
        text = f"The next start with every visit in staffed hours is {spoken(proposed, zone)}."
        blocks.append(Text(text, "warning"))
    return data, blocks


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
    by_oven = [
        (*row[:2], ", ".join(plain(hours) for hours in times if cells[hours, celsius]))
        for row, celsius in zip(rows, temperatures, strict=True)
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
        Table((">°C", "Chamber", *(f">{plain(hours)} h" for hours in times)), rows)
        if plan.programme.method == "fixed-time"
        else Table(
            (">°C", "Chamber", "Cycle (h)" if plan.programme.cycles else "Times (h)"), by_oven
        ),
        Text(
            "The figures are specimens." * (plan.programme.method == "fixed-time")
            + " Those at 48 h give the initial value." * bool(kinds["initial"])
        ),
        Text(f"Keep {spare} more as {counted(kinds['spare'], 'spare group')}."),
        *(Text(f"Groups {letter}-… are {name}.") for letter, name in letters.items()),
    ]
