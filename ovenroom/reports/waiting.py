"""What waits to go in, in words and as JSON."""

from collections.abc import Iterable
from typing import Any

from ovenroom.chambers.waiting import WaitingSet
from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.reports.blocks import Block, Heading, Text
from ovenroom.times import duration
from scheduler.units import DAY


def headline(one: WaitingSet, now: float) -> str:
    text = f"{counted(len(one.groups), 'group')} of {one.programme.name}"
    if not one.when:
        return f"{text}, with no date"
    if one.at is not None and now - one.at >= DAY:
        return f"{text}, {one.when}, OVERDUE by {duration(now - one.at)}"
    return f"{text}, {one.when}"


def waiting_blocks(sets: list[WaitingSet], now: float) -> list[Block]:
    blocks: list[Block] = [Heading("Waiting to go in")] if sets else []
    for one in sets:
        blocks.append(Text(f"{headline(one, now)}: {one.labels}."))
        blocks += [Text(f"- {need.text}") for need in one.needs]
    return blocks


def waiting_json(lab: Lab, sets: Iterable[WaitingSet]) -> list[dict[str, Any]]:
    return [
        {
            "programme": one.programme.name,
            "planned_loading": lab.iso(one.at),
            "groups": [group.label for group in one.groups],
            "chambers": [
                {
                    "chamber": need.chamber,
                    "target": need.celsius,
                    "celsius": need.reading,
                    "setpoint": need.setpoint,
                    "ready": need.is_ready,
                    "text": need.text,
                }
                for need in one.needs
            ],
        }
        for one in sets
    ]
