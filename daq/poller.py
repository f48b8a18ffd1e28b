"""One sweep of one bus."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from daq.bus import Bus
from daq.clock import Clock
from daq.devices import devices_on
from daq.line import Line
from daq.reading import Cause, Fault, Reading
from daq.sensor import Device, Sensor

_UNANSWERED = (Cause.SILENCE, Cause.NOISE, Cause.ECHO, Cause.GATEWAY)
_MOST_EXCHANGES = 12  # for one sensor
_PATIENCE = 2  # failed tries before a unit counts as switched off
_SILENT_SHARE = 0.1  # of the line's time, for units that are off, when the others need it


@dataclass
class _Unit:
    device: Device
    failures: int = 0
    fault: Fault | None = None
    tried_at: float = 0.0
    cost: float = 0.0

    @property
    def is_off(self) -> bool:
        return self.failures >= _PATIENCE


class Poller:
    def __init__(self, bus: Bus, sensors: Iterable[Sensor], period: float, clock: Clock) -> None:
        self.skipped = 0
        self._line = Line(bus)
        self._units = [_Unit(device) for device in devices_on(bus, sensors)]
        self._period, self._clock = period, clock
        self._retry_at = 0.0
        exchanges = _MOST_EXCHANGES * sum(len(unit.device.sensors) for unit in self._units)
        self.longest_sweep = exchanges * (2 * bus.timeout_seconds + bus.pause_seconds)
        self._queue, self._turn = threading.Lock(), threading.Lock()

    @contextmanager
    def line(self) -> Iterator[Line]:
        """The bus, between sweeps. The queue keeps back-to-back sweeps from starving a caller."""
        with self._queue:
            self._turn.acquire()
        try:
            yield self._line
        finally:
            self._turn.release()

    def device(self, sensor: str) -> Device:
        return next(unit.device for unit in self._units if sensor in unit.device.sensors)

    def sweep(self, *, everyone: bool = False) -> list[Reading]:
        """One reading for every sensor. `everyone` tries even the units that are being spared."""
        with self.line():
            return self._sweep(everyone)

    def _sweep(self, everyone: bool) -> list[Reading]:
        started, ends = self._clock.now(), self._clock.monotonic() + self._period
        readings: list[Reading] = []
        no_link: Fault | None = None
        # Units that answer go first; of those that are off, the one tried longest ago.
        for unit in sorted(self._units, key=lambda u: u.tried_at if u.is_off else -1.0):
            if no_link is None and (everyone or not unit.is_off or self._may_retry(unit, ends)):
                readings += self._read(unit)
                if unit.fault and unit.fault.cause.is_no_link:
                    no_link = unit.fault
            if fault := no_link or unit.fault:
                # One time for all failures, so that a dead bus makes one alert.
                readings += [Reading(name, started, fault) for name in unit.device.sensors]
        if all(u.failures for u in self._units) and self._line.bus.host:
            self._line.close()  # A socket can stay open and swallow everything.
        return readings

    def close(self) -> None:
        with self.line() as line:
            line.close()

    def _may_retry(self, unit: _Unit, sweep_ends: float) -> bool:
        now = self._clock.monotonic()
        return (
            now + unit.cost <= sweep_ends
            or now >= self._retry_at
            or all(other.is_off for other in self._units)
        )

    def _read(self, unit: _Unit) -> list[Reading]:
        unit.tried_at = self._clock.monotonic()
        try:
            outcomes = unit.device.read(self._line)
        except Fault as fault:
            unit.fault = fault.with_traceback(None)
            unit.failures = unit.failures + 1 if fault.cause in _UNANSWERED else 0
            # Twice, for the quiet time that follows a time-out.
            unit.cost = 2 * (self._clock.monotonic() - unit.tried_at)
            if unit.is_off:
                self._retry_at = unit.tried_at + unit.cost / _SILENT_SHARE
            return []
        unit.fault, unit.failures = None, 0
        now, seconds = self._clock.now(), self._line.response_seconds
        return [tuple.__new__(Reading, (name, now, one, seconds)) for name, one in outcomes.items()]
