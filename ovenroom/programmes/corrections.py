"""Putting right a time or a value that was entered wrongly. The record keeps the old one."""

from itertools import pairwise

from sqlalchemy.orm import Session

from ovenroom.errors import InputError, listing
from ovenroom.files.results.broken import NOT_INITIAL
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.programmes.groups import find_programme, running_programme, spec_of
from ovenroom.programmes.life_cycle import Action
from ovenroom.programmes.occupancy import occupancy
from ovenroom.programmes.stays import note_due_times, past_moment, refuse_clash
from ovenroom.programmes.values import may_be_zero, results_of, series_of
from ovenroom.programmes.visits import untimely_warnings
from ovenroom.store.schema import GroupRow, GroupState, StayRow


def correct_time(
    lab: Lab,
    name: str,
    wanted: Filter,
    loaded: float | None,
    withdrawn: float | None,
    why: str,
    who: str,
    *,
    trial: bool = False,
) -> tuple[list[GroupRow], list[str]]:
    """Corrects the time of each group's latest loading or withdrawal. It returns warnings too."""
    if loaded is None and withdrawn is None:
        raise InputError("give the right time, with --loaded or --withdrawn")
    if withdrawn is not None:
        wanted.require_some()
    with lab.store.write(trial=trial) as session:
        programme = find_programme(session, name)
        event = "loaded" if withdrawn is None else "withdrawn"
        groups = [group for group in wanted.pick(programme) if getattr(group, event)]
        if not groups:
            raise InputError(f"none of these groups was {event}")
        changes: dict[str, list[str]] = {}
        for group in groups:
            for words in _set_times(lab, session, group, loaded, withdrawn):
                changes.setdefault(words, []).append(group.label)
        note_due_times(lab, session, groups)
        text = "; ".join(f"{', '.join(labels)} {words}" for words, labels in changes.items())
        lab.audit(session, who, "correct", f"Corrected: {text}. Why: {why}", programme)
        return groups, untimely_warnings(Ledgers(lab, session), groups)


def _set_times(
    lab: Lab, session: Session, group: GroupRow, loaded: float | None, withdrawn: float | None
) -> list[str]:
    """Returns each change in words."""
    first = next(stay for stay in group.stays if stay.cycle == group.cycle)
    last = group.stays[-1]
    changes = []
    if loaded is not None:
        changes.append(f"loaded at {lab.iso(loaded)}, not {lab.iso(first.loaded)}")
        first.loaded = past_moment(lab, loaded)
    if withdrawn is not None:
        changes.append(f"withdrawn at {lab.iso(withdrawn)}, not {lab.iso(last.withdrawn)}")
        last.withdrawn = past_moment(lab, withdrawn)
    for stay in (first, last):
        refuse_clash(lab, session, group, stay)
    times = [at for stay in group.stays for at in (stay.loaded, stay.withdrawn) if at]
    if any(earlier > later for earlier, later in pairwise(times)):
        raise InputError(f"{group.label} would come out before it went in. Nothing was changed.")
    return changes


def undo_visit(lab: Lab, name: str, wanted: Filter, why: str, who: str) -> list[GroupRow]:
    """Takes back a loading, a move or a withdrawal that never happened."""
    wanted.require_some()
    with lab.store.write() as session:
        programme = running_programme(session, name)
        groups = wanted.pick(programme)
        if len({group.state for group in groups}) > 1:
            raise InputError("these groups are in different states; name them with --group")
        words = [_undo(lab, session, group) for group in groups]
        note_due_times(lab, session, groups)
        lab.audit(session, who, "correct", f"Took back: {'; '.join(words)}. Why: {why}", programme)
    return groups


def _undo(lab: Lab, session: Session, group: GroupRow) -> str:
    """Takes back the group's latest visit, and returns what that was in words."""
    has_results = any(r.value is not None and r.cycle in (None, group.cycle) for r in group.results)
    if has_results or not life_cycle.allows(Action.TAKE_BACK_VISIT, group):
        state = GroupState.TESTED if has_results and group.stays else group.state
        raise InputError(f"{group.label} is {state}, so there is nothing to take back")
    undo = _undo_loading if group.withdrawn is None else _undo_withdrawal
    words = undo(lab, session, group, group.stays[-1])
    life_cycle.settle(group)
    return words


def _undo_withdrawal(lab: Lab, session: Session, group: GroupRow, stay: StayRow) -> str:
    occupancy(lab.room, session, group).require(stay.chamber, group.placement.celsius)
    words = f"the withdrawal of {group.label} at {lab.iso(stay.withdrawn)}"
    stay.withdrawn = None
    group.chamber = stay.chamber
    refuse_clash(lab, session, group, stay)
    return words


def _undo_loading(lab: Lab, session: Session, group: GroupRow, stay: StayRow) -> str:
    is_a_move = was_moved(group)
    session.delete(stay)
    session.flush()
    session.refresh(group)
    if is_a_move:
        _undo_withdrawal(lab, session, group, group.stays[-1])
        return f"the move of {group.label} to {stay.chamber} at {lab.iso(stay.loaded)}"
    return f"the loading of {group.label} at {lab.iso(stay.loaded)}"


def was_moved(group: GroupRow) -> bool:
    """In its present cycle."""
    return sum(stay.cycle == group.cycle for stay in group.stays) > 1


def correct_result(
    lab: Lab,
    name: str,
    label: str,
    old: float,
    new: float | None,
    why: str,
    who: str,
    specimen: str | None = None,
    cycle: int | None = None,
    property_name: str | None = None,
) -> None:
    """No new value strikes the old one out."""
    with lab.store.write() as session:
        programme = find_programme(session, name)
        spec = spec_of(programme)
        [group] = Filter(labels=(label,)).pick(programme)
        wanted = Scope(property_name=property_name).measured(spec)
        stored = [
            (measured, result)
            for measured in series_of(group).properties
            for result in results_of(group, measured)
            if measured in wanted and result.value is not None
        ]
        found = [
            (measured, result)
            for measured, result in stored
            if f"{result.value:.10g}" == f"{old:.10g}"
            and specimen in (None, result.specimen)
            and cycle in (None, result.cycle)
        ]
        if not found:
            have = listing((f"{result.value:.10g}" for _, result in stored), 20) or "none"
            raise InputError(f"{group.label} has no such value {old:.10g}; it has {have}")
        twice = f"{group.label} has {old:.10g} more than once"
        if len({measured.name for measured, _ in found}) > 1:
            raise InputError(f"{twice}; give --property")
        if len({(result.specimen, result.cycle) for _, result in found}) > 1:
            raise InputError(f"{twice}; give --specimen{' and --cycle' if spec.cycles else ''}")
        measured, result = found[0]
        if measured.proof_test and new not in (None, 0, 1):
            raise InputError("in a proof test a value is 1 for failed or 0 for passed")
        if new == 0 and not may_be_zero(group, measured):
            raise InputError(NOT_INITIAL)
        result.value = new
        life_cycle.settle_all(programme)
        change = "struck out" if new is None else f"corrected to {new:.10g}"
        what = measured.name if len(spec.measured()) > 1 else "value"
        text = f"The {what} {old:.10g} of {group.label} ({result.source}) was {change}. Why: {why}"
        lab.audit(session, who, "correct", text, programme)
