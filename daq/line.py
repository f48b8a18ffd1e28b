"""One request at a time on a bus, with the pauses that keep replies apart."""

import time

from daq.bus import Bus
from daq.links import Link
from daq.protocols import Query, T
from daq.reading import Cause, Fault

_MOST_BYTES = 2048


class Line:
    """Timed by the real monotonic clock, since these waits belong to the wire."""

    def __init__(self, bus: Bus) -> None:
        self.bus = bus
        self._link = Link(bus)
        self._pause, self._byte = bus.pause_seconds, bus.byte_seconds
        self._free_at = 0.0
        self.response_seconds = 0.0

    def ask(self, query: Query[T], pause: float = 0.0) -> T:
        """The reply's value, or a Fault. The line then rests for at least `pause`."""
        self._clear()
        self._link.send(query.request)
        sent, rest = time.monotonic(), max(pause, self._pause)
        try:
            return self._collect(query, sent)
        except Fault as fault:
            # The reply may still come; without a transaction number it could pass for the next.
            unsure = fault.cause in (Cause.SILENCE, Cause.NOISE, Cause.ECHO)
            if unsure and self.bus.protocol != "modbus-tcp":
                rest = max(rest, self.bus.timeout_seconds)
            raise
        finally:
            now = time.monotonic()
            self.response_seconds, self._free_at = now - sent, now + rest

    def close(self) -> None:
        self._link.close()

    def _clear(self) -> None:
        """Wait out the pause, and discard whatever came meanwhile."""
        if (wait := self._free_at - time.monotonic()) > 0:
            time.sleep(wait)
        try:
            give_up = time.monotonic() + self.bus.timeout_seconds
            while self._link.receive(0):
                if time.monotonic() > give_up:
                    raise Fault(Cause.NOISE, "noise: the line is never quiet")
                time.sleep(self._pause)
        except Fault as fault:
            # Gateways close idle connections. Nothing was asked yet, so sending can reconnect.
            if fault.cause != Cause.LINK_LOST:
                raise

    def _collect(self, query: Query[T], sent: float) -> T:
        request, received, reply = query.request, b"", b""
        while len(received) < _MOST_BYTES:
            on_wire = self._byte * (len(request) + min(len(received), 256))
            left = sent + self.bus.timeout_seconds + on_wire - time.monotonic()
            if left <= 0:
                break
            received += self._link.receive(left)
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
