"""What importing a logger's file would store. Nothing is written."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ovenroom.chambers.import_batches import BatchWriter, Imported
from ovenroom.chambers.import_checks import Checks
from ovenroom.chambers.imports import batches, judge_faults, warnings_of
from ovenroom.files.loggers.log_file import LogFile
from ovenroom.files.loggers.temperatures import Outcome
from ovenroom.lab import Lab

# A value stands apart if it is further from the median than both of these.
_APART_KELVIN = 10
_APART_DEVIATIONS = 6  # times the median deviation
_MOST_SHOWN = 5
_STEP = 100  # Temperatures are counted in steps of 0.1 K, which bounds the memory.


class Value(NamedTuple):
    at: float
    celsius: float


@dataclass(frozen=True)
class ChamberPreview:
    """One chamber's readings. The temperatures are None if it has only faults."""

    share: Imported
    faults: int
    low: float | None
    median: float | None
    high: float | None
    apart: int  # the number of values that stand apart
    furthest: list[Value]  # some of those, the furthest first


@dataclass(frozen=True)
class ImportPreview:
    """`notes` say in sentences which columns were read, and in which units and zone."""

    zone: str
    notes: list[str]
    chambers: dict[str, ChamberPreview]
    warnings: list[str]


def preview_import(
    lab: Lab, file: LogFile, progress: Callable[[float], None] = lambda _: None
) -> ImportPreview:
    """Reads the whole file, and refuses it wherever an import would."""
    checks = Checks(lab)
    writer = BatchWriter(None, file.is_corrected, checks)
    spreads: dict[str, _Spread] = defaultdict(_Spread)
    for batch in batches(lab, file):
        with lab.store.read() as session:
            writer.write(session, batch)
        for chamber, at, outcome in batch:
            spreads[chamber].add(at, outcome)
        progress(file.done)
    judge_faults(file, writer.shares)
    chambers = {name: spreads[name].preview(share) for name, share in writer.shares.items()}
    warnings = warnings_of(file, writer.shares, checks)
    return ImportPreview(str(file.zone), file.notes, chambers, warnings)


class _Spread:
    """How one chamber's temperatures are spread."""

    def __init__(self) -> None:
        self._faults = 0
        self._counts: Counter[int] = Counter()
        self._examples: dict[int, Value] = {}  # The first value in each step.
        self._low = float("inf")
        self._high = float("-inf")

    def add(self, at: int, outcome: Outcome) -> None:
        if not isinstance(outcome, int):
            self._faults += 1
            return
        step = round(outcome / _STEP)
        if step not in self._examples:
            self._examples[step] = Value(at / 1000, outcome / 1000)
        self._counts[step] += 1
        self._low = min(self._low, outcome)
        self._high = max(self._high, outcome)

    def preview(self, share: Imported) -> ChamberPreview:
        if not self._counts:
            return ChamberPreview(share, self._faults, None, None, None, apart=0, furthest=[])
        median = _median(self._counts)
        deviations: Counter[int] = Counter()
        for step, count in self._counts.items():
            deviations[abs(step - median)] += count
        limit = max(_APART_KELVIN * 1000 / _STEP, _APART_DEVIATIONS * _median(deviations))
        apart = [step for step in self._counts if abs(step - median) > limit]
        apart.sort(key=lambda step: -abs(step - median))
        return ChamberPreview(
            share=share,
            faults=self._faults,
            low=self._low / 1000,
            median=median * _STEP / 1000,
            high=self._high / 1000,
            apart=sum(self._counts[step] for step in apart),
            furthest=[self._examples[step] for step in apart[:_MOST_SHOWN]],
        )


def _median(counts: Counter[int]) -> int:
    remaining = counts.total() / 2
    for value in sorted(counts):
        remaining -= counts[value]
        if remaining <= 0:
            return value
    return 0
