"""A simple thermal model, with faults that can be switched on and off."""

import random
from enum import StrEnum
from math import exp, inf

from daq.clock import Clock

AMBIENT = 23.0


class Trouble(StrEnum):
    NONE = "none"
    HEATER_OFF = "heater-off"
    RUNAWAY = "runaway"
    DOOR_OPEN = "door-open"
    SENSOR_BREAK = "sensor-break"
    POWER_OFF = "power-off"
    SILENT = "silent"


class Chamber:
    """A first-order lag towards the temperature that the setpoint, or the trouble, dictates."""

    def __init__(self, setpoint: float, clock: Clock, seed: int = 0, noise: float = 0.15) -> None:
        self._setpoint = self._celsius = setpoint
        self._clock, self._at = clock, clock.monotonic()
        self._random, self._noise = random.Random(seed), noise
        self._trouble = Trouble.NONE
        self._error, self._error_at = 0.0, -inf

    @property
    def trouble(self) -> Trouble:
        return self._trouble

    @trouble.setter
    def trouble(self, trouble: Trouble) -> None:
        self.true_celsius()
        self._trouble = trouble

    @property
    def setpoint(self) -> float:
        return self._setpoint

    @setpoint.setter
    def setpoint(self, celsius: float) -> None:
        self.true_celsius()
        self._setpoint = celsius

    def true_celsius(self) -> float:
        goal, seconds = {
            Trouble.HEATER_OFF: (AMBIENT, 3600.0),
            Trouble.POWER_OFF: (AMBIENT, 3600.0),
            Trouble.RUNAWAY: (self._setpoint + 40, 1800.0),
            Trouble.DOOR_OPEN: (self._setpoint - (self._setpoint - AMBIENT) / 8, 120.0),
        }.get(self._trouble, (self._setpoint, 300.0))
        now = self._clock.monotonic()
        self._celsius = goal + (self._celsius - goal) * exp((self._at - now) / seconds)
        self._at = now
        return self._celsius

    def measured_celsius(self) -> float:
        """A controller filters its input, so readings a moment apart share their error."""
        celsius = self.true_celsius()
        if self._at - self._error_at >= 1:
            self._error, self._error_at = self._random.gauss(0, self._noise), self._at
        return celsius + self._error

    @property
    def output(self) -> float:
        """Per cent of heater power."""
        return min(100.0, max(0.0, self._setpoint / 5 + 4 * (self._setpoint - self._celsius)))

    @property
    def answers(self) -> bool:
        return self._trouble not in (Trouble.SILENT, Trouble.POWER_OFF)


class Probe(Chamber):
    """A second sensor in a chamber, on a device that can fail by itself."""

    def __init__(self, chamber: Chamber, seed: int) -> None:
        super().__init__(chamber.setpoint, chamber._clock, seed)
        self._chamber = chamber

    def true_celsius(self) -> float:
        self._at = self._clock.monotonic()
        return self._chamber.true_celsius()
