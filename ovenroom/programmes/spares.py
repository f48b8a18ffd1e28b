"""Putting a running programme's spares to use. They keep their ids, so their labels stay right."""

from collections.abc import Sequence
from itertools import product
from math import log

from sqlalchemy.orm import Session

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes.filters import Scope
from ovenroom.programmes.groups import running_programme, spec_of
from ovenroom.programmes.loadings import in_words, set_loading
from ovenroom.programmes.occupancy import occupancy
from ovenroom.programmes.values import groups_of, series_of
from ovenroom.settings.loading import Loading
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.matching import match
from scheduler.plan import INITIAL_HOURS, Kind


def extend(
    lab: Lab,
    name: str,
    hours: Sequence[float],
    temperatures: Sequence[float],
    scope: Scope,
    chamber: str | None,
    why: str,
    who: str,
    loading: Loading | None = None,
    *,
    trial: bool = False,
) -> list[GroupRow]:
    """Gives spares a time and a temperature."""
    with lab.store.write(trial=trial) as session:
        programme = running_programme(session, name)
        series = [groups_of(programme, one) for one in scope.series(spec_of(programme))]
        cells = cells_for(programme, hours, temperatures)
        places = chambers_for(lab, session, {celsius for _, celsius in cells}, chamber)
        added = []
        for own in series:
            new = sorted(cells - {(g.hours, g.celsius) for g in own if not g.is_void})
            added += _take_spares(own, "ageing", new, places)
        if not added:
            raise InputError(f"{quoted(name)} already has those groups")
        record(lab, session, added, loading, why, who)
    return added


def replace_initial(
    lab: Lab,
    name: str,
    scope: Scope,
    chamber: str | None,
    why: str,
    who: str,
    loading: Loading | None = None,
    *,
    trial: bool = False,
) -> list[GroupRow]:
    """Two spares, for twice the specimens, give the initial values of a series that has none."""
    with lab.store.write(trial=trial) as session:
        programme = running_programme(session, name)
        spec = spec_of(programme)
        if spec.cycles:
            raise InputError("in a test of cycles, each specimen has its own initial value")
        added = []
        for series in scope.series(spec):
            own = groups_of(programme, series)
            initial = [group for group in own if group.kind == "initial"]
            if not all(group.is_void for group in initial):
                continue
            if spec.is_plain():
                added += _take_unaged_spare(own)
                continue
            placed = [group for group in own if group.is_placed and not group.is_void]
            celsius = min(group.placement.celsius for group in initial or placed)
            places = chambers_for(lab, session, {celsius}, chamber)
            added += _take_spares(own, "initial", [(INITIAL_HOURS, celsius)] * 2, places)
        if not added:
            raise InputError(f"{quoted(name)} has no void initial group to replace")
        record(lab, session, added, loading, why, who)
    return added


def _take_unaged_spare(own: list[GroupRow]) -> list[GroupRow]:
    [spare] = first_spares(own, 1)
    spare.kind = "initial"
    spare.hours = 0
    return [spare]


def first_spares(own: list[GroupRow], count: int) -> list[GroupRow]:
    spares = [group for group in own if group.is_spare]
    if count > len(spares):
        raise InputError(
            f"that needs {counted(count, 'spare group')} of {series_of(own[0]).title}, and "
            f"{len(spares)} are left"
        )
    return spares[:count]


def _take_spares(
    own: list[GroupRow],
    kind: Kind,
    cells: list[tuple[float, float]],
    places: dict[float, str | None],
) -> list[GroupRow]:
    spares = first_spares(own, len(cells))
    for spare, (hours, celsius) in zip(spares, cells, strict=True):
        spare.kind = kind
        spare.hours = hours
        spare.celsius = celsius
        spare.chamber = places[celsius]
    return spares


def record(
    lab: Lab, session: Session, added: list[GroupRow], loading: Loading | None, why: str, who: str
) -> None:
    """Gives the new groups their planned loading, and puts them on record."""
    words = ", ".join(
        f"{g.label} for {g.hours:g} h at {g.celsius:g} °C in {g.chamber}"
        if g.is_placed
        else g.label
        for g in added
    )
    purpose = ", for the initial value" if added[0].kind == "initial" else ""
    text = f"Added from the spares{purpose}: {words}."
    if loading and loading.is_planned:
        set_loading(lab, [group for group in added if group.is_placed], loading)
        text += f" They are to go in {in_words(loading, lab.room.zone)}."
    lab.audit(session, who, "extend", f"{text} Why: {why}", added[0].programme)


def cells_for(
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


def chambers_for(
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
