"""Putting a running programme's spares to use. They keep their ids, so their labels stay right."""

from collections.abc import Sequence
from itertools import product
from math import log

from sqlalchemy.orm import Session

from ovenroom.errors import InputError, counted, listing, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.programmes.groups import running_programme, spec_of
from ovenroom.programmes.occupancy import occupancy
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.matching import match
from scheduler.plan import INITIAL_HOURS, Kind


def extend(
    lab: Lab,
    name: str,
    hours: Sequence[float],
    temperatures: Sequence[float],
    material: str | None,
    chamber: str | None,
    why: str,
    who: str,
) -> list[GroupRow]:
    """Gives spares a time and a temperature."""
    with lab.store.write() as session:
        programme = running_programme(session, name)
        materials = _materials(programme, material)
        cells = _cells(programme, hours, temperatures)
        places = _chambers(lab, session, {celsius for _, celsius in cells}, chamber)
        added = []
        for own in materials:
            new = sorted(cells - {(g.hours, g.celsius) for g in own if not g.is_void})
            added += _take_spares(own, "ageing", new, places)
        if not added:
            raise InputError(f"{quoted(name)} already has those groups")
        _record(lab, session, added, why, who)
    return added


def replace_initial(
    lab: Lab, name: str, material: str | None, chamber: str | None, why: str, who: str
) -> list[GroupRow]:
    """Two spares, for twice the specimens, take the place of a void initial group."""
    with lab.store.write() as session:
        added = []
        for own in _materials(running_programme(session, name), material):
            initial = [group for group in own if group.kind == "initial"]
            if initial and all(group.is_void for group in initial):
                celsius = initial[0].placement.celsius
                places = _chambers(lab, session, {celsius}, chamber)
                added += _take_spares(own, "initial", [(INITIAL_HOURS, celsius)] * 2, places)
        if not added:
            raise InputError(f"{quoted(name)} has no void initial group to replace")
        _record(lab, session, added, why, who)
    return added


def _materials(programme: ProgrammeRow, material: str | None) -> list[list[GroupRow]]:
    """The groups of that material, or of each."""
    names = [m.name for m in spec_of(programme).materials]
    if material not in (None, *names):
        raise InputError(f"no material {quoted(material)}; {suggest(str(material), names)}")
    return [
        [g for g in programme.groups if g.material == n] for n in names if material in (None, n)
    ]


def _take_spares(
    own: list[GroupRow],
    kind: Kind,
    cells: list[tuple[float, float]],
    places: dict[float, str | None],
) -> list[GroupRow]:
    spares = [group for group in own if group.is_spare]
    if len(cells) > len(spares):
        raise InputError(
            f"that needs {counted(len(cells), 'spare group')} of {own[0].material}, and "
            f"{len(spares)} are left"
        )
    for spare, (hours, celsius) in zip(spares, cells, strict=False):
        spare.kind = kind
        spare.hours = hours
        spare.celsius = celsius
        spare.chamber = places[celsius]
    return spares[: len(cells)]


def _record(lab: Lab, session: Session, added: list[GroupRow], why: str, who: str) -> None:
    words = ", ".join(
        f"{g.label} for {g.hours:g} h at {g.celsius:g} °C in {g.chamber}" for g in added
    )
    purpose = ", for the initial value" if added[0].kind == "initial" else ""
    text = f"Added from the spares{purpose}: {words}."
    lab.audit(session, who, "extend", f"{text} Why: {why}", added[0].programme)


def _cells(
    programme: ProgrammeRow, hours: Sequence[float], temperatures: Sequence[float]
) -> set[tuple[float, float]]:
    """An oven is added for every time, and a time gets the ovens of the nearest one."""
    aged = [group.placement for group in programme.groups if group.kind == "ageing"]
    planned = {(place.hours, place.celsius) for place in aged}
    times = {time for time, _ in planned}
    if programme.spec["method"] == "fixed-time":
        is_enough = bool(hours or temperatures)
    else:
        is_enough = bool(hours and temperatures)
    if not is_enough:
        raise InputError("say what to add, with --hours and --celsius")
    if temperatures:
        return set(product(hours or times, temperatures))
    nearest = {new: min(times, key=lambda time: abs(log(time / new))) for new in hours}
    return {(new, celsius) for new in hours for time, celsius in planned if time == nearest[new]}


def _chambers(
    lab: Lab, session: Session, temperatures: set[float], named: str | None
) -> dict[float, str | None]:
    use = occupancy(lab.room, session)
    if named is not None:
        if len(temperatures) > 1:
            raise InputError("--chamber goes with one temperature")
        use.require(named, min(temperatures))
        return {min(temperatures): named}
    places = match(temperatures, use.slots())
    if missing := [f"{celsius:g}" for celsius, place in places.items() if place is None]:
        raise InputError(
            f"no chamber is free for {listing(missing)} °C; add an oven to {lab.room.path}"
        )
    return places
