"""Memmert's E- and P-class controllers, on their serial protocol.

A temperature and a setpoint look alike on the wire. Only the mode, a lone 0 or 1, looks different,
so it closes each poll, and opens one whenever a reply may be outstanding.
"""

from collections.abc import Callable, Sequence
from functools import partial

from daq.caveats import Caveat
from daq.device import Outcomes, celsius_or_none, plausible_celsius
from daq.drivers.question import Role
from daq.drivers.text import TextDevice, attempt
from daq.protocols import memmert
from daq.reading import Cause, Fault, Value, from_celsius
from daq.sensor import Sensor

_MODES = ("0", "1")


class Memmert(TextDevice):
    hint = "The address is set on the controller, from 0 to 15. Its line is always 2400 baud."
    _doubts_cleared = 0
    _marks_turns = False

    def stored_setpoints(self, sensor: str) -> list[float]:
        text = self._agreed(memmert.read(self.unit, "SP", 1), float)
        self._ask_mode()
        return [plausible_celsius(float(text), self.sensors[sensor].units or "C", text)]

    def write_setpoint(self, sensor: str, celsius: float) -> None:
        """The oven stays in remote mode, since leaving it would reset the setpoint."""
        resolution = self._question(memmert.read(self.unit, "PAR", 1), "IN_PAR", Role.ASIDE)
        decimals = 0 if resolution.ask() == "1" else 1
        number = from_celsius(celsius, self.sensors[sensor].units or "C")
        self._line.ask(memmert.write(self.unit, "MODE", 0, "1"))
        self._line.ask(memmert.write(self.unit, "SP", 1, f"{number:.{decimals}f}"))

    def _converse(self) -> tuple[Outcomes, object]:
        if self._marks_turns and self._line.doubts != self._doubts_cleared:
            self._ask_mode()
        outcomes: Outcomes = {}
        for name, sensor in self.sensors.items():
            outcomes[name] = attempt(partial(self._temperature, sensor))
            if not self._marks_turns or sensor.channel > 1:
                self._ask_mode()
            if sensor.channel == 1:
                outcomes[name] = self._with_setpoint(sensor, outcomes[name])
        return outcomes, None

    def _unlike_requests(self) -> Sequence[Callable[[], object]]:
        return self._ask_mode, self._ask_for_no_mode

    def _ask_for_no_mode(self) -> None:
        text = attempt(partial(self._line.ask, memmert.read(self.unit, "PV", 1)))
        if text in _MODES or (isinstance(text, Fault) and text.cause == Cause.REFUSED):
            raise self._out_of_turn()

    def _temperature(self, sensor: Sensor) -> Value:
        query = memmert.read(self.unit, "PV", 1 if sensor.channel == 1 else 5)
        text = self._agreed(query, memmert.temperature)
        if text == "1":
            raise self._out_of_turn()
        celsius = plausible_celsius(memmert.temperature(text), sensor.units or "C", text)
        return Value(celsius, raw=text, caveats=self._caveats[sensor.name])

    def _with_setpoint(self, sensor: Sensor, outcome: Value | Fault) -> Value | Fault:
        """Without the mode, a late setpoint could pass for a temperature, so it is not asked."""
        text = None
        if self._marks_turns:
            if isinstance(outcome, Value):
                query = memmert.read(self.unit, "SP", 1)
                text = self._question(query, "IN_SP", Role.ASIDE).ask()
            self._ask_mode()
        if isinstance(outcome, Fault):
            return outcome
        setpoint = celsius_or_none(None if text is None else float(text), sensor.units or "C")
        if setpoint is None:
            return outcome._replace(caveats=(*self._caveats[sensor.name], Caveat.NO_SETPOINT))
        return outcome._replace(setpoint=setpoint)

    def _ask_mode(self) -> None:
        question = self._question(memmert.read(self.unit, "MODE", 0), "IN_MODE", Role.MARKER)
        mode = attempt(question.ask)
        if isinstance(mode, str) and mode not in _MODES:
            raise self._out_of_turn()
        self._marks_turns = question.is_answered or question.is_refused
        self._doubts_cleared = self._line.doubts

    def _out_of_turn(self) -> Fault:
        self._line.doubt()
        return Fault(Cause.NOISE, "noise: the reply answers another request")
