"""The words of each alert. Each names the chambers or programmes that it concerns."""

from collections.abc import Mapping, Sequence

from ovenroom.alerts.alarms import DUE, EXCURSION, KINDS, family, headline
from ovenroom.alerts.outbox import Message
from ovenroom.alerts.policy import Step
from ovenroom.chambers.status import Status
from ovenroom.errors import counted, listing
from ovenroom.lab import Lab
from ovenroom.store.schema import AlarmRow, ExcursionRow, GroupRow
from ovenroom.times import duration
from scheduler.due import Window

_PREFIXES = {"escalate": "Not acknowledged. ", "repeat": "Reminder. "}


def about(lab: Lab, step: Step, alarms: Sequence[AlarmRow], chambers: Sequence[Status]) -> Message:
    """One message for alarms of one family."""
    kin, names = family(alarms[0]), listing(dict.fromkeys(a.subject for a in alarms), 3)
    if step == "all-clear":
        now = {s.chamber: _condition(s) for s in chambers if kin == EXCURSION}
        lines = [*dict.fromkeys(now.get(a.subject, "") + _all_clear(a) for a in alarms)]
        return Message("all-clear", f"{kin.all_clear}: {names}", "\n".join(lines))
    lines = [alarm.text for alarm in alarms]
    if kin == DUE:
        deadline = min(alarm.deadline or 0 for alarm in alarms)
        overdue, when = lab.clock.now() >= deadline, lab.spoken(deadline)
        order = f"now. They were due out by {when}." if overdue else f"by {when}."
        lines = [
            f"Take these out {order}",
            "",
            *lines,
            "",
            "Then record it with: ovenroom withdraw",
        ]
        title = (
            f"{'Overdue' if overdue else 'Due'}: withdraw {counted(len(alarms), 'group')} of "
            f"{names}"
        )
        prefix = _PREFIXES[step] if step == "escalate" else ""
    else:
        title = f"{kin.title}: {listing(dict.fromkeys(map(headline, alarms)), 3)}"
        prefix = _PREFIXES.get(step, "")
    return Message("reminder" if kin.reminder else "trouble", prefix + title, "\n".join(lines))


def how_to_acknowledge(numbers: Sequence[int]) -> str:
    return f"Acknowledge with: ovenroom alerts ack {' '.join(map(str, numbers))} --by NAME"


def _condition(status: Status) -> str:
    if status.celsius is None:
        return f"{status.chamber} has no temperature now ({status.condition}). "
    return f"{status.chamber} now reads {status.celsius:.1f} °C, and is {status.condition}. "


def _all_clear(alarm: AlarmRow) -> str:
    repeats = f" It came back {counted(alarm.returns, 'time')}." * bool(alarm.returns)
    return f"{alarm.all_clear}{repeats}"


def excursion_began(lab: Lab, row: ExcursionRow) -> str:
    since = f"since {lab.spoken(row.start)}"
    if row.kind == "no-data":
        return f"{row.chamber} has given no data {since}: {row.reason}."
    return (
        f"{row.chamber} is {row.kind} its band of {row.target:g} ± {row.tolerance:g} °C "
        f"{since}, and has reached {row.peak:.1f} °C."
    )


def excursion_ended(lab: Lab, row: ExcursionRow) -> str:
    peak = "" if row.peak is None else f", with a peak of {row.peak:.1f} °C"
    return (
        f"{row.chamber} had {'been ' * (row.peak is not None)}{KINDS[row.kind][1]} "
        f"for {duration((row.end or row.start) - row.start)}, until {lab.spoken(row.end)}{peak}."
    )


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


def report_written(name: str, headlines: Sequence[str], path: str) -> Message:
    lines = [f"All the results of {name} are in.", "", *headlines, "", f"The report is at {path}"]
    return Message("report", f"Final report: {name}", "\n".join(lines))


def report_failed(name: str, why: str) -> Message:
    body = f"All the results of {name} are in, but its report could not be written: {why}"
    return Message("trouble", f"Report failed: {name}", f"{body}\novenroom will keep trying.")


def outage(lab: Lab, start: float, end: float, was_killed: bool) -> Message:
    how = "It was not shut down: it was killed, or the box lost its power. " * was_killed
    body = (
        f"ovenroom is running again. {how}No oven was watched for {duration(end - start)}, from "
        f"{lab.spoken(start)} to {lab.spoken(end)}: {listing(lab.room.chambers, 100)}."
    )
    return Message("trouble", "Gap in the log: ovenroom was not running", body)


def clock_step(lab: Lab, before: float, after: float) -> Message:
    way = "forward" if after > before else "back"
    body = (
        f"The clock stepped {way} by {duration(after - before)}, from {lab.spoken(before)} to "
        f"{lab.spoken(after)}. Check it, and the due times of groups in "
        f"{listing(lab.room.chambers, 100)}."
    )
    return Message("trouble", f"The clock stepped {way}", body)


def settings_mismatch(problems: Sequence[str]) -> Message:
    return Message("trouble", "The settings do not fit a running programme", "\n".join(problems))
