"""Modbus requests and replies, framed by pymodbus.

pymodbus's own clients accept a reply of the wrong length, function or transaction, so only its
framers and messages are used, and the matching is done here.
"""

import logging
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal

from pymodbus.framer import FramerBase, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU, bit_message, register_message

from daq.protocols import Query
from daq.reading import Cause, Fault

# It would log a line for each damaged frame; faults are logged when they start and clear.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)

Table = Literal["holding", "input", "coil", "discrete"]
Words = tuple[int, ...]

BIT_TABLES = ("coil", "discrete")
FRAMERS: dict[str, type[FramerBase]] = {"modbus-rtu": FramerRTU, "modbus-tcp": FramerSocket}
READS: dict[Table, type[ModbusPDU]] = {
    "holding": register_message.ReadHoldingRegistersRequest,
    "input": register_message.ReadInputRegistersRequest,
    "coil": bit_message.ReadCoilsRequest,
    "discrete": bit_message.ReadDiscreteInputsRequest,
}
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
        self._transaction = 0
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

    def _query(
        self, message: ModbusPDU, size: int, values: Callable[[bytes], Words | None]
    ) -> Query[Words]:
        self._transaction = self._framer.next_transaction_id(self._transaction)
        message.transaction_id = self._transaction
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
        head = model[: 8 if self.numbers_replies else 2]
        start = received.find(head)
        while 0 <= start <= len(received) - len(model):
            pdu = self._framer.decode(received[start : start + len(model)])[3]
            if len(pdu) == size and pdu[0] == function:
                yield pdu
            start = received.find(head, start + 1)
