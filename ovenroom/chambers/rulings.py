"""A person's ruling on what an oven did during a gap in its log."""

from sqlalchemy import select

from ovenroom.errors import InputError, listing
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import audit_chamber
from ovenroom.store.schema import RulingRow, StayRow
from scheduler.ledger import Unknown, joined


def rule_on_gaps(
    lab: Lab, name: str, held: bool, start: float | None, end: float | None, why: str, who: str
) -> list[Unknown]:
    """Records that a chamber `held` its temperature during gaps, or was cold. Returns the gaps.

    With no period, it applies to the gaps that wait for a ruling. Readings outrank any ruling.
    """
    with lab.store.write() as session:
        gaps = _gaps(Ledgers(lab, session), name, start, end)
        if not gaps:
            raise InputError(f"no group in {name} has such a gap; see `ovenroom gaps list`")
        session.add_all(RulingRow(chamber=name, start=g.start, end=g.end, held=held) for g in gaps)
        spans = listing((f"from {lab.iso(gap.start)} to {lab.iso(gap.end)}" for gap in gaps), 20)
        text = f"Ruled that {name} was {'at temperature' if held else 'cold'} {spans}. Why: {why}"
        audit_chamber(lab, session, who, "ruling", text, name, (gaps[0].start, gaps[-1].end))
    return gaps


def long_gaps(ledgers: Ledgers, name: str) -> list[Unknown]:
    """A chamber's gaps that wait for a ruling, and those that have had one."""
    return [gap for gap in _gaps(ledgers, name, None, ledgers.now) if gap.ruled or gap.needs_ruling]


def _gaps(ledgers: Ledgers, name: str, start: float | None, end: float | None) -> list[Unknown]:
    """The gaps that a chamber's groups have in the period, cut to it."""
    stays = ledgers.session.scalars(select(StayRow).filter_by(chamber=name))
    groups = {stay.group for stay in stays}
    if not groups:
        ledgers.lab.room.chamber(name)  # Refuses a name that the room does not know.
    has_period = bool(start or end)
    first = start or 0.0
    last = ledgers.now if end is None else end
    gaps = []
    for group in groups:
        exposure = ledgers.exposure(group)
        if exposure is None:
            continue
        for gap in exposure.gaps:
            is_within = gap.chamber == name and gap.start < last and gap.end > first
            if is_within and (has_period or gap.needs_ruling):
                gaps.append(gap._replace(start=max(first, gap.start), end=min(last, gap.end)))
    return joined(gaps)
