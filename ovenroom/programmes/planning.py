"""Planning a programme in a room, and starting it."""

import secrets
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes.fitness import plan_warnings
from ovenroom.programmes.groups import holders
from ovenroom.programmes.occupancy import Occupancy, resting
from ovenroom.programmes.plan_warnings import warnings_for
from ovenroom.programmes.turns import match_in_turns, turn_warnings, turns_of
from ovenroom.settings.loading import Later, Loading
from ovenroom.settings.programme import Programme
from ovenroom.settings.room import Room
from ovenroom.settings.room_file import Site
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.calendar import Calendar
from scheduler.matching import match
from scheduler.plan import PlanError, PlannedGroup, allot


@dataclass(frozen=True)
class Plan:
    """`lacks` says what the room is short of. `warnings` do not stop a start.

    `loadings` says when each group goes in, by its id.
    """

    programme: Programme
    groups: list[PlannedGroup]
    chambers: dict[float, str | None]
    lacks: str | None
    warnings: list[str]
    loadings: dict[str, Loading]

    def chamber(self, group: PlannedGroup) -> str | None:
        return None if group.celsius is None else self.chambers.get(group.celsius)


def make_plan(programme: Programme, room: Room | None, session: Session | None) -> Plan:
    try:
        groups = programme.groups()
    except PlanError as error:
        raise InputError(str(error)) from None
    warnings = warnings_for(programme, groups)
    calendar = room.calendar if room else Calendar(ZoneInfo(Site().timezone))
    loadings = {group.id: _loading(programme, group, calendar) for group in groups}
    if programme.control() and len({Loading.of([m], calendar) for m in programme.materials}) > 1:
        warnings.append(
            "The materials go in at different times. For an RTE the standard has the control and "
            "the candidate aged together."
        )
    if session and _started_otherwise(session, programme, groups):
        warnings.append(
            f"{programme.name} was started with other groups than these, and keeps them; "
            "`ovenroom groups` lists them."
        )
    if room is None:
        return Plan(programme, groups, {}, None, warnings, loadings)
    use = others_use(programme, room, session)
    for name, celsius in programme.chambers.items():
        use.require(name, celsius)
    pinned = {celsius: name for name, celsius in programme.chambers.items()}
    wanted = {g.celsius for g in groups if g.celsius is not None} - set(pinned)
    slots = [slot for slot in use.slots() if slot.name not in programme.chambers]
    found = match(wanted, slots)
    if None in found.values() and not programme.cycles:
        turns = {c: turn for c, turn in turns_of(groups, loadings).items() if c in wanted}
        found = match_in_turns(turns, slots)
        warnings += turn_warnings(found, turns)
    chambers = dict(sorted((found | pinned).items()))
    used = dict.fromkeys(chambers.values())
    if unwatched := [name for name in used if name and not room.chambers[name].sensors]:
        warnings.append(f"On no bus, so not watched: {listing(unwatched, 12)}.")
    return Plan(programme, groups, chambers, _lacks(room, chambers, use), warnings, loadings)


def others_use(programme: Programme, room: Room, session: Session | None) -> Occupancy:
    """A programme that is already started does not stand in its own way."""
    others = [g for g in holders(session) if g.programme.name != programme.name] if session else []
    return Occupancy(room, others, resting(session) if session else set())


def _loading(programme: Programme, group: PlannedGroup, calendar: Calendar) -> Loading:
    """As its material and its row have it. An initial group goes with its oven's first row."""
    if group.celsius is None:
        return Loading()
    keys: list[Later] = [one for one in programme.materials if one.name == group.material]
    rows = [row for row in programme.schedule if group.celsius in row.celsius]
    if group.kind == "ageing":
        rows = [row for row in rows if row.hours == group.hours]
    rows.sort(key=lambda row: (row.load_on or "", row.load_after_hours or 0))
    return Loading.of([*keys, *rows[:1]], calendar)


def plan_in_room(lab: Lab, session: Session, programme: Programme) -> Plan:
    """The plan, with warnings about its chambers' calibrations and qualifications too."""
    plan = make_plan(programme, lab.room, session)
    plan.warnings.extend(plan_warnings(lab, session, plan.chambers))
    return plan


def start(lab: Lab, programme: Programme, who: str) -> Plan:
    """Store the programme, and with its groups reserve their chambers."""
    seed = secrets.randbelow(10**9) if programme.seed is None else programme.seed
    programme = programme.model_copy(update={"seed": seed})
    with lab.store.write() as session:
        if session.scalar(select(ProgrammeRow).filter_by(name=programme.name)):
            raise InputError(
                f"name: a programme {quoted(programme.name)} has already been started; "
                "give this one another name"
            )
        plan = plan_in_room(lab, session, programme)
        if plan.lacks:
            raise InputError(plan.lacks)
        row = ProgrammeRow(
            name=programme.name, spec=programme.model_dump(), started=lab.clock.now()
        )
        numbers = allot(plan.groups, seed)
        row.groups = [
            GroupRow(
                label=group.id,
                kind=group.kind,
                material=group.material,
                specimens=group.specimens,
                numbers=numbers[group.id],
                hours=group.hours,
                celsius=group.celsius,
                chamber=plan.chamber(group),
                load_on=plan.loadings[group.id].on,
                load_after_hours=plan.loadings[group.id].after_hours,
            )
            for group in plan.groups
        ]
        session.add(row)
        places = ", ".join(f"{name} at {celsius:g} °C" for celsius, name in plan.chambers.items())
        lab.audit(
            session,
            who,
            "start",
            f"Started with {places}. Specimens were allotted with seed {seed}.",
            row,
        )
    return plan


def _started_otherwise(session: Session, programme: Programme, groups: list[PlannedGroup]) -> bool:
    row = session.scalar(select(ProgrammeRow).filter_by(name=programme.name))
    planned = {group.id for group in groups if group.kind == "ageing"}
    return row is not None and not planned <= {group.label for group in row.groups}


def _lacks(room: Room, chambers: dict[float, str | None], use: Occupancy) -> str | None:
    """What the room is short of, in words."""
    missing = [f"{celsius:g}" for celsius, name in chambers.items() if name is None]
    if not missing:
        return None
    text = (
        f"The room lacks {counted(len(missing), 'chamber')}: none is free for "
        f"{listing(missing, 30)} °C. The plan needs {len(chambers)} and {room.path} has "
        f"{len(room.chambers)}."
    )
    hottest = max(celsius for celsius, name in chambers.items() if name is None)
    others = [
        f"{n} {use.obstacle(n, hottest)}" for n in room.chambers if n not in chambers.values()
    ]
    text += f" Of those left over, {listing(others, 12)}." if others else ""
    return (
        text + " Add ovens, change an oven's celsius, or give the programme its own [[schedule]]."
    )
