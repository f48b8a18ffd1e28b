"""Reads all of a unit's blocks, and splits those that it will not give whole.

A unit that dislikes a read may refuse it, report a failure of its own, or say nothing. Only a
refusal is plain. The other two are held against a block when the unit answers something else in
the same poll, since otherwise the unit may just be off.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from daq.backoff import Backoff
from daq.modbus.blocks import Block, Span
from daq.modbus.unit import IGNORED, Unit
from daq.protocols.modbus import Words
from daq.reading import Cause, Fault

_STRIKES = 2
_STRIKES_IF_PROVEN = 5


@dataclass
class _Read:
    """`is_proven` once the block has been answered. `fault` is set while it is given up on."""

    block: Block
    is_proven: bool = False
    strikes: int = 0
    fault: Fault | None = None
    backoff: Backoff = field(default_factory=Backoff)

    @property
    def is_dead(self) -> bool:
        """Whether it has failed so often that another failure says nothing about the unit."""
        return self.strikes >= (_STRIKES_IF_PROVEN if self.is_proven else _STRIKES)


class ImageReader:
    """`needs` holds the limits that the unit has turned out to have, by their settings keys."""

    def __init__(self, unit: Unit, blocks: Sequence[Block], temperatures: Sequence[Span]) -> None:
        self.needs: dict[str, int] = {}
        self._unit = unit
        self._temperatures = temperatures
        # Temperatures go first, so that what vouches for them is read afterwards.
        ordered = sorted(blocks, key=lambda block: set(temperatures).isdisjoint(block.spans))
        self._reads = [_Read(block) for block in ordered]
        self._failed_polls = 0
        unit.is_alone = len(blocks) == 1

    def read(self) -> dict[Span, Words | Fault]:
        try:
            image = self._read_all(is_heard=self._failed_polls > 0 and self._call_witness())
        except Fault as fault:
            self._failed_polls += 1
            if fault.cause != Cause.BUSY or self._failed_polls > 1:
                raise
            return self.read()  # It has answered, so finding out costs no waiting.
        self._failed_polls = 0
        return image

    def _call_witness(self) -> bool:
        """Reads one temperature alone, to show that the unit is there. Raises Fault if not."""
        witness = self._temperatures[(self._failed_polls - 1) % len(self._temperatures)]
        if witness == self._reads[0].block.whole:
            return False
        try:
            self._unit.read(witness)
        except Fault as fault:
            if fault.cause != Cause.REFUSED:
                raise
        return True

    def _read_all(self, *, is_heard: bool) -> dict[Span, Words | Fault]:
        image: dict[Span, Words | Fault] = {}
        index = 0
        while index < len(self._reads):
            read = self._reads[index]
            try:
                if read.fault and not read.backoff.take_turn():
                    image[read.block.whole] = read.fault
                else:
                    self._read_block(read, image)
                    is_heard = True
            except Fault as fault:
                is_heard |= fault.cause == Cause.REFUSED
                if fault.cause not in (Cause.REFUSED, *IGNORED):
                    raise
                if not is_heard and not read.is_dead:
                    raise
                if self._should_ask_again(index, fault):
                    continue
                image[read.block.whole] = fault.with_traceback(None)
            index += 1
        if not is_heard:
            raise next(found for found in image.values() if isinstance(found, Fault))
        return image

    def _read_block(self, read: _Read, image: dict[Span, Words | Fault]) -> None:
        words = self._unit.read(read.block.whole)
        for span, part in read.block.parts:
            image[span] = words[part]
        if read.fault:
            read.fault = None
            read.backoff = Backoff()
        read.is_proven = True
        read.strikes = 0

    def _should_ask_again(self, index: int, fault: Fault) -> bool:
        """Deals with a block that a living unit did not give. Raises the fault if in doubt."""
        read = self._reads[index]
        block = read.block
        is_refused = fault.cause == Cause.REFUSED
        if not is_refused:
            read.strikes += 1
            if not read.is_dead:
                if read.is_proven:
                    raise fault
                return True
        if len(block.spans) == 1:  # One bad address must not hide the rest.
            if fault.cause in (Cause.SILENCE, Cause.GATEWAY):  # Each try costs a time-out.
                read.fault = fault
                read.backoff.failed()
            return False
        parts = block.split() if is_refused else self._split_for_good(block)
        self._reads[index : index + 1] = map(_Read, parts)
        self._unit.is_alone = False
        return True

    def _split_for_good(self, block: Block) -> list[Block]:
        """All at once, since halving would cost two time-outs for each step."""
        parts = block.without_gaps()
        self._unit.may_pad = False
        self.needs["max_gap"] = 0
        if sum(part.whole.size for part in parts) >= block.whole.size:  # It had no gap.
            self.needs["max_read"] = max(part.whole.size for part in parts)
        return parts
