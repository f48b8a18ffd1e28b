"""The words of each alert. Each names the chambers or programmes that it concerns."""

from collections.abc import Mapping, Sequence

from ovenroom.alerts.outbox import Message
from ovenroom.errors import counted, listing
from ovenroom.lab import Lab
from ovenroom.store.schema import ExcursionRow, GroupRow
from ovenroom.times import duration
from scheduler.due import Window

_TROUBLE = {"above": "too hot", "below": "too cold", "no-data": "no temperature"}


def excursions_began(lab: Lab, rows: Sequence[ExcursionRow]) -> Message:
    lines = []
    for row in rows:
        since = f"since {lab.spoken(row.start)}"
        if row.kind == "no-data":
            lines.append(f"{row.chamber} has given no data {since}: {row.reason}.")
        else:
            lines.append(
                f"{row.chamber} is {row.kind} its band of {row.target:g} ± {row.tolerance:g} °C "
                f"{since}, and has reached {row.peak:.1f} °C."
            )
    names = listing((f"{row.chamber} {_TROUBLE[row.kind]}" for row in rows), 3)
    return Message("excursion", f"Excursion: {names}", "\n".join(lines))


def excursions_ended(lab: Lab, ended: Mapping[ExcursionRow, str]) -> Message:
    """`ended` says, for each excursion, how its chamber is now."""
    lines = []
    for row, now in ended.items():
        peak = "" if row.peak is None else f", with a peak of {row.peak:.1f} °C"
        lines.append(
            f"{row.chamber} {now}. It had {'been ' * (row.peak is not None)}{_TROUBLE[row.kind]} "
            f"for {duration((row.end or row.start) - row.start)}, "
            f"until {lab.spoken(row.end)}{peak}."
        )
    names = listing(dict.fromkeys(row.chamber for row in ended), 3)
    return Message("excursion-ended", f"Excursion ended: {names}", "\n".join(lines))


def visit_due(lab: Lab, groups: Mapping[GroupRow, Window]) -> Message:
    deadline = min(window.closes for window in groups.values())
    overdue = lab.clock.now() > deadline
    names = listing(dict.fromkeys(group.programme.name for group in groups), 3)
    count = counted(len(groups), "group")
    lines = [
        f"Take these out now. They were due out by {lab.spoken(deadline)}."
        if overdue
        else f"Take these out by {lab.spoken(deadline)}.",
        "",
    ]
    for group, window in sorted(groups.items(), key=lambda pair: pair[0].celsius or 0):
        lines.append(
            f"{group.chamber} ({group.celsius:g} °C): group {group.label} of "
            f"{group.programme.name}, {group.material}, {group.hours:g} h, "
            f"due {lab.spoken(window.due)}"
        )
    lines += ["", "Then record it with: ovenroom withdraw"]
    title = f"{'Overdue' if overdue else 'Due'}: withdraw {count} of {names}"
    return Message("due", title, "\n".join(lines))


def report_written(name: str, headlines: Sequence[str], path: str) -> Message:
    lines = [f"All the results of {name} are in.", "", *headlines, "", f"The report is at {path}"]
    return Message("report", f"Final report: {name}", "\n".join(lines))


def report_failed(name: str, why: str) -> Message:
    body = f"All the results of {name} are in, but its report could not be written: {why}"
    return Message("trouble", f"Report failed: {name}", f"{body}\novenroom will keep trying.")


def outage(lab: Lab, start: float, end: float) -> Message:
    body = (
        f"ovenroom is running again. No oven was watched for {duration(end - start)}, from "
        f"{lab.spoken(start)} to {lab.spoken(end)}: {listing(lab.room.chambers, 100)}."
    )
    return Message("trouble", "Gap in the log: ovenroom was not running", body)


def settings_mismatch(problems: Sequence[str]) -> Message:
    return Message("trouble", "The settings do not fit a running programme", "\n".join(problems))
