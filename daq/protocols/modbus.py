"""Modbus requests and replies, framed by pymodbus.

pymodbus's own clients accept a reply of the wrong length, function or transaction, so only its
framers and messages are used, and the matching is done here.
"""

import itertools
import logging
import struct
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Literal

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
_TRANSACTIONS = (
    itertools.count()
)  # shared, so that two codecs on one connection never use the same number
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


class Modbus:
    """The codec for one bus."""

    def __init__(self, protocol: str) -> None:
        self._decoder = DecodePDU(is_server=False)
        self._framer = FRAMERS[protocol](self._decoder)
        # Only on TCP does a reply say which request it answers.
        self.numbers_replies = isinstance(self._framer, FramerSocket)

    def read(self, unit: int, table: Table, address: int, count: int) -> Query[Words]:
        message = READS[table](dev_id=unit, address=address, count=count)
        size = (count + 7) // 8 if table in BIT_TABLES else 2 * count

        def values(pdu: bytes) -> Words | None:
            if pdu[1] != size:
                return None
            reply = self._decoder.decode(pdu)
            return tuple(map(int, reply.bits[:count] if table in BIT_TABLES else reply.registers))

        return self._query(message, 2 + size, values)

    def write(self, unit: int, address: int, words: Words, function: int) -> Query[Words]:
        kind = (
            register_message.WriteSingleRegisterRequest
            if function == 6
            else register_message.WriteMultipleRegistersRequest
        )
        message = kind(dev_id=unit, address=address, registers=list(words))
        expected = struct.pack(">BHH", function, address, words[0] if function == 6 else len(words))
        query = self._query(message, len(expected), lambda pdu: words if pdu == expected else None)
        return replace(query, echoed=function == 6)

    def _query(
        self, message: ModbusPDU, size: int, values: Callable[[bytes], Words | None]
    ) -> Query[Words]:
        message.transaction_id = next(_TRANSACTIONS) % 65535 + 1 if self.numbers_replies else 0
        return Query(self._framer.buildFrame(message), partial(self._parse, message, size, values))

    def _parse(
        self,
        message: ModbusPDU,
        size: int,
        values: Callable[[bytes], Words | None],
        received: bytes,
    ) -> Words | None:
        for pdu in self._replies(received, message, message.function_code, size):
            if (found := values(pdu)) is not None:
                return found
        for pdu in self._replies(received, message, message.function_code | 0x80, 2):
            cause, text = _EXCEPTIONS.get(pdu[1], (Cause.BUSY, "the controller reports an error"))
            raise Fault(cause, f"{text} (exception {pdu[1]:02X} at address {message.address})")
        return None

    def _replies(
        self, received: bytes, message: ModbusPDU, function: int, size: int
    ) -> Iterator[bytes]:
        """Sound frames of this unit, transaction, function and size, whatever lies around them."""
        model = self._framer.encode(
            bytes([function]) + bytes(size - 1), message.dev_id, message.transaction_id
        )
        head = model[: _HEAD_BYTES[type(self._framer)]]
        if isinstance(self._framer, FramerAscii):
            received = received.upper()
        start = received.find(head)
        while 0 <= start <= len(received) - len(model):
            frame = received[start : start + len(model)]
            pdu = self._framer.decode(frame)[3]
            sound = self._framer.encode(pdu, message.dev_id, message.transaction_id)
            if len(pdu) == size and frame == sound:
                yield pdu
            start = received.find(head, start + 1)
