"""One Modbus unit and the sensors that are read from it."""

from collections.abc import Mapping
from functools import cache
from itertools import count
from math import inf
from operator import itemgetter

from daq.blocks import Span, plan_blocks
from daq.decoding import Format, Image, decode, format_of
from daq.line import Line
from daq.profile import Profile
from daq.protocols.modbus import Modbus, Words
from daq.reading import SETPOINT_STEP, Cause, Fault, Value
from daq.registers import Place

_STEADY_KELVIN = 10.0
_DOUBLE_SECONDS = 0.25
_MOST_KNOWN = 2000


@cache
def _known_values(_meaning: str) -> dict[object, Value]:
    """By their words. Steady ovens send the same few over and over, and decoding is slow."""
    return {}


class ModbusDevice:
    def __init__(self, codec: Modbus, unit: int, sensors: Mapping[str, Profile]) -> None:
        """`sensors` gives each name the profile of its channel."""
        self.sensors = tuple(sensors)
        self._codec, self._unit, self._profiles = codec, unit, sensors
        profiles = sensors.values()
        self._pause = max(profile.pause_ms for profile in profiles) / 1000
        self._blocks = plan_blocks(
            (Span.of(place) for profile in profiles for place in profile.places()),
            min(profile.max_read for profile in profiles),
            min(profile.max_gap for profile in profiles),
        )
        self._settings = [
            Span.of(place)
            for profile in profiles
            for place in (profile.units, profile.decimals, profile.word_order)
            if isinstance(place, Place)
        ]
        self._decoders = [
            (name, itemgetter(*map(Span.of, profile.places())), _known_values(profile.meaning))
            for name, profile in sensors.items()
        ]
        self._settings_were: list[Words] | None = None
        self._suspect: dict[str, float] = {}
        self._replies: dict[Span, Words] = {}
        self._previous: Words = ()
        self._unanswered = 0
        self._answers_fence = False

    def read(self, line: Line) -> dict[str, Value | Fault]:
        image = self._image(line)
        if self._settings:
            settings = [words for span in self._settings if isinstance(words := image[span], tuple)]
            if self._settings_were not in (None, settings):
                image = self._image(line)  # The temperature may have been read in the old units.
            self._settings_were = settings
        outcomes: dict[str, Value | Fault] = {}
        for name, pick, known in self._decoders:
            found: Value | Fault | None = None if self._suspect else known.get(pick(image))
            if found is None:
                found = self._outcome(name, image)
                if len(known) > _MOST_KNOWN:
                    known.clear()
                if isinstance(found, Value):
                    known[pick(image)] = found
            outcomes[name] = found
        return outcomes

    def stored_setpoints(self, line: Line, sensor: str) -> list[float]:
        form = self._format(line, sensor)
        places = self._profiles[sensor].write
        return [form.celsius(place, self._ask(line, Span.of(place))) for place in places]

    def write_setpoint(self, line: Line, sensor: str, celsius: float) -> None:
        form, writes = self._format(line, sensor), []
        for place in self._profiles[sensor].write:
            try:
                words = form.words(place, celsius)
            except ValueError as error:
                raise Fault(Cause.REFUSED, str(error)) from None
            if abs(form.celsius(place, words) - celsius) > SETPOINT_STEP:
                raise Fault(Cause.REFUSED, "the controller's setpoint has too few decimals")
            writes.append(self._codec.write(self._unit, place.address, words, place.function))
        for query in writes:
            line.ask(query, self._pause)

    def _format(self, line: Line, sensor: str) -> Format:
        """Only a sound reading shows that the profile fits, and so that a write is safe."""
        image = self._image(line)
        decode(self._profiles[sensor], image)
        return format_of(self._profiles[sensor], image)

    def _outcome(self, name: str, image: Image) -> Value | Fault:
        profile = self._profiles[name]
        try:
            value = decode(profile, image)
        except Fault as fault:
            if fault.cause == Cause.IMPLAUSIBLE and profile.temperature.type == "float32":
                self._suspect[name] = inf
            return fault.with_traceback(None)
        # A float in the wrong order looks plausible now and then, but never twice alike.
        if abs(self._suspect.pop(name, value.celsius) - value.celsius) > _STEADY_KELVIN:
            self._suspect[name] = value.celsius
            return Fault(Cause.IMPLAUSIBLE, "an implausible value", f"raw {value.raw}, unsteady")
        return value

    def _image(self, line: Line) -> Image:
        if self._unanswered and not self._codec.numbers_replies:
            self._fence(line)
        image = self._read_blocks(line)
        self._unanswered = 0
        return image

    def _read_blocks(self, line: Line) -> Image:
        image: dict[Span, Words | Fault] = {}
        index = 0
        while index < len(self._blocks):
            block = self._blocks[index]
            try:
                words = self._ask(line, block.whole)
            except Fault as fault:
                if fault.cause != Cause.REFUSED:
                    raise
                if self._unanswered > 1 and not self._codec.numbers_replies:
                    # This may be the late refusal of an earlier fence, with our reply still owed.
                    self._unanswered = 1
                    raise
                if len(block.spans) > 1:
                    # It may dislike a gap or the length; one bad address must not hide the rest.
                    self._blocks[index : index + 1] = block.split()
                    continue
                image[block.spans[0]] = fault
            else:
                for span, part in block.parts:
                    image[span] = words[part]
            index += 1
        return image

    def _fence(self, line: Line) -> None:
        """Flush out a late reply before any value is believed again.

        A serial reply does not say which request it answers. A unit answers in order, though, so
        once it has answered a read of a length that no poll uses, no earlier reply is to come.
        """
        if not self._answers_fence and self._unanswered % 3 == 0:
            return  # Perhaps this unit ignores such a read; by now its old reply is long overdue.
        table, address, _ = next(
            b.whole for b in self._blocks if b.whole.table in ("holding", "input")
        )
        used = {block.whole.size for block in self._blocks}
        size = next(n for n in count(1) if n not in used)
        try:
            self._ask(line, Span(table, min(address, 65536 - size), size))
        except Fault as fault:
            if fault.cause != Cause.REFUSED:
                raise
        self._answers_fence = True

    def _ask(self, line: Line, span: Span) -> Words:
        words = self._ask_once(line, span)
        known = self._replies.get(span)
        if not self._codec.numbers_replies and words == self._previous and words != known:
            # It may be the last reply sent twice, as by a gateway that repeats slow requests.
            line.rest(min(_DOUBLE_SECONDS, line.bus.timeout_seconds))
            words = self._ask_once(line, span)
        self._previous = self._replies[span] = words
        return words

    def _ask_once(self, line: Line, span: Span) -> Words:
        try:
            return line.ask(self._codec.read(self._unit, *span), self._pause)
        except Fault as fault:
            self._unanswered += fault.cause != Cause.REFUSED
            raise
