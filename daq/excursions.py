"""Decides, reading by reading, when a chamber is in an excursion. No I/O.

    quiet --bad reading--> pending --still bad after the delay--> open --recovered--> quiet
                              \\--good reading--> quiet

Temperature and silence are watched apart, so that losing a hot oven's sensor is no all-clear.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal["above", "below", "no-data"]

HYSTERESIS = 0.25  # of the tolerance
SETTLING_SECONDS = 900.0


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


class Watch:
    """One chamber. `feed` returns the excursions that opened, reached a new peak or ended."""

    def __init__(self, delay: float, already_open: Iterable[Excursion] = ()) -> None:
        self._delay = delay
        self._tracks = _Track(delay), _Track(delay)
        self._back_since: float | None = None
        for excursion in already_open:
            track = self._tracks[excursion.kind == "no-data"]
            track.current, track.is_open = excursion, True

    def feed(self, at: float, celsius: float | None, band: Band | None) -> list[Excursion]:
        """`celsius` is None for a failed poll, and `band` while the chamber has no target."""
        temperature, silence = self._tracks
        if band is None:
            return temperature.clear(at) + silence.clear(at)
        if celsius is not None:
            return silence.clear(at) + self._judge(at, celsius, band)
        self._back_since = None
        changes = silence.worsen(Excursion("no-data", at), at)
        if silence.is_open and not temperature.is_open:
            temperature.clear(at)
        return changes

    @property
    def is_quiet(self) -> bool:
        """If so, readings in band change nothing, and need not be fed."""
        return not any(track.current for track in self._tracks)

    def recall(self, at: float, celsius: float | None, band: Band | None) -> None:
        """Feed an old reading while nothing is open. It opens nothing: the next new one may."""
        self.feed(at, celsius, band)
        for track in self._tracks:
            track.is_open = False

    def _judge(self, at: float, celsius: float, band: Band) -> list[Excursion]:
        track, side = self._tracks[0], band.side(celsius)
        current = track.current
        if side is not None:
            self._back_since = None
            crossed = track.is_open and current is not None and current.kind != side
            ended = track.clear(at) if crossed else []
            return ended + track.worsen(Excursion(side, at, celsius), at)
        if self._back_since is None:
            self._back_since = at
        if not track.is_open or not current or band.side(celsius, HYSTERESIS) != current.kind:
            return track.clear(at)
        # An oven that settles just inside the edge is in band, and must not stay open for ever.
        settled = at - self._back_since >= max(self._delay, SETTLING_SECONDS)
        return track.clear(self._back_since) if settled else []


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
        if peak is not None and before.peak is not None and before.kind == seen.kind:
            peak = max(peak, before.peak) if seen.kind == "above" else min(peak, before.peak)
        self.current = Excursion(seen.kind, before.start, peak)
        if self.is_open:
            return [self.current] if self.current != before else []
        self.is_open = at - before.start >= self._delay
        return [self.current] if self.is_open else []

    def clear(self, at: float) -> list[Excursion]:
        current, was_open = self.current, self.is_open
        self.current, self.is_open = None, False
        return [replace(current, end=max(at, current.start))] if current and was_open else []
