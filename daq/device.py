"""What any device that gives temperatures can do, however it is reached."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from daq.bus import Bus
from daq.reading import Cause, Fault, Value, is_plausible, to_celsius
from daq.sensor import Sensor

Outcomes = dict[str, Value | Fault]

_MOST_POLLS = 3
_NOT_YET = object()


class Advice(NamedTuple):
    """`settings` are the keys that `text` recommends."""

    text: str
    settings: Mapping[str, float] = {}


class Device(ABC):
    """One unit on a bus. Each method raises Fault if the device as a whole fails it.

    A driver implements `_poll`, and the setpoint's two methods if it has one. It gets its
    transport when it is made, so nothing that uses a device knows what that is. `hint` tells
    someone whose probe has failed what to check on this kind of device.
    """

    hint = ""

    def __init__(self, bus: Bus, sensors: Iterable[Sensor]) -> None:
        self.sensors = {sensor.name: sensor for sensor in sensors}
        self.unit = next(iter(self.sensors.values())).unit
        self._caveats = {name: sensor.caveats(bus) for name, sensor in self.sensors.items()}
        self._state: object = _NOT_YET

    def read(self) -> Outcomes:
        """Each sensor's outcome.

        Somebody may change the units between two requests of a poll, or a sensor may come back
        to life. So a poll counts only if the device's state was the same before it and after it.
        """
        for _ in range(_MOST_POLLS):
            outcomes, state = self._poll()
            before, self._state = self._state, state
            if state == before or state is None:
                return outcomes
        raise Fault(Cause.IMPLAUSIBLE, "the device's settings or status keep changing")

    def stored_setpoints(self, sensor: str) -> list[float]:
        """What each place that `write_setpoint` writes to now holds, in °C."""
        raise Fault(Cause.REFUSED, "this device has no setpoint")

    def write_setpoint(self, sensor: str, celsius: float) -> None:
        """Sends it once. An acknowledgement proves nothing, so read it back."""
        raise Fault(Cause.REFUSED, "this device has no setpoint")

    def advice(self) -> list[Advice]:
        """What reading it has shown that a person should put into the settings."""
        return []

    @abstractmethod
    def _poll(self) -> tuple[Outcomes, object]:
        """Each sensor's outcome, and the state: what the device said, after the temperatures, of
        their units and soundness. The state is None if one reply holds everything."""


def plausible_celsius(number: float, units: str, sent: str) -> float:
    """Raises Fault for what no oven could be at. `sent` is the number as it came."""
    celsius = to_celsius(number, units)
    if not is_plausible(celsius):
        raise Fault(Cause.IMPLAUSIBLE, "an implausible value", f"it sent {sent}")
    return round(celsius, 4)


def celsius_or_none(number: float | None, units: str) -> float | None:
    """For a setpoint, which a reading can do without."""
    if number is None or not is_plausible(celsius := to_celsius(number, units)):
        return None
    return round(celsius, 4)
