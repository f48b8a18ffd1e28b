"""What staff hear of a programme's final report."""

from collections.abc import Sequence

from ovenroom.alerts.outbox import Message, Tone


def report_written(name: str, headlines: Sequence[str], path: str) -> Message:
    lines = [f"All the results of {name} are in.", "", *headlines, "", f"The report is at {path}"]
    return Message(Tone.REPORT, f"Final report: {name}", "\n".join(lines))


def report_failed(name: str, why: str) -> Message:
    body = f"All the results of {name} are in, but its report could not be written: {why}"
    return Message(Tone.TROUBLE, f"Report failed: {name}", f"{body}\novenroom will keep trying.")
