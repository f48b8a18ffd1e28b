"""Channels that fail, refuse a message, or are removed."""

from ovenroom.alerts.channels import Channel
from ovenroom.alerts.kinds import Concern, Key, Kind
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.settings.room import Room
from ovenroom.times import spoken


def failing(channel: Channel, reason: str) -> Concern:
    text = f"Sending to {channel.name} keeps failing ({reason}). It is tried again every 5 minutes."
    return Concern(Key(Kind.CHANNEL, channel.key), channel.name, text)


def refused(channel: Channel, reason: str) -> Message:
    body = (
        f"{channel.name} refused an alert, even in a short form ({reason}). It takes others.\n"
        "What to do: Look at the open alerts on the page, and check what that channel allows."
    )
    return Message(Tone.REMINDER, f"{channel.name} refused an alert", body)


def farewell() -> Message:
    body = (
        "This address was removed from ovenroom's settings, or changed there. Silence here does "
        "not mean that the ovens are in order.\n"
        "What to do: If that was not meant, put it back in the settings."
    )
    return Message(Tone.REMINDER, "No more oven alerts will come to this address", body)


def delayed(message: Message, raised: float, room: Room) -> Message:
    note = f"Delayed: this was raised on {spoken(raised, room.zone)}."
    first, _, rest = message.body.partition("\n")
    return message._replace(body=f"{first}\n{note}\n{rest}")
