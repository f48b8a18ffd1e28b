"""Changes to a running programme's plan. The record keeps what was there before, who and why."""

from collections.abc import Iterator
from typing import Any

from ovenroom.errors import InputError, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import find_programme, running_programme, spec_of
from ovenroom.programmes.values import groups_of
from ovenroom.programmes.voiding import void_group
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import OF_ANY_MATERIAL, OF_THE_CONTROL, OF_THE_ITEM, OwnAte
from ovenroom.store.schema import GroupRow, GroupState, ProgrammeRow, ProgrammeState

MAKE_INITIAL = " Make one from the spares with `ovenroom extend --initial`."

# The keys that may change after the start.
_REVISABLE = (
    "temperatures",
    "procedure",
    "test_method",
    "end_points",
    "ates",
    *OF_ANY_MATERIAL,
    *OF_THE_CONTROL,
    *OF_THE_ITEM,
)
_REVISABLE_SECTIONS = ("customer, ", "report, ")


def keep(lab: Lab, name: str, wanted: Filter, why: str, who: str) -> list[GroupRow]:
    """Accepts the overheating so far."""
    with lab.store.write() as session:
        programme = find_programme(session, name)
        ledgers = Ledgers(lab, session)
        groups = [group for group in wanted.pick(programme) if is_overheated(ledgers, group)]
        if not groups:
            raise InputError(f"none of these groups of {quoted(name)} is flagged as overheated")
        for group in groups:
            group.kept_until = ledgers.now
        labels = ", ".join(group.label for group in groups)
        lab.audit(
            session, who, "keep", f"Kept {labels} in spite of overheating. Why: {why}", programme
        )
    return groups


def is_overheated(ledgers: Ledgers, group: GroupRow) -> bool:
    exposure = None if group.is_void else ledgers.exposure(group)
    return exposure is not None and exposure.overheated is not None


def close(lab: Lab, name: str, why: str, who: str, *, abandon: bool = False) -> None:
    """Frees its chambers. A closed programme gets a draft report from the results that it has."""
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
    """Takes the descriptions, end-points, ATEs and choice of temperatures from an edited file.

    Returns each change in words, and what now has to be done.
    """
    with lab.store.write() as session:
        programme = find_programme(session, new.name)
        old = spec_of(programme)
        if new.seed is None:
            new = new.model_copy(update={"seed": old.seed})
        changes = list(_differences(_comparable(old), _comparable(new)))
        if fixed := [change[0] for change in changes if not _is_revisable(*change)]:
            raise InputError(f"{listing(fixed)}: this cannot change once the programme has started")
        lines = [f"{key}: {_shown(b)}, in place of {_shown(a)}" for key, a, b in changes]
        if lines:
            _name_selections(programme, old)
            programme.spec = new.model_dump()
            life_cycle.settle_all(programme)  # In cycles, a new end-point may need more of them.
            lab.audit(session, who, "revise", f"Revised {'; '.join(lines)}. Why: {why}", programme)
            lines += _lacking_initial_values(programme, new)
    return lines


def _is_revisable(key: str, old: Any, new: Any) -> bool:
    if key.endswith(", ate"):  # Its figure may change, but not which material is the control.
        return None not in (old, new)
    return key.startswith(_REVISABLE_SECTIONS) or key.split(", ")[-1] in _REVISABLE


def _comparable(spec: Programme) -> dict[str, Any]:
    """Its keys, the same whichever way the file gives its properties and end-points."""
    properties = [
        one.model_dump(exclude={"end_point"}) | {"end_points": tuple(one.written_end_points())}
        for one in spec.measured()
    ]
    keys = spec.model_dump(exclude={"property", "properties"})
    for material, own in zip(spec.materials, keys["materials"], strict=True):
        own["ates"] = tuple(map(_special_ate, material.ates)) or None
    return keys | ({"properties": properties} if properties[1:] else {"property": properties[0]})


def _special_ate(own: OwnAte) -> str:
    about = filter(None, (own.property, f"{own.thickness:g} mm" if own.thickness else None))
    return f"{own.ate:.10g} for {' at '.join(about)}"


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(one if isinstance(one, str) else _shown(one) for one in value)
    return f"{value:.10g}" if isinstance(value, float) else repr(value)


def _name_selections(programme: ProgrammeRow, old: Programme) -> None:
    """A selection for "the first index" stays with that end-point, whichever comes first later."""
    for row in programme.selections:
        if row.letter is None:
            first = next(s for s in old.subjects if s.series.material.name == row.material)
            row.letter = first.series.letter
            row.property_name = first.property.name
            row.end_point = str(first.end_point)


def _lacking_initial_values(programme: ProgrammeRow, spec: Programme) -> list[str]:
    return [
        f"{series.title} has no initial group, which an end-point in per cent needs." + MAKE_INITIAL
        for series in spec.series
        if not spec.cycles and any(one.has_percent_end_point() for one in series.properties)
        if not any(group.kind == "initial" for group in groups_of(programme, series))
    ]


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
