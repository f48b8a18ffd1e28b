"""Settings that the service holds back until a person confirms them."""

from ovenroom.alerts.channels import channels_of
from ovenroom.alerts.memory import MemoryFile
from ovenroom.alerts.rules.settings import hazards
from ovenroom.errors import InputError
from ovenroom.lab import Lab
from ovenroom.settings import accepted
from ovenroom.settings.accepted import Version
from ovenroom.settings.room import Room
from ovenroom.store.location import own_file


def held_version(room: Room) -> Version:
    """The file as it is now, if it can be used and is not the one that was accepted last."""
    version = accepted.read_version(room.path)
    channels_of(version.room)
    last = accepted.read_copy(room.path, own_file(room, "accepted"))
    if last is None or last.content == version.content:
        raise InputError("no settings are held back, so there is nothing to confirm")
    return version


def hazards_of(in_force: Room, version: Version) -> list[str]:
    """How the version would stop the watch on the groups that the service knows of."""
    knowledge = MemoryFile(own_file(in_force, "watch")).load().knowledge
    return hazards(in_force, version.room, knowledge.groups if knowledge else [])


def confirm(lab: Lab, version: Version, why: str, who: str) -> None:
    with lab.store.write() as session:
        text = f"Confirmed the settings in {lab.room.path.name}. Why: {why}"
        lab.audit(session, who, "confirm", text)
    accepted.write_copy(version, own_file(lab.room, "accepted"))
