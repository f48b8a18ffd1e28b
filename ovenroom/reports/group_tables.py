"""Tables of groups: where they are, and what they received."""

from collections.abc import Iterable

from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.flags import flagged
from ovenroom.programmes.loadings import is_waiting, when_planned
from ovenroom.programmes.values import series_of
from ovenroom.reports.blocks import Block, Table, Text, fixed, plain
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import GroupRow
from ovenroom.times import duration
from scheduler.due import Window
from scheduler.ledger import Unknown


def legend(spec: Programme) -> list[str]:
    """What the letters of a programme's groups stand for."""
    return [f"Groups {series.letter}-… are {series.title}." for series in spec.series]


def group_table(ledgers: Ledgers, groups: Iterable[GroupRow]) -> Table:
    """Where each group is, and when it is due or came out."""
    rows = []
    has_several = False
    for group in groups:
        place = (plain(group.hours), plain(group.celsius), group.chamber or "")
        state = str(group.state)
        if group.cycle and group.programme.spec["cycles"]:
            state += f", cycle {group.cycle}"
        rows.append((group.label, *place, state, _when(ledgers, group), series_of(group).title))
        has_several = has_several or len(ledgers.spec(group).series) > 1
    titles = ("Group", ">Hours", ">°C", "Chamber", "State", "When")
    if has_several:
        return Table((*titles, "Specimens of"), rows)
    return Table(titles, [row[:-1] for row in rows])


def _when(ledgers: Ledgers, group: GroupRow) -> str:
    if group.withdrawn is not None:
        return f"out {ledgers.lab.spoken(group.withdrawn)}"
    if is_waiting(group) and (when := when_planned(ledgers.lab, group)):
        return f"goes in {when}"
    window = ledgers.window(group)
    return f"due {ledgers.lab.spoken(window.due)}" if window else ""


def marked_label(group: GroupRow) -> str:
    """A group's label, which says so if the group is void."""
    return f"{group.label} (void)" if group.is_void else group.label


def ledger_table(ledgers: Ledgers, groups: Iterable[GroupRow]) -> Table:
    """What each group that was loaded has received."""
    rows = []
    for group in groups:
        exposure = ledgers.exposure(group)
        if exposure is None:
            continue
        tally = exposure.tally
        hours = (tally.in_band, tally.above, tally.below, tally.unknown, tally.lost)
        equivalent = fixed(exposure.equivalent_celsius, 2)
        rows.append((marked_label(group), plain(group.celsius), *map(fixed, hours), equivalent))
    titles = (">In band (h)", ">Above (h)", ">Below (h)", ">Unknown (h)", ">Lost (h)")
    return Table(("Group", ">Planned (°C)", *titles, ">Equivalent (°C)"), rows)


def flag_blocks(ledgers: Ledgers, groups: Iterable[GroupRow]) -> list[Block]:
    return [Text(text, "warning") for text in flagged(ledgers, groups)]


def gap_table(ledgers: Ledgers, gaps: Iterable[Unknown]) -> Table:
    """Times without readings, and how each is counted."""
    spoken = ledgers.lab.spoken
    rows = []
    for gap in gaps:
        counted_as = "at temperature" if gap.held else "cold"
        basis = "by a ruling" if gap.ruled else "unconfirmed"
        lasted = duration(gap.end - gap.start)
        rows.append(
            (gap.chamber, spoken(gap.start), spoken(gap.end), lasted, f"{counted_as}, {basis}")
        )
    return Table(("Chamber", "No readings from", "To", "Lasted", "Counted as"), rows)


def urgency(window: Window, now: float) -> str:
    """How soon a withdrawal is due, in words."""
    if now > window.closes:
        return f"OVERDUE by {duration(now - window.due)}"
    return "now" if now >= window.due else f"in {duration(window.due - now)}"
