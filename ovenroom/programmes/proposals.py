"""Other schedules for a programme whose plan needs more chambers than the room has free."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from math import floor, isfinite
from typing import Any, NamedTuple

from pydantic import ValidationError
from sqlalchemy.orm import Session

from ovenroom.programmes.planning import Plan, make_plan, others_use
from ovenroom.settings.programme import Programme
from ovenroom.settings.room import Room
from scheduler import plan, small_room
from scheduler.matching import Slot


class Kind(StrEnum):
    """A programme gets at most one proposal of each kind."""

    TURNS = "turns"
    NARROWED = "narrowed"
    FIXED_TEMPERATURE = "fixed-temperature"


@dataclass(frozen=True)
class Proposal:
    """`costs` says what is given up."""

    kind: Kind
    title: str
    costs: Sequence[str]
    plan: Plan


class _Idea(NamedTuple):
    kind: Kind
    title: str
    costs: list[str]
    method: str
    schedule: plan.Schedule
    waits: Mapping[float, float]


def propose(programme: Programme, room: Room, session: Session | None) -> list[Proposal]:
    """Those that the room has chambers for, the nearest to the programme first."""
    if programme.cycles:
        return []
    slots = others_use(programme, room, session).slots()
    found = []
    for ideas in (_own_in_turns, _narrowed, _fixed_temperatures):
        with suppress(plan.PlanError, ValidationError):  # It is beyond a programme's limits.
            for idea in ideas(programme, slots):
                made = make_plan(_changed(programme, idea), room, session)
                if not made.lacks:
                    costs = [*idea.costs, *_other_costs(programme, idea)]
                    found.append(Proposal(idea.kind, idea.title, costs, made))
    return found


def _own_in_turns(programme: Programme, slots: Sequence[Slot]) -> Iterator[_Idea]:
    """At fixed times, turns would age one time group's specimens months apart."""
    is_dated = any(row.load_on or row.load_after_hours for row in programme.schedule)
    if is_dated or (programme.method == "fixed-time" and not programme.is_plain()):
        return
    schedule = {row.hours: row.celsius for row in programme.schedule}
    if waits := small_room.waits(schedule, slots):
        yield _Idea(Kind.TURNS, "Your schedule, in turns", [], programme.method, schedule, waits)


def _narrowed(programme: Programme, slots: Sequence[Slot]) -> Iterator[_Idea]:
    if programme.is_plain() or programme.method != "fixed-time":
        return
    guesses = programme.guesses()
    found = small_room.narrowed(guesses, programme.index_hours, slots)
    if found is None:
        return
    costs = [
        *_accuracy(programme, found.schedule),
        "The guess must be better. Each time has only the ovens nearest to its expected "
        f"end-point, with {floor(found.margin)} K or more to spare on either side. If a TI is "
        "further than that from the guess, a time may give no result, and you may need another "
        "oven. The first results will show it.",
        "With fewer ovens to choose a linear region from, a property that falls suddenly is "
        "more likely to give no result.",
    ]
    if dropped := sorted(set(plan.annex_d(guesses, programme.index_hours)) - set(found.schedule)):
        times = " and ".join(f"{hours:g} h" for hours in dropped)
        costs.append(f"There are no groups for {times}, so the first results come later.")
    if len(found.schedule) == small_room.FEWEST:
        costs.append("A TI needs three times, so none of these may fail.")
    title = "Fewer ovens for each time"
    yield _Idea(Kind.NARROWED, title, costs, "fixed-time", found.schedule, {})


def _accuracy(programme: Programme, schedule: plan.Schedule) -> Iterator[str]:
    """Of the material that loses most. The usual layout may not suit every material."""
    guesses = programme.guesses()
    hours = programme.index_hours
    usual = plan.annex_d(guesses, hours)
    ratios = [
        small_room.uncertainty(schedule, guess, hours) / before
        for guess in guesses
        if isfinite(before := small_room.uncertainty(usual, guess, hours))
    ]
    if ratios:
        ovens = len({celsius for row in usual.values() for celsius in row})
        yield (
            f"Expect a TI that is about {max(ratios):.1f} times as uncertain as with the usual "
            f"{ovens} ovens, if the guess is right. More specimens in a group make up for that."
        )


def _fixed_temperatures(programme: Programme, slots: Sequence[Slot]) -> Iterator[_Idea]:
    if programme.is_plain():
        return
    schedule = small_room.fixed_temperatures(programme.guesses(), programme.index_hours, slots)
    waits = small_room.waits(schedule, slots) if schedule else None
    if not schedule or not waits:
        return
    leeway = small_room.leeway(schedule, programme.guesses(), programme.index_hours)
    costs = [
        f"The guess must be good. If a TI is more than {leeway.below:.0f} K below it, the result "
        "is extrapolated too far and needs a cooler oven. If it is more than "
        f"{leeway.above:.0f} K above, some groups will not reach the end-point in time."
    ]
    if programme.method == "fixed-time":
        costs += [
            "It is the fixed-temperature method, not the fixed time frame method of IEC 60216-6. "
            "Check that whoever needs the result accepts that.",
            f"It has {len(schedule)} ageing times, each with its own visit. A material that lasts "
            "longer than expected needs more, and ovenroom gives no advice on adding them.",
        ]
    if len(waits) == small_room.FEWEST:
        costs.append("A TI needs three temperatures, so none of these may fail.")
    title = "Fixed temperatures, in turns" if any(waits.values()) else "Fixed temperatures"
    yield _Idea(Kind.FIXED_TEMPERATURE, title, costs, "fixed-temperature", schedule, waits)


def _other_costs(programme: Programme, idea: _Idea) -> Iterator[str]:
    before = max(group.hours or 0 for group in programme.groups())
    after = max(
        hours + idea.waits.get(celsius, 0)
        for hours, ovens in idea.schedule.items()
        for celsius in ovens
    )
    if after > before:
        yield f"The last groups come out after {after:g} h, in place of {before:g} h."
    if any(idea.waits.values()):
        yield "Some sets wait for an oven, which must be set to their temperature in between."
    if programme.schedule and idea.kind != Kind.TURNS:
        yield "Your own schedule is replaced, with any later loadings in it."
    if programme.chambers:
        yield "Your own choice of chambers is dropped."


def _changed(programme: Programme, idea: _Idea) -> Programme:
    rows: dict[tuple[float, float], dict[str, Any]] = {}
    for hours, ovens in idea.schedule.items():
        for celsius in ovens:
            wait = idea.waits.get(celsius, 0)
            row = {"hours": hours, "celsius": [], "load_after_hours": wait or None}
            rows.setdefault((wait, hours), row)["celsius"].append(celsius)
    schedule = [rows[key] for key in sorted(rows)]
    changes = {"method": idea.method, "schedule": schedule, "chambers": {}}
    return Programme.model_validate(programme.model_dump() | changes)
