"""Settings that cannot be used, or that would stop the watch on groups in the ovens."""

from collections.abc import Sequence

from ovenroom.alerts.kinds import Concern, Key, Kind
from ovenroom.alerts.knowledge import Inside
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.chambers.targets import mismatch
from ovenroom.errors import listing
from ovenroom.settings.room import Room

KINDS = (Kind.SETTINGS, Kind.SETTINGS_HELD, Kind.UNWATCHED)


def hazards(old: Room, new: Room, groups: Sequence[Inside]) -> list[str]:
    """How a change of settings would stop the watch on these groups."""
    found = []
    for name, celsius in {group.chamber: group.celsius for group in groups}.items():
        why = mismatch(new, name, celsius)
        if why == mismatch(old, name, celsius):
            why = None  # The change makes it no worse.
        if not why and _is_polled(old, name) and not _is_polled(new, name):
            why = "is on no bus"
        if why:
            found.append(f"{name} holds groups, and {why}.")
    if groups and old.file.alerts.urls and not new.file.alerts.urls:
        found.insert(0, "No alert channel is left.")
    return found


def held(found: Sequence[str]) -> Concern:
    text = "The settings file has changed, and the old settings stay in force. In the new ones: "
    return Concern(Key(Kind.SETTINGS_HELD), "the new settings", text + " ".join(found))


def unusable(problem: str) -> Concern:
    text = f"The changed settings cannot be used, so the old ones stay in force. {problem}"
    return Concern(Key(Kind.SETTINGS), "the settings", text)


def unwatched(room: Room, groups: Sequence[Inside]) -> list[Concern]:
    found: dict[Key, Concern] = {}
    for group in groups:
        if why := mismatch(room, group.chamber, group.celsius):
            text = f"{group.chamber} holds groups of {group.programme}, and {why}."
            key = Key(Kind.UNWATCHED, group.chamber)
            found.setdefault(key, Concern(key, group.chamber, text))
    return list(found.values())


def no_longer_watched(old: Room, new: Room) -> Message | None:
    """For chambers that have a target in the old settings, and lose it or their bus in the new."""
    names = [
        name
        for name, chamber in old.chambers.items()
        if _is_polled(old, name) and chamber.celsius is not None
        if not _is_polled(new, name) or new.chambers[name].celsius is None
    ]
    if not names:
        return None
    body = (
        f"{listing(names, 30)} had a fixed target in the settings, but the target, the bus or the "
        "whole oven has been removed.\nWhat to do: If that was not meant, mend the settings file."
    )
    return Message(Tone.TROUBLE, f"{listing(names, 12)}: no fixed target is watched", body)


def misfit(problems: Sequence[str]) -> Message:
    """For groups that have yet to go in."""
    return Message(Tone.TROUBLE, "The settings do not fit a running programme", "\n".join(problems))


def _is_polled(room: Room, name: str) -> bool:
    return name in room.chambers and bool(room.chambers[name].sensors)
