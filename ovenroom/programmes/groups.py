"""Programmes and their groups, as they stand in the database."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sqlalchemy import or_, select
from sqlalchemy.orm import Session, contains_eager

from ovenroom.errors import InputError, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import AuditRow, GroupRow, ProgrammeRow, StayRow
from ovenroom.times import duration
from scheduler.due import Window
from scheduler.ledger import Unknown, joined
from scheduler.units import HOUR


def find_programme(session: Session, name: str) -> ProgrammeRow:
    rows = {row.name: row for row in session.scalars(select(ProgrammeRow))}
    if name not in rows:
        hint = suggest(name, rows) if rows else "none has been started (ovenroom start FILE)"
        raise InputError(f"there is no programme {quoted(name)}; {hint}")
    return rows[name]


def running_programme(session: Session, name: str) -> ProgrammeRow:
    programme = find_programme(session, name)
    if programme.state != "running":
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
    return Programme.model_validate(programme.spec)


def running_groups(session: Session, *states: str) -> Sequence[GroupRow]:
    query = select(GroupRow).join(GroupRow.programme).options(contains_eager(GroupRow.programme))
    query = query.where(GroupRow.state.in_(states), ProgrammeRow.state == "running")
    return session.scalars(query.order_by(GroupRow.id)).all()


def loadable_states(programme: ProgrammeRow) -> tuple[str, ...]:
    return ("planned", "withdrawn") if programme.spec["cycles"] else ("planned",)


def holders(session: Session) -> list[GroupRow]:
    """The groups that tie a chamber to a temperature: in it, or yet to go in."""
    groups = running_groups(session, "planned", "ageing", "withdrawn")
    return [
        g for g in groups if g.chamber and (g.state != "withdrawn" or g.programme.spec["cycles"])
    ]


def ageing(ledgers: Ledgers) -> dict[GroupRow, Window]:
    """The groups in the ovens, the first due first."""
    ledgers.draw_up(groups := running_groups(ledgers.session, "ageing"))
    found = [(group, window) for group in groups if (window := ledgers.window(group))]
    return dict(sorted(found, key=lambda pair: pair[1].due))


def open_gaps(ledgers: Ledgers) -> list[Unknown]:
    """The gaps that running programmes need a word on."""
    groups = running_groups(ledgers.session, "ageing", "withdrawn", "tested")
    exposures = filter(None, map(ledgers.exposure, groups))
    return joined(gap for found in exposures for gap in found.gaps if gap.needs_ruling)


def is_complete(programme: ProgrammeRow) -> bool:
    if programme.state != "running":
        return programme.state == "closed"
    return all(g.state in ("tested", "void") for g in programme.groups if g.kind != "spare")


def untimeliness(ledgers: Ledgers, group: GroupRow) -> str | None:
    """How a withdrawal missed its window, if it did."""
    window = ledgers.window(group)
    if window is None or group.withdrawn is None or not window.hours_outside(group.withdrawn):
        return None
    off = group.withdrawn - window.due
    slack = (window.closes - window.due) / HOUR
    return f"{duration(off)} {'late' if off > 0 else 'early'}, outside the window of ±{slack:.3g} h"


def flags(ledgers: Ledgers, group: GroupRow) -> list[str]:
    """What a reader of this group's results should know."""
    if group.state == "void" or not (exposure := ledgers.exposure(group)):
        return []
    found = [f"withdrawn {text}" for text in [untimeliness(ledgers, group)] if text]
    if exposure.overheated:
        when = ledgers.lab.spoken(exposure.overheated)
        found.append(f"overheated by more than 10 K on {when}, and neither kept nor voided")
    if seconds := sum(gap.end - gap.start for gap in exposure.gaps if gap.needs_ruling):
        found.append(f"{duration(seconds)} without readings, unconfirmed")
    return found


def flagged(ledgers: Ledgers, groups: Iterable[GroupRow]) -> list[str]:
    """Each flag once, with the groups that carry it."""
    alike: dict[str, list[str]] = {}
    for group in groups:
        for text in flags(ledgers, group):
            alike.setdefault(text, []).append(group.label)
    return [f"{', '.join(labels)}: {text}." for text, labels in alike.items()]


def curves(group: GroupRow) -> dict[str, dict[int, float]]:
    """Each specimen's values, by cycle and in order."""
    found: dict[str, dict[int, float]] = defaultdict(dict)
    for result in sorted(group.results, key=lambda result: result.cycle or 0):
        if result.value is not None:
            found[result.specimen or ""][result.cycle or 0] = result.value
    return found


def record_of(session: Session, programme: ProgrammeRow) -> Sequence[AuditRow]:
    """Its entries in the audit trail."""
    return session.scalars(
        select(AuditRow).filter_by(programme_id=programme.id).order_by(AuditRow.id)
    ).all()
