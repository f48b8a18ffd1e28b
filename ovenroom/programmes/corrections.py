"""Putting right a time or a value that was entered wrongly. The record keeps the old one."""

from itertools import pairwise

from sqlalchemy.orm import Session

from ovenroom.errors import InputError, listing
from ovenroom.lab import Lab
from ovenroom.programmes import cycles
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import find_programme, running_programme, spec_of
from ovenroom.programmes.occupancy import occupancy
from ovenroom.programmes.stays import note_due_times, past_moment, refuse_clash
from ovenroom.store.schema import GroupRow


def correct_time(
    lab: Lab,
    name: str,
    wanted: Filter,
    loaded: float | None,
    withdrawn: float | None,
    why: str,
    who: str,
) -> list[GroupRow]:
    """Of each group's latest loading or withdrawal."""
    if loaded is None and withdrawn is None:
        raise InputError("give the right time, with --loaded or --withdrawn")
    if withdrawn is not None:
        wanted.require_some()
    with lab.store.write() as session:
        programme = find_programme(session, name)
        groups = [
            g for g in wanted.pick(programme) if (g.loaded if withdrawn is None else g.withdrawn)
        ]
        if not groups:
            raise InputError(
                f"none of these groups was {'loaded' if withdrawn is None else 'withdrawn'}"
            )
        changes: dict[str, list[str]] = {}
        for group in groups:
            first = next(stay for stay in group.stays if stay.cycle == group.cycle)
            for stay, key, at in (
                (first, "loaded", loaded),
                (group.stays[-1], "withdrawn", withdrawn),
            ):
                if at is not None:
                    words = f"{key} at {lab.iso(at)}, not {lab.iso(getattr(stay, key))}"
                    changes.setdefault(words, []).append(group.label)
                    setattr(stay, key, past_moment(lab, at))
                    refuse_clash(lab, session, group, stay)
            times = [at for stay in group.stays for at in (stay.loaded, stay.withdrawn) if at]
            if any(a > b for a, b in pairwise(times)):
                raise InputError(
                    f"{group.label} would come out before it went in. Nothing was changed."
                )
        note_due_times(lab, session, groups)
        text = "; ".join(f"{', '.join(labels)} {words}" for words, labels in changes.items())
        lab.audit(session, who, "correct", f"Corrected: {text}. Why: {why}", programme)
    return groups


def undo_visit(lab: Lab, name: str, wanted: Filter, why: str, who: str) -> list[GroupRow]:
    """Takes back a loading or a withdrawal that never happened."""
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
    has_results = any(r.value is not None and r.cycle in (None, group.cycle) for r in group.results)
    if group.state not in ("ageing", "withdrawn") or has_results:
        raise InputError(
            f"{group.label} is {'tested' if has_results else group.state}, so there is nothing to "
            "take back"
        )
    stay = group.stays[-1]
    if group.state == "withdrawn":
        occupancy(lab.room, session).require(stay.chamber, group.celsius or 0)
        words = f"the withdrawal of {group.label} at {lab.iso(stay.withdrawn)}"
        stay.withdrawn, group.state, group.chamber = None, "ageing", stay.chamber
        refuse_clash(lab, session, group, stay)
        return words
    if sum(other.cycle == stay.cycle for other in group.stays) > 1:
        raise InputError(f"{group.label} was moved to {stay.chamber}; move it back instead")
    session.delete(stay)
    session.flush()
    session.refresh(group)
    group.state = "withdrawn" if group.stays else "planned"
    return f"the loading of {group.label} at {lab.iso(stay.loaded)}"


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
) -> None:
    """No new value strikes the old one out."""
    with lab.store.write() as session:
        programme = find_programme(session, name)
        spec, [group] = spec_of(programme), Filter(labels=(label,)).pick(programme)
        found = [
            result
            for result in group.results
            if result.value == old
            and specimen in (None, result.specimen)
            and cycle in (None, result.cycle)
        ]
        if not found:
            have = listing((f"{value:.10g}" for value in group.values), 20) or "none"
            raise InputError(f"{group.label} has no such value {old:.10g}; it has {have}")
        if spec.cycles and len(found) > 1:
            raise InputError(
                f"{group.label} has {old:.10g} more than once; give --specimen and --cycle"
            )
        if spec.property.proof_test and new not in (None, 0, 1):
            raise InputError("in a proof test a value is 1 for failed or 0 for passed")
        found[0].value = new
        if spec.cycles:
            cycles.update_state(group, spec)
        elif group.state == "tested" and not group.values:
            group.state = "withdrawn"
        change = "struck out" if new is None else f"corrected to {new:.10g}"
        text = f"The value {old:.10g} of {group.label} ({found[0].source}) was {change}. Why: {why}"
        lab.audit(session, who, "correct", text, programme)
