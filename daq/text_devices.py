"""Devices that speak a text protocol.

Their replies do not say whom they are from, and carry a weak checksum or none. So a temperature is
read until two replies agree, and a request with a reply of another shape comes last: if that one
is answered in its turn, the replies before it were not late answers to something else.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable

from daq.line import Line
from daq.protocols import Query, T, adam, bisynch, memmert
from daq.reading import Cause, Fault, Value, from_celsius, is_plausible, to_celsius
from daq.sensor import Sensor

_AGREEMENT = 0.5  # degrees, between replies a moment apart
_TRIES, _ASK_AGAIN_EVERY = 2, 360


class TextDevice(ABC):
    def __init__(self, unit: int, sensors: Iterable[Sensor]) -> None:
        self._unit, self._sensors = unit, {sensor.name: sensor for sensor in sensors}
        self.sensors = tuple(self._sensors)
        self._answered: set[bytes] = set()
        self._ignored: Counter[bytes] = Counter()

    def read(self, line: Line) -> dict[str, Value | Fault]:
        outcomes: dict[str, Value | Fault] = {}
        line.settle()
        surplus = line.surplus
        for name, sensor in self._sensors.items():
            try:
                outcomes[name] = self._value(line, sensor)
            except Fault as fault:
                if fault.cause not in (Cause.SENSOR, Cause.IMPLAUSIBLE, Cause.REFUSED):
                    raise
                outcomes[name] = fault.with_traceback(None)
        outcomes |= self._vouch(line)
        if line.surplus != surplus:
            raise Fault(Cause.NOISE, "noise: more replies came than were asked for")
        return outcomes

    def stored_setpoints(self, line: Line, sensor: str) -> list[float]:
        raise Fault(Cause.REFUSED, "this device has no setpoint")

    def write_setpoint(self, line: Line, sensor: str, celsius: float) -> None:
        raise Fault(Cause.REFUSED, "this device has no setpoint")

    @abstractmethod
    def _value(self, line: Line, sensor: Sensor) -> Value: ...

    def _vouch(self, line: Line) -> dict[str, Fault]:
        """Last questions to the whole device, and the sensors that they discredit."""
        return {}

    def _agreed(
        self, line: Line, sensor: Sensor, query: Query[str], number: Callable[[str], float]
    ) -> Value:
        texts = [line.ask(query), line.ask(query)]
        if texts[0] != texts[1]:
            texts.append(line.ask(query))
        if len(set(texts)) < 3:
            text = texts[-1]
        else:
            low, text, high = sorted(texts, key=number)
            if min(number(text) - number(low), number(high) - number(text)) > _AGREEMENT:
                raise Fault(Cause.NOISE, "noise: repeated readings disagree", ", ".join(texts))
        if (celsius := _celsius(sensor, number(text))) is None:
            raise Fault(Cause.IMPLAUSIBLE, "an implausible value", f"it sent {text}")
        return Value(celsius, raw=text.strip())

    def _optional(self, line: Line, query: Query[T], tries: int = 1) -> T | None:
        """For a request that some models lack. Once it has been answered, it must always be."""
        key = query.request
        if key in self._answered:
            return line.ask(query)
        for _ in range(tries):
            self._ignored[key] += 1
            if self._ignored[key] > _TRIES and self._ignored[key] % _ASK_AGAIN_EVERY:
                break
            try:
                found = line.ask(query)
            except Fault as fault:
                if fault.cause not in (Cause.SILENCE, Cause.REFUSED):
                    self._ignored[key] -= 1
                    raise
            else:
                self._answered.add(key)
                return found
        return None


class Bisynch(TextDevice):
    _BITS = ((5, "sensor break"), (10, "input out of range"), (14, "an input fault"))

    def stored_setpoints(self, line: Line, sensor: str) -> list[float]:
        loop = self._sensors[sensor]
        return [self._agreed(line, loop, self._read(loop, "SL"), bisynch.number).celsius]

    def write_setpoint(self, line: Line, sensor: str, celsius: float) -> None:
        loop = self._sensors[sensor]
        text = f"{from_celsius(celsius, loop.units or 'C'):.1f}"
        line.ask(bisynch.write(self._unit, loop.channel, "SL", text))

    def _value(self, line: Line, sensor: Sensor) -> Value:
        value = self._agreed(line, sensor, self._read(sensor, "PV"), bisynch.number)
        status, broken = (
            self._optional(line, self._read(sensor, name), _TRIES) for name in ("SO", "sb")
        )
        word = 0 if status is None else bisynch.status_word(status)
        if broken is not None and bisynch.number(broken):
            word |= 1 << 5
        for bit, problem in self._BITS:
            if word >> bit & 1:
                raise Fault(Cause.SENSOR, f"the controller reports {problem}", f"status {status}")
        setpoint, output = (self._aside(line, sensor, name) for name in ("SL", "OP"))
        return value._replace(setpoint=_celsius(sensor, setpoint), output=output)

    def _aside(self, line: Line, sensor: Sensor, mnemonic: str) -> float | None:
        text = self._optional(line, self._read(sensor, mnemonic))
        try:
            return None if text is None else bisynch.number(text)
        except Fault:
            return None

    def _read(self, sensor: Sensor, mnemonic: str) -> Query[str]:
        return bisynch.read(self._unit, sensor.channel, mnemonic)


class Memmert(TextDevice):
    _sure_at = 0

    def stored_setpoints(self, line: Line, sensor: str) -> list[float]:
        query = memmert.read(self._unit, "SP", 1)
        return [self._agreed(line, self._sensors[sensor], query, float).celsius]

    def write_setpoint(self, line: Line, sensor: str, celsius: float) -> None:
        """The oven stays in remote mode, since leaving it would reset the setpoint."""
        whole_degrees = self._optional(line, memmert.read(self._unit, "PAR", 1)) == "1"
        number = from_celsius(celsius, self._sensors[sensor].units or "C")
        line.ask(memmert.write(self._unit, "MODE", 0, "1"))
        line.ask(memmert.write(self._unit, "SP", 1, f"{number:.{0 if whole_degrees else 1}f}"))

    def _value(self, line: Line, sensor: Sensor) -> Value:
        query = memmert.read(self._unit, "PV", 1 if sensor.channel == 1 else 5)
        value = self._agreed(line, sensor, query, memmert.temperature)
        if sensor.channel > 1:
            return value
        text = self._optional(line, memmert.read(self._unit, "SP", 1))
        return value._replace(setpoint=_celsius(sensor, None if text is None else float(text)))

    def _vouch(self, line: Line) -> dict[str, Fault]:
        if line.doubts != self._sure_at:  # At 2400 baud it is too slow to ask every time.
            if self._optional(line, memmert.read(self._unit, "MODE", 0)) not in (None, "0", "1"):
                line.doubt()
                raise Fault(Cause.NOISE, "noise: the reply answers another request")
            self._sure_at = line.doubts
        return {}


class Adam(TextDevice):
    def _value(self, line: Line, sensor: Sensor) -> Value:
        return self._agreed(line, sensor, adam.read(self._unit, sensor.channel), adam.temperature)

    def _vouch(self, line: Line) -> dict[str, Fault]:
        configured = self._optional(line, adam.configuration(self._unit))
        if configured is not None and not adam.is_engineering(configured):
            raise Fault(Cause.IMPLAUSIBLE, "the module is not set to engineering units")
        mask = self._optional(line, adam.open_inputs(self._unit)) or 0
        return {
            name: Fault(Cause.SENSOR, "the input is open or out of range", f"mask {mask:02X}")
            for name, sensor in self._sensors.items()
            if mask >> sensor.channel - 1 & 1
        }


def _celsius(sensor: Sensor, number: float | None) -> float | None:
    if number is None or not is_plausible(celsius := to_celsius(number, sensor.units or "C")):
        return None
    return round(celsius, 4)


TEXT_DEVICES: dict[str, type[TextDevice]] = {
    "ei-bisynch": Bisynch,
    "memmert-serial": Memmert,
    "adam-ascii": Adam,
}
