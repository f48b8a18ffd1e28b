"""Voiding groups, and taking that back. A void group's results are kept, and used in nothing."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import find_programme
from ovenroom.programmes.life_cycle import Action
from ovenroom.programmes.occupancy import occupancy
from ovenroom.programmes.stays import note_due_times, past_moment, refuse_clash
from ovenroom.store.schema import AuditRow, GroupRow, GroupState, ProgrammeState

_SAME_MOMENT_SECONDS = 5  # An action reads the clock for its change, and again for its entry.


@dataclass(frozen=True)
class Restored:
    groups: list[GroupRow]
    warnings: list[str]


def void(lab: Lab, name: str, wanted: Filter, why: str, who: str) -> list[GroupRow]:
    wanted.require_some()
    with lab.store.write() as session:
        programme = find_programme(session, name)
        groups = [g for g in wanted.pick(programme) if life_cycle.allows(Action.VOID, g)]
        if not groups:
            raise InputError(f"{wanted}: already void. Nothing was changed.")
        words = ", ".join(f"{group.label} (it was {group.state})" for group in groups)
        for group in groups:
            void_group(lab, group)
        lab.audit(session, who, "void", f"Voided {words}. Why: {why}", programme)
    return groups


def void_group(lab: Lab, group: GroupRow) -> None:
    """A group that is in its oven is taken to leave it, which frees the chamber."""
    if group.state == GroupState.AGEING:
        stay = group.stays[-1]
        stay.withdrawn = max(past_moment(lab, None), stay.loaded)
    life_cycle.void(group)


def restore(lab: Lab, name: str, wanted: Filter, why: str, who: str) -> Restored:
    """Each group becomes what it was before it was voided."""
    wanted.require_some()
    with lab.store.write() as session:
        programme = find_programme(session, name)
        groups = [g for g in wanted.pick(programme) if life_cycle.allows(Action.RESTORE, g)]
        if not groups:
            raise InputError(f"{wanted}: not void. Nothing was changed.")
        warnings = []
        for group in groups:
            _refuse_if_replaced(group)
            if _left_by_voiding(session, group):
                warnings.append(_still_inside(lab, group))
                _reopen_stay(lab, session, group)
            _take_place_again(lab, session, group)
        note_due_times(lab, session, groups)
        words = ", ".join(f"{group.label} (it is {group.state} again)" for group in groups)
        lab.audit(session, who, "void", f"Restored {words}. Why: {why}", programme)
    return Restored(groups, warnings)


def _refuse_if_replaced(group: GroupRow) -> None:
    alike = [
        other
        for other in group.programme.groups
        if (other.kind, other.letter) == (group.kind, group.letter)
        if (other.hours, other.celsius) == (group.hours, group.celsius)
    ]
    others = [other for other in alike if not other.is_void]
    # Two spares together take the place of an initial group, which has twice the specimens.
    room_for = max(other.specimens for other in alike)
    if group.specimens + sum(other.specimens for other in others) > room_for:
        raise InputError(f"{others[0].label} has taken the place of {group.label}; void that first")


def _left_by_voiding(session: Session, group: GroupRow) -> bool:
    """Whether the group's last stay was ended by voiding it, and not by a person's word."""
    if group.withdrawn is None:
        return False
    entries = select(AuditRow).where(
        AuditRow.programme_id == group.programme_id, AuditRow.action.in_(("void", "close"))
    )
    for entry in session.scalars(entries.order_by(AuditRow.id.desc())):
        if f"groups:{group.id}" in entry.covers:
            ended_stay = f"stays:{group.stays[-1].id}" in entry.covers
            return ended_stay and abs(entry.at - group.withdrawn) < _SAME_MOMENT_SECONDS
    return False


def _reopen_stay(lab: Lab, session: Session, group: GroupRow) -> None:
    stay = group.stays[-1]
    try:
        if group.programme.state != ProgrammeState.RUNNING:
            raise InputError(f"{quoted(group.programme.name)} is {group.programme.state}")
        occupancy(lab.room, session, group).require(stay.chamber, group.placement.celsius)
        stay.withdrawn = None
        refuse_clash(lab, session, group, stay)
    except InputError as error:
        raise InputError(
            f"{group.label} was in {stay.chamber} when it was voided, and cannot go on ageing: "
            f"{error}. If it has come out, first give the time with `ovenroom correct time "
            "--withdrawn`. Nothing was changed."
        ) from None


def _take_place_again(lab: Lab, session: Session, group: GroupRow) -> None:
    chambers = occupancy(lab.room, session, group)
    life_cycle.restore(group)
    if group.programme.state == ProgrammeState.RUNNING and life_cycle.needs_chamber(group):
        chambers.require(group.placement.chamber, group.placement.celsius)


def _still_inside(lab: Lab, group: GroupRow) -> str:
    return (
        f"{group.label} counts as having stayed in {group.stays[-1].chamber} since it was voided "
        f"on {lab.spoken(group.withdrawn)}. If it was taken out, record that with `ovenroom "
        "withdraw --at TIME`."
    )
