"""From a list of sensors on a bus to the devices that are polled."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from daq.bus import Bus
from daq.line import Line
from daq.modbus_device import ModbusDevice
from daq.profile import Profile
from daq.protocols.modbus import Modbus
from daq.reading import Fault, Value


@dataclass(frozen=True)
class Sensor:
    """One temperature on a bus. `profile` has the addresses of its channel."""

    name: str
    unit: int
    profile: Profile

    @property
    def title(self) -> str:
        register = self.profile.temperature
        return f"{self.profile.title or register.type} at {register.table} {register.address}"


class Device(Protocol):
    sensors: tuple[str, ...]

    def read(self, line: Line) -> dict[str, Value | Fault]:
        """Each sensor's outcome. Raises Fault if the device as a whole gives none."""


def devices_on(bus: Bus, sensors: Iterable[Sensor]) -> list[Device]:
    """One device for each unit, however many ovens it serves."""
    units: dict[int, list[Sensor]] = defaultdict(list)
    for sensor in sensors:
        units[sensor.unit].append(sensor)
    codec = Modbus(bus.protocol)
    return [
        ModbusDevice(codec, unit, {sensor.name: sensor.profile for sensor in found})
        for unit, found in units.items()
    ]
