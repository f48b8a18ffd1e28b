"""Tables of groups: where they are, and what they received."""

from collections.abc import Iterable

from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import flagged
from ovenroom.reports.blocks import Block, Table, Text, fixed, plain
from ovenroom.store.schema import GroupRow
from ovenroom.times import duration
from scheduler.due import Window
from scheduler.ledger import Unknown


def group_table(ledgers: Ledgers, groups: Iterable[GroupRow]) -> Table:
    rows = []
    for group in groups:
        if group.withdrawn is not None:
            when = f"out {ledgers.lab.spoken(group.withdrawn)}"
        else:
            when = f"due {ledgers.lab.spoken(w.due)}" if (w := ledgers.window(group)) else ""
        place = (plain(group.hours), plain(group.celsius), group.chamber or "")
        cycle = f", cycle {group.cycle}" * bool(group.cycle and group.programme.spec["cycles"])
        rows.append((group.label, *place, group.state + cycle, when))
    return Table(("Group", ">Hours", ">°C", "Chamber", "State", "When"), rows)


def ledger_table(ledgers: Ledgers, groups: Iterable[GroupRow]) -> Table:
    rows = [
        (
            group.label + " (void)" * (group.state == "void"),
            plain(group.celsius),
            *map(fixed, found.tally[:5]),
            fixed(found.equivalent_celsius, 2),
        )
        for group in groups
        if (found := ledgers.exposure(group))
    ]
    hours = (f">{name} (h)" for name in ("In band", "Above", "Below", "Unknown", "Lost"))
    return Table(("Group", ">Planned (°C)", *hours, ">Equivalent (°C)"), rows)


def flag_blocks(ledgers: Ledgers, groups: Iterable[GroupRow]) -> list[Block]:
    return [Text(text, "warning") for text in flagged(ledgers, groups)]


def gap_table(ledgers: Ledgers, gaps: Iterable[Unknown]) -> Table:
    rows = [
        (
            gap.chamber,
            ledgers.lab.spoken(gap.start),
            ledgers.lab.spoken(gap.end),
            duration(gap.end - gap.start),
            ("at temperature" if gap.held else "cold")
            + (", by a ruling" if gap.ruled else ", unconfirmed"),
        )
        for gap in gaps
    ]
    return Table(("Chamber", "No readings from", "To", "Lasted", "Counted as"), rows)


def urgency(window: Window, now: float) -> str:
    if now > window.closes:
        return f"OVERDUE by {duration(now - window.due)}"
    return "now" if now >= window.due else f"in {duration(window.due - now)}"
