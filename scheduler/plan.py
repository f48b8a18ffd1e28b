"""Which groups a test needs: IEC 60216-6, 5.3.2, 5.6 and Annex D."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from hashlib import sha256
from math import floor, log2
from string import ascii_uppercase
from typing import Literal

Kind = Literal["ageing", "initial", "spare"]
Schedule = Mapping[float, Sequence[float]]

INITIAL_HOURS = 48.0
LONGEST_HOURS = 100_000.0
# Our own layout keeps clear of the limits, since scatter alone would take half the tests past them.
LIFE_MARGIN = 1.25
FURTHEST_KELVIN = 22.0  # from TI to the coolest oven; the limit is 25 K
_TIMES = (5040.0, 2016.0, 1008.0, 552.0)
_WEEK = 168.0
_SHARES = (0.25, 0.5, 0.75, 1.0, 1.5)


class PlanError(ValueError):
    """No plan fits what was asked for."""


class Initial(Enum):
    """How the specimens for the initial value are treated."""

    NONE = auto()
    CONDITIONED = auto()  # for 48 h in the coolest oven: 5.6
    UNAGED = auto()


@dataclass(frozen=True)
class Material:
    name: str
    expected_ti: float
    expected_hic: float = 10.0
    ate: float | None = None

    def life(self, celsius: float, index_hours: float) -> float:
        """The expected time to end-point."""
        return index_hours * 2 ** min(30, (self.expected_ti - celsius) / self.expected_hic)


@dataclass(frozen=True)
class PlannedGroup:
    """Specimens that go in and come out together. A spare has no time or temperature yet.

    Unaged specimens have 0 hours and no temperature.
    """

    id: str
    kind: Kind
    material: str
    specimens: int
    hours: float | None = None
    celsius: float | None = None


def correlation_hours(materials: Sequence[Material], index_hours: float) -> float:
    """The longest time to which the results will be extrapolated."""
    expected = [m.life(m.ate, index_hours) for m in materials if m.ate is not None]
    return max([index_hours, *expected])


def annex_d(materials: Sequence[Material], index_hours: float) -> Schedule:
    """Seven ovens a time, 10 K apart, each shorter time starting one oven hotter."""
    lowest = floor(min(m.expected_ti for m in materials) / 10 + 0.5) * 10.0
    times = list(_TIMES)
    if (reach := correlation_hours(materials, index_hours)) > 20_000:
        # Whole weeks, and over a quarter, since RTE's extrapolation must stay under 4 times.
        times.insert(0, (floor(max(reach / 4, _TIMES[0]) / _WEEK) + 1) * _WEEK)
    if times[0] > LONGEST_HOURS:
        raise PlanError(
            f"the longest ageing time would be {times[0]:.0f} h, over the limit of "
            f"{LONGEST_HOURS:.0f} h; check index_hours, and the control's expected_ti and ate"
        )
    return {
        hours: [lowest + 10 * (row + oven) for oven in range(7)] for row, hours in enumerate(times)
    }


def coolest_oven(material: Material, needed_hours: float, index_hours: float) -> float:
    """The hottest multiple of 5 °C that leaves a margin on `needed_hours` and on extrapolation."""
    halvings = log2(index_hours / (LIFE_MARGIN * needed_hours))
    above = min(halvings * material.expected_hic, FURTHEST_KELVIN)
    return floor((material.expected_ti + above) / 5) * 5.0


def times_around(life: float) -> list[float]:
    """Ageing times in whole days, for an oven in which that life is expected."""
    return sorted({24.0 * max(1, round(life * share / 24)) for share in _SHARES})


def fixed_temperatures(materials: Sequence[Material], index_hours: float) -> Schedule:
    """Four ovens from over a quarter of the index time down, each with times around its life."""
    weakest = min(materials, key=lambda material: material.expected_ti)
    step = max(5, round(weakest.expected_hic / 5) * 5)
    needed = correlation_hours(materials, index_hours) / 4
    lowest = min(coolest_oven(material, needed, index_hours) for material in materials)
    schedule: dict[float, list[float]] = {}
    for celsius in (lowest + step * oven for oven in range(4)):
        for hours in times_around(weakest.life(celsius, index_hours)):
            schedule.setdefault(hours, []).append(celsius)
    if max(schedule) > LONGEST_HOURS:
        raise PlanError(
            "the ageing times would be too long; give the programme its own [[schedule]]"
        )
    return schedule


def letter(number: int) -> str:
    """That of a series, counted from 0: A to Z, then AA, AB and so on."""
    first, last = divmod(number, len(ascii_uppercase))
    return (letter(first - 1) if first else "") + ascii_uppercase[last]


def letter_of(group_id: str) -> str:
    return group_id.partition("-")[0]


def groups_for(
    schedule: Schedule, letter: str, material: str, specimens: int, spares: int, initial: Initial
) -> list[PlannedGroup]:
    """One series' groups. It has one in every cell, so that all series share the same ovens."""
    groups = []
    if initial == Initial.CONDITIONED:
        lowest = min(min(row) for row in schedule.values())
        groups.append(
            PlannedGroup(
                f"{letter}-initial", "initial", material, 2 * specimens, INITIAL_HOURS, lowest
            )
        )
    elif initial == Initial.UNAGED:
        groups.append(PlannedGroup(f"{letter}-initial", "initial", material, specimens, 0))
    for hours in sorted(schedule):
        for celsius in sorted(schedule[hours]):
            name = f"{letter}-{hours:.10g}-{celsius:g}"
            groups.append(PlannedGroup(name, "ageing", material, specimens, hours, celsius))
    for number in range(1, spares + 1):
        groups.append(PlannedGroup(f"{letter}-spare-{number}", "spare", material, specimens))
    return groups


def specimen_count(groups: Sequence[PlannedGroup]) -> int:
    """N of 5.3.2, over all series and without the spares."""
    return sum(group.specimens for group in groups if group.kind != "spare")


def allot(groups: Sequence[PlannedGroup], seed: int) -> dict[str, list[int]]:
    """Each group's specimen numbers, which run from 1 within a series.

    They are dealt out in the order of SHA-256("seed:letter:number"), which anyone can repeat.
    """
    numbers = {}
    for series in {letter_of(group.id) for group in groups}:
        own = [group for group in groups if letter_of(group.id) == series]
        every = range(1, sum(group.specimens for group in own) + 1)
        pack = sorted(every, key=lambda n: sha256(f"{seed}:{series}:{n}".encode()).digest())
        for group in own:
            numbers[group.id] = sorted(pack[: group.specimens])
            pack = pack[group.specimens :]
    return numbers
