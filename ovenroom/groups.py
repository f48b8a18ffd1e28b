"""Programmes and their groups, as they stand in the database."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session, joinedload

from ovenroom.errors import InputError, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler import due


def find_programme(session: Session, name: str) -> ProgrammeRow:
    rows = {row.name: row for row in session.scalars(select(ProgrammeRow))}
    if name not in rows:
        hint = suggest(name, rows) if rows else "none has been started (ovenroom start FILE)"
        raise InputError(f"there is no programme {quoted(name)}; {hint}")
    return rows[name]


def spec_of(programme: ProgrammeRow) -> Programme:
    return Programme.model_validate(programme.spec)


def groups_in(session: Session, *states: str) -> Sequence[GroupRow]:
    query = select(GroupRow).where(GroupRow.state.in_(states)).order_by(GroupRow.id)
    return session.scalars(query.options(joinedload(GroupRow.programme))).all()


def window_of(lab: Lab, group: GroupRow) -> due.Window | None:
    if group.loaded is None or group.hours is None:
        return None
    return due.window(
        group.kind, group.loaded, group.hours, lab.room.site.withdrawal_window_percent
    )


def ageing(lab: Lab, session: Session) -> dict[GroupRow, due.Window]:
    """The groups in the ovens, the first due first."""
    found = [(g, w) for g in groups_in(session, "ageing") if (w := window_of(lab, g))]
    return dict(sorted(found, key=lambda pair: pair[1].due))


def is_complete(programme: ProgrammeRow) -> bool:
    return all(group.state == "tested" for group in programme.groups if group.kind != "spare")


def group_json(lab: Lab, group: GroupRow) -> dict[str, Any]:
    window = window_of(lab, group)
    return {
        "id": group.label,
        "kind": group.kind,
        "material": group.material,
        "specimens": group.specimens,
        "hours": group.hours,
        "celsius": group.celsius,
        "chamber": group.chamber,
        "state": group.state,
        "loaded": lab.iso(group.loaded),
        "due": lab.iso(window.due if window else None),
        "withdraw_by": lab.iso(window.closes if window else None),
        "withdrawn": lab.iso(group.withdrawn),
        "exposure": None,
    }
