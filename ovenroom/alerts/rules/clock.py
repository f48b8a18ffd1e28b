"""The box's clock steps or is behind, or ovenroom was not running."""

from ovenroom.alerts.kinds import Concern, Key, Kind
from ovenroom.alerts.memory import Memory
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.errors import listing
from ovenroom.settings.room import Room
from ovenroom.times import duration, spoken
from scheduler.units import HOUR

_FAR_BEHIND_SECONDS = HOUR


def allow_for_restart(memory: Memory, room: Room, now: float) -> None:
    """Fits what was saved to the time at which the service has started again."""
    pause = now - memory.saved_at
    if pause < 0:
        memory.alarms.shift(pause)
    if pause < -_FAR_BEHIND_SECONDS:
        memory.clock_was = max(memory.saved_at, memory.clock_was or 0)
    # A delay goes on counting across a short stop only. Nothing is known of a long one.
    if not 0 <= pause <= room.site.excursion_delay_seconds + 3 * room.site.poll_seconds + 60:
        memory.counts.spells.clear()
        memory.counts.findings.clear()


def behind(memory: Memory, room: Room, now: float) -> list[Concern]:
    """A box without a battery may boot into the past, where no group is ever due."""
    if memory.clock_was is None or now >= memory.clock_was - _FAR_BEHIND_SECONDS:
        memory.clock_was = None
        return []
    text = (
        f"The clock is earlier than {spoken(memory.clock_was, room.zone)}, when ovenroom last ran. "
        "Readings get the wrong time, and due groups are not called."
    )
    return [Concern(Key(Kind.CLOCK), "the clock", text)]


def stepped(room: Room, before: float, after: float) -> Message:
    way = "forward" if after > before else "back"
    body = (
        f"The clock stepped {way} by {duration(after - before)}, from {spoken(before, room.zone)} "
        f"to {spoken(after, room.zone)}. Check it, and the due times of groups in "
        f"{listing(room.chambers, 100)}."
    )
    return Message(Tone.TROUBLE, f"The clock stepped {way}", body)


def outage(room: Room, start: float, end: float, was_killed: bool) -> Message:
    body = (
        f"No oven was watched for {duration(end - start)}, from {spoken(start, room.zone)} to "
        f"{spoken(end, room.zone)}: {listing(room.chambers, 100)}. ovenroom is running again."
    )
    if was_killed:
        body += " It was not shut down: it was killed, or the box lost its power."
    return Message(Tone.TROUBLE, "Gap in the log: ovenroom was not running", body)
