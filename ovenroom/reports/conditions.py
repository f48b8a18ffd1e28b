"""The times, temperatures and halving intervals that a programme's result was calculated from."""

from typing import Any

from ovenroom.programmes.estimates import Estimate
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed, plain


def used_json(one: Estimate) -> list[dict[str, Any]]:
    """In cycles, `hours` runs to the last cycle that has results."""
    selected = one.selected
    has_regions = any(group.fit or group.problem for group in one.index.groups)
    rows = []
    for group, (hours, celsius) in one.used.items():
        hic = one.data.hic(group)
        source = "line" if one.data.hics else "expected"
        rows.append(
            {
                "group": group.label,
                "hours": hours,
                "celsius": celsius,
                "hic": None if hic is None else round(hic, 3),
                "hic_from": None if hic is None else source,
                "selected": group in selected or not has_regions,
            }
        )
    return rows


def used_blocks(one: Estimate, level: int) -> list[Block]:
    used = used_json(one)
    if not used:
        return []
    rows = [
        (
            row["group"],
            plain(group.celsius),
            fixed(row["hours"]),
            fixed(row["celsius"], 2),
            fixed(row["hic"], 2),
            "yes" if row["selected"] else "no",
        )
        for group, row in zip(one.used, used, strict=True)
    ]
    titles = ("Group", ">Planned (°C)", ">Time (h)", ">Temperature (°C)", ">H (K)", "In the line")
    return [
        Heading("Times and temperatures used", level),
        Text(_source(used[0]), "note"),
        Table(titles, rows),
    ]


def source_note(one: Estimate) -> list[Block]:
    """Where the times and temperatures come from."""
    return [Text(_source(row), "note") for row in used_json(one)[:1]]


def _source(row: dict[str, Any]) -> str:
    if row["hic_from"] is None:
        return "These are the planned conditions. The oven log does not change them."
    if row["hic_from"] == "line":
        return (
            "The oven log is weighed by H, the halving interval of the result's own line at each "
            "planned temperature."
        )
    return (
        f"The oven log is weighed by H, the expected HIC of {row['hic']:g} K. That is a guess, "
        "which is used until three groups give a line."
    )
