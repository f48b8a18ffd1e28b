"""Advantech ADAM input modules, on their ASCII protocol.

A number is a temperature only if the module sends engineering units, and the input is on a
thermocouple or RTD range. Some models have one range, and others one for each input.
"""

from functools import partial

from daq.caveats import Caveat
from daq.device import Outcomes, plausible_celsius
from daq.drivers.question import Role
from daq.drivers.text import TextDevice, attempt
from daq.protocols import adam
from daq.reading import Cause, Fault, Value
from daq.sensor import Sensor


class Adam(TextDevice):
    hint = (
        "In Advantech's utility, select the ADAM protocol, engineering units, no checksum and the "
        "sensor's type. Input 0 is channel 1."
    )
    _has_own_ranges = False

    def _converse(self) -> tuple[Outcomes, object]:
        texts: dict[str, str | Fault] = {}
        ranges: dict[str, int] = {}
        configured = None
        for name, sensor in self.sensors.items():
            query = adam.read(self.unit, sensor.channel)
            texts[name] = attempt(partial(self._agreed, query, adam.temperature))
            if (own := self._own_range(sensor)) is None:
                configured = self._configuration()
                ranges[name] = adam.range_of(configured)
            else:
                configured = None
                ranges[name] = own
        if configured is None:
            configured = self._configuration()
        if not adam.is_engineering(configured):
            raise Fault(Cause.IMPLAUSIBLE, "the module is not set to engineering units")
        mask = self._question(
            adam.open_inputs(self.unit), "$AAB, its check for open inputs", Role.CHECK
        ).ask()
        outcomes = {
            name: attempt(partial(self._value, self.sensors[name], text, ranges[name], mask))
            for name, text in texts.items()
        }
        failed = [name for name, outcome in outcomes.items() if isinstance(outcome, Fault)]
        return outcomes, (configured, ranges, failed)

    def _own_range(self, sensor: Sensor) -> int | None:
        """None on a model with one range, which ignores or refuses the question."""
        query = adam.input_range(self.unit, sensor.channel)
        if self._has_own_ranges:
            return self._line.ask(query)
        if sensor.name != next(iter(self.sensors)):
            return None
        code = self._question(query, "$AA8Ci, its input's range", Role.CHECK).ask()
        self._has_own_ranges = code is not None
        return code

    def _configuration(self) -> int:
        try:
            return self._line.ask(adam.configuration(self.unit))
        except Fault as fault:
            if fault.cause not in (Cause.SILENCE, Cause.REFUSED):
                raise
            raise Fault(fault.cause, "the module does not tell its input range ($AA2)") from None

    def _value(self, sensor: Sensor, text: str | Fault, code: int, mask: int | None) -> Value:
        if not adam.is_temperature_range(code):
            reason = f"the input is set for volts, amperes or the like (range {code:02X})"
            raise Fault(Cause.IMPLAUSIBLE, reason)
        if isinstance(text, Fault):
            raise text
        if mask is not None and mask >> sensor.channel - 1 & 1:
            raise Fault(Cause.SENSOR, "the input is open or out of range", f"$AAB gives {mask:02X}")
        celsius = plausible_celsius(adam.temperature(text), sensor.units or "C", text)
        return Value(celsius, raw=text, caveats=(Caveat.FAULTS_UNSEEN,) if mask is None else ())
