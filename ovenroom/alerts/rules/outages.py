"""What staff hear when ovenroom was not running, or its clock has stepped."""

from ovenroom.alerts.outbox import Message
from ovenroom.errors import listing
from ovenroom.lab import Lab
from ovenroom.times import duration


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
