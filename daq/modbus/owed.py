"""Which replies a unit may yet send. No I/O.

A Modbus reply names its unit, its function and its length, but not the address that was read. A
gateway's transaction number is no help: it goes on whatever next comes from the serial side. And
a request may be answered late, or several times, since gateways repeat what is slow.

A unit does answer in order. So once it has answered a request, nothing that was asked before that
one is still to come. A reply is certain if no request that may still be answered would have a
reply of the same shape.
"""

from daq.modbus.blocks import Span
from daq.protocols.modbus import BIT_TABLES

Shape = tuple[str, int]

REFUSAL: Shape = ("refusal", 0)

_MOST_REQUESTS = 32  # Only a unit that is off for long gets there.


def shape_of(span: Span) -> Shape:
    """All that the reply to a read says of it. Bits travel eight to a byte."""
    table, _, size = span
    return table, (size + 7) // 8 if table in BIT_TABLES else size


class Owed:
    """The requests that may still be answered, oldest first, with the shapes that each may get."""

    def __init__(self) -> None:
        self._requests: list[tuple[Span, tuple[Shape, ...]]] = []

    def __contains__(self, shape: Shape) -> bool:
        return self.place(shape) < len(self._requests)

    def place(self, shape: Shape) -> int:
        """How many requests a reply of this shape would prove to be over."""
        for place, (_, shapes) in enumerate(self._requests):
            if shape in shapes:
                return place
        return len(self._requests)

    def is_only_from(self, span: Span, shape: Shape) -> bool:
        """Whether a reply of this shape can only answer a read of this span."""
        return all(asked == span for asked, shapes in self._requests if shape in shapes)

    def asked(self, span: Span, shape: Shape) -> None:
        request = span, (shape, REFUSAL)
        if self._requests[-1:] != [request]:
            self._requests.append(request)
            del self._requests[:-_MOST_REQUESTS]

    def got(self, shape: Shape) -> None:
        """It is put down to the oldest request that it fits, which may get it again."""
        place = self.place(shape)
        self._requests[: place + 1] = [(self._requests[place][0], (shape,))]

    def forget(self) -> None:
        self._requests.clear()
