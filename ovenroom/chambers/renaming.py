"""Giving a chamber a new name, with its groups, readings, calibrations and excursions."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from ovenroom.chambers import caveats
from ovenroom.errors import InputError, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.store import chain, equipment, limits
from ovenroom.store.schema import (
    CalibrationRow,
    ExcursionRow,
    GroupRow,
    LatestRow,
    ProgrammeRow,
    QualificationRow,
    RestRow,
    RulingRow,
    SensorRow,
    StayRow,
    SummaryRow,
)

_TABLES = (
    GroupRow,
    StayRow,
    SensorRow,
    CalibrationRow,
    QualificationRow,
    RulingRow,
    RestRow,
    ExcursionRow,
)


def rename(lab: Lab, old: str, new: str, why: str, who: str) -> str:
    """The settings must have the new name already. An oven's name stands for all its chambers."""
    with lab.store.write() as session:
        pairs = _pairs(lab, session, old, new)
        programmes: dict[ProgrammeRow, None] = {}
        covers: dict[str, str] = {}
        for before, after in pairs.items():
            _refuse_if_taken(lab, session, before, after)
            covers |= _rename_records(session, before, after)
            covers |= equipment.rename_chamber(lab.room, session, before, after, lab.clock.now())
            groups = select(GroupRow).outerjoin(StayRow)
            groups = groups.where((GroupRow.chamber == after) | (StayRow.chamber == after))
            programmes |= dict.fromkeys(group.programme for group in session.scalars(groups))
        words = ", ".join(f"{before} to {after}" for before, after in pairs.items())
        text = f"Renamed {words}."
        for programme in programmes or (None,):
            lab.audit(session, who, "rename", f"{text} Why: {why}", programme, covers=covers)
    return text


def _pairs(lab: Lab, session: Session, old: str, new: str) -> dict[str, str]:
    """Each chamber's name on record, and its new one."""
    known = {name for table in _TABLES for name in session.scalars(select(table.chamber)) if name}
    known.update(equipment.chambers_on_record(session))
    if old in known:
        return {old: new}
    inside = sorted(name for name in known if name.startswith(f"{old}/"))
    if not inside:
        gone = known - lab.room.chambers.keys()
        raise InputError(
            f"the record has no chamber {quoted(old)}; {suggest(old, sorted(gone or known))}"
        )
    return {name: new + name.removeprefix(old) for name in inside}


def _refuse_if_taken(lab: Lab, session: Session, old: str, new: str) -> None:
    if old in lab.room.chambers or new not in lab.room.chambers:
        raise InputError(
            f"first change the name from {quoted(old)} to {quoted(new)} in {lab.room.path}, then "
            "run this again. Nothing was changed."
        )
    has_groups = session.scalar(select(GroupRow.id).filter_by(chamber=new).limit(1))
    has_stays = session.scalar(select(StayRow.id).filter_by(chamber=new).limit(1))
    if has_groups or has_stays or _were_logged_together(session, old, new):
        raise InputError(
            f"{quoted(new)} has a record of its own, so it is another chamber. To put groups into "
            "it, use `ovenroom move`. Nothing was changed."
        )


def _were_logged_together(session: Session, old: str, new: str) -> bool:
    """Readings under the new name are the same chamber's only if they began after the old's."""
    last_of_old = session.scalar(select(LatestRow.at).filter_by(chamber=old))
    firsts = session.scalars(select(SensorRow.first).filter_by(chamber=new, import_id=None))
    return last_of_old is not None and any(first < last_of_old - 60 for first in firsts)


def _rename_records(session: Session, old: str, new: str) -> dict[str, str]:
    """Returns what the audit entry must cover, besides what it does by itself."""
    for table in _TABLES:
        for row in session.scalars(select(table).filter_by(chamber=old)).all():
            row.chamber = new  # type: ignore[attr-defined]
            if isinstance(row, SensorRow):
                row.name = _sensor_name(row.name, old, new)
            elif isinstance(row, CalibrationRow):
                row.sensor = _sensor_name(row.sensor, old, new)
    for programme in session.scalars(select(ProgrammeRow)):
        pinned = programme.spec["chambers"]
        if old in pinned:
            renamed = {new if name == old else name: celsius for name, celsius in pinned.items()}
            programme.spec = programme.spec | {"chambers": renamed}
    session.execute(delete(LatestRow).filter_by(chamber=old))
    session.execute(delete(SummaryRow).where(SummaryRow.chamber.in_((old, new))))
    caveats.rename_sensors(session, lambda sensor: _sensor_name(sensor, old, new))
    ended = select(ExcursionRow.id).where(
        ExcursionRow.chamber == new, ExcursionRow.end.is_not(None)
    )
    covers = chain.digests(session, "excursions", session.scalars(ended).all())
    return covers | limits.rename_chamber(session, old, new)


def _sensor_name(sensor: str, old: str, new: str) -> str:
    """A sensor is named after its chamber, as `oven-1` or `oven-1:front`."""
    if sensor == old or sensor.startswith(f"{old}:"):
        return new + sensor.removeprefix(old)
    return sensor
