"""Neighbouring registers are read in one request."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from daq.protocols.modbus import BIT_TABLES, Table
from daq.registers import Place


class Span(NamedTuple):
    table: Table
    address: int
    size: int

    @classmethod
    def of(cls, place: Place) -> "Span":
        return cls(place.table, place.address, place.count)


@dataclass(frozen=True)
class Block:
    spans: tuple[Span, ...]

    @cached_property
    def whole(self) -> Span:
        table, start, _ = self.spans[0]
        return Span(table, start, max(s.address + s.size for s in self.spans) - start)

    @cached_property
    def parts(self) -> list[tuple[Span, slice]]:
        """Where each span lies among the block's words."""
        first = self.whole.address
        return [(s, slice(s.address - first, s.address - first + s.size)) for s in self.spans]

    def split(self) -> list["Block"]:
        """Two blocks, parted at the widest gap, or in the middle if there is none."""
        spans = self.spans

        def merit(i: int) -> tuple[int, float]:
            gap = spans[i].address - spans[i - 1].address - spans[i - 1].size
            return gap, -abs(i - len(spans) / 2)

        cut = max(range(1, len(spans)), key=merit)
        return [Block(spans[:cut]), Block(spans[cut:])]

    def without_gaps(self) -> list["Block"]:
        """Blocks that touch no unused register; if it has none, a block for each span."""
        blocks = plan_blocks(self.spans, self.whole.size, 0)
        return blocks if len(blocks) > 1 else [Block((span,)) for span in self.spans]


def plan_blocks(spans: Iterable[Span], max_read: int, max_gap: int) -> list[Block]:
    blocks: list[Block] = []
    for span in sorted(set(spans)):
        if blocks and (last := blocks[-1].whole).table == span.table:
            near = span.address - last.address - last.size <= max_gap
            most = min(max_read, 16) if span.table in BIT_TABLES else max_read
            if near and span.address + span.size - last.address <= most:
                blocks[-1] = Block((*blocks[-1].spans, span))
                continue
        blocks.append(Block((span,)))
    return blocks
