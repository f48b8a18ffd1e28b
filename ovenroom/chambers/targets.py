"""What each chamber should be at, by the settings and by the groups in it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from daq.excursions import Band
from ovenroom.errors import listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes.groups import holders
from ovenroom.settings.room import Room
from ovenroom.store.limits import LimitHistory
from ovenroom.store.schema import GroupRow, RestRow, StayRow
from scheduler.matching import same_celsius

_RESOLUTION = 0.001  # Times are stored to the millisecond.


class Span(NamedTuple):
    """A time in which a chamber held groups at `celsius`, or was out of service."""

    start: float
    end: float | None
    celsius: float | None = None

    def holds(self, at: float) -> bool:
        return self.start - _RESOLUTION <= at and (self.end is None or at < self.end)


@dataclass(frozen=True)
class Use:
    """Each chamber's loads, and its times out of service."""

    loads: dict[str, list[Span]] = field(default_factory=dict)
    rests: dict[str, list[Span]] = field(default_factory=dict)

    @classmethod
    def since(cls, session: Session, since: float) -> "Use":
        use = cls()
        rests = select(RestRow).where(or_(RestRow.end.is_(None), RestRow.end > since))
        for rest in session.scalars(rests.order_by(RestRow.id)):
            use.rests.setdefault(rest.chamber, []).append(Span(rest.start, rest.end))
        stays = (
            select(StayRow.chamber, StayRow.loaded, StayRow.withdrawn, GroupRow.celsius)
            .join(GroupRow)
            .where(or_(StayRow.withdrawn.is_(None), StayRow.withdrawn > since))
            .order_by(StayRow.id)
        )
        for chamber, loaded, withdrawn, celsius in session.execute(stays):
            loads = use.loads.setdefault(chamber, [])
            if (load := Span(loaded, withdrawn, celsius)) not in loads:
                loads.append(load)
        return use

    def as_of(self, now: float) -> "Use":
        """What has not ended holds now, even if the clock has gone back to before it began."""

        def begun(spans: dict[str, list[Span]]) -> dict[str, list[Span]]:
            return {
                name: [s._replace(start=0) if s.end is None and s.start > now else s for s in some]
                for name, some in spans.items()
            }

        return Use(begun(self.loads), begun(self.rests))


class Targets:
    """Each chamber's band at any time. Without `limits`, the present settings hold throughout."""

    def __init__(self, room: Room, use: Use, limits: LimitHistory | None = None) -> None:
        self._room = room
        self._use = use
        self._limits = limits

    @classmethod
    def since(cls, lab: Lab, session: Session, since: float) -> "Targets":
        now = lab.clock.now()
        use = Use.since(session, since).as_of(now + 1)
        return cls(lab.room, use, LimitHistory(lab.room, session, now))

    def is_resting(self, name: str, at: float) -> bool:
        return any(rest.holds(at) for rest in self._use.rests.get(name, ()))

    def changes(self, name: str) -> set[float]:
        """The times at which a chamber's band may change."""
        spans = [*self._use.loads.get(name, ()), *self._use.rests.get(name, ())]
        times = {at for span in spans for at in (span.start, span.end) if at is not None}
        return times.union(self._limits.changes() if self._limits else ())

    def band(self, name: str, at: float) -> Band | None:
        then = self._limits.band_at(name, at) if self._limits else None
        if then:
            celsius, tolerance = then
        elif chamber := self._room.chambers.get(name):
            celsius, tolerance = chamber.celsius, chamber.tolerance
        else:
            return None  # It has left the settings, and no record of its band is kept.
        if celsius is None or self.is_resting(name, at):
            loads = self._use.loads.get(name, ())
            celsius = next((load.celsius for load in loads if load.holds(at)), None)
        return None if celsius is None else Band(celsius, tolerance)


def temperatures_of_use(room: Room, session: Session) -> dict[str, list[float]]:
    """Each chamber's fixed temperature, and that of the groups which are in it or wait for it."""
    found = defaultdict(set)
    for name, chamber in room.chambers.items():
        if chamber.celsius is not None:
            found[name].add(chamber.celsius)
    for group in holders(session):
        found[group.placement.chamber].add(group.placement.celsius)
    return {name: sorted(temperatures) for name, temperatures in found.items()}


def mismatch(room: Room, chamber: str, celsius: float) -> str | None:
    """Why these settings would not watch groups at this temperature in this chamber, if so."""
    if chamber not in room.chambers:
        return "is not in the settings"
    fixed = room.chambers[chamber].celsius
    if fixed is not None and not same_celsius(fixed, celsius):
        return f"is needed at {celsius:g} °C, but the settings say {fixed:g} °C"
    return None


def mismatches(room: Room, groups: Iterable[GroupRow]) -> list[str]:
    """A sentence for each chamber of these groups that the settings do not fit."""
    found: dict[str, list[str]] = defaultdict(list)
    for group in groups:
        _, celsius, chamber = group.placement
        if why := mismatch(room, chamber, celsius):
            name = quoted(group.programme.name)
            found[f"Programme {name} uses chamber {quoted(chamber)}, which {why}"].append(
                group.label
            )
    return [f"{text} (groups {listing(labels)})." for text, labels in found.items()]
