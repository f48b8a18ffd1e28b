"""Planning a programme in a room, and starting it."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.groups import groups_in
from ovenroom.lab import Lab
from ovenroom.settings.programme import Programme
from ovenroom.settings.room import Room
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.matching import Slot, match
from scheduler.plan import PlannedGroup


@dataclass(frozen=True)
class Plan:
    """`lacks` says what the room is short of. `warnings` do not stop a start."""

    programme: Programme
    groups: list[PlannedGroup]
    chambers: dict[float, str | None]
    lacks: str | None
    warnings: list[str]

    def chamber(self, group: PlannedGroup) -> str | None:
        return None if group.celsius is None else self.chambers.get(group.celsius)


def make_plan(programme: Programme, room: Room | None, session: Session | None) -> Plan:
    groups = programme.groups()
    warnings = _warnings(programme, groups)
    if room is None:
        return Plan(programme, groups, {}, None, warnings)
    # A programme that is already started does not stand in its own way.
    held = {
        group.chamber: group
        for group in (groups_in(session, "planned", "ageing") if session else [])
        if group.chamber and group.programme.name != programme.name
    }
    slots = [
        Slot(name, held[name].celsius if name in held else c.celsius, c.max_celsius, bool(c.sensor))
        for name, c in room.chambers.items()
    ]
    chambers = match((g.celsius for g in groups if g.celsius is not None), slots)
    if unwatched := [name for name in chambers.values() if name and not room.chambers[name].sensor]:
        warnings.append(f"On no bus, so not watched: {listing(unwatched, 12)}.")
    return Plan(programme, groups, chambers, _lacks(room, chambers, held), warnings)


def start(lab: Lab, programme: Programme, who: str) -> Plan:
    """Store the programme, and with its groups reserve their chambers."""
    with lab.store.write() as session:
        if session.scalar(select(ProgrammeRow).filter_by(name=programme.name)):
            raise InputError(
                f"name: a programme {quoted(programme.name)} has already been started; "
                "give this one another name"
            )
        plan = make_plan(programme, lab.room, session)
        if plan.lacks:
            raise InputError(plan.lacks)
        row = ProgrammeRow(
            name=programme.name, spec=programme.model_dump(), started=lab.clock.now()
        )
        row.groups = [
            GroupRow(
                label=group.id,
                kind=group.kind,
                material=group.material,
                specimens=group.specimens,
                hours=group.hours,
                celsius=group.celsius,
                chamber=plan.chamber(group),
                state="planned",
            )
            for group in plan.groups
        ]
        session.add(row)
        places = ", ".join(f"{name} at {celsius:g} °C" for celsius, name in plan.chambers.items())
        lab.audit(session, who, "start", f"Started with {places}.", row)
    return plan


def _lacks(room: Room, chambers: dict[float, str | None], held: dict[str, GroupRow]) -> str | None:
    if not (missing := [f"{celsius:g}" for celsius, name in chambers.items() if name is None]):
        return None
    text = (
        f"The room lacks {counted(len(missing), 'chamber')}: none is free for "
        f"{listing(missing, 30)} °C. The plan needs {len(chambers)} and {room.path} has "
        f"{len(room.chambers)}."
    )
    others = []
    for name, chamber in room.chambers.items():
        if name in chambers.values():
            continue
        if group := held.get(name):
            why = f"holds {quoted(group.programme.name)} at {group.celsius:g} °C"
        elif chamber.celsius is not None:
            why = f"is set to {chamber.celsius:g} °C"
        else:
            why = f"reaches only {chamber.max_celsius:g} °C"
        others.append(f"{name} {why}")
    text += f" Of those left over, {listing(others, 12)}." if others else ""
    return (
        text + " Add ovens, change an oven's celsius, or give the programme its own [[schedule]]."
    )


def _warnings(programme: Programme, groups: list[PlannedGroup]) -> list[str]:
    rows: dict[float, set[float | None]] = {}
    for group in groups:
        if group.kind == "ageing" and group.hours:
            rows.setdefault(group.hours, set()).add(group.celsius)
    quarter = programme.index_hours / 4
    findings = {
        "A result needs three or more times, each with three or more temperatures.": (
            sum(len(temperatures) >= 3 for temperatures in rows.values()) < 3
        ),
        f"The longest time is under {quarter:g} h, so the result will be provisional.": (
            max(rows) < quarter
        ),
        "With one specimen a group, linearity cannot be tested and there will be no result.": (
            programme.specimens < 2
        ),
        "Annex D is laid out for 20000 h. For this index time, consider your own [[schedule]].": (
            programme.index_hours < 10_000 and not programme.schedule
        ),
    }
    return [text for text, applies in findings.items() if applies]
