"""One request at a time on a bus, with the pauses that keep replies apart."""

import time
from typing import Any

from daq.bus import Bus
from daq.protocols import Query, T
from daq.reading import Cause, Fault
from daq.transports import Transport
from daq.transports.gateway import Gateway

_MOST_BYTES = 2048
_ALONE_SECONDS = 0.05  # USB adapters pass bytes on in bursts up to 16 ms apart.
_REOPEN_AFTER_SECONDS = (0.0, 0.05, 0.2)  # A gateway may take a moment to free its one connection.
_SLOW_SHARE = 0.1  # of the time-out: no gateway repeats a request that is answered sooner
_MOST_REPEATS = 3  # of a request, by a gateway


class _DeadLink(Fault):
    """The link failed before any of the reply came."""


class Line(Transport):
    """`surplus` counts the times that a further reply followed one that had been accepted, and
    `doubts` those that a reply was left owing. Drivers count `noisy_polls` in a row."""

    def __init__(self, bus: Bus) -> None:
        super().__init__(bus)
        self.surplus = 0
        self.doubts = 0
        self.noisy_polls = 0
        self._pause = bus.pause_seconds
        self._byte = bus.byte_seconds
        self._slow = _SLOW_SHARE * bus.timeout_seconds
        self._gateway = Gateway(bus.timeout_seconds if bus.is_modbus and bus.host else 0.0)
        self._free_at = 0.0
        self._repeats_until = 0.0
        self._answered: Query[Any] | None = None
        self._was_working = False

    def ask(self, query: Query[T], pause: float = 0.0) -> T:
        """The reply's value, or a Fault. The line then rests for at least `pause`."""
        self.settle()
        was_working, self._was_working = self._was_working, True
        try:
            return self._exchange(query, pause)
        except _DeadLink as fault:
            dead = fault
        # Some gateways close the connection after each reply, or when it has been idle.
        for seconds in _REOPEN_AFTER_SECONDS if was_working else ():
            time.sleep(seconds)
            try:
                return self._exchange(query, pause)
            except _DeadLink as fault:
                dead = fault
        self._was_working = False
        raise Fault(dead.cause, dead.reason)

    @property
    def may_repeat(self) -> bool:
        """Whether a recent reply was so slow that a gateway may have sent its request again."""
        return time.monotonic() < self._repeats_until

    @property
    def was_slow(self) -> bool:
        """Whether the last reply was one of those."""
        return self.response_seconds > self._slow

    def await_repeats(self) -> None:
        """Rest until the answers to any such repeats have come and gone."""
        self._free_at = max(self._free_at, self._repeats_until)

    def expect_repeats(self) -> None:
        """The gateway has handed on a wrong reply, so the right one and its repeats will follow."""
        seconds = _MOST_REPEATS * max(self.response_seconds, self._slow)
        self._repeats_until = max(self._repeats_until, time.monotonic() + seconds)

    def doubt(self) -> None:
        """A reply may still come, and without a transaction number it could pass for the next."""
        self.doubts += 1
        if self.bus.protocol == "modbus-tcp":
            return
        if self.bus.traits.serial or self.bus.is_modbus:
            self.rest(self.bus.timeout_seconds)
        else:
            self.close()  # The device itself is at the far end, so the reply goes with the socket.

    def rest(self, seconds: float) -> None:
        self._free_at = max(self._free_at, time.monotonic() + seconds)

    def settle(self) -> None:
        """Wait out the pause, and discard whatever came meanwhile."""
        answered, self._answered = self._answered, None
        if (wait := self._free_at - time.monotonic()) > 0:
            time.sleep(wait)
        try:
            if self._link.is_open and (stray := self._link.receive(0)):
                self._discard(stray, answered)
        except Fault as fault:
            # Nothing was asked yet, so sending can reconnect.
            if fault.cause != Cause.LINK_LOST:
                raise

    def _discard(self, stray: bytes, answered: Query[Any] | None) -> None:
        give_up = time.monotonic() + self.bus.timeout_seconds
        if self._gateway.is_behind:
            self._gateway.heard_late()
        while stray:
            if answered is not None and _is_reply(answered, stray):
                self.surplus += 1
            if time.monotonic() > give_up:
                raise Fault(Cause.NOISE, "noise: the line is never quiet")
            time.sleep(self._pause)
            stray = self._link.receive(0)

    def _exchange(self, query: Query[T], pause: float) -> T:
        try:
            self._link.send(query.request)
        except Fault as fault:
            raise _DeadLink(fault.cause, fault.reason) from None
        sent = time.monotonic()
        try:
            value = self._collect(query, sent)
        except Fault as fault:
            if fault.cause == Cause.LINK_LOST:
                self.doubts += 1  # A serial server may hand the reply to the next connection.
            elif fault.cause in (Cause.SILENCE, Cause.NOISE, Cause.ECHO):
                self.doubt()
            raise
        finally:
            ended = time.monotonic()
            self.response_seconds = ended - sent
            self._free_at = max(self._free_at, ended + pause, ended + self._pause)
        self._answered = query
        return value

    def _collect(self, query: Query[T], sent: float) -> T:
        request, received, reply = query.request, b"", b""
        deadline = max(sent, self._gateway.busy_until) + self.timeout
        while len(received) < _MOST_BYTES:
            on_wire = self._byte * (len(request) + min(len(received), 520))
            left = deadline + on_wire - time.monotonic()
            if left <= 0:
                break
            is_refusal = reply == query.refusal
            try:
                more = self._link.receive(min(left, _ALONE_SECONDS) if is_refusal else left)
            except Fault as fault:
                if is_refusal:
                    raise _refusal() from None
                raise fault if received else _DeadLink(fault.cause, fault.reason) from None
            if is_refusal and not more:
                raise _refusal()
            received += more
            reply = self._without_echo(query, received)
            try:
                value = query.parse(reply) if reply else None
            except Fault:
                self._note_reply(sent)
                raise
            if value is not None:
                self._note_reply(sent)
                return value
        raise self._give_up(query, sent, received, reply)

    def _note_reply(self, sent: float) -> None:
        now = time.monotonic()
        seconds = now - sent
        if sent < self._gateway.busy_until:  # Some of that time went to an earlier request.
            seconds = min(seconds, self.timeout)
        elif seconds > self.slowest:
            self.slowest = seconds
        self._gateway.answered()
        if seconds > self._slow:
            self._repeats_until = now + _MOST_REPEATS * seconds

    def _give_up(self, query: Query[Any], sent: float, received: bytes, reply: bytes) -> Fault:
        is_late = bool(reply) and self._gateway.is_behind
        self._gateway.gave_up(sent)
        if is_late:
            self._gateway.heard_late()
        if self.bus.echo and received and query.request not in received:
            return Fault(Cause.NOISE, "noise: echo is set, but the request did not come back")
        if reply and not (is_late and self.bus.protocol == "modbus-tcp"):
            return Fault(Cause.NOISE, "noise: bytes came, but no valid reply", reply[:32].hex(" "))
        return Fault(Cause.SILENCE, f"no answer within {self.timeout:g} s")

    def _without_echo(self, query: Query[T], received: bytes) -> bytes:
        if self.bus.echo:
            return received.partition(query.request)[2]
        if not query.echoed and query.request in received:
            raise Fault(Cause.ECHO, "the adapter sends an echo of each request")
        return received


def _refusal() -> Fault:
    return Fault(Cause.REFUSED, "the controller does not know this parameter")


def _is_reply(query: Query[Any], stray: bytes) -> bool:
    """Many adapters add a byte or two as they turn the line round; those do no harm."""
    try:
        return query.parse(stray) is not None
    except Fault:
        return True
