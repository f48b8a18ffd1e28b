"""What a group really received. `docs/ledger.md` gives the rules. No I/O."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import log2
from operator import mul
from typing import NamedTuple

from scheduler.summary import Gap, Segment, Summary, joined_gaps

CAP_KELVIN = 10.0
COLD_KELVIN = 20.0
CONFIRM_SECONDS = 3600.0


class Aim(NamedTuple):
    celsius: float
    tolerance: float
    hic: float = 10.0


class Ruling(NamedTuple):
    start: float
    end: float
    held: bool


class Unknown(NamedTuple):
    """A gap, and whether the oven is taken to have held its temperature."""

    chamber: str
    start: float
    end: float
    held: bool
    ruled: bool
    finished: bool

    @property
    def needs_ruling(self) -> bool:
        return not self.ruled and self.end - self.start > CONFIRM_SECONDS


class Tally(NamedTuple):
    """Hours. `aged` is Σ r·dt, `capped` the time too hot to count in full, `heat` Σ T·dt."""

    in_band: float = 0.0
    above: float = 0.0
    below: float = 0.0
    unknown: float = 0.0
    lost: float = 0.0
    aged: float = 0.0
    capped: float = 0.0
    heat: float = 0.0

    @property
    def known(self) -> float:
        return self.in_band + self.above + self.below

    @property
    def elapsed(self) -> float:
        return self.known + self.unknown


def total(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*tallies, strict=True)))


def weigh(summary: Summary, aim: Aim) -> Tally:
    """The known time of a summary."""
    rates = _rates(aim.celsius, aim.hic)
    lowest, highest, cap = (
        round(200 * (aim.celsius + kelvin), 6)
        for kelvin in (-aim.tolerance, aim.tolerance, CAP_KELVIN)
    )
    bins = summary.bins
    millis = summary.millis
    # For speed: the bins are in order, so each sum is of a slice, and no loop is in Python.
    band_start = bisect_left(bins, lowest)
    band_end = bisect_right(bins, highest)
    aged = list(map(mul, map(rates.__getitem__, bins), millis))
    below = sum(millis[:band_start])
    in_millis = Tally(
        in_band=sum(millis[band_start:band_end]),
        above=sum(millis[band_end:]),
        below=below,
        lost=below - sum(aged[:band_start]),
        aged=sum(aged),
        capped=sum(millis[bisect_right(bins, cap) :]),
        heat=sum(map(mul, bins, millis)) / 200,
    )
    return Tally(*(amount / 3_600_000 for amount in in_millis))


def unknowns(
    chamber: str,
    summaries: Sequence[Summary],
    aim: Aim,
    rulings: Sequence[Ruling],
    then: float | None,
) -> list[Unknown]:
    """`then` is the first temperature after the summaries, for a gap that outlasts them."""
    found: list[Unknown] = []
    for gap in joined_gaps(summaries):
        following = then if gap.then is None else gap.then
        held = following is None or following >= aim.celsius - COLD_KELVIN
        for start, end, ruling in _parts(gap, rulings):
            found.append(
                Unknown(
                    chamber,
                    start,
                    end,
                    ruling.held if ruling else held,
                    bool(ruling),
                    following is not None,
                )
            )
    return found


def joined(gaps: Iterable[Unknown]) -> list[Unknown]:
    """Groups in one chamber share its gaps, each in part. This gives each gap once."""
    found: list[Unknown] = []
    for gap in sorted(gaps):
        if found and found[-1].chamber == gap.chamber and gap.start < found[-1].end:
            found[-1] = max(found[-1], gap, key=lambda one: one.end)._replace(start=found[-1].start)
        else:
            found.append(gap)
    return found


def weigh_unknown(unknown: Unknown) -> Tally:
    hours = (unknown.end - unknown.start) / 3600
    return Tally(unknown=hours, lost=hours * (not unknown.held), aged=hours * unknown.held)


def first_overheat(known: Iterable[Segment], aim: Aim, longer_than: float) -> float | None:
    """When the first unbroken spell above the cap that outlasts `longer_than` seconds began."""
    cap, since, reached = round(1000 * (aim.celsius + CAP_KELVIN)), 0, None
    for start, end, milli in known:
        if milli > cap:
            since, reached = since if start == reached else start, end
            if end - since > 1000 * longer_than:
                return since / 1000
    return None


def equivalent_celsius(celsius: float, hic: float, aged: float, hours: float) -> float | None:
    """The steady temperature that does in `hours` what `celsius` does in `aged` hours."""
    if aged < 1e-9 or hours < 1e-9:
        return None
    return celsius + hic * log2(aged / hours)


@dataclass(frozen=True)
class Exposure:
    """`hours` is τ, the planned time, once the group is out; None while it is ageing."""

    aim: Aim
    tally: Tally
    gaps: Sequence[Unknown] = ()
    hours: float | None = None
    overheated: float | None = None

    @property
    def equivalent_celsius(self) -> float | None:
        """The steady temperature that does the same in the planned time."""
        hours = self.hours or self.tally.elapsed - self.tally.lost
        return equivalent_celsius(self.aim.celsius, self.aim.hic, self.tally.aged, hours)

    def __add__(self, later: "Exposure") -> "Exposure":
        return replace(
            later,
            tally=total([self.tally, later.tally]),
            gaps=[*self.gaps, *later.gaps],
            overheated=self.overheated or later.overheated,
        )


class _Rates(dict[int, float]):
    def __init__(self, celsius: float, hic: float) -> None:
        self._celsius, self._hic = celsius, hic

    def __missing__(self, number: int) -> float:
        self[number] = 2 ** (min(number / 200 - self._celsius, CAP_KELVIN) / self._hic)
        return self[number]


_rates = lru_cache(maxsize=64)(_Rates)


def _parts(gap: Gap, rulings: Sequence[Ruling]) -> Iterator[tuple[float, float, Ruling | None]]:
    """The gap, cut where rulings begin and end. Of two rulings the later holds."""
    cuts = {at for ruling in rulings for at in ruling[:2] if gap.start < at < gap.end}
    start = gap.start
    for end in sorted({*cuts, gap.end}):
        yield start, end, next((r for r in reversed(rulings) if r.start <= start < r.end), None)
        start = end
