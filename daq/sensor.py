"""One temperature on a bus, and what any device that gives temperatures can do."""

from dataclasses import dataclass
from typing import Protocol

from daq.line import Line
from daq.profile import Profile, Units
from daq.reading import Fault, Value


@dataclass(frozen=True)
class Sensor:
    """On Modbus `profile` has this channel's addresses. A text protocol uses the other two."""

    name: str
    unit: int
    profile: Profile | None = None
    channel: int = 1
    units: Units | None = None

    @property
    def title(self) -> str:
        if self.profile is None:
            return f"channel {self.channel}"
        register = self.profile.temperature
        return f"{self.profile.title or register.type} at {register.table} {register.address}"


class Device(Protocol):
    """Each method raises Fault if the device as a whole fails it."""

    sensors: tuple[str, ...]

    def read(self, line: Line) -> dict[str, Value | Fault]:
        """Each sensor's outcome."""

    def stored_setpoints(self, line: Line, sensor: str) -> list[float]:
        """What each place that `write_setpoint` writes to now holds, in °C."""

    def write_setpoint(self, line: Line, sensor: str, celsius: float) -> None:
        """Sends it once. An acknowledgement proves nothing, so read it back."""
