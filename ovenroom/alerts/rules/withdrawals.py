"""What staff need to hear about the groups in the ovens."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sqlalchemy.orm import Session

from ovenroom.alerts import alarms, outbox
from ovenroom.alerts.alarms import Concern
from ovenroom.alerts.outbox import Message
from ovenroom.errors import counted, listing
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing
from ovenroom.store.schema import GroupRow
from ovenroom.times import duration
from scheduler.due import Window, visit
from scheduler.units import HOUR

_MOVED_SECONDS, _SETTLING_SECONDS = HOUR, 6 * HOUR
_BEFORE_QUIET_SECONDS, _IMMINENT_SECONDS = 1800, 600


@dataclass(frozen=True)
class Notice:
    """A message that is sent once. `due_times` are those, by group, that it makes known."""

    message: outbox.Message
    keys: list[str] = field(default_factory=list)
    due_times: dict[int, float] = field(default_factory=dict)

    def post(self, lab: Lab, session: Session) -> None:
        outbox.post(lab, session, self.message, self.keys)
        for number, due in self.due_times.items():
            session.get_one(GroupRow, number).told_due = due


class Withdrawals:
    def __init__(self, ledgers: Ledgers) -> None:
        self._lab, self._session, self._now = ledgers.lab, ledgers.session, ledgers.now
        self.windows = ageing(ledgers)
        self._active = alarms.active(ledgers.session)

    def concerns(self) -> dict[str, Concern]:
        """When one group falls due, all whose windows are open join it, to make one visit."""
        called = {alarm.key for alarm in self._active}
        ready = {g: w for g, w in self.windows.items() if w.opens <= self._now}
        waiting = {g: w for g, w in ready.items() if _key(g) not in called}
        groups = [*visit(waiting, self._now), *(g for g in ready if g not in waiting)]
        concerns = {}
        for group in sorted(groups, key=lambda group: group.celsius or 0):
            window, name = ready[group], group.programme.name
            text = group_due(self._lab, group, window)
            concerns[_key(group)] = Concern("due", name, text, window.due, window.closes)
        return concerns

    def untold(self) -> dict[str, Window]:
        """The groups that staff have not yet been called to, each in words."""
        told = {alarm.key for alarm in self._active if alarm.alert_id}
        return {
            group_due(self._lab, group, window): window
            for group, window in self.windows.items()
            if _key(group) not in told
        }

    def notices(self) -> list[Notice]:
        if self._lab.room.file.alerts.quiet_span(self._now, self._lab.room.zone):
            return []
        return [notice for notice in (self._moved(), self._ahead()) if notice]

    def _moved(self) -> Notice | None:
        """A cold oven's times keep moving, so wait until that stops, or until it matters."""
        cold = alarms.unsettled(self._session)
        while_cold = max(_MOVED_SECONDS, self._lab.room.file.alerts.repeat_hours * HOUR)
        moved = {
            group: window
            for group, window in self.windows.items()
            if group.told_due is not None and window.due > self._now
            if abs(window.due - group.told_due)
            >= (while_cold if group.chamber in cold else _MOVED_SECONDS)
        }
        if not any(self._now >= (group.told_due or 0) for group in moved):
            if any(self._now - cold.get(g.chamber or "", 0) < _SETTLING_SECONDS for g in moved):
                return None
            moved = {group: window for group, window in moved.items() if group.chamber not in cold}
        if not moved:
            return None
        due_times = {group.id: window.due for group, window in moved.items()}
        return Notice(due_moved(self._lab, moved), due_times=due_times)

    def _ahead(self) -> Notice | None:
        soon = self._now + _IMMINENT_SECONDS
        called = visit(self.windows, soon)  # These get the due alert instead.
        keys = {
            group: [f"ahead:{name}:{_key(group)}" for name in self._reminders_passed(window)]
            for group, window in self.windows.items()
            if group not in called
        }
        untold = outbox.untold(self._session, [key for some in keys.values() for key in some])
        fresh = [self.windows[group] for group, some in keys.items() if untold & set(some)]
        if not fresh:
            return None
        # Groups that will come out in the same visit share the reminder.
        latest, names = max(w.due for w in fresh), {key.split(":")[1] for key in untold}
        groups = {
            g: w
            for g, w in self.windows.items()
            if w in fresh or (fresh[0].due < w.due and w.opens <= latest)
        }
        covered = [f"ahead:{name}:{_key(group)}" for group in groups for name in names]
        return Notice(coming_up(self._lab, groups), [*outbox.untold(self._session, covered)])

    def _reminders_passed(self, window: Window) -> list[str]:
        room = self._lab.room
        if not self._now < window.due < self._now + 1000 * HOUR:
            return []
        times = {
            f"{hours:g}h": window.due - hours * HOUR for hours in room.file.alerts.remind_hours
        }
        if day := room.calendar.last_working_day(window.due):
            times["working-day"] = day
        if quiet := room.file.alerts.quiet_span(window.due, room.zone):
            times["quiet"] = quiet[0] - _BEFORE_QUIET_SECONDS
        return [name for name, at in times.items() if at <= self._now]


def _key(group: GroupRow) -> str:
    return f"due:{group.id}:{group.cycle}"


def group_due(lab: Lab, group: GroupRow, window: Window) -> str:
    cycle = f" (cycle {group.cycle})" * (group.cycle > 1)
    return (
        f"{group.chamber} ({group.celsius:g} °C): group {group.label} of {group.programme.name}, "
        f"{group.material}, {group.hours:g} h{cycle}, due {lab.spoken(window.due)}"
    )


def coming_up(lab: Lab, groups: Mapping[GroupRow, Window]) -> Message:
    first = min(groups.values(), key=lambda window: window.due)
    lines = [
        f"Nothing to take out yet. The first is due in {duration(first.due - lab.clock.now())}, "
        f"and may come out from {lab.spoken(first.opens)} to {lab.spoken(first.closes)}.",
        *filter(None, [unstaffed(lab, first)]),
        "",
        *(group_due(lab, group, window) for group, window in groups.items()),
    ]
    return Message("reminder", f"Coming up: {_groups(groups)}", "\n".join(lines))


def due_moved(lab: Lab, groups: Mapping[GroupRow, Window]) -> Message:
    lines = []
    for group, window in groups.items():
        shift = window.due - (group.told_due or 0)
        way = "later" if shift > 0 else "earlier"
        lines.append(f"{group_due(lab, group, window)}, {duration(shift)} {way}.")
        lines += [f"    {text}" for text in [unstaffed(lab, window)] if text]
    opening = "Time below temperature is added to the ageing time, so these have a new due time."
    return Message(
        "reminder", f"Withdrawal moved: {_groups(groups)}", "\n".join([opening, "", *lines])
    )


def unstaffed(lab: Lab, window: Window) -> str | None:
    if (nearest := lab.room.calendar.nearest(window.due)) == window.due:
        return None
    where = "OUTSIDE" if window.hours_outside(nearest) else "within"
    return (
        f"That is outside staffed hours. The nearest staffed time is {lab.spoken(nearest)}, "
        f"{where} the withdrawal window."
    )


def _groups(groups: Mapping[GroupRow, Window]) -> str:
    names = listing(dict.fromkeys(group.programme.name for group in groups), 3)
    return f"{counted(len(groups), 'group')} of {names}"
