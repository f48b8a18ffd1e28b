"""The Keysight 34970A and 34972A, as loggers of reference thermocouples.

A reset, a power cut or a hand on the panel would undo the set-up unseen, and an open thermocouple
would then read as a temperature. So the channels are set up afresh for every scan, and the check
for open thermocouples is confirmed after it.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from daq.backoff import Backoff
from daq.device import Outcomes, plausible_celsius
from daq.drivers.text import TextDevice, attempt
from daq.protocols import scpi
from daq.reading import Cause, Fault, Value
from daq.sensor import Sensor
from daq.transports.line import Line

_PATIENCE = 1  # failed polls before the channels are tried one by one


class Keysight(TextDevice):
    hint = (
        "Check that the slot holds a multiplexer card with these channels, and that the internal "
        "multimeter is enabled. A scan of many channels needs a longer timeout_seconds."
    )

    def __init__(self, line: Line, sensors: Iterable[Sensor]) -> None:
        super().__init__(line, sensors)
        self._channels = {
            scpi.channel_number(sensor.unit, sensor.channel): sensor
            for sensor in self.sensors.values()
        }
        self._missing: set[int] = set()
        self._silent_polls = 0
        self._searches = Backoff()

    def _converse(self) -> tuple[Outcomes, object]:
        if (self._missing or self._silent_polls >= _PATIENCE) and self._searches.take_turn():
            self._searches.failed()
            self._find_missing()
        self._silent_polls += 1
        outcomes = self._scan()
        self._silent_polls = 0
        for channel in self._missing:
            fault = Fault(Cause.REFUSED, f"the logger does not know channel {channel}")
            outcomes[self._channels[channel].name] = fault
        return outcomes, None

    def _scan(self) -> Outcomes:
        # Each set-up replaces the list of channels to scan, so each type has a scan of its own.
        by_type: dict[str, list[int]] = defaultdict(list)
        for channel in sorted(self._channels.keys() - self._missing):  # The logger scans upwards.
            by_type[self._channels[channel].thermocouple or "K"].append(channel)
        outcomes: Outcomes = {}
        for thermocouple, channels in by_type.items():
            texts = self._line.ask(scpi.scan(thermocouple, channels))
            checked = self._line.ask(scpi.open_checks(channels))
            for channel, text, is_checked in zip(channels, texts, checked, strict=True):
                name = self._channels[channel].name
                outcomes[name] = attempt(partial(self._value, name, text, is_checked))
        return outcomes

    def _find_missing(self) -> None:
        """The logger ignores a whole command that names one channel which it lacks."""
        ends = dict.fromkeys((min(self._channels), max(self._channels)))
        if not any(map(self._knows, ends)):
            raise Fault(Cause.SILENCE, "the logger gives no answer")
        suspects = self._channels if self._silent_polls else self._missing
        self._missing = {channel for channel in suspects if not self._knows(channel)}

    def _knows(self, channel: int) -> bool:
        try:
            self._line.ask(scpi.open_checks([channel]))
        except Fault as fault:
            if fault.cause != Cause.SILENCE:
                raise
            return False
        return True

    def _value(self, name: str, text: str, is_checked: bool) -> Value:
        if not is_checked:
            reason = "the logger does not check for an open thermocouple"
            raise Fault(Cause.SENSOR, reason, advice="See that nothing else is using the logger.")
        celsius = plausible_celsius(scpi.temperature(text), "C", text)
        return Value(celsius, raw=text, caveats=self._caveats[name])
