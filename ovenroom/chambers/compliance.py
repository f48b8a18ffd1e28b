"""How well a chamber kept to its target over a period."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ovenroom.chambers.excursions import excursions_of
from ovenroom.chambers.targets import Targets
from ovenroom.programmes.exposures import Ledgers
from scheduler.ledger import Aim, Tally, total
from scheduler.units import HOUR


@dataclass(frozen=True)
class Compliance:
    """A chamber's record over a period.

    `idle` is the hours without a target. The temperatures are from the time in which it had one.
    """

    chamber: str
    targets: list[float]
    tally: Tally
    idle: float
    low: float | None
    high: float | None
    excursions: int

    @property
    def mean(self) -> float | None:
        return self.tally.heat / self.tally.known if self.tally.known else None

    @property
    def percent(self) -> float | None:
        """The share of the time in band. Unknown time counts against it."""
        return 100 * self.tally.in_band / self.tally.elapsed if self.tally.elapsed else None


class _Period(NamedTuple):
    start: float
    end: float
    aim: Aim


def compliance_of(
    ledgers: Ledgers, name: str, start: float, end: float, aim: Aim | None = None
) -> Compliance:
    """Judges a chamber against `aim`, or else against the target that it had at each time."""
    end = min(end, ledgers.now)
    periods = _aimed_periods(ledgers, name, start, end, aim)
    tallies = []
    summaries = []
    for period in periods:
        exposure, parts = ledgers.of_period(name, period.start, period.end, period.aim)
        tallies.append(exposure.tally)
        summaries += parts
    tally = total(tallies)
    return Compliance(
        chamber=name,
        targets=sorted({period.aim.celsius for period in periods}),
        tally=tally,
        idle=max(0.0, round((end - start) / HOUR - tally.elapsed, 6)),
        low=min((s.low for s in summaries if s.low is not None), default=None),
        high=max((s.high for s in summaries if s.high is not None), default=None),
        excursions=len(excursions_of(ledgers, name, start, end)),
    )


def _aimed_periods(
    ledgers: Ledgers, name: str, start: float, end: float, aim: Aim | None
) -> list[_Period]:
    """The parts of a period in which the chamber had one target."""
    if end <= start:
        return []
    if aim:
        return [_Period(start, end, aim)]
    targets = Targets.since(ledgers.lab, ledgers.session, start)
    changes = [at for at in targets.changes(name) if start < at < end]
    periods = []
    for first, last in pairwise(sorted({start, *changes, end})):
        if band := targets.band(name, (first + last) / 2):
            periods.append(_Period(first, last, Aim(band.celsius, band.tolerance)))
    return periods
