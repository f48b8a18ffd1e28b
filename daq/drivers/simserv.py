"""Weiss and Vötsch chambers, on SimServ.

The temperature, the setpoint and the status are all bare numbers. The units are text, so they are
asked for after the temperature and again at the end.
"""

from functools import partial

from daq.caveats import Caveat
from daq.device import Outcomes, celsius_or_none, plausible_celsius
from daq.drivers.question import Role
from daq.drivers.text import TextDevice, attempt
from daq.protocols import simserv
from daq.reading import Cause, Fault, Value, from_celsius
from daq.sensor import Sensor


class SimServ(TextDevice):
    hint = "On the chamber's panel, allow the external interface. SimServ listens on port 2049."

    def stored_setpoints(self, sensor: str) -> list[float]:
        text = self._agreed(simserv.setpoint(self.unit), float)
        units = self._units() or self.sensors[sensor].units or "C"
        return [plausible_celsius(float(text), units, text)]

    def write_setpoint(self, sensor: str, celsius: float) -> None:
        units = self._units() or self.sensors[sensor].units or "C"
        self._line.ask(simserv.write_setpoint(self.unit, from_celsius(celsius, units)))

    def _converse(self) -> tuple[Outcomes, object]:
        [sensor] = self.sensors.values()
        text = attempt(partial(self._agreed, simserv.temperature(self.unit), float))
        units = self._units()
        setpoint = attempt(self._question(simserv.setpoint(self.unit), "11002", Role.ASIDE).ask)
        status = self._question(simserv.status(self.unit), "10012, its status", Role.CHECK)
        has_alarm = simserv.has_alarm(status.ask(insist=True) or 0)
        units_after = self._units()
        outcome: Value | Fault
        if has_alarm:
            outcome = Fault(
                Cause.SENSOR,
                "the chamber reports an alarm",
                advice="Read the alarm on the chamber's panel.",
            )
        elif isinstance(text, Fault):
            outcome = text
        else:
            number = float(setpoint) if isinstance(setpoint, str) else None
            outcome = attempt(partial(self._value, sensor, text, number, units))
        return {sensor.name: outcome}, (units, units_after, has_alarm)

    def _value(self, sensor: Sensor, text: str, number: float | None, said: str | None) -> Value:
        units = said or sensor.units or "C"
        caveats = list(self._caveats[sensor.name])
        if not said and not sensor.units:
            caveats.append(Caveat.UNITS_ASSUMED)
        if (setpoint := celsius_or_none(number, units)) is None:
            caveats.append(Caveat.NO_SETPOINT)
        return Value(
            plausible_celsius(float(text), units, text), setpoint, None, text, tuple(caveats)
        )

    def _units(self) -> str | None:
        question = self._question(simserv.units(self.unit), "11023, its units", Role.CHECK)
        return question.ask(insist=True)
