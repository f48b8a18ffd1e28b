"""GET requests to a device's own web server, each on a connection of its own.

The standard library parses the reply, but the bytes go over our link. So one deadline covers the
whole reply, no proxy or redirect is followed, and a failure is the same Fault as on any bus.
"""

import io
import time
from http.client import HTTPException, HTTPResponse
from typing import Any

from daq.reading import Cause, Fault
from daq.transports import Transport
from daq.transports.link import Link

_MOST_BYTES = 65_536


class Http(Transport):
    def get(self, path: str) -> str:
        """The body. Where the server gives no length, it may have been cut short."""
        host, port = self.bus.address
        name = f"[{host}]" if ":" in host else host
        head = f"GET {path} HTTP/1.1\r\nHost: {name}:{port}\r\nConnection: close\r\n\r\n"
        sent = time.monotonic()
        try:
            self._link.send(head.encode())
            body = self._body(_Stream(self._link, self.timeout))
        finally:
            self.close()
            self.response_seconds = time.monotonic() - sent
        self.slowest = max(self.slowest, self.response_seconds)
        return body

    def _body(self, stream: "_Stream") -> str:
        socket: Any = stream  # All that HTTPResponse wants of a socket is `makefile`.
        try:
            with HTTPResponse(socket) as reply:
                reply.begin()
                if reply.status != 200:
                    cause = Cause.BUSY if reply.status >= 500 else Cause.REFUSED
                    raise Fault(cause, f"the device's web server answers {reply.status}")
                if (reply.length or 0) > _MOST_BYTES:
                    raise _too_long()
                return reply.read().decode("latin-1")
        except (HTTPException, OSError, ValueError, OverflowError, MemoryError):
            if not stream.size:
                raise Fault(Cause.LINK_LOST, f"the link to {self.bus.where} was lost") from None
            raise Fault(Cause.NOISE, "noise: bytes came, but no whole HTTP reply") from None


class _Stream(io.RawIOBase):
    """What comes over a link, until that closes. `size` counts it."""

    def __init__(self, link: Link, timeout: float) -> None:
        self.size = 0
        self._link = link
        self._timeout = timeout
        self._deadline = time.monotonic() + timeout
        self._unread = b""

    def makefile(self, _mode: str) -> io.BufferedReader:
        return io.BufferedReader(self)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._unread and self._link.is_open:
            self._unread = self._receive()
        given, self._unread = self._unread[: len(buffer)], self._unread[len(buffer) :]
        buffer[: len(given)] = given
        return len(given)

    def _receive(self) -> bytes:
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise Fault(Cause.SILENCE, f"no answer within {self._timeout:g} s")
        try:
            data = self._link.receive(left)
        except Fault:
            return b""  # The server has closed the connection, which ends the reply.
        self.size += len(data)
        if self.size > _MOST_BYTES:
            raise _too_long()
        return data


def _too_long() -> Fault:
    return Fault(Cause.NOISE, f"noise: the reply is longer than {_MOST_BYTES} bytes")
