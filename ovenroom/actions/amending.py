"""Changes to a running programme's plan. The record keeps what was there before, who and why."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import log
from typing import Any

from sqlalchemy.orm import Session

from ovenroom.actions import cycles
from ovenroom.actions.stays import past_moment
from ovenroom.actions.visits import Filter
from ovenroom.errors import InputError, counted, listing, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.settings.programme import WORDING, Programme
from ovenroom.state.exposures import Ledgers
from ovenroom.state.groups import find_programme, running_programme, spec_of
from ovenroom.state.occupancy import occupancy
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.matching import match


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
    """Gives spares a time and a temperature. They keep their ids, so their labels stay right."""
    with lab.store.write() as session:
        programme = running_programme(session, name)
        materials = [m.name for m in spec_of(programme).materials]
        if material not in (None, *materials):
            raise InputError(f"no material {quoted(material)}; {suggest(str(material), materials)}")
        cells = _cells(programme, hours, temperatures)
        places = _chambers(lab, session, {celsius for _, celsius in cells}, chamber)
        added = []
        for one in [material] if material else materials:
            own = [g for g in programme.groups if g.material == one and g.state != "void"]
            new = sorted(cells - {(group.hours, group.celsius) for group in own})
            spares = [group for group in own if group.kind == "spare"]
            if len(new) > len(spares):
                raise InputError(
                    f"that needs {counted(len(new), 'spare group')} of {one}, and {len(spares)} "
                    "are left"
                )
            for spare, (time, celsius) in zip(spares, new, strict=False):
                spare.hours, spare.celsius = time, celsius
                spare.kind, spare.chamber = "ageing", places[celsius]
                added.append(spare)
        if not added:
            raise InputError(f"{quoted(name)} already has those groups")
        words = ", ".join(
            f"{g.label} for {g.hours:g} h at {g.celsius:g} °C in {g.chamber}" for g in added
        )
        lab.audit(session, who, "extend", f"Added from the spares: {words}. Why: {why}", programme)
    return added


def _cells(
    programme: ProgrammeRow, hours: Sequence[float], temperatures: Sequence[float]
) -> set[tuple[float, float]]:
    """An oven is added for every time, and a time gets the ovens of the nearest one."""
    planned = {
        (g.hours, g.celsius)
        for g in programme.groups
        if g.kind == "ageing" and g.hours and g.celsius is not None
    }
    times = {time for time, _ in planned}
    if not (hours and temperatures) and (
        programme.spec["method"] != "fixed-time" or not (hours or temperatures)
    ):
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


def void(
    lab: Lab, name: str, wanted: Filter, why: str, who: str, *, undo: bool = False
) -> list[GroupRow]:
    """A void group's results are kept, and used in nothing."""
    wanted.require_some()
    with lab.store.write() as session:
        programme = find_programme(session, name)
        groups = [g for g in wanted.pick(programme) if (g.state == "void") == undo]
        if not groups:
            raise InputError(f"{wanted}: {'not' if undo else 'already'} void. Nothing was changed.")
        words = ", ".join(f"{group.label} (it was {group.state})" for group in groups)
        for group in groups:
            if undo:
                _restore(lab, session, group)
            else:
                _void(lab, group)
        lab.audit(
            session,
            who,
            "void",
            f"{'Restored' if undo else 'Voided'} {words}. Why: {why}",
            programme,
        )
    return groups


def _void(lab: Lab, group: GroupRow) -> None:
    if group.state == "ageing":
        group.stays[-1].withdrawn = max(past_moment(lab, None), group.stays[-1].loaded)
    group.state = "void"


def _restore(lab: Lab, session: Session, group: GroupRow) -> None:
    cell = (group.material, group.hours, group.celsius)
    for other in group.programme.groups:
        if other.state != "void" and (other.material, other.hours, other.celsius) == cell:
            raise InputError(f"{other.label} has taken the place of {group.label}; void that first")
    if not group.stays:
        occupancy(lab.room, session).require(group.chamber or "", group.celsius or 0)
    group.state = "planned" if not group.stays else "tested" if group.values else "withdrawn"
    if (spec := spec_of(group.programme)).cycles:
        cycles.update_state(group, spec)


def keep(lab: Lab, name: str, wanted: Filter, why: str, who: str) -> list[GroupRow]:
    """Accepts the overheating so far."""
    with lab.store.write() as session:
        programme, ledgers = find_programme(session, name), Ledgers(lab, session)
        groups = [
            group
            for group in wanted.pick(programme)
            if group.state != "void" and (found := ledgers.exposure(group)) and found.overheated
        ]
        if not groups:
            raise InputError(f"none of these groups of {quoted(name)} is flagged as overheated")
        for group in groups:
            group.kept_until = ledgers.now
        labels = ", ".join(group.label for group in groups)
        lab.audit(
            session, who, "keep", f"Kept {labels} in spite of overheating. Why: {why}", programme
        )
    return groups


def close(lab: Lab, name: str, why: str, who: str, *, abandon: bool = False) -> None:
    """Frees its chambers. A closed programme gets a final report from the results that it has."""
    with lab.store.write() as session:
        programme = running_programme(session, name)
        inside = [group for group in programme.groups if group.state == "ageing"]
        if inside and not abandon:
            labels = listing(group.label for group in inside)
            raise InputError(f"{labels} are still in the ovens; withdraw or void them first")
        left = [
            g.label
            for g in programme.groups
            if g.kind != "spare" and g.state not in ("tested", "void")
        ]
        for group in inside:
            _void(lab, group)
        programme.state = "abandoned" if abandon else "closed"
        rest = f", with {', '.join(left)} unfinished" if left else ""
        lab.audit(
            session, who, "close", f"{programme.state.capitalize()}{rest}. Why: {why}", programme
        )


def revise(lab: Lab, new: Programme, why: str, who: str) -> list[str]:
    """Takes the descriptions, and the choice of temperatures, from an edited file."""
    with lab.store.write() as session:
        programme = find_programme(session, new.name)
        old = spec_of(programme)
        spec = new.model_copy(update={"seed": old.seed} if new.seed is None else {}).model_dump()
        changes = list(_differences(old.model_dump(), spec))
        if fixed := [key for key, _, _ in changes if key.split(", ")[-1] not in WORDING]:
            raise InputError(f"{listing(fixed)}: this cannot change once the programme has started")
        lines = [f"{key}: {b!r}, in place of {a!r}" for key, a, b in changes]
        if lines:
            programme.spec = spec
            lab.audit(session, who, "revise", f"Revised {'; '.join(lines)}. Why: {why}", programme)
    return lines


def _differences(old: Any, new: Any, place: str = "") -> Iterator[tuple[str, Any, Any]]:
    if isinstance(old, dict) and old.keys() == new.keys() and "chambers" not in place:
        for key in old:
            yield from _differences(old[key], new[key], f"{place}, {key}".removeprefix(", "))
    elif isinstance(old, list) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True), 1):
            yield from _differences(*pair, f"{place} no. {number}")
    elif old != new:
        yield place, old, new
