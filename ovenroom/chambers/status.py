"""What each chamber should be at, and what it is at."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import select
from sqlalchemy.orm import Session

from daq.caveats import Caveat
from daq.excursions import Band, Kind
from daq.reading import State
from ovenroom.chambers.caveats import CaveatRecord, matters
from ovenroom.chambers.targets import Targets, Use
from ovenroom.lab import Lab
from ovenroom.settings.room import Chamber
from ovenroom.store.schema import ExcursionRow, LatestRow

_STALE = "no recent reading"


class Condition(StrEnum):
    """How a chamber stands by its latest reading."""

    OUT_OF_SERVICE = "out of service"
    NO_TEMPERATURE = "no temperature"
    EMPTY = "empty"
    IN_BAND = "in band"
    ABOVE = "above band"
    BELOW = "below band"


@dataclass(frozen=True)
class Status:
    """`celsius` is set only for a fresh, sound reading: an old value is not the temperature."""

    chamber: str
    celsius: float | None
    band: Band | None
    state: State
    reason: str | None
    read_at: float | None
    excursions: list[str]
    in_service: bool
    latest: LatestRow | None
    caveats: list[tuple[str, Caveat]]

    @property
    def is_stale(self) -> bool:
        return self.reason == _STALE

    @property
    def trouble(self) -> Kind | None:
        """The kind of excursion that this reading would begin."""
        if self.band is None:
            return None
        return "no-data" if self.celsius is None else self.band.side(self.celsius)

    @property
    def condition(self) -> Condition:
        if not self.in_service:
            return Condition.OUT_OF_SERVICE
        if self.celsius is None:
            return Condition.NO_TEMPERATURE
        if self.band is None:
            return Condition.EMPTY
        if self.trouble is None:
            return Condition.IN_BAND
        return Condition.ABOVE if self.trouble == "above" else Condition.BELOW

    @property
    def in_words(self) -> str:
        """The condition, or why there is no temperature."""
        is_unread = self.condition == Condition.NO_TEMPERATURE
        return self.reason if is_unread and self.reason else self.condition


def statuses(lab: Lab, session: Session) -> list[Status]:
    now = lab.clock.now()
    targets = Targets(lab.room, Use.since(session, now).as_of(now + 1))
    latest = {row.chamber: row for row in session.scalars(select(LatestRow))}
    kinds: dict[str, list[str]] = defaultdict(list)
    for row in session.scalars(select(ExcursionRow).where(ExcursionRow.end.is_(None))):
        kinds[row.chamber].append(row.kind)
    record = CaveatRecord(lab.room, session)
    found = []
    for name, chamber in lab.room.chambers.items():
        last = latest.get(name)
        celsius, state, reason = _current(lab, chamber, last, now)
        read_at = last.at if last else None
        caveats = [
            (sensor, caveat)
            for sensor in chamber.sensors
            for caveat in record.current(sensor)
            if matters(lab.room, sensor, caveat)
        ]
        found.append(
            Status(
                name,
                celsius,
                targets.band(name, now),
                state,
                reason,
                read_at,
                kinds[name],
                not targets.is_resting(name, now),
                last if celsius is not None else None,
                caveats,
            )
        )
    return found


def _current(
    lab: Lab, chamber: Chamber, last: LatestRow | None, now: float
) -> tuple[float | None, State, str | None]:
    if not chamber.sensors:
        return None, State.NO_ANSWER, "on no bus"
    if last is None:
        return None, State.NO_ANSWER, "not read yet"
    if abs(now - last.at) > max(3 * lab.room.site.poll_seconds, 60):
        return None, State.NO_ANSWER, _STALE
    return last.celsius, State(last.state), last.reason
