"""One Modbus unit and the sensors that are read from it."""

from collections.abc import Mapping
from itertools import count

from daq.blocks import Span, plan_blocks
from daq.decoding import Image, decode
from daq.line import Line
from daq.profile import Profile
from daq.protocols.modbus import Modbus, Words
from daq.reading import Cause, Fault, Value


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
        self._unanswered = 0
        self._answers_fence = False

    def read(self, line: Line) -> dict[str, Value | Fault]:
        """Each sensor's outcome. Raises Fault if the unit as a whole gives none."""
        image = self._image(line)
        outcomes: dict[str, Value | Fault] = {}
        for name, profile in self._profiles.items():
            try:
                outcomes[name] = decode(profile, image)
            except Fault as fault:
                outcomes[name] = fault.with_traceback(None)
        return outcomes

    def _image(self, line: Line) -> Image:
        try:
            if self._unanswered and not self._codec.numbers_replies:
                self._fence(line)
            image = self._read_blocks(line)
        except Fault:
            self._unanswered += 1
            raise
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
                    self._unanswered = 0
                    raise
                if len(block.spans) > 1:
                    # It may dislike a gap or the length; one bad address must not hide the rest.
                    self._blocks[index : index + 1] = block.split()
                    continue
                image[block.spans[0]] = fault
            else:
                for span in block.spans:
                    start = span.address - block.whole.address
                    image[span] = words[start : start + span.size]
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
        return line.ask(self._codec.read(self._unit, *span), self._pause)
