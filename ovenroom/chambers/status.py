"""What each chamber should be at, and what it is at."""

from collections import defaultdict
from dataclasses import dataclass
from math import inf
from typing import Any

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from daq.caveats import Caveat
from daq.excursions import Band
from daq.reading import State
from ovenroom.chambers.caveats import CaveatRecord, caveat_json, matters
from ovenroom.errors import listing, quoted
from ovenroom.lab import Lab
from ovenroom.programmes.groups import holders
from ovenroom.settings.room import Chamber, Room
from ovenroom.store.schema import ExcursionRow, GroupRow, LatestRow, RestRow, StayRow
from scheduler.matching import same_celsius

_STALE = "no recent reading"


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
    def trouble(self) -> str | None:
        """The kind of excursion that this reading would begin."""
        if self.band is None:
            return None
        return "no-data" if self.celsius is None else self.band.side(self.celsius)

    @property
    def condition(self) -> str:
        if not self.in_service:
            return "out of service"
        if self.celsius is None:
            return self.reason or ""
        return "empty" if self.band is None else f"{self.trouble or 'in'} band"


def statuses(lab: Lab, session: Session) -> list[Status]:
    now = lab.clock.now()
    targets = Targets(lab.room, session, now)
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


def status_json(lab: Lab, found: list[Status], running: bool) -> dict[str, Any]:
    chambers = [
        {
            "chamber": s.chamber,
            "celsius": s.celsius,
            "target": s.band.celsius if s.band else None,
            "state": s.state,
            "read_at": lab.iso(s.read_at),
            "reason": s.reason,
            "excursions": s.excursions,
            "in_service": s.in_service,
            "caveats": [{"sensor": sensor, **caveat_json(caveat)} for sensor, caveat in s.caveats],
            **{
                key: getattr(s.latest, key, None)
                for key in ("setpoint", "output", "spread", "skipped")
            },
        }
        for s in found
    ]
    return {"running": running, "chambers": chambers}


def excursion_json(lab: Lab, row: ExcursionRow) -> dict[str, Any]:
    times = {"start": lab.iso(row.start), "end": lab.iso(row.end)}
    return {
        "chamber": row.chamber,
        "kind": row.kind,
        **times,
        "peak": row.peak,
        "target": row.target,
        "reason": row.reason,
    }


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
