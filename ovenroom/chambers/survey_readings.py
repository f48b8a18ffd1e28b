"""Collects each reference sensor's readings over a period, from the log or a logger's file."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.loggers.log_file import LogFile, LogOptions
from ovenroom.lab import Lab
from ovenroom.programmes.fitness import Fitness
from ovenroom.store.readings import corrections_in, logged

MOST_READINGS = 2_000_000
MOST_COLUMNS = 100

Series = list[tuple[float, float]]  # times and temperatures


@dataclass
class Readings:
    """`source` completes "3 sensors …". `failures` counts each sensor's polls without a value."""

    source: str
    series: dict[str, Series] = field(default_factory=dict)
    failures: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    count: int = 0

    def add(self, sensor: str, at: float, celsius: float | None) -> None:
        self.count += 1
        if self.count > MOST_READINGS:
            raise InputError(f"the period has over {MOST_READINGS} readings; choose a shorter one")
        series = self.series.setdefault(sensor, [])
        if celsius is None:
            self.failures[sensor] += 1
        else:
            series.append((at, celsius))


def from_log(lab: Lab, chamber: str, start: float, end: float) -> Readings:
    """The polled reference sensors, corrected. The controller's is not among the specimens."""
    with lab.store.read() as session:
        corrections = corrections_in(session)
    found = Readings("polled, with their calibrations applied")
    for poll in logged(lab.store, [chamber], start, end):
        for part in poll.parts:
            if poll.imported or part.sensor == chamber:
                continue
            celsius = part.celsius
            if celsius is not None:
                celsius = corrections.apply(part.sensor, poll.at, celsius)
            found.add(part.sensor, poll.at, celsius)
    references = [sensor.name for sensor in lab.room.chamber(chamber).references]
    if absent := [name for name in references if name not in found.series]:
        found.warnings.append(f"Not polled in this period, and so left out: {listing(absent, 16)}.")
    found.warnings += _calibration_doubts(lab, chamber, found.series, start, end)
    return found


def from_file(lab: Lab, path: Path, options: LogOptions, start: float, end: float) -> Readings:
    """The columns that `options` name, each as one sensor. The room's log gets nothing."""
    if not 2 <= len(options.columns) <= MOST_COLUMNS:
        raise InputError(
            f"{path}: name 2 to {MOST_COLUMNS} columns of reference sensors, as in "
            "--column B --column C"
        )
    if twice := [column for column, count in Counter(options.columns).items() if count > 1]:
        raise InputError(f"--column {quoted(twice[0])} is given twice")
    # The reader takes one column for each chamber, so each sensor is passed off as a chamber.
    names = {f"column {column}": column for column in options.columns}
    chosen = replace(options, columns=[f"{name}={column}" for name, column in names.items()])
    file = LogFile(path, names, lab.room.zone, chosen, lab.clock.now())
    found = Readings(f"in the file {quoted(path.name)}, uncorrected", {name: [] for name in names})
    for name, millis, outcome in file.entries(float("inf")):
        if start <= millis / 1000 <= end:
            found.add(name, millis / 1000, outcome / 1000 if isinstance(outcome, int) else None)
    for series in found.series.values():
        series.sort()
    found.warnings += file.warnings
    found.notes += file.notes
    return found


def _calibration_doubts(
    lab: Lab, chamber: str, series: dict[str, Series], start: float, end: float
) -> Iterator[str]:
    with lab.store.read() as session:
        fitness = Fitness(lab, session)
    moments = fitness.moments(chamber, start, end)
    uncalibrated = {}
    for sensor, readings in series.items():
        if not readings:
            continue
        celsius = round(sum(value for _, value in readings) / len(readings))
        far: dict[str, None] = {}
        for at, until in zip(moments, [*moments[1:], end], strict=True):
            row = fitness.calibration(sensor, at)
            if row is None or (row.expires is not None and row.expires < until):
                uncalibrated[sensor] = True
            far |= dict.fromkeys(fitness.calibration_doubts([sensor], celsius, at))
        yield from far
    if uncalibrated:
        yield f"Without a valid calibration for the whole period: {listing(uncalibrated, 16)}."
