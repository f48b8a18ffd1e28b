"""Loading groups into the ovens, moving them, and taking them out."""

from collections import defaultdict
from dataclasses import dataclass

from ovenroom.errors import InputError, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import holders, loadable_states, running_programme, untimeliness
from ovenroom.programmes.occupancy import occupancy
from ovenroom.programmes.stays import (
    begin_stay,
    end_stay,
    not_at_temperature,
    note_due_times,
    past_moment,
)
from ovenroom.store.schema import GroupRow, ProgrammeRow


@dataclass(frozen=True)
class Visit:
    at: float
    groups: list[GroupRow]
    warnings: list[str]


def load(lab: Lab, name: str, wanted: Filter, at: float | None, who: str) -> Visit:
    """In a programme of cycles, it also puts back groups that are out."""
    at = past_moment(lab, at)
    with lab.store.write() as session:
        programme = running_programme(session, name)
        groups, warnings = _in_state(lab, programme, wanted, loadable_states(programme))
        untested = [
            g.label for g in groups if g.cycle and all(r.cycle != g.cycle for r in g.results)
        ]
        warnings += [f"No results yet for the last cycle of {listing(untested)}."] * bool(untested)
        for group in groups:
            if at < (group.withdrawn or 0) - 0.001:
                raise InputError(
                    f"{group.label} was still in the oven until {lab.iso(group.withdrawn)}"
                )
            begin_stay(lab, session, group, at, group.cycle + 1)
        warnings += not_at_temperature(lab, session, groups, at)
        note_due_times(lab, session, groups)
        lab.audit(session, who, "load", _record(lab, "Loaded", groups, at), programme)
    return Visit(at, groups, warnings)


def withdraw(lab: Lab, name: str, wanted: Filter, at: float | None, who: str) -> Visit:
    wanted.require_some()
    at = past_moment(lab, at)
    with lab.store.write() as session:
        programme = running_programme(session, name)
        groups, warnings = _in_state(lab, programme, wanted, ("ageing",))
        for group in groups:
            end_stay(lab, group, at)
            group.state = "withdrawn"
        lab.audit(session, who, "withdraw", _record(lab, "Withdrew", groups, at), programme)
        ledgers, untimely = Ledgers(lab, session), defaultdict(list)
        for group in groups:
            if text := untimeliness(ledgers, group):
                untimely[text].append(group.label)
    warnings += [f"{listing(labels)}: withdrawn {text}." for text, labels in untimely.items()]
    return Visit(at, groups, warnings)


def move(
    lab: Lab, source: str, target: str, out: float | None, back: float | None, why: str, who: str
) -> Visit:
    """Everything in one chamber, or planned for it, goes to another. Its ledger goes on there."""
    out = past_moment(lab, out)
    if (back := out if back is None else past_moment(lab, back)) < out:
        raise InputError(
            f"they cannot go in at {lab.iso(back)}, before they came out at {lab.iso(out)}"
        )
    with lab.store.write() as session:
        groups = [group for group in holders(session) if group.chamber == source]
        if not groups or source == target:
            lab.room.chamber(source)
            raise InputError(f"{source} has no group to move to {target}")
        occupancy(lab.room, session).require(target, groups[0].celsius or 0)
        inside = [group for group in groups if group.state == "ageing"]
        for group in groups:
            group.chamber = target
            if group in inside:
                end_stay(lab, group, out)
                begin_stay(lab, session, group, back, group.cycle)
        for programme in dict.fromkeys(group.programme for group in groups):
            labels = ", ".join(group.label for group in groups if group.programme == programme)
            text = f"Moved {labels} from {source} at {lab.iso(out)} to {target} at {lab.iso(back)}."
            lab.audit(session, who, "move", f"{text} Why: {why}", programme)
        return Visit(back, groups, not_at_temperature(lab, session, inside, back))


def _in_state(
    lab: Lab, programme: ProgrammeRow, wanted: Filter, states: tuple[str, ...]
) -> tuple[list[GroupRow], list[str]]:
    """The matching groups in `states`, and a word on the others. Those named by id must all be."""
    matching = wanted.pick(programme)
    groups = [group for group in matching if group.state in states]
    others: dict[str, list[str]] = {}
    for group in matching:
        if group.state in states:
            continue
        if group.state == "void":
            text = "void"
        elif group.withdrawn is not None:
            text = f"already withdrawn on {lab.spoken(group.withdrawn)}"
        elif group.stays:
            text = f"already loaded on {lab.spoken(group.stays[-1].loaded)}"
        else:
            text = "never loaded"
        others.setdefault(text, []).append(group.label)
    reasons = [f"{listing(labels)}: {text}" for text, labels in others.items()]
    if not groups or (wanted.labels and others):
        raise InputError(f"{quoted(programme.name)}: {'; '.join(reasons)}. Nothing was changed.")
    return groups, [f"Left as they were: {reason}." for reason in reasons]


def _record(lab: Lab, verb: str, groups: list[GroupRow], at: float) -> str:
    return f"{verb} {', '.join(group.label for group in groups)} at {lab.iso(at)}."
