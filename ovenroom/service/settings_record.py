"""Puts the settings that have come into force on record."""

import hashlib
from collections.abc import Iterator
from typing import Any

from ovenroom.alerts import notices
from ovenroom.alerts.rules.settings import misfit
from ovenroom.chambers.targets import mismatches
from ovenroom.errors import listing
from ovenroom.lab import SERVICE, Lab
from ovenroom.programmes.groups import holders
from ovenroom.service.settings_watch import profile_files
from ovenroom.settings.room import Room
from ovenroom.store import equipment, limits
from ovenroom.store.notes import note, set_note
from ovenroom.store.schema import GroupState

_SECRETS = ("urls", "escalation_urls", "heartbeat_url")


def record_settings(lab: Lab) -> None:
    present = _flattened(lab.room)
    with lab.store.write() as session:
        old = note(session, "settings")
        covers = limits.record_change(lab.room, session, lab.clock.now())
        covers |= equipment.record_change(lab.room, session, lab.clock.now())
        if old != present or covers:
            set_note(session, "settings", present)
            covers["settings"] = _fingerprint(repr(present).encode())
            lab.audit(session, SERVICE, "settings", _change_in_words(old, present), covers=covers)
        # Groups that are in an oven have an alarm of their own.
        waiting = [group for group in holders(session) if group.state != GroupState.AGEING]
        if problems := mismatches(lab.room, waiting):
            notices.post(lab, session, misfit(problems))


def _change_in_words(old: dict[str, Any] | None, new: dict[str, Any]) -> str:
    if not old or old == new:
        return "The settings came into force."
    keys = [key for key in new | old if old.get(key) != new.get(key)]
    changes = (f"{key}: {new.get(key)}, was {old.get(key)}" for key in keys)
    return f"The settings changed. {listing(changes, 200)}"


def _flattened(room: Room) -> dict[str, Any]:
    """Each setting by its place, and a fingerprint of each secret and profile."""
    found = dict(_flat(room.file.model_dump(mode="json", exclude={"site": {"database"}})))
    for path in profile_files(room):
        found[f"profile {path.name}"] = _fingerprint(path.read_bytes() if path.is_file() else b"")
    return found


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


def _fingerprint(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
