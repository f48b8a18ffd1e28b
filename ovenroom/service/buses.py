"""One thread for each bus."""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from daq.poller import Poller
from daq.reading import Reading
from ovenroom.errands import pollers_of
from ovenroom.lab import Lab
from ovenroom.settings.wiring import Wire

_STOP_SECONDS = 2


@dataclass
class _Bus:
    wire: Wire
    period: float
    poller: Poller
    stop: threading.Event = field(default_factory=threading.Event)
    thread: threading.Thread | None = None


class Buses:
    def __init__(self, deliver: Callable[[list[Reading]], None]) -> None:
        self._deliver = deliver
        self._buses: dict[str, _Bus] = {}

    @property
    def pollers(self) -> dict[str, Poller]:
        return {name: bus.poller for name, bus in self._buses.items()}

    def prepare(self, lab: Lab) -> None:
        """Stops the buses whose settings have changed, and makes their successors."""
        room, old = lab.room, dict(self._buses)
        fresh = {
            name: _Bus(room.buses[name], room.site.poll_seconds, poller)
            for name, poller in pollers_of(room, lab.clock).items()
        }
        for name, bus in fresh.items():
            if name in old and (old[name].wire, old[name].period) == (bus.wire, bus.period):
                fresh[name] = old.pop(name)
        _stop(old.values())
        self._buses = fresh

    def start(self) -> None:
        for name, bus in self._buses.items():
            if bus.wire.sensors and bus.thread is None:
                bus.thread = threading.Thread(
                    target=bus.poller.run, args=(self._deliver, bus.stop), name=name, daemon=True
                )
                bus.thread.start()

    def dead(self) -> list[str]:
        return [
            f"polling of bus {name}"
            for name, bus in self._buses.items()
            if bus.thread and (not bus.thread.is_alive() or bus.poller.is_stuck)
        ]

    def stop(self) -> None:
        _stop(self._buses.values())


def _stop(buses: Iterable[_Bus]) -> None:
    every, give_up = list(buses), time.monotonic() + _STOP_SECONDS
    for bus in every:
        bus.stop.set()
    for bus in every:
        if bus.thread:
            bus.thread.join(max(0.0, give_up - time.monotonic()))
        else:
            bus.poller.close()
