"""Changes to a running programme's plan. The record keeps what was there before, who and why."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy.orm import Session

from ovenroom.errors import InputError, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import cycles
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import find_programme, running_programme, spec_of
from ovenroom.programmes.occupancy import occupancy
from ovenroom.programmes.stays import past_moment
from ovenroom.settings.programme import WORDING, Programme
from ovenroom.store.schema import GroupRow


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
