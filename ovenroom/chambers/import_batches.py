"""Writes an import's readings, leaving out those that the log already has."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from operator import sub
from typing import NamedTuple

from sqlalchemy.orm import Session

from ovenroom.chambers.import_checks import NEAR_MILLIS, Checks
from ovenroom.files.loggers.log_file import Entry
from ovenroom.files.loggers.temperatures import Outcome
from ovenroom.store import scans
from ovenroom.store.blocks import StoredReading
from ovenroom.store.readings import Reasons, insert_new, sources
from ovenroom.store.schema import SensorRow
from scheduler.units import DAY

_LONGEST_INTERVAL = DAY
_NO_SENSOR = -1


@dataclass
class Imported:
    """One chamber's share of a file."""

    sensor: int
    first: int  # in ms, as is `last`
    last: int
    read: int = 0
    new: int = 0
    differing: int = 0  # readings that were already there with another value
    faults: int = 0
    has_temperatures: bool = False
    steps: Counter[int] = field(default_factory=Counter)  # the seconds between readings

    @property
    def interval(self) -> int:
        """The median time between readings, in seconds."""
        total = self.steps.total()
        so_far = 0
        for step, count in sorted(self.steps.items()):
            so_far += count
            if 2 * so_far >= total:
                return step
        return 0

    def add_times(self, times: list[int]) -> None:
        """Takes in the sorted times of one batch."""
        self.first = min(self.first, times[0])
        self.last = max(self.last, times[-1])
        differences = Counter(map(sub, times[1:], times))  # No Python loop, for speed.
        for millis, count in differences.items():
            seconds = (millis + 500) // 1000
            self.steps[min(seconds, _LONGEST_INTERVAL)] += count


class _Known(NamedTuple):
    """What the log already has at each time in ms: a temperature in mK, or None for a failure."""

    imported: dict[int, int | None]
    polled: dict[int, int | None]


class BatchWriter:
    """Writes an import's readings batch by batch. `shares` tallies them for each chamber.

    Without the `number` of an import, it only tallies.
    """

    def __init__(self, number: int | None, is_corrected: bool, checks: Checks) -> None:
        self._checks = checks
        self._number = number
        self._is_corrected = is_corrected
        self.shares: dict[str, Imported] = {}

    def write(self, session: Session, batch: list[Entry]) -> None:
        outcomes_of: dict[str, dict[int, Outcome]] = defaultdict(dict)
        repeats: Counter[str] = Counter()
        conflicts: Counter[str] = Counter()
        for name, at, outcome in batch:
            outcomes = outcomes_of[name]
            if at not in outcomes:
                outcomes[at] = outcome
                continue
            repeats[name] += 1
            if outcomes[at] != outcome:
                conflicts[name] += 1
        reasons = Reasons(session)
        rows: list[StoredReading] = []
        for name, outcomes in outcomes_of.items():
            rows += self._take_in(session, reasons, name, outcomes)
            self.shares[name].read += len(outcomes) + repeats[name]
            self.shares[name].differing += conflicts[name]
        if self._number is not None:
            insert_new(session, sorted(rows))  # In the table's own order, for speed.

    def _take_in(
        self, session: Session, reasons: Reasons, name: str, outcomes: dict[int, Outcome]
    ) -> list[StoredReading]:
        """Adds a batch to a chamber's share, and returns the readings that are new."""
        times = sorted(outcomes)
        if name not in self.shares:
            self.shares[name] = Imported(self._add_sensor(session, name), times[0], times[0] - 1)
        share = self.shares[name]
        imported, polled = _known(session, name, share, times[0], times[-1])
        self._checks.add(name, times, outcomes, polled)
        rows: list[StoredReading] = []
        faults = 0
        for at in times:
            outcome = outcomes[at]
            if isinstance(outcome, int):
                milli = outcome
            else:
                milli = None
                faults += 1
            if at in polled and (self._is_corrected or polled[at] == milli):
                continue  # ovenroom's own export, come back.
            # What was imported stands, except that a temperature may follow a failure.
            if at in imported and (imported[at] is not None or milli is None):
                if imported[at] != milli:
                    share.differing += 1
            elif isinstance(outcome, int):
                rows.append((at, share.sensor, outcome, None))
            elif self._number is None:
                rows.append((at, share.sensor, None, None))
            else:
                reason = reasons.id_of(session, outcome.state, outcome.reason)
                rows.append((at, share.sensor, None, reason))
        share.new += len(rows)
        share.faults += faults
        share.has_temperatures |= faults < len(times)
        share.add_times(times)
        if self._number is not None:
            sensor = session.get_one(SensorRow, share.sensor)
            sensor.first = share.first / 1000
            sensor.last = share.last / 1000
        return rows

    def _add_sensor(self, session: Session, chamber: str) -> int:
        if self._number is None:
            return _NO_SENSOR
        sensor = SensorRow(
            name=chamber,
            chamber=chamber,
            decides=True,
            hold=0,
            first=0,
            last=0,
            import_id=self._number,
            already_corrected=self._is_corrected,
        )
        session.add(sensor)
        session.flush()
        return sensor.id


def _known(session: Session, chamber: str, share: Imported, first: int, last: int) -> _Known:
    """What the log already has for a chamber from `first` to `last`, which are in ms."""
    is_revisited = share.first <= last and first <= share.last
    first -= NEAR_MILLIS  # The checks need the polls around them too.
    last += NEAR_MILLIS
    known = _Known(imported={}, polled={})
    kind_of = {}  # For each sensor, the one of the two that its readings go into.
    for row in session.scalars(sources([chamber]).where(SensorRow.decides)):
        if row.last is None or (row.first <= last / 1000 and first / 1000 <= row.last):
            kind_of[row.id] = known.polled if row.import_id is None else known.imported
    if is_revisited:  # This file's own earlier batches.
        kind_of[share.sensor] = known.imported
    if kind_of:
        for at, sensor, milli, _ in scans.between(session, kind_of, first, last):
            if kind_of[sensor].get(at) is None:
                kind_of[sensor][at] = milli
    return known
