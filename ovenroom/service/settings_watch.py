"""Noticing changed settings, and putting them on record."""

import hashlib
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from daq.profile import shipped_names
from ovenroom.alerts import alarms, outbox
from ovenroom.alerts.channels import Channel, channels_of
from ovenroom.alerts.rules.settings import settings_mismatch
from ovenroom.chambers.targets import mismatches
from ovenroom.errors import InputError, listing
from ovenroom.lab import SERVICE, Lab
from ovenroom.settings.room import Room, load_room
from ovenroom.store.location import location_of
from ovenroom.store.notes import note, set_note

log = logging.getLogger(__name__)

_SECRETS = ("urls", "escalation_urls", "heartbeat_url")


class SettingsWatch:
    def __init__(self, room: Room) -> None:
        self._room, self._location = room, location_of(room)
        self._files = [room.path, *_profile_files(room)]
        self._seen = self._loaded = self._stamps()
        self._problem: str | None = None
        self.has_news = True

    def changed(self) -> tuple[Room, list[Channel]] | None:
        """New settings, once they have stood still for a tick: an editor may be half-way."""
        before, self._seen = self._seen, self._stamps()
        if self._seen != before or self._seen == self._loaded:
            return None
        self._loaded, self.has_news = self._seen, True
        try:
            room = load_room(self._room.path)
            if location_of(room) != self._location:
                raise InputError(
                    f"{room.path}: another database, or another room on it, needs a restart"
                )
            channels = channels_of(room)
        except (InputError, OSError, ValueError) as error:
            self._problem = str(error)
            log.error("the old settings stay in force: %s", error)
            return None
        self._problem, self._files = None, [room.path, *_profile_files(room)]
        if room == self._room:
            return None
        self._room = room
        return room, channels

    def report(self, lab: Lab) -> None:
        now, concerns = lab.clock.now(), {}
        if problem := self._problem:
            text = (
                "The changed settings cannot be used, so the old ones stay in "
                f"force.{alarms.ADVICE}mend {problem}"
            )
            concerns["settings"] = alarms.Concern("settings", "the settings", text, now)
        with lab.store.write() as session:
            alarms.keep_only(session, ["settings"], concerns, now)
        self.has_news = problem != self._problem

    def _stamps(self) -> list[tuple[int, int, int] | None]:
        return [_stamp(path) for path in self._files]


def check_in(lab: Lab, channels: list[Channel]) -> None:
    """What follows in the database from settings that have come into force."""
    room, now = lab.room, lab.clock.now()
    current = dict(_flat(room.file.model_dump(mode="json", exclude={"site": {"database"}})))
    for path in _profile_files(room):
        current[f"profile {path.name}"] = _fingerprint(path.read_bytes() if path.is_file() else b"")
    with lab.store.write() as session:
        if (old := note(session, "settings")) != current:
            keys = [
                key for key in current | (old or {}) if old and old.get(key) != current.get(key)
            ]
            words = listing((f"{key}: {current.get(key)}, was {old.get(key)}" for key in keys), 200)
            text = f"The settings changed. {words}" if old else "The settings came into force."
            set_note(session, "settings", current)
            lab.audit(
                session,
                SERVICE,
                "settings",
                text,
                covers={"settings": _fingerprint(repr(current).encode())},
            )
        keys = [f"channel:{channel.key}" for channel in channels]
        for alarm in alarms.active(session):
            if alarm.kind == "channel" and alarm.key not in keys:
                alarms.clear(session, alarm.key, f"The URL of {alarm.subject} was changed.", now)
        if problems := mismatches(room, session):
            outbox.post(lab, session, settings_mismatch(problems))


def _flat(content: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    if place.rpartition(", ")[2] in _SECRETS:
        yield place, content and f"a secret ({_fingerprint(repr(content).encode())[:4]})"
    elif isinstance(content, dict):
        for key, value in content.items():
            yield from _flat(value, f"{place}, {key}".removeprefix(", "))
    elif isinstance(content, list) and content and isinstance(content[0], dict):
        for item in content:
            yield from _flat(item, f"{place} {item['name']}")
    elif content not in (None, []):
        yield place, content


def _profile_files(room: Room) -> list[Path]:
    names = {
        source.profile for c in room.chambers.values() for source in (c.keys, *c.keys.references)
    }
    return sorted(room.folder / name for name in names - set(shipped_names()) if name)


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_mtime_ns, found.st_size


def _fingerprint(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
