"""Loading groups into the ovens, moving them, and taking them out."""

from collections import defaultdict
from dataclasses import dataclass

from ovenroom.errors import InputError, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.fitness import use_warnings
from ovenroom.programmes.flags import untimeliness
from ovenroom.programmes.groups import holders, running_programme
from ovenroom.programmes.life_cycle import Action
from ovenroom.programmes.loadings import is_for_later, when_planned
from ovenroom.programmes.occupancy import occupancy
from ovenroom.programmes.stays import (
    begin_stay,
    end_stay,
    not_at_temperature,
    note_due_times,
    past_moment,
)
from ovenroom.store.schema import GroupRow, GroupState, ProgrammeRow


@dataclass(frozen=True)
class Visit:
    at: float
    groups: list[GroupRow]
    warnings: list[str]


def load(
    lab: Lab, name: str, wanted: Filter, at: float | None, who: str, *, trial: bool = False
) -> Visit:
    """In a programme of cycles, it also puts back groups that are out."""
    at = past_moment(lab, at)
    with lab.store.write(trial=trial) as session:
        programme = running_programme(session, name)
        groups, warnings = _ready_for(lab, programme, wanted, Action.LOAD)
        groups, remarks = _keeping_to_dates(lab, groups, wanted, at)
        warnings += remarks
        if untested := [group.label for group in groups if lacks_last_results(group)]:
            warnings.append(f"No results yet for the last cycle of {listing(untested)}.")
        for group in groups:
            if at < (group.withdrawn or 0) - 0.001:
                raise InputError(
                    f"{group.label} was still in the oven until {lab.iso(group.withdrawn)}"
                )
            begin_stay(lab, session, group, at, group.cycle + 1)
        warnings += not_at_temperature(lab, session, groups, at)
        warnings += use_warnings(lab, session, groups, at)
        note_due_times(lab, session, groups)
        lab.audit(session, who, "load", _record(lab, "Loaded", groups, at), programme)
    return Visit(at, groups, warnings)


def withdraw(
    lab: Lab, name: str, wanted: Filter, at: float | None, who: str, *, trial: bool = False
) -> Visit:
    wanted.require_some()
    at = past_moment(lab, at)
    with lab.store.write(trial=trial) as session:
        programme = running_programme(session, name)
        groups, warnings = _ready_for(lab, programme, wanted, Action.WITHDRAW)
        for group in groups:
            end_stay(lab, group, at)
        lab.audit(session, who, "withdraw", _record(lab, "Withdrew", groups, at), programme)
        warnings += untimely_warnings(Ledgers(lab, session), groups)
    return Visit(at, groups, warnings)


def untimely_warnings(ledgers: Ledgers, groups: list[GroupRow]) -> list[str]:
    """Of the groups that came out, and outside their windows."""
    untimely = defaultdict(list)
    for group in groups:
        if group.withdrawn is not None and (text := untimeliness(ledgers, group)):
            untimely[text].append(group.label)
    return [f"{listing(labels)}: withdrawn {text}." for text, labels in untimely.items()]


def move(
    lab: Lab,
    source: str,
    target: str,
    out: float | None,
    back: float | None,
    why: str,
    who: str,
    *,
    trial: bool = False,
) -> Visit:
    """Everything in one chamber, or planned for it, goes to another. Its ledger goes on there."""
    out = past_moment(lab, out)
    back = out if back is None else past_moment(lab, back)
    if back < out:
        raise InputError(
            f"they cannot go in at {lab.iso(back)}, before they came out at {lab.iso(out)}"
        )
    with lab.store.write(trial=trial) as session:
        groups = [group for group in holders(session) if group.chamber == source]
        if not groups or source == target:
            lab.room.chamber(source)
            raise InputError(f"{source} has no group to move to {target}")
        use = occupancy(lab.room, session)
        for group in groups:
            use.require(target, group.placement.celsius)
        inside = [group for group in groups if group.state == GroupState.AGEING]
        for group in groups:
            group.chamber = target
            if group in inside:
                end_stay(lab, group, out)
                begin_stay(lab, session, group, back, group.cycle)
        for programme in dict.fromkeys(group.programme for group in groups):
            labels = ", ".join(group.label for group in groups if group.programme == programme)
            text = f"Moved {labels} from {source} at {lab.iso(out)} to {target} at {lab.iso(back)}."
            lab.audit(session, who, "move", f"{text} Why: {why}", programme)
        warnings = not_at_temperature(lab, session, inside, back)
        return Visit(back, groups, warnings + use_warnings(lab, session, groups, back))


def _keeping_to_dates(
    lab: Lab, groups: list[GroupRow], wanted: Filter, at: float
) -> tuple[list[GroupRow], list[str]]:
    """The groups to load, and a word on those that are planned for a later day.

    Those go in early only if they are named by id, or are the one set that a filter can mean.
    """
    later = [group for group in groups if is_for_later(lab, group, at)]
    by_date = defaultdict(list)
    for group in later:
        by_date[when_planned(lab, group)].append(group.label)
    plans = [f"{listing(labels)}, planned to go in {when}" for when, labels in by_date.items()]
    is_one_set = later == groups and len(by_date) == 1
    if wanted.labels or (is_one_set and wanted != Filter()):
        return groups, [f"Loaded early: {plan}." for plan in plans]
    if later == groups:
        raise InputError(
            f"{quoted(groups[0].programme.name)}: only later sets are left: {'; '.join(plans)}. "
            "If one went in early, name it with --hours or --group. Nothing was changed."
        )
    now = [group for group in groups if group not in later]
    return now, [f"Not loaded: {plan}." for plan in plans]


def goes_back_in(group: GroupRow) -> bool:
    """Whether it is out between two cycles, and has been tested."""
    is_between = group.state == GroupState.WITHDRAWN and life_cycle.allows(Action.LOAD, group)
    return is_between and not lacks_last_results(group)


def lacks_last_results(group: GroupRow) -> bool:
    return group.cycle > 0 and all(result.cycle != group.cycle for result in group.results)


def _ready_for(
    lab: Lab, programme: ProgrammeRow, wanted: Filter, action: Action
) -> tuple[list[GroupRow], list[str]]:
    """The matching groups that allow the action, and a word on the others.

    Groups that are named by id must all allow it.
    """
    groups = []
    others: dict[str, list[str]] = defaultdict(list)
    for group in wanted.pick(programme):
        if life_cycle.allows(action, group):
            groups.append(group)
        else:
            others[_standing(lab, group)].append(group.label)
    reasons = [f"{listing(labels)}: {text}" for text, labels in others.items()]
    if not groups or (wanted.labels and others):
        raise InputError(f"{quoted(programme.name)}: {'; '.join(reasons)}. Nothing was changed.")
    return groups, [f"Left as they were: {reason}." for reason in reasons]


def _standing(lab: Lab, group: GroupRow) -> str:
    if group.is_void:
        return "void"
    if not group.is_placed:
        return "unaged, so it goes into no oven"
    if group.withdrawn is not None:
        return f"already withdrawn on {lab.spoken(group.withdrawn)}"
    if group.stays:
        return f"already loaded on {lab.spoken(group.stays[-1].loaded)}"
    return "never loaded"


def _record(lab: Lab, verb: str, groups: list[GroupRow], at: float) -> str:
    return f"{verb} {', '.join(group.label for group in groups)} at {lab.iso(at)}."
