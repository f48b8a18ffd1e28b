"""One request at a time on a bus, with the pauses that keep replies apart."""

import time
from typing import Any

from daq.bus import Bus
from daq.links import Link
from daq.protocols import Query, T
from daq.reading import Cause, Fault

_MOST_BYTES = 2048
_ALONE_SECONDS = 0.05  # USB adapters pass bytes on in bursts up to 16 ms apart


class Line:
    """Timed by the real monotonic clock, since these waits belong to the wire.

    `doubts` counts requests whose reply may still be on its way, and `surplus` the times that a
    further reply followed one that had been accepted.
    """

    def __init__(self, bus: Bus) -> None:
        self.bus = bus
        self.response_seconds = 0.0
        self.doubts = self.surplus = 0
        self._link = Link(bus)
        self._pause, self._byte = bus.pause_seconds, bus.byte_seconds
        self._free_at = 0.0
        self._answered: Query[Any] | None = None

    def ask(self, query: Query[T], pause: float = 0.0) -> T:
        """The reply's value, or a Fault. The line then rests for at least `pause`."""
        self.settle()
        self._link.send(query.request)
        sent = time.monotonic()
        try:
            value = self._collect(query, sent)
        except Fault as fault:
            if fault.cause in (Cause.SILENCE, Cause.NOISE, Cause.ECHO):
                self.doubt()
            raise
        finally:
            self.response_seconds = time.monotonic() - sent
            self.rest(max(pause, self._pause))
        self._answered = query
        return value

    def rest(self, seconds: float) -> None:
        self._free_at = max(self._free_at, time.monotonic() + seconds)

    def doubt(self) -> None:
        """A reply may still come, and without a transaction number it could pass for the next."""
        self.doubts += 1
        if self.bus.protocol != "modbus-tcp":
            self.rest(self.bus.timeout_seconds)

    def settle(self) -> None:
        """Wait out the pause, and discard whatever came meanwhile."""
        answered, self._answered = self._answered, None
        if (wait := self._free_at - time.monotonic()) > 0:
            time.sleep(wait)
        try:
            give_up = time.monotonic() + self.bus.timeout_seconds
            while stray := self._link.receive(0):
                self.surplus += answered is not None and _is_reply(answered, stray)
                if time.monotonic() > give_up:
                    raise Fault(Cause.NOISE, "noise: the line is never quiet")
                time.sleep(self._pause)
        except Fault as fault:
            # Gateways close idle connections. Nothing was asked yet, so sending can reconnect.
            if fault.cause != Cause.LINK_LOST:
                raise

    def close(self) -> None:
        self._link.close()

    def _collect(self, query: Query[T], sent: float) -> T:
        request, received, reply = query.request, b"", b""
        while len(received) < _MOST_BYTES:
            on_wire = self._byte * (len(request) + min(len(received), 520))
            left = sent + self.bus.timeout_seconds + on_wire - time.monotonic()
            if left <= 0:
                break
            is_refusal = reply == query.refusal
            more = self._link.receive(min(left, _ALONE_SECONDS) if is_refusal else left)
            if is_refusal and not more:
                raise Fault(Cause.REFUSED, "the controller does not know this parameter")
            received += more
            reply = self._without_echo(query, received)
            if reply and (value := query.parse(reply)) is not None:
                return value
        if not self.bus.echo:
            reply = received
        elif received and request not in received:
            raise Fault(Cause.NOISE, "noise: echo is set, but the request did not come back")
        if reply:
            raise Fault(Cause.NOISE, "noise: bytes came, but no valid reply", reply[:32].hex(" "))
        raise Fault(Cause.SILENCE, f"no answer within {self.bus.timeout_seconds:g} s")

    def _without_echo(self, query: Query[T], received: bytes) -> bytes:
        if self.bus.echo:
            return received.partition(query.request)[2]
        if not query.echoed and query.request in received:
            raise Fault(Cause.ECHO, "the adapter sends an echo of each request")
        return received


def _is_reply(query: Query[Any], stray: bytes) -> bool:
    """Many adapters add a byte or two as they turn the line round; those do no harm."""
    try:
        return query.parse(stray) is not None
    except Fault:
        return True
