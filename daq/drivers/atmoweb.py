"""Memmert ovens with AtmoWEB, over HTTP. Each reply names its values."""

from collections.abc import Iterable

from daq.caveats import Caveat
from daq.device import Device, Outcomes, celsius_or_none, plausible_celsius
from daq.protocols import atmoweb
from daq.reading import Cause, Fault, Value, from_celsius, shown
from daq.sensor import Sensor
from daq.transports.http import Http

_FAULT_CODES = (0.0, 819.1)  # as Memmert's serial ovens send them
_NO_NUMBER = "Check that remote control is on in the oven's menu, and that it has this sensor."


class AtmoWeb(Device):
    hint = (
        "In the oven's setup menu, check its IP address and switch remote control on. Reading is "
        "enough unless ovenroom is to write setpoints."
    )

    def __init__(self, http: Http, sensors: Iterable[Sensor]) -> None:
        super().__init__(http.bus, sensors)
        self._http = http

    def stored_setpoints(self, sensor: str) -> list[float]:
        text = self._ask("TempSet").get("TempSet", "")
        if (celsius := self._setpoint(self.sensors[sensor], text)) is None:
            raise Fault(Cause.REFUSED, "the oven gives no setpoint", f"it sent {shown(text)}")
        return [celsius]

    def write_setpoint(self, sensor: str, celsius: float) -> None:
        if self._ask("CurOp").get("CurOp") != "Manual":
            raise Fault(Cause.REFUSED, "the oven takes a setpoint only in manual mode")
        number = from_celsius(celsius, self.sensors[sensor].units or "C")
        self._http.get(atmoweb.write("TempSet", number))

    def _poll(self) -> tuple[Outcomes, object]:
        values = self._ask(*(_key(sensor) for sensor in self.sensors.values()), "TempSet")
        outcomes: Outcomes = {}
        for name, sensor in self.sensors.items():
            try:
                outcomes[name] = self._value(sensor, values)
            except Fault as fault:
                outcomes[name] = fault.with_traceback(None)
        return outcomes, None

    def _ask(self, *keys: str) -> dict[str, str]:
        return atmoweb.values(self._http.get(atmoweb.read(*keys)))

    def _value(self, sensor: Sensor, values: dict[str, str]) -> Value:
        if _key(sensor) not in values:
            raise Fault(
                Cause.SENSOR, "the reply lacks this sensor, or is cut short", "", _NO_NUMBER
            )
        text = values[_key(sensor)]
        if (number := atmoweb.number(text)) is None:
            reason = "the oven gives no number for this sensor"
            raise Fault(Cause.SENSOR, reason, f"it sent {shown(text)}", _NO_NUMBER)
        if number in _FAULT_CODES:
            raise Fault(Cause.SENSOR, "the oven sends a code for a sensor fault", f"it sent {text}")
        celsius = plausible_celsius(number, sensor.units or "C", text)
        setpoint, caveats = None, self._caveats[sensor.name]
        if sensor.channel == 1:
            setpoint = self._setpoint(sensor, values.get("TempSet", ""))
            if setpoint is None:
                caveats = (*caveats, Caveat.NO_SETPOINT)
        return Value(celsius, setpoint, None, text, caveats)

    def _setpoint(self, sensor: Sensor, text: str) -> float | None:
        return celsius_or_none(atmoweb.number(text), sensor.units or "C")


def _key(sensor: Sensor) -> str:
    return f"Temp{sensor.channel}Read"
