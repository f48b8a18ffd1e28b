"""Programmes and their groups as JSON, for the commands and the feeds alike."""

from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.flags import flags
from ovenroom.programmes.loadings import planned_time
from ovenroom.programmes.values import series_of
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.ledger import Exposure


def programmes_json(session: Session) -> list[dict[str, Any]]:
    """Every programme of the room, the oldest first."""
    rows = session.scalars(select(ProgrammeRow).order_by(ProgrammeRow.id))
    return [{"id": row.id, "name": row.name, "state": row.state} for row in rows]


def group_json(ledgers: Ledgers, group: GroupRow) -> dict[str, Any]:
    lab = ledgers.lab
    series = series_of(group)
    window = ledgers.window(group)
    exposure = ledgers.exposure(group)
    return {
        "id": group.label,
        "kind": group.kind,
        "material": group.material,
        "thickness": series.thickness,
        "properties": [measured.name for measured in series.properties],
        "specimens": group.specimens,
        "numbers": group.numbers,
        "hours": group.hours,
        "celsius": group.celsius,
        "chamber": group.chamber,
        "state": group.state,
        "cycle": group.cycle,
        "planned_loading": lab.iso(planned_time(group)),
        "load_after_hours": group.load_after_hours,
        "loaded": lab.iso(group.loaded),
        "due": lab.iso(window.due if window else None),
        "withdraw_by": lab.iso(window.closes if window else None),
        "withdrawn": lab.iso(group.withdrawn),
        "exposure": exposure_json(exposure) if exposure else None,
        "flags": flags(ledgers, group),
    }


def due_json(ledgers: Ledgers, group: GroupRow) -> dict[str, Any]:
    return {"programme": group.programme.name, **group_json(ledgers, group)}


def exposure_json(exposure: Exposure) -> dict[str, float | None]:
    """What a group has received: hours of each kind, and its equivalent temperature."""
    return {
        "in_band": exposure.tally.in_band,
        "above": exposure.tally.above,
        "below": exposure.tally.below,
        "unknown": exposure.tally.unknown,
        "lost": exposure.tally.lost,
        "equivalent_celsius": exposure.equivalent_celsius,
    }
