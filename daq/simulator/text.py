"""What the simulated devices of all the text protocols share."""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from daq.reading import from_celsius, to_celsius
from daq.sensor import Sensor
from daq.simulator.chamber import Chamber, Trouble


class Channel(NamedTuple):
    """Its numbers are in the units that the settings state."""

    sensor: Sensor
    chamber: Chamber

    @property
    def units(self) -> str:
        return self.sensor.units or "C"

    @property
    def is_broken(self) -> bool:
        return self.chamber.trouble == Trouble.SENSOR_BREAK

    def measured(self) -> float:
        return from_celsius(self.chamber.measured_celsius(), self.units)

    def setpoint(self) -> float:
        return from_celsius(self.chamber.setpoint, self.units)

    def set_setpoint(self, text: str) -> None:
        self.chamber.setpoint = to_celsius(float(text), self.units)


class TextOvens(ABC):
    """All the units of one bus. `_reply` gets the groups of each request that `pattern` finds."""

    pattern: bytes

    def __init__(self, sensors: Iterable[tuple[Sensor, Chamber]]) -> None:
        self._units: dict[int, dict[int, Channel]] = defaultdict(dict)
        for sensor, chamber in sensors:
            self._units[sensor.unit][sensor.channel] = Channel(sensor, chamber)

    def answer(self, received: bytes) -> tuple[int, bytes]:
        """How many bytes were used, and the reply to them."""
        if not (found := re.search(self.pattern, received, re.DOTALL)):
            return 0, b""
        parts = [(part or b"").decode("latin-1") for part in found.groups()]
        return found.end(), self._reply(*parts)

    @abstractmethod
    def _reply(self, *parts: str) -> bytes: ...

    def _channels(self, unit: int) -> dict[int, Channel]:
        """None at all for a unit that is absent or silent."""
        channels = self._units.get(unit, {})
        return channels if all(channel.chamber.answers for channel in channels.values()) else {}
