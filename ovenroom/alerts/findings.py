"""What the ledgers of the running programmes show that a person must look into.

A programme runs until somebody closes it, so a room may have years of them. The ledgers of one that
has left the ovens change only by a recorded action, and are drawn up again only after one.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import func, or_, select

from ovenroom.programmes.exposures import SETTLING_SECONDS, Ledgers
from ovenroom.programmes.groups import exposed_groups, gaps_of
from ovenroom.store.schema import AuditRow, GroupRow, ProgrammeRow, ProgrammeState, StayRow
from scheduler.ledger import Unknown, joined

_RUNNING = select(ProgrammeRow.id).filter_by(state=ProgrammeState.RUNNING).order_by(ProgrammeRow.id)
_NEWEST_ACTION = select(func.max(AuditRow.id))
# Such as seals, late readings, settings, imports, calibrations and rulings.
_BEARS_ON_ALL = or_(AuditRow.programme_id.is_(None), AuditRow.chamber.is_not(None))


class Overheat(NamedTuple):
    since: float
    label: str
    chamber: str
    programme_id: int
    programme: str


@dataclass(frozen=True)
class Findings:
    gaps: list[Unknown]
    overheats: list[Overheat]


class _Grounds(NamedTuple):
    """The database that findings came from, and its newest entries that could change them."""

    generation: int
    own_action: int | None
    common_action: int | None


class Finder:
    def __init__(self) -> None:
        self._kept: dict[int, tuple[_Grounds, Findings]] = {}

    def find(self, ledgers: Ledgers) -> Findings:
        session = ledgers.session
        running = session.scalars(_RUNNING).all()
        unsettled = _unsettled(ledgers)
        common = select(AuditRow.id).where(_BEARS_ON_ALL).order_by(AuditRow.id.desc()).limit(1)
        common_action = session.scalar(common)
        kept = {}
        for number in running:
            if number in unsettled:
                continue
            own_action = session.scalar(_NEWEST_ACTION.where(AuditRow.programme_id == number))
            grounds = _Grounds(ledgers.lab.store.generation, own_action, common_action)
            if number in self._kept and self._kept[number][0] == grounds:
                kept[number] = self._kept[number]
            else:  # With ledgers of its own, so that memory holds one programme's.
                kept[number] = grounds, _findings(Ledgers(ledgers.lab, session), [number])
        self._kept = kept
        found = [findings for _, findings in kept.values()]
        found.append(_findings(ledgers, unsettled))
        return Findings(
            joined(gap for one in found for gap in one.gaps),
            [overheat for one in found for overheat in one.overheats],
        )


def _unsettled(ledgers: Ledgers) -> set[int]:
    """The programmes with groups that are in an oven, or have just come out."""
    is_recent = or_(StayRow.withdrawn.is_(None), StayRow.withdrawn > ledgers.now - SETTLING_SECONDS)
    return set(
        ledgers.session.scalars(select(GroupRow.programme_id).join(StayRow).where(is_recent))
    )


def _findings(ledgers: Ledgers, programmes: Collection[int]) -> Findings:
    groups = exposed_groups(ledgers.session, programmes)
    ledgers.draw_up(groups)
    overheats = []
    for group in groups:
        exposure = ledgers.exposure(group)
        if exposure and exposure.overheated:
            programme = group.programme
            chamber = group.placement.chamber
            overheats.append(
                Overheat(exposure.overheated, group.label, chamber, programme.id, programme.name)
            )
    return Findings(gaps_of(ledgers, groups), overheats)
