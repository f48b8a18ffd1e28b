"""One Modbus unit, read by the profiles of its sensors."""

from collections.abc import Iterable
from functools import cache
from math import inf
from operator import itemgetter

from daq.caveats import Caveat
from daq.device import Advice, Device, Outcomes
from daq.modbus.blocks import Span, plan_blocks
from daq.modbus.decoding import Format, Image, decode, format_of
from daq.modbus.image import ImageReader
from daq.modbus.unit import Unit
from daq.reading import SETPOINT_STEP, Cause, Fault, Value
from daq.sensor import Sensor
from daq.transports.line import Line

_STEADY_KELVIN = 10.0
_MOST_KNOWN = 2000


@cache
def _known_values(_meaning: str, _units: str | None) -> dict[object, Value]:
    """By their words. Steady ovens send the same few over and over, and decoding is slow."""
    return {}


class ModbusDevice(Device):
    def __init__(self, line: Line, sensors: Iterable[Sensor]) -> None:
        super().__init__(line.bus, sensors)
        self._profiles = {name: s.profile for name, s in self.sensors.items() if s.profile}
        profiles = self._profiles.values()
        self.hint = " ".join(sorted({profile.advice for profile in profiles})).strip()
        max_read = min(profile.max_read for profile in profiles)
        max_gap = min(profile.max_gap for profile in profiles)
        self._unit = Unit(
            line,
            self.unit,
            pause=max(profile.pause_ms for profile in profiles) / 1000,
            max_read=max_read,
            step=max(profile.temperature.count for profile in profiles),
        )
        self._unit.may_pad = max_gap > 0
        spans = [Span.of(place) for profile in profiles for place in profile.places()]
        temperatures = [Span.of(profile.temperature) for profile in profiles]
        self._reader = ImageReader(self._unit, plan_blocks(spans, max_read, max_gap), temperatures)
        places = (place for profile in profiles for place in profile.settings())
        self._settings = list(dict.fromkeys(map(Span.of, places)))
        self._answered: set[Span] = set()  # of the settings
        self._with_status = [name for name, profile in self._profiles.items() if profile.status]
        self._decoders = [
            (
                name,
                itemgetter(*map(Span.of, profile.places())),
                _known_values(profile.meaning, self.sensors[name].units),
            )
            for name, profile in self._profiles.items()
        ]
        self._suspect: dict[str, float] = {}
        self._outcomes: Outcomes = {}

    def stored_setpoints(self, sensor: str) -> list[float]:
        form = self._format(sensor)
        places = self._profiles[sensor].write
        return [form.celsius(place, self._unit.read(Span.of(place))) for place in places]

    def write_setpoint(self, sensor: str, celsius: float) -> None:
        form, writes = self._format(sensor), []
        if form.is_port_assumed and form.units != "C":  # 180 °C could arrive as 356 °C.
            raise Fault(Cause.REFUSED, "its two ports are set differently; state comms_port")
        for place in self._profiles[sensor].write:
            try:
                words = form.words(place, celsius)
            except ValueError as error:
                raise Fault(Cause.REFUSED, str(error)) from None
            if abs(form.celsius(place, words) - celsius) > SETPOINT_STEP:
                raise Fault(Cause.REFUSED, "the controller's setpoint has too few decimals")
            writes.append((place.address, words, place.function))
        for write in writes:
            self._unit.write(*write)

    def advice(self) -> list[Advice]:
        found = []
        if needs := self._reader.needs:
            keys = " and ".join(f"{key} = {value}" for key, value in needs.items())
            text = f"It gives its registers only in smaller reads. Set {keys} on the oven."
            found.append(Advice(text, needs))
        if self._unit.shifts:
            text = (
                "The gateway hands on replies to other requests, which slows polling. In the "
                "gateway, lengthen the response time-out or switch retries off."
            )
            found.append(Advice(text))
        for name, outcome in self._outcomes.items():
            is_lacking = isinstance(outcome, Value) and Caveat.NO_SETPOINT in (
                outcome.caveats or ()
            )
            if is_lacking and (mismatch := self._profiles[name].mismatch):
                found.append(Advice(f"It gives no setpoint; {mismatch}."))
        return found

    def _poll(self) -> tuple[Outcomes, object]:
        image = self._reader.read()
        outcomes = self._outcomes = {}
        for name, pick, known in self._decoders:
            found: Value | Fault | None = None if self._suspect else known.get(pick(image))
            if found is None:
                found = self._outcome(name, image)
                if len(known) > _MOST_KNOWN:
                    known.clear()
                if isinstance(found, Value):
                    known[pick(image)] = found
            outcomes[name] = found
        if self._unit.is_alone or not (self._settings or self._with_status):
            return outcomes, None
        settings = [words for span in self._settings if type(words := image[span]) is tuple]
        if len(settings) < len(self._settings) or len(self._answered) < len(self._settings):
            self._hold_to_answered(image, outcomes)
        failed = [name for name in self._with_status if isinstance(outcomes[name], Fault)]
        return outcomes, (settings, failed)

    def _hold_to_answered(self, image: Image, outcomes: Outcomes) -> None:
        """A setting that the controller has once given is not one that its model lacks."""
        self._answered.update(span for span in self._settings if type(image[span]) is tuple)
        for name, profile in self._profiles.items():
            for span in self._answered.intersection(map(Span.of, profile.settings())):
                if isinstance(lack := image[span], Fault) and isinstance(outcomes[name], Value):
                    reason = f"{lack.reason}, though it used to give that setting"
                    outcomes[name] = Fault(lack.cause, reason, lack.detail)

    def _format(self, sensor: str) -> Format:
        """Only a sound reading shows that the profile fits, and so that a write is safe."""
        profile, stated = self._profiles[sensor], self.sensors[sensor].units
        image = self._reader.read()
        decode(profile, image, stated)
        return format_of(profile, image, stated)

    def _outcome(self, name: str, image: Image) -> Value | Fault:
        profile = self._profiles[name]
        try:
            value = decode(profile, image, self.sensors[name].units)
        except Fault as fault:
            if fault.cause == Cause.IMPLAUSIBLE and profile.temperature.type == "float32":
                self._suspect[name] = inf
            return fault.with_traceback(None)
        # A float in the wrong order looks plausible now and then, but never twice alike.
        if abs(self._suspect.pop(name, value.celsius) - value.celsius) > _STEADY_KELVIN:
            self._suspect[name] = value.celsius
            return Fault(Cause.IMPLAUSIBLE, "an implausible value", f"raw {value.raw}, unsteady")
        return value._replace(caveats=self._caveats[name] + (value.caveats or ()))
