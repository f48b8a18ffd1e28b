"""The Keysight 34970A and 34972A, as loggers of reference thermocouples.

A reset, a power cut or a hand on the panel would undo the set-up unseen, and an open thermocouple
would then read as a temperature. So the channels are set up afresh for every scan, and the check
for open thermocouples is confirmed after it.
"""

from collections import defaultdict
from functools import partial

from daq.device import Outcomes, plausible_celsius
from daq.drivers.text import TextDevice, attempt
from daq.protocols import scpi
from daq.reading import Cause, Fault, Value
from daq.sensor import Sensor


class Keysight(TextDevice):
    hint = (
        "Check that the slot holds a multiplexer card with these channels, and that the internal "
        "multimeter is enabled. A scan of many channels needs a longer timeout_seconds."
    )

    def _converse(self) -> tuple[Outcomes, object]:
        # Each set-up replaces the list of channels to scan, so each type has a scan of its own.
        by_type: dict[str, dict[int, Sensor]] = defaultdict(dict)
        for sensor in self.sensors.values():
            number = scpi.channel_number(sensor.unit, sensor.channel)
            by_type[sensor.thermocouple or "K"][number] = sensor
        outcomes: Outcomes = {}
        for thermocouple, sensors in by_type.items():
            channels = sorted(sensors)  # The logger scans upwards, whatever it is told.
            texts = self._line.ask(scpi.scan(thermocouple, channels))
            checked = self._line.ask(scpi.open_checks(channels))
            for channel, text, is_checked in zip(channels, texts, checked, strict=True):
                name = sensors[channel].name
                outcomes[name] = attempt(partial(self._value, name, text, is_checked))
        return outcomes, None

    def _value(self, name: str, text: str, is_checked: bool) -> Value:
        if not is_checked:
            raise Fault(Cause.SENSOR, "the logger does not check for an open thermocouple")
        celsius = plausible_celsius(scpi.temperature(text), "C", text)
        return Value(celsius, raw=text, caveats=self._caveats[name])
