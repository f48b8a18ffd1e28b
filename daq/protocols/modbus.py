"""Modbus requests and replies, framed by pymodbus.

pymodbus's own clients accept a reply of the wrong length, function or transaction, so only its
framers and messages are used, and the matching is done here.
"""

import itertools
import logging
import struct
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from pymodbus.framer import FramerAscii, FramerBase, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU, bit_message, register_message

from daq.protocols import Query
from daq.reading import Cause, Fault

# It would log a line for each damaged frame; faults are logged when they start and clear.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)

Table = Literal["holding", "input", "coil", "discrete"]
Words = tuple[int, ...]

BIT_TABLES = ("coil", "discrete")
FRAMERS: dict[str, type[FramerBase]] = {
    "modbus-rtu": FramerRTU,
    "modbus-ascii": FramerAscii,
    "modbus-tcp": FramerSocket,
    "modbus-rtu-over-tcp": FramerRTU,
}
READS: dict[Table, type[ModbusPDU]] = {
    "holding": register_message.ReadHoldingRegistersRequest,
    "input": register_message.ReadInputRegistersRequest,
    "coil": bit_message.ReadCoilsRequest,
    "discrete": bit_message.ReadDiscreteInputsRequest,
}
_HEAD_BYTES = {FramerRTU: 2, FramerAscii: 5, FramerSocket: 8}  # up to the function code
# Shared, so that two codecs on one connection never use the same number.
_TRANSACTIONS = itertools.count()
_EXCEPTIONS = {
    0x01: (Cause.REFUSED, "the controller refuses this function"),
    0x02: (Cause.REFUSED, "the controller refuses the address"),
    0x03: (Cause.REFUSED, "the controller refuses the count or value"),
    0x04: (Cause.BUSY, "the controller reports a failure of its own"),
    0x05: (Cause.BUSY, "the controller is busy or denies access"),
    0x06: (Cause.BUSY, "the controller is busy"),
    0x0A: (Cause.GATEWAY, "the gateway has no path to this unit"),
    0x0B: (Cause.GATEWAY, "the gateway gets no answer from this unit"),
}


class Shifted(Fault):
    """A gateway has put our transaction number on the reply to another request."""


class _Shape(NamedTuple):
    """A request and the frames that can answer it, with transaction number 0.

    `values` takes a reply's PDU, which is `size` bytes long.
    """

    request: bytes
    unit: int
    address: int
    reply: bytes
    refusal: bytes
    size: int
    values: Callable[[bytes], Words | None]


class Modbus:
    """The codec for one bus."""

    def __init__(self, protocol: str) -> None:
        self._framer = FRAMERS[protocol](DecodePDU(is_server=False))
        self._head = _HEAD_BYTES[type(self._framer)]
        self._is_ascii = isinstance(self._framer, FramerAscii)
        self._reads: dict[tuple[int, Table, int, int], _Shape] = {}
        self._has_transactions = isinstance(self._framer, FramerSocket)

    def read(self, unit: int, table: Table, address: int, count: int) -> Query[Words]:
        if (key := (unit, table, address, count)) not in self._reads:
            size = (count + 7) // 8 if table in BIT_TABLES else 2 * count
            unpack = struct.Struct(f">{count}H").unpack_from

            def values(pdu: bytes) -> Words | None:
                if pdu[1] != size:
                    return None
                if table in BIT_TABLES:
                    return tuple(pdu[2 + n // 8] >> n % 8 & 1 for n in range(count))
                return unpack(pdu, 2)

            message = READS[table](dev_id=unit, address=address, count=count)
            self._reads[key] = self._shape(message, 2 + size, values)
        return self._query(self._reads[key])

    def write(self, unit: int, address: int, words: Words, function: int) -> Query[Words]:
        kind = (
            register_message.WriteSingleRegisterRequest
            if function == 6
            else register_message.WriteMultipleRegistersRequest
        )
        message = kind(dev_id=unit, address=address, registers=list(words))
        expected = struct.pack(">BHH", function, address, words[0] if function == 6 else len(words))
        shape = self._shape(message, len(expected), lambda pdu: words if pdu == expected else None)
        return self._query(shape, echoed=function == 6)

    def _shape(
        self, message: ModbusPDU, size: int, values: Callable[[bytes], Words | None]
    ) -> _Shape:
        unit, function, encode = message.dev_id, message.function_code, self._framer.encode
        reply = encode(bytes([function]) + bytes(size - 1), unit, 0)
        refusal = encode(bytes([function | 0x80, 0]), unit, 0)
        return _Shape(
            self._framer.buildFrame(message), unit, message.address, reply, refusal, size, values
        )

    def _query(self, shape: _Shape, *, echoed: bool = False) -> Query[Words]:
        number = (next(_TRANSACTIONS) % 65535 + 1).to_bytes(2) if self._has_transactions else b""
        return Query(
            number + shape.request[len(number) :], partial(self._parse, shape, number), echoed
        )

    def _parse(self, shape: _Shape, number: bytes, received: bytes) -> Words | None:
        model = shape.reply
        # For speed: nearly every TCP reply is the expected frame and nothing else.
        is_expected = number and len(received) == len(model) and received[:8] == number + model[2:8]
        if is_expected and (found := shape.values(received[7:])) is not None:
            return found
        received = received.upper() if self._is_ascii else received
        for pdu in self._replies(received, number, shape.unit, shape.reply, shape.size):
            if (found := shape.values(pdu)) is not None:
                return found
        for pdu in self._replies(received, number, shape.unit, shape.refusal, 2):
            cause, text = _EXCEPTIONS.get(pdu[1], (Cause.BUSY, "the controller reports an error"))
            raise Fault(cause, f"{text} (exception {pdu[1]:02X} at address {shape.address})")
        if number and _holds_frame(received, number):
            raise Shifted(Cause.NOISE, "noise: the gateway hands on replies to other requests")
        return None

    def _replies(
        self, received: bytes, number: bytes, unit: int, model: bytes, size: int
    ) -> list[bytes]:
        """The PDUs of sound frames with the model's head and length, whatever lies around them."""
        head, found = number + model[len(number) : self._head], []
        start = received.find(head)
        while 0 <= start <= len(received) - len(model):
            frame = received[start : start + len(model)]
            pdu = frame[-size:] if number else self._framer.decode(frame)[3]
            if number or (len(pdu) == size and frame == self._framer.encode(pdu, unit, 0)):
                found.append(pdu)
            start = received.find(head, start + 1)
        return found


def _holds_frame(received: bytes, number: bytes) -> bool:
    """Whether a whole Modbus TCP frame with this transaction number is among the bytes."""
    start = received.find(number + b"\0\0\0")
    if start < 0 or len(received) < start + 9:
        return False
    return len(received) == start + 6 + received[start + 5]
