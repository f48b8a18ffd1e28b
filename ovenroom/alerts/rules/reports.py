"""What staff hear of a finished programme's draft report."""

from collections.abc import Sequence

from ovenroom.alerts.outbox import Message, Tone

_MOST_HEADLINES = 12


def draft_written(
    name: str,
    path: str,
    headlines: Sequence[str],
    reservations: Sequence[str],
    replaces: str | None,
) -> Message:
    opening = f"The testing of {name} has ended. Its report is a draft, and awaits approval."
    if replaces:
        opening = (
            f"The record of {name} has changed since report {replaces} was issued. "
            "A new draft awaits approval."
        )
    lines = [opening, "", *headlines[:_MOST_HEADLINES]]
    if left_out := headlines[_MOST_HEADLINES:]:
        lines.append(f"{len(left_out)} more results are in the draft.")
    if reservations:
        lines += ["", "Reservations:", *reservations]
    lines += ["", f"The draft is at {path}"]
    return Message(Tone.REPORT, f"Draft report awaits approval: {name}", "\n".join(lines))


def report_failed(name: str, why: str) -> Message:
    body = f"The testing of {name} has ended, but its draft report could not be written: {why}"
    return Message(Tone.TROUBLE, f"Report failed: {name}", f"{body}\novenroom will keep trying.")
