"""A plan as a grid of ovens and times, and as JSON."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from ovenroom.errors import counted, listing
from ovenroom.programmes.planning import Plan
from ovenroom.reports.blocks import Block, Table, Text, plain
from ovenroom.reports.group_tables import legend
from ovenroom.settings.loading import Loading
from ovenroom.times import iso, spoken
from scheduler.calendar import Calendar
from scheduler.plan import PlannedGroup, letter_of, specimen_count
from scheduler.units import HOUR

_CYCLES_SHOWN = 4


class Dates(NamedTuple):
    """A plan's withdrawal dates, for scripts and for people."""

    json: dict[str, Any]
    blocks: list[Block]


def plan_json(plan: Plan) -> dict[str, Any]:
    series = {one.letter: one for one in plan.programme.series}
    groups = [
        {
            "id": group.id,
            "kind": group.kind,
            "material": group.material,
            "thickness": series[letter_of(group.id)].thickness,
            "properties": [one.name for one in series[letter_of(group.id)].properties],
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


def dates(plan: Plan, calendar: Calendar, start: float) -> Dates:
    """When each time would end, and the next start that suits the staff."""
    zone = calendar.zone
    repeats = range(1, _CYCLES_SHOWN + 1) if plan.programme.cycles else [1]
    offsets = {0.0}  # The hours from the start to each visit that moves with it.
    loadings = []
    withdrawals = []
    blocks: list[Block] = []
    for loading, at, groups in _sets(plan, start):
        times = sorted({group.hours * n for group in groups if group.hours for n in repeats})
        if loading.on is None:
            offsets |= {(loading.after_hours or 0) + hours for hours in (0, *times)}
        ids = [group.id for group in groups]
        loadings.append({"at": iso(at, zone), "staffed": calendar.is_staffed(at), "groups": ids})
        rows = []
        for hours in times:
            due = at + hours * HOUR
            remark = _unstaffed(calendar, due, at)
            withdrawals.append(
                {
                    "hours": hours,
                    "due": iso(due, zone),
                    "staffed": not remark,
                    "loaded": iso(at, zone),
                }
            )
            rows.append((plain(hours), spoken(due, zone), remark))
        title = f"Loaded on {spoken(at, zone)}, the groups come out:"
        if loading.is_planned:
            remark = _unstaffed(calendar, at, start)
            when = f"{spoken(at, zone)} ({remark})" if remark else spoken(at, zone)
            title = f"Planned to go in on {when}: {listing(ids)}. They come out:"
        blocks += [Text(f"\n{title}"), Table((">Hours", "Due", ""), rows)]
    all_staffed = all(calendar.is_staffed(start + hours * HOUR) for hours in offsets)
    proposed = calendar.next_start(start, offsets)
    if proposed is None:
        text = "No start within a year has every withdrawal in staffed hours."
        blocks.append(Text(text, "warning"))
    elif not all_staffed:
        text = f"The next start with every visit in staffed hours is {spoken(proposed, zone)}."
        blocks.append(Text(text, "warning"))
    data = {
        "start": iso(start, zone),
        "proposed_start": iso(proposed, zone),
        "loadings": loadings,
        "withdrawals": withdrawals,
    }
    return Dates(data, blocks)


def _sets(plan: Plan, start: float) -> list[tuple[Loading, float, list[PlannedGroup]]]:
    """The groups that go in together, and when. Those with no date go in at `start`."""
    sets = defaultdict(list)
    for group in plan.groups:
        if group.celsius is not None:
            sets[plan.loadings[group.id]].append(group)
    first = min((one.on or start for one in sets if one.after_hours is None), default=start)
    found = [(one, one.moment(first) or start, groups) for one, groups in sets.items()]
    return sorted(found, key=lambda entry: entry[1])


def _unstaffed(calendar: Calendar, moment: float, not_before: float) -> str:
    if calendar.is_staffed(moment):
        return ""
    return f"UNSTAFFED; nearest {spoken(calendar.nearest(moment, not_before), calendar.zone)}"


def plan_blocks(plan: Plan) -> list[Block]:
    """A plan in words: its size, its ovens and times, and its spares."""
    ovens = _specimens_by_oven(plan)
    kinds = Counter(group.kind for group in plan.groups)
    spare = sum(group.specimens for group in plan.groups if group.kind == "spare")
    oven_count = len({plan.chambers.get(celsius) or celsius for celsius in ovens})
    headline = (
        f"{plan.programme.name}: {counted(kinds['ageing'], 'ageing group')} in "
        f"{counted(oven_count, 'oven')}, {specimen_count(plan.groups)} specimens"
    )
    if plan.programme.method == "fixed-time":
        table = _specimen_grid(plan, ovens)
        key = "The figures are specimens."
    else:
        table = _times_by_oven(plan, ovens)
        key = ""
    if unaged := sum(group.specimens for group in plan.groups if group.hours == 0):
        key += f" Another {unaged} stay unaged, for the initial values."
    elif kinds["initial"]:
        key += " Those at 48 h give the initial value."
    blocks: list[Block] = [Text(headline, "result"), table, Text(key)]
    if spare:
        blocks.append(Text(f"Keep {spare} more as {counted(kinds['spare'], 'spare group')}."))
    return [*blocks, *map(Text, legend(plan.programme))]


def _specimens_by_oven(plan: Plan) -> dict[float, Counter[float]]:
    """For each temperature, the coolest first, the number of specimens at each time."""
    ovens: dict[float, Counter[float]] = defaultdict(Counter)
    for group in plan.groups:
        if group.hours is not None and group.celsius is not None:
            ovens[group.celsius][group.hours] += group.specimens
    return {celsius: ovens[celsius] for celsius in sorted(ovens)}


def _specimen_grid(plan: Plan, ovens: dict[float, Counter[float]]) -> Table:
    times = sorted({hours for specimens in ovens.values() for hours in specimens})
    rows = []
    for celsius, specimens in ovens.items():
        cells = [str(specimens[hours] or "·") for hours in times]
        rows.append((plain(celsius), _chamber(plan, celsius), *cells))
    return Table((">°C", "Chamber", *(f">{plain(hours)} h" for hours in times)), rows)


def _times_by_oven(plan: Plan, ovens: dict[float, Counter[float]]) -> Table:
    rows = [
        (plain(celsius), _chamber(plan, celsius), ", ".join(map(plain, sorted(specimens))))
        for celsius, specimens in ovens.items()
    ]
    title = "Cycle (h)" if plan.programme.cycles else "Times (h)"
    return Table((">°C", "Chamber", title), rows)


def _chamber(plan: Plan, celsius: float) -> str:
    if not plan.chambers:  # It was planned without a room.
        return "–"
    return plan.chambers.get(celsius) or "MISSING"
