"""Beginning and ending a group's time in a chamber, and the checks that each change must pass."""

from collections.abc import Iterable

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from daq.excursions import Band
from ovenroom.errors import InputError, listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import life_cycle
from ovenroom.programmes.exposures import Ledgers
from ovenroom.store.history import History
from ovenroom.store.schema import GroupRow, RestRow, StayRow
from scheduler.matching import same_celsius


def past_moment(lab: Lab, at: float | None) -> float:
    """To the millisecond, as it will be stored."""
    now = lab.clock.now()
    if at is not None and at > now + 1:
        raise InputError(f"{lab.iso(at)} is in the future; it is now {lab.iso(round(now))}")
    return round(now if at is None else at, 3)


def begin_stay(lab: Lab, session: Session, group: GroupRow, at: float, cycle: int) -> None:
    chamber = lab.room.chamber(group.placement.chamber)
    stay = StayRow(chamber=chamber.name, tolerance=chamber.tolerance, cycle=cycle, loaded=at)
    refuse_clash(lab, session, group, stay)
    group.stays.append(stay)
    life_cycle.settle(group)


def end_stay(lab: Lab, group: GroupRow, at: float) -> None:
    stay = group.stays[-1]
    if at < stay.loaded:
        raise InputError(
            f"{group.label} cannot come out at {lab.iso(at)}, before it was loaded at "
            f"{lab.iso(stay.loaded)}"
        )
    stay.withdrawn = at
    life_cycle.settle(group)


def refuse_clash(lab: Lab, session: Session, group: GroupRow, stay: StayRow) -> None:
    """A time dated back must not reach into another test at another temperature."""
    end = lab.clock.now() + 1 if stay.withdrawn is None else stay.withdrawn
    claim = (
        f"{group.label} cannot have been in {stay.chamber} at {group.celsius:g} °C from "
        f"{lab.spoken(stay.loaded)}"
    )
    others = select(StayRow).where(
        StayRow.chamber == stay.chamber,
        StayRow.loaded < end,
        or_(StayRow.withdrawn.is_(None), StayRow.withdrawn > stay.loaded),
    )
    for other in session.scalars(others):
        if not same_celsius(other.group.placement.celsius, group.placement.celsius):
            raise InputError(
                f"{claim}: it held {quoted(other.group.programme.name)} at "
                f"{other.group.celsius:g} °C until {lab.spoken(other.withdrawn) or 'now'}"
            )
    rest = session.scalar(select(RestRow).filter_by(chamber=stay.chamber, end=None))
    if rest and rest.start < end:
        raise InputError(
            f"{claim}: it is out of service. Use `ovenroom in-service`, or `ovenroom move`"
        )


def not_at_temperature(
    lab: Lab, session: Session, groups: Iterable[GroupRow], at: float
) -> list[str]:
    """By the log at the time of loading. Nothing is said of an oven that has no log."""
    history = History(session)
    warnings, unread = [], []
    wanted = {group.placement.chamber: group.placement.celsius for group in groups}
    for name, celsius in wanted.items():
        chamber = lab.room.chamber(name)
        found = _celsius_at(history, name, at)
        if found is not None:
            if Band(celsius, chamber.tolerance).side(found):
                warnings.append(
                    f"{name} was not at temperature: {found:.1f} °C, for "
                    f"{celsius:g} ± {chamber.tolerance:g} °C."
                )
        elif chamber.sensors:
            unread.append(name)
    if unread:
        warnings.append(f"No reading shows that these were at temperature: {listing(unread, 20)}.")
    return warnings


def _celsius_at(history: History, chamber: str, at: float) -> float | None:
    known = history.known([chamber], at, at, at + 0.001)[chamber]
    if not known:
        return None
    _, until_millis, millicelsius = known[-1]
    return millicelsius / 1000 if until_millis >= 1000 * at else None


def note_due_times(lab: Lab, session: Session, groups: Iterable[GroupRow]) -> None:
    """The person who acts is shown them, so only a later change is news."""
    ledgers = Ledgers(lab, session)
    for group in groups:
        window = ledgers.window(group)
        group.told_due = window.due if window else None
