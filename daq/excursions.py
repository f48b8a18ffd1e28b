"""Decides, reading by reading, when a chamber is in an excursion. No I/O.

    quiet --bad reading--> pending --still bad after the delay--> open --recovered--> quiet
                              \\--good reading--> quiet

A chamber that dips into its band now and then would never get past pending. So an excursion also
opens when the time out of band within three delays adds up to one.

Temperature and silence are watched apart, so that losing a hot oven's sensor is no all-clear.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Literal

Kind = Literal["above", "below", "no-data"]

HYSTERESIS = 0.25  # of the tolerance
SETTLING_SECONDS = 900.0
WINDOW_DELAYS = 3


@dataclass(frozen=True)
class Band:
    celsius: float
    tolerance: float

    def side(self, celsius: float, margin: float = 0.0) -> Kind | None:
        """None in band. The edge itself is in band, whatever floating point makes of it."""
        if abs(celsius - self.celsius) <= self.tolerance * (1 - margin) + 1e-6:
            return None
        return "above" if celsius > self.celsius else "below"


@dataclass(frozen=True)
class Excursion:
    kind: Kind
    start: float
    peak: float | None = None
    end: float | None = None


@dataclass
class Spell:
    """An unbroken run of bad readings. It lasts until the next good one."""

    kind: Kind
    start: float
    end: float
    peak: float | None = None
    is_going: bool = True
    was_open: bool = False


class Watch:
    """One chamber. `feed` returns the excursions that opened, reached a new peak or ended."""

    def __init__(self, delay: float, already_open: Iterable[Excursion] = ()) -> None:
        self._delay = delay
        self._temperature = _Track(delay)
        self._silence = _Track(delay)
        self._spells = _Spells(delay)
        self._back_since: float | None = None
        for excursion in already_open:
            track = self._track_of(excursion.kind)
            track.current = excursion
            track.is_open = True

    def feed(self, at: float, celsius: float | None, band: Band | None) -> list[Excursion]:
        """`celsius` is None for a failed poll, and `band` while the chamber has no target."""
        if band is None:
            self._spells.recent.clear()
            return self._temperature.clear(at) + self._silence.clear(at)
        if celsius is not None:
            return self._silence.clear(at) + self._judge(at, celsius, band)
        self._back_since = None
        changes = self._silence.worsen(Excursion("no-data", at), at)
        if self._silence.is_open:
            self._spells.break_off()
            if not self._temperature.is_open:
                self._temperature.clear(at)
        return changes

    def pending(self) -> list[Spell]:
        """What counts towards the next excursion, to be given to `resume` after a restart."""
        spells = [replace(spell) for spell in self._spells.recent]
        if silence := self._silence.current:
            spells.append(Spell("no-data", silence.start, silence.start))
        return spells

    def resume(self, spells: Iterable[Spell]) -> None:
        for spell in spells:
            if spell.kind != "no-data":
                self._spells.recent.append(spell)
            track = self._track_of(spell.kind)
            if spell.is_going and not track.is_open:
                track.current = Excursion(spell.kind, spell.start, spell.peak)

    @property
    def is_quiet(self) -> bool:
        """If so, readings in band change nothing, and need not be fed."""
        return not self._temperature.current and not self._silence.current

    def recall(self, at: float, celsius: float | None, band: Band | None) -> None:
        """Feed an old reading while nothing is open. It opens nothing: the next new one may."""
        self.feed(at, celsius, band)
        self._temperature.is_open = False
        self._silence.is_open = False

    def _track_of(self, kind: Kind) -> "_Track":
        return self._silence if kind == "no-data" else self._temperature

    def _judge(self, at: float, celsius: float, band: Band) -> list[Excursion]:
        side = band.side(celsius)
        self._spells.note(at, side, celsius)
        if side is None:
            return self._in_band(at, celsius, band)
        self._back_since = None
        track = self._temperature
        has_crossed = track.is_open and track.current is not None and track.current.kind != side
        changes = track.clear(at) if has_crossed else []
        changes += track.worsen(Excursion(side, at, celsius), at)
        if not track.is_open and (added_up := self._spells.added_up(side, at)):
            track.current = added_up
            track.is_open = True
            changes.append(added_up)
        if track.is_open and track.current:
            self._spells.mark_open(track.current.start)
        return changes

    def _in_band(self, at: float, celsius: float, band: Band) -> list[Excursion]:
        track = self._temperature
        current = track.current
        if self._back_since is None:
            self._back_since = at
        if not track.is_open or not current or band.side(celsius, HYSTERESIS) != current.kind:
            return track.clear(at)
        # An oven that settles just inside the edge is in band, and must not stay open for ever.
        settled = at - self._back_since >= max(self._delay, SETTLING_SECONDS)
        return track.clear(self._back_since) if settled else []


class _Spells:
    """A chamber's spells out of band that reach into the last three delays."""

    def __init__(self, delay: float) -> None:
        self._delay = delay
        self.recent: deque[Spell] = deque()

    def note(self, at: float, side: Kind | None, celsius: float) -> None:
        recent = self.recent
        if recent and at < recent[-1].end:  # The clock has stepped back.
            recent.clear()
        if recent and recent[-1].is_going:
            last = recent[-1]
            last.end = at
            last.is_going = last.kind == side
            if last.is_going:
                last.peak = _worst(last.kind, [last.peak, celsius])
        if side and not (recent and recent[-1].is_going):
            recent.append(Spell(side, at, at, celsius))
        while recent and recent[0].end < at - WINDOW_DELAYS * self._delay:
            recent.popleft()

    def break_off(self) -> None:
        """Nothing is known of the time after the last reading."""
        if self.recent:
            self.recent[-1].is_going = False

    def mark_open(self, since: float) -> None:
        for spell in reversed(self.recent):
            if spell.start < since or (spell.was_open and not spell.is_going):
                break
            spell.was_open = True

    def added_up(self, side: Kind, at: float) -> Excursion | None:
        """The excursion that the spells amount to, if they do.

        One on the other side that is already on record does not count. Otherwise any overshoot
        after an open door would be an excursion at once.
        """
        earliest = at - WINDOW_DELAYS * self._delay
        counted = [spell for spell in self.recent if spell.kind == side or not spell.was_open]
        if sum(spell.end - max(spell.start, earliest) for spell in counted) < self._delay:
            return None
        new = list(takewhile(lambda spell: not spell.was_open, reversed(self.recent)))
        new = new or [self.recent[-1]]
        peak = _worst(side, [spell.peak for spell in new if spell.kind == side])
        return Excursion(side, new[-1].start, peak)


def _worst(side: Kind, values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return max(known, default=None) if side == "above" else min(known, default=None)


class _Track:
    def __init__(self, delay: float) -> None:
        self._delay = delay
        self.current: Excursion | None = None
        self.is_open = False

    def worsen(self, seen: Excursion, at: float) -> list[Excursion]:
        before = self.current or seen
        if not self.is_open:
            before = replace(before, start=min(before.start, at))  # The clock may step back.
        peak = seen.peak
        if before.kind == seen.kind:
            peak = _worst(seen.kind, [peak, before.peak])
        self.current = Excursion(seen.kind, before.start, peak)
        if self.is_open:
            return [self.current] if self.current != before else []
        self.is_open = at - before.start >= self._delay
        return [self.current] if self.is_open else []

    def clear(self, at: float) -> list[Excursion]:
        ended = self.current if self.is_open else None
        self.current = None
        self.is_open = False
        return [replace(ended, end=max(at, ended.start))] if ended else []
