"""A person's word on an oven: whether it is in service, and what it did during a gap."""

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
    """With no period, it applies to the gaps that wait for a word. Readings outrank any ruling."""
    with lab.store.write() as session:
        ledgers = Ledgers(lab, session)
        first, last = start or 0.0, ledgers.now if end is None else end
        groups = {stay.group for stay in session.scalars(select(StayRow).filter_by(chamber=name))}
        if not groups:
            lab.room.chamber(name)
        gaps = [
            gap._replace(start=max(first, gap.start), end=min(last, gap.end))
            for exposure in filter(None, map(ledgers.exposure, groups))
            for gap in exposure.gaps
            if gap.chamber == name and gap.start < last and gap.end > first
            if start or end or gap.needs_ruling
        ]
        if not (gaps := joined(gaps)):
            raise InputError(f"no group in {name} has such a gap; see `ovenroom gaps list`")
        session.add_all(RulingRow(chamber=name, start=g.start, end=g.end, held=held) for g in gaps)
        spans = listing((f"from {lab.iso(gap.start)} to {lab.iso(gap.end)}" for gap in gaps), 20)
        text = f"Ruled that {name} was {'at temperature' if held else 'cold'} {spans}. Why: {why}"
        audit_chamber(lab, session, who, "ruling", text, name, (gaps[0].start, gaps[-1].end))
    return gaps
