"""Which chambers can take groups at which temperature."""

from collections import defaultdict
from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, quoted
from ovenroom.programmes.groups import holders
from ovenroom.settings.room import Room
from ovenroom.store.schema import GroupRow, RestRow
from scheduler.matching import Slot, same_celsius


def resting(session: Session) -> set[str]:
    """The chambers that are out of service."""
    return set(session.scalars(select(RestRow.chamber).filter_by(end=None)))


class Occupancy:
    """The room's chambers, given the groups that hold them."""

    def __init__(self, room: Room, groups: Iterable[GroupRow], out_of_service: set[str]) -> None:
        self._room = room
        self._out = out_of_service
        self._held: dict[str | None, list[GroupRow]] = defaultdict(list)
        for group in groups:
            self._held[group.chamber].append(group)

    def slots(self) -> list[Slot]:
        """The chambers that are in service, each with the temperature that it is tied to.

        One that sets use in turns is left out: another group would hold up the next turn.
        """
        slots = []
        for name, chamber in self._room.chambers.items():
            held = self._held[name]
            celsius = held[0].celsius if held else chamber.celsius
            if name not in self._out and not (celsius and self._at_another(name, celsius)):
                slots.append(Slot(name, celsius, chamber.max_celsius, bool(chamber.sensors)))
        return slots

    def obstacle(self, name: str, celsius: float) -> str | None:
        """Why the chamber cannot take groups at that temperature, if it cannot."""
        chamber = self._room.chamber(name)
        group = self._at_another(name, celsius)
        if name in self._out:
            return "is out of service"
        if group:
            return f"holds {quoted(group.programme.name)} at {group.celsius:g} °C"
        if chamber.celsius is not None and not same_celsius(chamber.celsius, celsius):
            return f"is set to {chamber.celsius:g} °C"
        if chamber.max_celsius is not None and celsius > chamber.max_celsius:
            return f"reaches only {chamber.max_celsius:g} °C"
        return None

    def require(self, name: str, celsius: float) -> None:
        if obstacle := self.obstacle(name, celsius):
            raise InputError(f"{name} cannot take groups at {celsius:g} °C: it {obstacle}")

    def _at_another(self, name: str, celsius: float) -> GroupRow | None:
        """The newest group that holds the chamber at another temperature."""
        others = (
            g for g in reversed(self._held[name]) if not same_celsius(g.placement.celsius, celsius)
        )
        return next(others, None)


def occupancy(room: Room, session: Session, returning: GroupRow | None = None) -> Occupancy:
    """A group that is `returning` to its chamber is not kept out by sets that come after it."""
    groups = holders(session)
    if returning:
        groups = [group for group in groups if not _comes_after(group, returning)]
    return Occupancy(room, groups, resting(session))


def _comes_after(group: GroupRow, other: GroupRow) -> bool:
    is_later = (group.load_after_hours or 0) > (other.load_after_hours or 0)
    return group.programme is other.programme and not group.stays and is_later
