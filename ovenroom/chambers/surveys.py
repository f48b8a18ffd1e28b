"""Works out a chamber's fluctuation and difference from its reference sensors.

The fluctuation is the largest range of any one sensor over the period. The difference is the
largest spread between the sensors at any one time, and never less than that between their means.
Nothing is smoothed or left out, and both are rounded up. Readings that could make either come out
too small are refused.
"""

from collections.abc import Iterator
from heapq import merge, nlargest, nsmallest
from itertools import combinations, groupby, pairwise, product
from math import ceil
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from ovenroom.chambers.survey_readings import Readings, Series, from_file, from_log
from ovenroom.errors import InputError, counted, listing
from ovenroom.files.loggers.log_file import LogOptions
from ovenroom.lab import Lab
from ovenroom.times import duration
from scheduler.units import DAY, HOUR

_LONGEST_DAYS = 7
_FEWEST_READINGS = 30
_GAP_INTERVALS = 3.5  # Two missed readings in a row pass, and three do not.
_SLOW_SECONDS = 61
_DRIFT_KELVIN = 0.3


class Sensor(NamedTuple):
    name: str
    readings: int
    low: float
    mean: float
    high: float


class Survey(NamedTuple):
    """`celsius` is the mean of the sensors' means. `notes` say how a file was read."""

    start: float
    end: float
    celsius: float
    fluctuation: float
    difference: float
    sensors: list[Sensor]
    basis: str
    warnings: list[str]
    notes: list[str]


def survey(
    lab: Lab,
    chamber: str,
    start: float,
    end: float,
    file: Path | None = None,
    options: LogOptions | None = None,
) -> Survey:
    """From the chamber's polled reference sensors, or from a reference logger's `file`."""
    lab.room.chamber(chamber)
    if end > lab.clock.now() + 1:
        raise InputError(f"--to {lab.iso(end)} is in the future")
    if not HOUR <= end - start <= _LONGEST_DAYS * DAY:
        raise InputError(
            f"the period is {duration(end - start)}; choose one of 1 h to {_LONGEST_DAYS} days"
        )
    if file:
        readings = from_file(lab, file, options or LogOptions(), start, end)
    else:
        readings = from_log(lab, chamber, start, end)
    try:
        _check(lab, readings.series, start, end)
    except InputError as error:
        raise InputError(f"{file or chamber}: {error}") from None
    sensors = [_summary(name, series) for name, series in readings.series.items()]
    means = [sensor.mean for sensor in sensors]
    difference = max(_largest_spread(list(readings.series.values())), max(means) - min(means))
    basis = (
        f"Fluctuation and difference were worked out from {len(sensors)} sensors, "
        f"{readings.source}, from {lab.spoken(start)} to {lab.spoken(end)}."
    )
    return Survey(
        start=start,
        end=end,
        celsius=fmean(means),
        fluctuation=_rounded_up(max(sensor.high - sensor.low for sensor in sensors)),
        difference=_rounded_up(difference),
        sensors=sensors,
        basis=basis,
        warnings=[*readings.warnings, *_doubts(readings, sensors)],
        notes=readings.notes,
    )


def _check(lab: Lab, every: dict[str, Series], start: float, end: float) -> None:
    if len(every) < 2:
        raise InputError(
            f"the log has {counted(len(every), 'reference sensor')} in this period, and a "
            "difference needs two or more; add references in the settings, or give a reference "
            "logger's file with --file"
        )
    for name, series in every.items():
        if len(series) < _FEWEST_READINGS:
            raise InputError(
                f"{name} has {counted(len(series), 'temperature')} in this period, and needs "
                f"{_FEWEST_READINGS} or more"
            )
        longest = _GAP_INTERVALS * _interval(series)
        for before, after in pairwise([start, *(at for at, _ in series), end]):
            if after - before > longest:
                raise InputError(
                    f"{name} has no temperature from {lab.iso(before)} to {lab.iso(after)}, "
                    "which could hide a swing; choose a period without gaps"
                )
    for one, other in combinations(every, 2):
        if every[one] == every[other]:
            raise InputError(
                f"{one} and {other} have the same readings throughout, so they are one sensor"
            )


def _doubts(readings: Readings, sensors: list[Sensor]) -> Iterator[str]:
    every = readings.series
    if missed := readings.failures.total():
        names = listing(readings.failures)
        yield f"{counted(missed, 'reading')} of {names} gave no temperature."
    slowest = max(map(_interval, every.values()))
    if slowest > _SLOW_SECONDS:
        yield f"Readings were {duration(slowest)} apart, so a quicker swing may have been missed."
    if still := [sensor.name for sensor in sensors if sensor.low == sensor.high]:
        yield f"{listing(still)} never changed, and may be stuck or too coarse to show a swing."
    drift = fmean(map(_drift, every.values()))
    if abs(drift) > _DRIFT_KELVIN:
        yield (
            f"The chamber had not settled: it {'rose' if drift > 0 else 'fell'} by "
            f"{abs(drift):.1f} K from the first third of the period to the last. The fluctuation "
            "includes that."
        )


def _summary(name: str, series: Series) -> Sensor:
    values = [celsius for _, celsius in series]
    return Sensor(name, len(values), min(values), fmean(values), max(values))


def _largest_spread(every: list[Series]) -> float:
    """Sensors that are not read together are compared by the latest reading of each.

    Where a sensor has several readings at one time, their order is not known, so each counts.
    """
    numbered = [[(at, n, celsius) for at, celsius in series] for n, series in enumerate(every)]
    latest: dict[int, list[float]] = {}
    largest = 0.0
    for _, together in groupby(merge(*numbered), lambda reading: reading[0]):
        for n, of_sensor in groupby(together, lambda reading: reading[1]):
            latest[n] = [celsius for _, _, celsius in of_sensor]
        largest = max(largest, _spread(latest))
    return largest


def _spread(by_sensor: dict[int, list[float]]) -> float:
    """The most by which one sensor's reading is above another's."""
    highest = nlargest(2, ((max(values), n) for n, values in by_sensor.items()))
    lowest = nsmallest(2, ((min(values), n) for n, values in by_sensor.items()))
    pairs = product(highest, lowest)
    return max((high - low for (high, one), (low, other) in pairs if one != other), default=0.0)


def _interval(series: Series) -> float:
    """The usual time between readings. Stamps may be coarser than the readings are frequent."""
    times = sorted({at for at, _ in series})
    steps = [after - before for before, after in pairwise(times)]
    return median(steps) if len(times) >= _FEWEST_READINGS else 0.0


def _drift(series: Series) -> float:
    values = [celsius for _, celsius in series]
    third = len(values) // 3
    return fmean(values[-third:]) - fmean(values[:third])


def _rounded_up(kelvin: float) -> float:
    """To 0.01 K. What is only the error of binary fractions is not rounded up."""
    return ceil(round(kelvin * 100, 6)) / 100
