"""Holds a logger's readings against what the room knows: polled readings, and the target.

Each batch is judged by an even sample, so that the checks cost an import next to nothing.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import select

from ovenroom.chambers.targets import Targets
from ovenroom.files.loggers.temperatures import Outcome
from ovenroom.lab import Lab
from ovenroom.store.schema import SensorRow
from scheduler.units import DAY

NEAR_MILLIS = 300_000  # A polled reading this near in time is compared.
_SAMPLE = 200
_POLLED_KELVIN = 5
_POLLED_SHARE = 0.1
_TARGET_KELVIN = 10
_TARGET_SHARE = 0.25
_OLD_YEARS = 5


@dataclass
class _Tally:
    """How many readings were compared, how many were far off, and the one that was furthest."""

    compared: int = 0
    far: int = 0
    at: int = 0
    logged: float = 0
    expected: float = 0

    def add(self, at: int, logged: float, expected: float, limit: float) -> None:
        self.compared += 1
        if abs(logged - expected) <= limit:
            return
        self.far += 1
        if abs(logged - expected) > abs(self.logged - self.expected):
            self.at = at
            self.logged = logged
            self.expected = expected

    @property
    def share(self) -> float:
        return self.far / max(1, self.compared)


class Checks:
    """Takes a file's batches, and then gives the warnings."""

    def __init__(self, lab: Lab) -> None:
        self._lab = lab
        with lab.store.read() as session:
            self._targets = Targets.since(lab, session, 0)
            polled = session.scalars(select(SensorRow.first).filter_by(import_id=None))
            self._room_began = min(polled, default=lab.clock.now())
        self._earliest = self._room_began
        self._polled: dict[str, _Tally] = defaultdict(_Tally)
        self._target: dict[str, _Tally] = defaultdict(_Tally)

    def add(
        self,
        chamber: str,
        times: list[int],
        outcomes: Mapping[int, Outcome],
        polled: Mapping[int, int | None],
    ) -> None:
        """`times` are sorted and in ms. Temperatures are in thousandths of a degree."""
        self._earliest = min(self._earliest, times[0] / 1000)
        for at in _sample(times):
            milli = outcomes[at]
            band = self._targets.band(chamber, at / 1000)
            if band and isinstance(milli, int):
                limit = max(_TARGET_KELVIN, band.tolerance)
                self._target[chamber].add(at, milli / 1000, band.celsius, limit)
        polls = sorted(at for at, milli in polled.items() if milli is not None)
        if not polls:
            return
        for at in _sample(_between(times, polls[0], polls[-1])):
            milli = outcomes[at]
            near = [polled[poll] or 0 for poll in _between(polls, at, at)]
            if near and isinstance(milli, int):
                # Within the range of the polls around it, a reading agrees with them.
                closest = min(max(milli, min(near)), max(near))
                self._polled[chamber].add(at, milli / 1000, closest / 1000, _POLLED_KELVIN)

    def warnings(self) -> list[str]:
        advice = "Check the chamber, the column, the unit and the time zone."
        found = [
            f"{name}: the log contradicts the polled readings by over {_POLLED_KELVIN} K in "
            f"{100 * tally.share:.0f} % of the time that both cover. {self._worst(tally)}, where "
            f"{tally.expected:.1f} °C was polled. {advice}"
            for name, tally in self._polled.items()
            if tally.share >= _POLLED_SHARE
        ]
        found += [
            f"{name}: {100 * tally.share:.0f} % of the log is over {_TARGET_KELVIN} K from the "
            f"chamber's target. {self._worst(tally)}, where the target was {tally.expected:g} °C. "
            f"{advice}"
            for name, tally in self._target.items()
            if tally.share >= _TARGET_SHARE
        ]
        if self._room_began - self._earliest > _OLD_YEARS * 365 * DAY:
            found.append(
                f"The log begins on {self._lab.spoken(self._earliest)}, over {_OLD_YEARS} years "
                "before the room's own. Check the logger's clock, and the order of year, month and "
                "day."
            )
        return found

    def _worst(self, tally: _Tally) -> str:
        return f"It has {tally.logged:.1f} °C on {self._lab.spoken(tally.at / 1000)}"


def _sample(times: list[int]) -> list[int]:
    return times[:: 1 + len(times) // _SAMPLE]


def _between(times: list[int], first: int, last: int) -> list[int]:
    return times[bisect_left(times, first - NEAR_MILLIS) : bisect_right(times, last + NEAR_MILLIS)]
