"""Which chambers can take groups at which temperature."""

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
        self._held = {group.chamber: group for group in groups}

    def slots(self) -> list[Slot]:
        """The chambers that are in service, each with the temperature that it is tied to."""
        slots = []
        for name, chamber in self._room.chambers.items():
            if name not in self._out:
                celsius = self._held[name].celsius if name in self._held else chamber.celsius
                slots.append(Slot(name, celsius, chamber.max_celsius, bool(chamber.sensors)))
        return slots

    def obstacle(self, name: str, celsius: float) -> str | None:
        """Why the chamber cannot take groups at that temperature, if it cannot."""
        chamber = self._room.chamber(name)
        group = self._held.get(name)
        if name in self._out:
            return "is out of service"
        if group and not same_celsius(group.placement.celsius, celsius):
            return f"holds {quoted(group.programme.name)} at {group.celsius:g} °C"
        if chamber.celsius is not None and not same_celsius(chamber.celsius, celsius):
            return f"is set to {chamber.celsius:g} °C"
        if chamber.max_celsius is not None and celsius > chamber.max_celsius:
            return f"reaches only {chamber.max_celsius:g} °C"
        return None

    def require(self, name: str, celsius: float) -> None:
        if obstacle := self.obstacle(name, celsius):
            raise InputError(f"{name} cannot take groups at {celsius:g} °C: it {obstacle}")


def occupancy(room: Room, session: Session) -> Occupancy:
    return Occupancy(room, holders(session), resting(session))
