"""Changes to a running programme's plan. The record keeps what was there before, who and why."""

from collections.abc import Iterator
from typing import Any

from ovenroom.errors import InputError, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import find_programme, running_programme, spec_of
from ovenroom.programmes.voiding import void_group
from ovenroom.settings.programme import WORDING, Programme
from ovenroom.store.schema import GroupRow, GroupState, ProgrammeState


def keep(lab: Lab, name: str, wanted: Filter, why: str, who: str) -> list[GroupRow]:
    """Accepts the overheating so far."""
    with lab.store.write() as session:
        programme = find_programme(session, name)
        ledgers = Ledgers(lab, session)
        groups = [group for group in wanted.pick(programme) if _is_overheated(ledgers, group)]
        if not groups:
            raise InputError(f"none of these groups of {quoted(name)} is flagged as overheated")
        for group in groups:
            group.kept_until = ledgers.now
        labels = ", ".join(group.label for group in groups)
        lab.audit(
            session, who, "keep", f"Kept {labels} in spite of overheating. Why: {why}", programme
        )
    return groups


def _is_overheated(ledgers: Ledgers, group: GroupRow) -> bool:
    exposure = None if group.is_void else ledgers.exposure(group)
    return exposure is not None and exposure.overheated is not None


def close(lab: Lab, name: str, why: str, who: str, *, abandon: bool = False) -> None:
    """Frees its chambers. A closed programme gets a final report from the results that it has."""
    with lab.store.write() as session:
        programme = running_programme(session, name)
        inside = [group for group in programme.groups if group.state == GroupState.AGEING]
        if inside and not abandon:
            labels = listing(group.label for group in inside)
            raise InputError(f"{labels} are still in the ovens; withdraw or void them first")
        left = [group.label for group in programme.groups if not life_cycle.is_finished(group)]
        for group in inside:
            void_group(lab, group)
        programme.state = ProgrammeState.ABANDONED if abandon else ProgrammeState.CLOSED
        rest = f", with {', '.join(left)} unfinished" if left else ""
        lab.audit(
            session, who, "close", f"{programme.state.capitalize()}{rest}. Why: {why}", programme
        )


def revise(lab: Lab, new: Programme, why: str, who: str) -> list[str]:
    """Takes the descriptions, and the choice of temperatures, from an edited file."""
    with lab.store.write() as session:
        programme = find_programme(session, new.name)
        old = spec_of(programme)
        spec = new.model_dump()
        if new.seed is None:
            spec["seed"] = old.seed
        changes = list(_differences(old.model_dump(), spec))
        if fixed := [key for key, _, _ in changes if key.split(", ")[-1] not in WORDING]:
            raise InputError(f"{listing(fixed)}: this cannot change once the programme has started")
        lines = [f"{key}: {b!r}, in place of {a!r}" for key, a, b in changes]
        if lines:
            programme.spec = spec
            lab.audit(session, who, "revise", f"Revised {'; '.join(lines)}. Why: {why}", programme)
    return lines


def _differences(old: Any, new: Any, place: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each key that differs, with its old and its new value."""
    if isinstance(old, dict) and old.keys() == new.keys() and "chambers" not in place:
        for key in old:
            yield from _differences(old[key], new[key], f"{place}, {key}".removeprefix(", "))
    elif isinstance(old, list) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True), 1):
            yield from _differences(*pair, f"{place} no. {number}")
    elif old != new:
        yield place, old, new
