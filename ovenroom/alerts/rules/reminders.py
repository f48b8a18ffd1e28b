"""Word that a withdrawal is coming up, or that its time has moved. Each is sent once."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sqlalchemy.orm import Session

from ovenroom.alerts import history, notices
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.alerts.rules.withdrawals import inside
from ovenroom.errors import counted, listing
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.store.schema import GroupRow
from ovenroom.times import duration
from scheduler.due import Window, visit
from scheduler.units import HOUR

_MOVED_SECONDS, _SETTLING_SECONDS = HOUR, 6 * HOUR
_BEFORE_QUIET_SECONDS, _IMMINENT_SECONDS = 1800, 600
_FURTHEST_AHEAD_SECONDS = 1000 * HOUR

Windows = Mapping[GroupRow, Window]


@dataclass(frozen=True)
class Reminder:
    """`keys` name what it covers. `due_times` are those, by group, that it makes known."""

    message: Message
    keys: list[str] = field(default_factory=list)
    due_times: dict[int, float] = field(default_factory=dict)

    def post(self, lab: Lab, session: Session) -> None:
        notices.post(lab, session, self.message, self.keys)
        for number, due in self.due_times.items():
            session.get_one(GroupRow, number).told_due = due


def reminders(ledgers: Ledgers, windows: Windows) -> list[Reminder]:
    room = ledgers.lab.room
    if room.file.alerts.quiet_span(ledgers.now, room.zone):
        return []
    return [found for found in (_moved(ledgers, windows), _coming_up(ledgers, windows)) if found]


def unstaffed(lab: Lab, window: Window) -> str | None:
    """Advice for a withdrawal that is due outside staffed hours."""
    calendar = lab.room.calendar
    if calendar.nearest(window.due) == window.due:
        return None
    nearest = calendar.nearest(window.due, not_before=lab.clock.now())
    where = "OUTSIDE" if window.hours_outside(nearest) else "within"
    return (
        f"That is outside staffed hours. The nearest staffed time is {lab.spoken(nearest)}, "
        f"{where} the withdrawal window."
    )


def _moved(ledgers: Ledgers, windows: Windows) -> Reminder | None:
    """A cold oven's times keep moving, so wait until that stops, or until it matters."""
    now = ledgers.now
    cold = history.unsettled(ledgers.session)
    while_cold = max(_MOVED_SECONDS, ledgers.lab.room.file.alerts.repeat_hours * HOUR)
    told = {}
    for group, window in windows.items():
        least = while_cold if group.chamber in cold else _MOVED_SECONDS
        is_ahead = window.due > now
        if group.told_due is not None and is_ahead and abs(window.due - group.told_due) >= least:
            told[group] = group.told_due
    if all(now < old_due for old_due in told.values()):
        cold_since = [cold[group.chamber] for group in told if group.chamber in cold]
        if any(now - since < _SETTLING_SECONDS for since in cold_since):
            return None
        told = {group: old_due for group, old_due in told.items() if group.chamber not in cold}
    if not told:
        return None
    moved = {group: windows[group] for group in told}
    due_times = {group.id: window.due for group, window in moved.items()}
    return Reminder(_moved_words(ledgers.lab, moved, told), due_times=due_times)


def _coming_up(ledgers: Ledgers, windows: Windows) -> Reminder | None:
    called = visit(windows, ledgers.now + _IMMINENT_SECONDS)  # These get the due alert instead.
    passed = {
        _key(name, group): (name, window)
        for group, window in windows.items()
        if group not in called
        for name in moments_passed(ledgers, window.due)
    }
    untold = notices.untold(ledgers.session, passed)
    if not untold:
        return None
    names = {passed[key][0] for key in untold}
    fresh = {passed[key][1] for key in untold}
    first = min(window.due for window in fresh)
    latest = max(window.due for window in fresh)
    # Groups that will come out in the same visit share the reminder.
    groups = {
        group: window
        for group, window in windows.items()
        if window in fresh or (first < window.due and window.opens <= latest)
    }
    covered = [_key(name, group) for group in groups for name in names]
    keys = list(notices.untold(ledgers.session, covered))
    return Reminder(_coming_up_words(ledgers.lab, groups), keys)


def moments_passed(ledgers: Ledgers, due: float) -> list[str]:
    """The names of the moments for a reminder of a visit at `due` that have come."""
    room = ledgers.lab.room
    if not 0 < due - ledgers.now < _FURTHEST_AHEAD_SECONDS:
        return []
    moments = {f"{hours:g}h": due - hours * HOUR for hours in room.file.alerts.remind_hours}
    if day := room.calendar.last_working_day(due):
        moments["working-day"] = day
    if quiet := room.file.alerts.quiet_span(due, room.zone):
        moments["quiet"] = quiet[0] - _BEFORE_QUIET_SECONDS
    return [name for name, at in moments.items() if at <= ledgers.now]


def _key(moment: str, group: GroupRow) -> str:
    return f"ahead:{moment}:due:{group.id}:{group.cycle}"


def _coming_up_words(lab: Lab, groups: Windows) -> Message:
    first = min(groups.values(), key=lambda window: window.due)
    lines = [
        f"These are not due yet. The first is due in {duration(first.due - lab.clock.now())}, "
        f"and may come out from {lab.spoken(first.opens)} to {lab.spoken(first.closes)}."
    ]
    if advice := unstaffed(lab, first):
        lines.append(advice)
    lines += [inside(lab, group, window).words for group, window in groups.items()]
    return Message(Tone.REMINDER, f"Coming up: {_groups(groups)}", "\n".join(lines))


def _moved_words(lab: Lab, groups: Windows, told: Mapping[GroupRow, float]) -> Message:
    lines = ["Time below temperature is added to the ageing time, so these have a new due time."]
    for group, window in groups.items():
        shift = window.due - told[group]
        way = "later" if shift > 0 else "earlier"
        lines.append(f"{inside(lab, group, window).words}, {duration(shift)} {way}.")
        if advice := unstaffed(lab, window):
            lines.append(f"    {advice}")
    return Message(Tone.REMINDER, f"Withdrawal moved: {_groups(groups)}", "\n".join(lines))


def _groups(groups: Windows) -> str:
    names = listing(dict.fromkeys(group.programme.name for group in groups), 3)
    return f"{counted(len(groups), 'group')} of {names}"
