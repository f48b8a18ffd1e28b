"""Keeps the pollers in step with the settings."""

from collections.abc import Callable

from daq.poller import Poller
from daq.reading import Reading
from daq.rounds import Rounds
from ovenroom.commissioning.bus_requests import pollers_of
from ovenroom.lab import Lab


class Buses:
    """`pollers` are by bus. Each sweep goes to `deliver`."""

    def __init__(self, lab: Lab, deliver: Callable[[list[Reading]], None]) -> None:
        self.pollers: dict[str, Poller] = {}
        self._room = lab.room
        self._deliver = deliver
        self._rounds = Rounds(lab.room.site.poll_seconds, lab.clock, deliver)

    def prepare(self, lab: Lab) -> None:
        """Stops the buses whose settings have changed, and makes their successors."""
        room = lab.room
        old = dict(self.pollers)
        fresh = pollers_of(room, lab.clock)
        if room.site.poll_seconds != self._rounds.period:
            self._rounds.stop()
            self._rounds = Rounds(room.site.poll_seconds, lab.clock, self._deliver)
        else:
            for name in fresh.keys() & old.keys():
                if room.buses[name] == self._room.buses[name]:
                    fresh[name] = old.pop(name)
        self._rounds.retire(*old.values())
        self._room = room
        self.pollers = fresh

    def by_sensor(self) -> dict[str, Poller]:
        return {sensor: self.pollers[wire.name] for sensor, wire in self._room.wire_of.items()}

    def start(self) -> None:
        self._rounds.add({wire.name: self.pollers[wire.name] for wire in self._room.wires})

    def dead(self) -> list[str]:
        return [f"polling of bus {name}" for name in self._rounds.dead()]

    def stop(self) -> None:
        self._rounds.stop()
