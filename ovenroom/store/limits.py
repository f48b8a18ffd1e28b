"""The settings by which the record is judged, as they were at each time.

Raising the excursion delay today must not excuse last month's overheating. So each change of these
settings is kept, in a note that the audit trail vouches for.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.settings.room import Room
from ovenroom.store import chain
from ovenroom.store.notes import note, set_note
from ovenroom.store.schema import AuditRow

KEY = "limits"
_DELAY, _WINDOW = "site, excursion_delay_seconds", "site, withdrawal_window_percent"


class Limits(NamedTuple):
    """`bands` holds each chamber's fixed temperature, or None, and its tolerance."""

    delay: float
    window_percent: float
    bands: dict[str, list[float | None]]

    @classmethod
    def of(cls, room: Room) -> "Limits":
        bands = {name: [one.celsius, one.tolerance] for name, one in room.chambers.items()}
        return cls(room.site.excursion_delay_seconds, room.site.withdrawal_window_percent, bands)


class LimitHistory:
    """The earliest limits hold for all earlier times. Unrecorded ones hold from `now`."""

    def __init__(self, room: Room, session: Session, now: float) -> None:
        recorded = _recorded(session)
        present = Limits.of(room)
        self.has_changed = not recorded or recorded[-1][1] != present
        self.periods = [(min(since, now), limits) for since, limits in recorded]
        if self.has_changed:
            self.periods.append((now, present))
        self._starts = [since for since, _ in self.periods]

    def at(self, moment: float) -> Limits:
        return self.periods[self._place(moment)][1]

    def band_at(self, chamber: str, moment: float) -> tuple[float | None, float] | None:
        """From before a chamber was in the settings, its first settings count."""
        for _, limits in self.periods[self._place(moment) :]:
            if chamber in limits.bands:
                celsius, tolerance = limits.bands[chamber]
                return celsius, tolerance or 0.0
        return None

    def changes(self) -> list[float]:
        return self._starts[1:]

    def between(self, start: float, end: float) -> Iterator[tuple[float, float, Limits]]:
        """The parts of a period that have the same limits."""
        ends = [*self.changes(), inf]
        for place in range(self._place(start), self._place(end) + 1):
            since, limits = self.periods[place]
            yield (max(start, since) if place else start), min(end, ends[place]), limits

    def _place(self, moment: float) -> int:
        return max(0, bisect_right(self._starts, moment) - 1)


def record_change(room: Room, session: Session, now: float) -> dict[str, str]:
    """Keeps the present limits if they are new. Returns what the next audit entry must cover."""
    history = LimitHistory(room, session, now)
    if not history.has_changed and note(session, KEY):
        return {}
    return _store(session, history.periods)


def rename_chamber(session: Session, old: str, new: str) -> dict[str, str]:
    """Returns what the next audit entry must cover."""
    periods = _recorded(session)
    for _, limits in periods:
        if old in limits.bands:
            limits.bands[new] = limits.bands.pop(old)
    return _store(session, periods)


def digest(session: Session) -> str | None:
    stored = note(session, KEY)
    return None if stored is None else chain.digest_of(stored)


def _store(session: Session, periods: list[tuple[float, Limits]]) -> dict[str, str]:
    content = [[round(since, 3), *limits] for since, limits in periods]
    set_note(session, KEY, content)
    return {KEY: chain.digest_of(content)}


def _recorded(session: Session) -> list[tuple[float, Limits]]:
    stored = note(session, KEY)
    if stored is None:
        return _from_audit_trail(session)
    return [(since, Limits(*rest)) for since, *rest in stored]


def _from_audit_trail(session: Session) -> list[tuple[float, Limits]]:
    """A room of format 0001 has its last settings in a note, and the changes in words."""
    last = note(session, "settings", {})
    if _DELAY not in last:
        return []
    values = {key: last[key] for key in (_DELAY, _WINDOW)}
    periods = []
    entries = select(AuditRow).filter_by(action="settings").order_by(AuditRow.id.desc())
    for entry in session.scalars(entries):
        periods.append((entry.at, Limits(values[_DELAY], values[_WINDOW], {})))
        for key in values:
            if change := re.search(rf"{key}: [\d.e+-]+, was ([\d.e+-]*\d)", entry.text):
                values[key] = float(change[1])
    return periods[::-1]
