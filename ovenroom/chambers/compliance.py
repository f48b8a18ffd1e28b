"""How well a chamber kept to its target over a period."""

from dataclasses import dataclass
from itertools import pairwise

from sqlalchemy import func, or_, select

from ovenroom.chambers.targets import Targets
from ovenroom.programmes.exposures import Ledgers
from ovenroom.store.schema import ExcursionRow
from scheduler.ledger import Aim, Tally, total
from scheduler.units import HOUR


@dataclass(frozen=True)
class Compliance:
    """All but `idle`, the hours without a target, are about the time in which it had one."""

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
        """Unknown time counts against it."""
        return 100 * self.tally.in_band / self.tally.elapsed if self.tally.elapsed else None


def compliance_of(
    ledgers: Ledgers, name: str, start: float, end: float, aim: Aim | None = None
) -> Compliance:
    """Against `aim`, or else against whatever target the chamber had at each time."""
    targets, end = Targets(ledgers.lab.room, ledgers.session, start), min(end, ledgers.now)
    cuts = [] if aim else [at for at in targets.changes(name) if start < at < end]
    tallies, summaries, aims = [], [], []
    for a, b in pairwise(sorted({start, *cuts, max(start, end)})):
        band = None if aim else targets.band(name, (a + b) / 2)
        if own := aim or (band and Aim(band.celsius, band.tolerance)):
            exposure, parts = ledgers.of_period(name, a, b, own)
            tallies.append(exposure.tally)
            summaries += parts
            aims.append(own.celsius)
    row, tally = ExcursionRow, total(tallies)
    during = select(func.count()).where(
        row.chamber == name, row.start < end, or_(row.end.is_(None), row.end > start)
    )
    return Compliance(
        name,
        sorted(set(aims)),
        tally,
        max(0.0, round((end - start) / HOUR - tally.elapsed, 6)),
        min((s.low for s in summaries if s.low is not None), default=None),
        max((s.high for s in summaries if s.high is not None), default=None),
        ledgers.session.scalar(during) or 0,
    )
