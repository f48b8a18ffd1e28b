"""Which oven each chamber was in at each time, and what the laboratory asked of it then.

A report must name the oven that stood there during the test, even after it has been replaced. So
each change of these settings is kept, in a note that the audit trail vouches for.
"""

from math import inf
from typing import Any, NamedTuple

from sqlalchemy.orm import Session

from ovenroom.settings.equipment import Requirements
from ovenroom.settings.room import Chamber, Room
from ovenroom.store import chain
from ovenroom.store.notes import note, set_note

KEY = "equipment"


class Identity(NamedTuple):
    maker: str | None = None
    model: str | None = None
    serial_number: str | None = None

    @classmethod
    def of(cls, chamber: Chamber) -> "Identity":
        return cls(chamber.keys.maker, chamber.keys.model, chamber.keys.serial_number)

    def is_part_of(self, other: "Identity") -> bool:
        """Whether the other only fills in what this one leaves open."""
        return all(own in (None, theirs) for own, theirs in zip(self, other, strict=True))


class Tenure(NamedTuple):
    """The time in which one oven had a chamber's name. Its identity was whole from `entered`."""

    identity: Identity
    start: float
    end: float
    entered: float


class _Change(NamedTuple):
    """`keys` are those of `Identity` and `Requirements` that differ from their defaults."""

    since: float
    keys: dict[str, Any]


class EquipmentHistory:
    """A chamber's earliest settings hold for all earlier times. Unrecorded ones hold from `now`."""

    def __init__(self, room: Room, session: Session, now: float) -> None:
        self.changes = _recorded(session)
        self.has_changed = False
        for name, chamber in room.chambers.items():
            own = self.changes.setdefault(name, [])
            present = _keys(room, chamber)
            if not own or own[-1].keys != present:
                own.append(_Change(round(now, 3), present))
                self.has_changed = True

    def times(self, chamber: str) -> list[float]:
        """When a chamber's settings changed."""
        return [change.since for change in self._of(chamber)[1:]]

    def requirements(self, chamber: str, at: float) -> Requirements:
        first, *later = self._of(chamber)
        # Times are stored to the millisecond.
        keys = next((one for one in reversed(later) if one.since <= at + 0.001), first).keys
        return Requirements.model_construct(
            **{key: value for key, value in keys.items() if key not in Identity._fields}
        )

    def tenures(self, chamber: str) -> list[Tenure]:
        """The ovens, oldest first. Filling in an identity makes no new oven; changing it does."""
        found: list[Tenure] = []
        for since, keys in reversed(self._of(chamber)):
            identity = Identity(*map(keys.get, Identity._fields))
            if not found:
                found.append(Tenure(identity, since, inf, since))
            elif identity == found[-1].identity:
                found[-1] = found[-1]._replace(start=since, entered=since)
            elif identity.is_part_of(found[-1].identity):
                found[-1] = found[-1]._replace(start=since)
            else:
                found.append(Tenure(identity, since, found[-1].start, since))
        found[-1] = found[-1]._replace(start=-inf)
        return found[::-1]

    def _of(self, chamber: str) -> list[_Change]:
        return self.changes.get(chamber) or [_Change(0, {})]


def record_change(room: Room, session: Session, now: float) -> dict[str, str]:
    """Keeps the present settings if they are new. Returns what the next audit entry must cover."""
    history = EquipmentHistory(room, session, now)
    return _store(session, history.changes) if history.has_changed else {}


def rename_chamber(room: Room, session: Session, old: str, new: str, now: float) -> dict[str, str]:
    """Returns what the next audit entry must cover.

    What is on record under the new name may be of an oven that had it before. So of that, only the
    time from which its present settings held is kept.
    """
    changes = EquipmentHistory(room, session, now).changes
    if past := changes.pop(old, []):
        present = changes[new][-1]
        since = present.since if present.since > past[-1].since else round(now, 3)
        changes[new] = [*past, _Change(since, present.keys)]
    return _store(session, changes)


def chambers_on_record(session: Session) -> list[str]:
    """The chambers whose oven has had an identity."""
    return [
        name
        for name, own in _recorded(session).items()
        if any(key in change.keys for change in own for key in Identity._fields)
    ]


def digest(session: Session) -> str | None:
    stored = note(session, KEY)
    return None if stored is None else chain.digest_of(stored)


def _keys(room: Room, chamber: Chamber) -> dict[str, Any]:
    identity = {key: value for key, value in Identity.of(chamber)._asdict().items() if value}
    asked = room.file.qualification.overridden_by(chamber.keys.qualification)
    return identity | asked.model_dump(exclude_defaults=True)


def _store(session: Session, changes: dict[str, list[_Change]]) -> dict[str, str]:
    content = {name: [list(change) for change in own] for name, own in changes.items()}
    set_note(session, KEY, content)
    return {KEY: chain.digest_of(content)}


def _recorded(session: Session) -> dict[str, list[_Change]]:
    stored = note(session, KEY, {})
    return {name: [_Change(*change) for change in own] for name, own in stored.items()}
