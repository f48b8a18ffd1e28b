"""One sweep of one bus."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from daq.bus import Bus
from daq.clock import Clock
from daq.device import Device
from daq.drivers import devices_on, transport_for
from daq.reading import Cause, Fault, Reading, Undecided
from daq.sensor import Sensor
from daq.transports import Transport
from daq.transports.gateway import MOST_WAIT_TIMEOUTS

UNANSWERED = (Cause.SILENCE, Cause.NOISE, Cause.ECHO, Cause.GATEWAY)

_MOST_EXCHANGES = 40  # for one sensor, in a first poll that must find out what the device knows
_PATIENCE = 2  # failed tries before a unit counts as switched off
_SILENT_SHARE = 0.1  # of the line's time, for units that are off, when the others need it


@dataclass
class _Unit:
    """`rank` is its place in the queue of failing units."""

    device: Device
    failures: int = 0
    fault: Fault | None = None
    rank: int = 0
    cost: float = 0.0

    @property
    def is_off(self) -> bool:
        return self.failures >= _PATIENCE


class Poller:
    def __init__(self, bus: Bus, sensors: Iterable[Sensor], period: float, clock: Clock) -> None:
        self.skipped = 0
        self.clock = clock
        self._transport = transport_for(bus)
        self._units = [_Unit(device) for device in devices_on(self._transport, sensors)]
        self._period = period
        self._retry_at = 0.0
        self._queue = threading.Lock()
        self._turn = threading.Lock()
        exchanges = _MOST_EXCHANGES * sum(len(unit.device.sensors) for unit in self._units)
        self.longest_sweep = exchanges * (2 * bus.timeout_seconds + bus.pause_seconds)
        self.longest_sweep += len(self._units) * MOST_WAIT_TIMEOUTS * bus.timeout_seconds

    @property
    def devices(self) -> list[Device]:
        return [unit.device for unit in self._units]

    @contextmanager
    def turn(self) -> Iterator[Transport]:
        """The bus, between sweeps. The queue keeps back-to-back sweeps from starving a caller."""
        with self._queue:
            self._turn.acquire()
        try:
            yield self._transport
        finally:
            self._turn.release()

    def sweep(self, *, everyone: bool = False) -> list[Reading]:
        """One reading for every sensor. `everyone` tries even the units that are being spared."""
        with self.turn():
            return self._sweep(everyone)

    def close(self) -> None:
        with self.turn() as transport:
            transport.close()

    def _sweep(self, everyone: bool) -> list[Reading]:
        started, ends = self.clock.now(), self.clock.monotonic() + self._period
        readings: list[Reading] = []
        no_link: Fault | None = None
        has_leader = False
        # Units that answer go first. The others take turns to go next, because a gateway that is
        # busy with one of them may drop the request for the one after it.
        for unit in sorted(self._units, key=lambda u: u.rank if u.failures else -1):
            if no_link is None and (everyone or not unit.is_off or self._may_retry(unit, ends)):
                readings += self._read(unit)
                if unit.failures and not has_leader:
                    has_leader = True
                    unit.rank = max(other.rank for other in self._units) + 1
                if unit.fault and unit.fault.cause.is_no_link:
                    no_link = unit.fault
            if fault := no_link or unit.fault:
                # One time for all failures, so that a dead bus makes one alert.
                readings += [Reading(name, started, fault) for name in unit.device.sensors]
        if has_leader and self._transport.bus.host and all(u.is_off for u in self._units):
            self._transport.close()  # A socket can stay open and swallow everything.
        return readings

    def _may_retry(self, unit: _Unit, sweep_ends: float) -> bool:
        now = self.clock.monotonic()
        return (
            now + unit.cost <= sweep_ends
            or now >= self._retry_at
            or all(other.is_off for other in self._units)
        )

    def _read(self, unit: _Unit) -> list[Reading]:
        began = self.clock.monotonic()
        try:
            outcomes = unit.device.read()
        except Fault as fault:
            unit.fault = fault.with_traceback(None)
            is_silent = fault.cause in UNANSWERED and not isinstance(fault, Undecided)
            unit.failures = unit.failures + 1 if is_silent else 0
            # Twice, for the quiet time that follows a time-out.
            unit.cost = 2 * (self.clock.monotonic() - began)
            if unit.is_off:
                # Sooner at first, since two failures in a row may be chance.
                self._retry_at = began + unit.cost * min(unit.failures, 1 / _SILENT_SHARE)
            return []
        unit.fault = None
        unit.failures = 0
        now, seconds = self.clock.now(), self._transport.response_seconds
        # For speed: three times as fast as calling Reading.
        return [tuple.__new__(Reading, (name, now, one, seconds)) for name, one in outcomes.items()]
