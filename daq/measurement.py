"""A chamber's temperature, from its controller and its reference sensors."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from daq.calibration import Corrections
from daq.reading import Reading, State

_new = tuple.__new__  # three times as fast as calling a NamedTuple


class Part(NamedTuple):
    """One sensor's raw reading."""

    sensor: str
    decides: bool
    celsius: float | None
    state: str
    reason: str | None


class Measurement(NamedTuple):
    """`celsius` is corrected and `raw` is not. `controller` is set where references decide."""

    at: float
    chamber: str
    celsius: float | None
    state: str
    reason: str | None
    raw: float | None = None
    controller: float | None = None
    spread: float | None = None


def measure(
    at: float, chamber: str, parts: Sequence[Part], corrections: Corrections
) -> Measurement | None:
    """The mean of the sound sensors that decide. A controller never stands in for a reference."""
    raws, values, controller, failed = [], [], None, None
    for part in parts:
        if part.celsius is None:
            # A sensor fault says more than silence does.
            if part.decides and (failed is None or part.state == State.SENSOR_FAULT):
                failed = part
        elif part.decides:
            raws.append(part.celsius)
            values.append(corrections.apply(part.sensor, at, part.celsius))
        else:
            controller = corrections.apply(part.sensor, at, part.celsius)
    if values:
        celsius, raw = (round(sum(some) / len(some), 4) for some in (values, raws))
        spread = round(max(values) - min(values), 4) if len(values) > 1 else None
        return Measurement(at, chamber, celsius, State.OK, None, raw, controller, spread)
    if failed is None:
        return None
    reason = failed.reason if failed.sensor == chamber else f"{failed.sensor}: {failed.reason}"
    return Measurement(at, chamber, None, failed.state, reason, controller=controller)


class Poll(NamedTuple):
    """Readings of one chamber's sensors that belong together, under one time."""

    chamber: str
    readings: Sequence[Reading]

    @property
    def at(self) -> float:
        return self.readings[0].at

    def measure(self, decides: Mapping[str, bool], corrections: Corrections) -> Measurement | None:
        parts = [
            Part(r.sensor, decides[r.sensor], r.celsius, r.state, r.reason) for r in self.readings
        ]
        return measure(self.at, self.chamber, parts, corrections)


class Gatherer:
    """Joins readings from several buses. A slow bus holds the others up by one poll at most."""

    def __init__(self, chambers: Mapping[str, Mapping[str, bool]]) -> None:
        """`chambers` gives each chamber's sensors, and whether they decide."""
        self._chambers = chambers
        self._owners = {sensor: name for name, sensors in chambers.items() for sensor in sensors}
        self._waiting: dict[str, dict[str, Reading]] = {}

    def take(self, readings: Iterable[Reading]) -> list[Poll]:
        polls = []
        for reading in readings:
            if (name := self._owners.get(reading.sensor)) is None:
                continue  # The last sweep of a bus that has left the settings.
            if len(self._chambers[name]) == 1:
                polls.append(_new(Poll, (name, (reading,))))
                continue
            if reading.sensor in self._waiting.get(name, ()):
                polls.append(self._finish(name))
            self._waiting.setdefault(name, {})[reading.sensor] = reading
            if len(self._waiting[name]) == len(self._chambers[name]):
                polls.append(self._finish(name))
        return polls

    def drain(self) -> list[Poll]:
        return [self._finish(name) for name in list(self._waiting)]

    def _finish(self, name: str) -> Poll:
        readings, decides = self._waiting.pop(name).values(), self._chambers[name]
        at = max(readings, key=lambda reading: (decides[reading.sensor], reading.at)).at
        return Poll(name, [reading._replace(at=at) for reading in readings])
