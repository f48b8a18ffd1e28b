"""Eurotherm controllers on EI-Bisynch."""

from collections.abc import Callable, Sequence
from functools import partial

from daq.caveats import Caveat
from daq.device import Outcomes, celsius_or_none, plausible_celsius
from daq.drivers.question import Question, Role
from daq.drivers.text import TextDevice, attempt
from daq.protocols import bisynch
from daq.reading import Cause, Fault, Value, from_celsius
from daq.sensor import Sensor

_FAULT_BITS = {5: "sensor break", 10: "input out of range", 14: "an input fault"}
_CHECKS = {
    "SO": "SO, its status word",
    "sb": "sb, its sensor-break flag",
    "Q1": "Q1, its units",
}


class Bisynch(TextDevice):
    hint = (
        "On the controller, select EI-Bisynch rather than Modbus. If it answers PV but never Q1, "
        'state units = "C" or "F" on the oven.'
    )

    def stored_setpoints(self, sensor: str) -> list[float]:
        loop = self.sensors[sensor]
        text = self._agreed(bisynch.read(self.unit, loop.channel, "SL"), bisynch.number)
        units = self._units() or loop.units or "C"
        return [plausible_celsius(bisynch.number(text), units, text)]

    def write_setpoint(self, sensor: str, celsius: float) -> None:
        loop = self.sensors[sensor]
        text = f"{from_celsius(celsius, self._units() or loop.units or 'C'):.1f}"
        self._line.ask(bisynch.write(self.unit, loop.channel, "SL", text))

    def _converse(self) -> tuple[Outcomes, object]:
        shown = {name: attempt(partial(self._shown, s)) for name, s in self.sensors.items()}
        units = self._units()
        outcomes: Outcomes = {}
        for name, value in shown.items():
            if isinstance(value, Fault):
                outcomes[name] = value
            else:
                outcomes[name] = attempt(partial(self._converted, name, value, units))
        return outcomes, (units, [name for name in shown if isinstance(shown[name], Fault)])

    def _unlike_requests(self) -> Sequence[Callable[[], object]]:
        """A reply names what it answers, and the parser holds it to that."""
        channel = next(iter(self.sensors.values())).channel
        temperature = partial(self._line.ask, bisynch.read(self.unit, channel, "PV"))
        setpoint = self._question(bisynch.read(self.unit, channel, "SL"), "SL", Role.ASIDE)
        return partial(attempt, temperature), setpoint.ask

    def _shown(self, sensor: Sensor) -> Value:
        """In the display's units."""
        text = self._agreed(bisynch.read(self.unit, sensor.channel, "PV"), bisynch.number)
        number = bisynch.number(text)
        caveats = () if self._is_vouched_for(sensor) else (Caveat.FAULTS_UNSEEN,)
        setpoint, output = self._aside(sensor, "SL"), self._aside(sensor, "OP")
        return Value(number, setpoint, output, text.strip(), caveats)

    def _converted(self, name: str, shown: Value, said: str | None) -> Value:
        stated = self.sensors[name].units
        units = said or stated or "C"
        caveats = list(shown.caveats or ())
        if not said and not stated:
            caveats.append(Caveat.UNITS_ASSUMED)
        if (setpoint := celsius_or_none(shown.setpoint, units)) is None:
            caveats.append(Caveat.NO_SETPOINT)
        celsius = plausible_celsius(shown.celsius, units, shown.raw)
        return Value(celsius, setpoint, shown.output, shown.raw, tuple(caveats))

    def _is_vouched_for(self, sensor: Sensor) -> bool:
        """Raises Fault for a broken sensor. False if the controller refuses both ways to tell."""
        checks = {name: self._check(sensor.channel, name) for name in ("SO", "sb")}
        silence = None
        for name, check in checks.items():
            try:
                text = check.ask(insist=not any(one.is_answered for one in checks.values()))
            except Fault as fault:
                if fault.cause != Cause.SILENCE or check.is_answered:
                    raise
                silence = fault  # The other may yet be answered.
                continue
            if text is not None and (problem := _problem(name, text)):
                raise Fault(Cause.SENSOR, f"the controller reports {problem}", f"{name} {text}")
        if silence:
            raise silence
        return any(check.is_answered for check in checks.values())

    def _units(self) -> str | None:
        is_stated = all(sensor.units for sensor in self.sensors.values())
        text = self._check(1, "Q1").ask(insist=not is_stated)
        return None if text is None else bisynch.units(text)

    def _check(self, channel: int, mnemonic: str) -> Question[str]:
        query = bisynch.read(self.unit, channel, mnemonic)
        return self._question(query, _CHECKS[mnemonic], Role.CHECK)

    def _aside(self, sensor: Sensor, mnemonic: str) -> float | None:
        query = bisynch.read(self.unit, sensor.channel, mnemonic)
        text = self._question(query, mnemonic, Role.ASIDE).ask()
        try:
            return None if text is None else bisynch.number(text)
        except Fault:
            return None


def _problem(mnemonic: str, text: str) -> str | None:
    if mnemonic == "sb":
        return "sensor break" if bisynch.number(text) else None
    word = bisynch.status_word(text)
    return next((problem for bit, problem in _FAULT_BITS.items() if word >> bit & 1), None)
