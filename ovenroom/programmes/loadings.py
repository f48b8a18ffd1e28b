"""When groups are planned to go in."""

from datetime import datetime
from math import inf
from zoneinfo import ZoneInfo

from sqlalchemy import func, select
from sqlalchemy.orm import object_session

from ovenroom.errors import InputError, quoted
from ovenroom.lab import Lab
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import running_programme
from ovenroom.settings.loading import Loading
from ovenroom.store.schema import GroupRow, GroupState, StayRow
from ovenroom.times import spoken


def loading_of(group: GroupRow) -> Loading:
    return Loading(group.load_on, group.load_after_hours)


def is_waiting(group: GroupRow) -> bool:
    """Whether it has an oven, and has never been in it."""
    return group.state == GroupState.PLANNED and group.is_placed


def planned_time(group: GroupRow) -> float | None:
    """Hours after the first loading follow that loading, even if its time is corrected."""
    if group.load_after_hours is None:
        return group.load_on
    stays = select(func.min(StayRow.loaded)).join(GroupRow)
    first = stays.where(GroupRow.programme_id == group.programme_id)
    session = object_session(group)
    return loading_of(group).moment(session.scalar(first) if session else None)


def loading_order(group: GroupRow) -> tuple[bool, float, float]:
    """Sorts first the groups that have been loaded, then those with no date, then by date."""
    if not loading_of(group).is_planned:
        return is_waiting(group), -inf, 0
    return is_waiting(group), planned_time(group) or inf, group.load_after_hours or 0


def is_for_later(lab: Lab, group: GroupRow, at: float) -> bool:
    """Whether it is planned to go in on a later day than that of `at`."""
    if not is_waiting(group) or not loading_of(group).is_planned:
        return False
    planned = planned_time(group)
    if planned is None:
        return True
    zone = lab.room.zone
    return datetime.fromtimestamp(planned, zone).date() > datetime.fromtimestamp(at, zone).date()


def when_planned(lab: Lab, group: GroupRow) -> str:
    """Words that can follow "to go in", or "" if it has no date."""
    planned = planned_time(group)
    return in_words(loading_of(group) if planned is None else Loading(planned), lab.room.zone)


def in_words(loading: Loading, zone: ZoneInfo) -> str:
    if loading.after_hours is None:
        return "" if loading.on is None else f"on {spoken(loading.on, zone)}"
    wait = f"{loading.after_hours:g} h after the first loading"
    return wait if loading.on is None else f"{wait}, and not before {spoken(loading.on, zone)}"


def set_loading(lab: Lab, groups: list[GroupRow], loading: Loading) -> None:
    """The caller puts it on record."""
    today = datetime.fromtimestamp(lab.clock.now(), lab.room.zone).date()
    if loading.on is not None and datetime.fromtimestamp(loading.on, lab.room.zone).date() < today:
        raise InputError(
            f"{lab.spoken(loading.on)} has passed. If the groups went in then, record that with "
            "`ovenroom load --at`"
        )
    for group in groups:
        group.load_on = loading.on
        group.load_after_hours = loading.after_hours


def plan_loading(
    lab: Lab, name: str, wanted: Filter, loading: Loading, why: str, who: str
) -> list[GroupRow]:
    """Sets, changes or clears the planned loading of those matching groups that wait to go in."""
    with lab.store.write() as session:
        programme = running_programme(session, name)
        picked = wanted.pick(programme)
        groups = [group for group in picked if is_waiting(group)]
        if not groups or (wanted.labels and groups != picked):
            others = ", ".join(group.label for group in picked if group not in groups)
            raise InputError(
                f"{quoted(name)}: not waiting to go in: {others}. Nothing was changed."
            )
        before = ", ".join(f"{g.label} ({when_planned(lab, g) or 'no date'})" for g in groups)
        set_loading(lab, groups, loading)
        has_begun = any(group.stays for group in programme.groups)
        if not has_begun and all(g.load_after_hours for g in programme.groups if is_waiting(g)):
            raise InputError("no group would be left for the first loading; give these a date")
        when = in_words(loading, lab.room.zone)
        change = f"Planned the loading {when}" if when else "Cleared the planned loading"
        lab.audit(session, who, "plan-loading", f"{change}, for {before}. Why: {why}", programme)
    return groups
