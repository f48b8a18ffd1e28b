"""What each chamber should be at, by the settings and by the groups in it."""

from collections import defaultdict
from math import inf

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from daq.excursions import Band
from ovenroom.errors import listing, quoted
from ovenroom.programmes.groups import holders
from ovenroom.settings.room import Room
from ovenroom.store.schema import GroupRow, RestRow, StayRow
from scheduler.matching import same_celsius


class Targets:
    """Each chamber's band at any time from `since` on."""

    def __init__(self, room: Room, session: Session, since: float) -> None:
        self._room = room
        self._rests: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for rest in session.scalars(
            select(RestRow).where(or_(RestRow.end.is_(None), RestRow.end > since))
        ):
            self._rests[rest.chamber].append((rest.start, rest.end or inf))
        self._loads: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
        stays = (
            select(StayRow.chamber, StayRow.loaded, StayRow.withdrawn, GroupRow.celsius)
            .join(GroupRow)
            .where(or_(StayRow.withdrawn.is_(None), StayRow.withdrawn > since))
        )
        for chamber, loaded, withdrawn, celsius in session.execute(stays):
            if celsius is not None:
                self._loads[chamber].append((loaded, withdrawn or inf, celsius))

    def knows(self, name: str) -> bool:
        return name in self._room.chambers

    def is_resting(self, name: str, at: float) -> bool:
        rests = self._rests.get(name)
        return rests is not None and any(a - 0.001 <= at < b for a, b in rests)

    def changes(self, name: str) -> set[float]:
        """The times at which a chamber's band may change."""
        return {at for span in (*self._loads[name], *self._rests[name]) for at in span[:2]}

    def band(self, name: str, at: float) -> Band | None:
        chamber = self._room.chambers[name]
        celsius = None if self.is_resting(name, at) else chamber.celsius
        if celsius is None:
            # Times are stored to the millisecond.
            celsius = next((c for a, b, c in self._loads[name] if a - 0.001 <= at < b), None)
        return None if celsius is None else Band(celsius, chamber.tolerance)


def mismatches(room: Room, session: Session) -> list[str]:
    """Where changed settings leave stored groups unwatched, or watched at the wrong temperature."""
    found: dict[str, list[str]] = defaultdict(list)
    for group in holders(session):
        if group.chamber is None or group.celsius is None:
            continue
        chamber = room.chambers.get(group.chamber)
        where = f"Programme {quoted(group.programme.name)} uses chamber {quoted(group.chamber)}"
        if chamber is None:
            found[f"{where}, which is not in the settings and so is not watched"].append(
                group.label
            )
        elif chamber.celsius is not None and not same_celsius(chamber.celsius, group.celsius):
            text = f"{where} at {group.celsius:g} °C, but the settings say {chamber.celsius:g} °C"
            found[text].append(group.label)
    return [f"{text} (groups {listing(labels)})." for text, labels in found.items()]
