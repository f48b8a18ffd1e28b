"""Programmes and their groups, as they stand in the database."""

from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import or_, select
from sqlalchemy.orm import Session, contains_eager

from ovenroom.errors import InputError, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.exposures import Ledgers
from ovenroom.settings.programme import Programme, stored_programme
from ovenroom.store.schema import (
    AuditRow,
    GroupRow,
    GroupState,
    ProgrammeRow,
    ProgrammeState,
    StayRow,
)
from scheduler.due import Window
from scheduler.ledger import Unknown, joined


def find_programme(session: Session, name: str) -> ProgrammeRow:
    rows = {row.name: row for row in session.scalars(select(ProgrammeRow))}
    if name not in rows:
        hint = suggest(name, rows) if rows else "none has been started (ovenroom start FILE)"
        raise InputError(f"there is no programme {quoted(name)}; {hint}")
    return rows[name]


def running_programme(session: Session, name: str) -> ProgrammeRow:
    programme = find_programme(session, name)
    if programme.state != ProgrammeState.RUNNING:
        raise InputError(f"{quoted(name)} is {programme.state}. Nothing was changed.")
    return programme


def audit_chamber(
    lab: Lab,
    session: Session,
    who: str,
    action: str,
    text: str,
    chamber: str,
    period: tuple[float, float],
) -> None:
    """A change to a chamber's log goes on the record of each programme that was in it then."""
    stays = (
        select(GroupRow.programme_id)
        .join(StayRow)
        .where(
            StayRow.chamber == chamber,
            StayRow.loaded < period[1],
            or_(StayRow.withdrawn.is_(None), StayRow.withdrawn > period[0]),
        )
    )
    found = session.scalars(select(ProgrammeRow).where(ProgrammeRow.id.in_(stays))).all()
    for programme in found or (None,):
        lab.audit(session, who, action, text, programme, chamber)


def spec_of(programme: ProgrammeRow) -> Programme:
    return stored_programme(programme.spec)


def running_groups(
    session: Session, *states: GroupState, among: Collection[int] | None = None
) -> Sequence[GroupRow]:
    """The groups of running programmes that are in one of these states.

    `among` has the ids of the programmes to look at, if not all.
    """
    query = select(GroupRow).join(GroupRow.programme).options(contains_eager(GroupRow.programme))
    query = query.where(GroupRow.state.in_(states), ProgrammeRow.state == ProgrammeState.RUNNING)
    if among is not None:
        query = query.where(ProgrammeRow.id.in_(among))
    return session.scalars(query.order_by(GroupRow.id)).all()


def exposed_groups(session: Session, among: Collection[int] | None = None) -> Sequence[GroupRow]:
    """The groups of running programmes that are in an oven or have been, but for void ones."""
    states = (GroupState.AGEING, GroupState.WITHDRAWN, GroupState.TESTED)
    return running_groups(session, *states, among=among)


def holders(session: Session) -> list[GroupRow]:
    """The groups that tie a chamber to a temperature: in it, or yet to go in."""
    groups = running_groups(session, GroupState.PLANNED, GroupState.AGEING, GroupState.WITHDRAWN)
    return [group for group in groups if life_cycle.needs_chamber(group)]


def ageing(ledgers: Ledgers) -> dict[GroupRow, Window]:
    """The groups in the ovens, the first due first."""
    groups = running_groups(ledgers.session, GroupState.AGEING)
    ledgers.draw_up(groups)
    found = [(group, window) for group in groups if (window := ledgers.window(group))]
    return dict(sorted(found, key=lambda pair: pair[1].due))


def open_gaps(ledgers: Ledgers) -> list[Unknown]:
    """The gaps that running programmes need a word on."""
    return gaps_of(ledgers, exposed_groups(ledgers.session))


def gaps_of(ledgers: Ledgers, groups: Iterable[GroupRow]) -> list[Unknown]:
    """The gaps that these groups need a word on."""
    exposures = filter(None, map(ledgers.exposure, groups))
    return joined(gap for found in exposures for gap in found.gaps if gap.needs_ruling)


def is_complete(programme: ProgrammeRow) -> bool:
    """Whether its result is final."""
    if programme.state != ProgrammeState.RUNNING:
        return programme.state == ProgrammeState.CLOSED
    return all(map(life_cycle.is_finished, programme.groups))


def record_of(session: Session, programme: ProgrammeRow) -> Sequence[AuditRow]:
    """Its entries in the audit trail."""
    return session.scalars(
        select(AuditRow).filter_by(programme_id=programme.id).order_by(AuditRow.id)
    ).all()
