"""The far end of a bus, written from the protocols' rules, with any fault that a test wants."""

import os
import re
import select
import socket
import struct
import threading
import time
import tty
from contextlib import suppress
from functools import reduce

from daq.bus import Bus

HANG_UP = object()
SERIAL = ["modbus-rtu", "modbus-ascii", "ei-bisynch", "memmert-serial", "adam-ascii"]
LINKS = [
    *((protocol, True) for protocol in SERIAL),
    *((protocol, False) for protocol in ["modbus-tcp", "modbus-rtu-over-tcp", *SERIAL[1:]]),
]
# Devices that are on the network themselves, with no serial line behind them.
NATIVE = [(protocol, False) for protocol in ("memmert-atmoweb", "weiss-simserv", "scpi-34970a")]
_REQUESTS = {
    "modbus-rtu": rb".[\x01-\x06].{6}|.\x10.{4}(?:\x02.{4}|\x04.{6})",
    "modbus-tcp": rb"..\0\0\0(?:\x06.{6}|\x09.{9}|\x0b.{11})",
    "modbus-ascii": rb":\w+\r\n",
    "ei-bisynch": rb"\x04\d{4}(?:\w+\x05|\x02[^\x03]*\x03.)",
    "memmert-serial": rb"[^\n]+\n",
    "adam-ascii": rb"[^\r]+\r",
    "memmert-atmoweb": rb".*?\r\n\r\n",
    "weiss-simserv": rb"[^\r]+\r",
    "scpi-34970a": rb"[^?]*\?[^\n]*\n",
}


def link_id(link):
    return f"{link[0]} on {'a pty' if link[1] else 'TCP'}"


def with_crc(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return data + struct.pack("<H", crc)


def modbus_frame(protocol, request, answer):
    """The reply to a request. `answer` takes the unit and the PDU, and gives a PDU or None."""
    if protocol == "modbus-ascii":
        body = bytes.fromhex(request[1:-4].decode())
    else:
        body = request[6:] if protocol == "modbus-tcp" else request[:-2]
    if (pdu := answer(body[0], body[1:])) is None:
        return b""
    body = body[:1] + pdu
    if protocol == "modbus-ascii":
        return f":{body.hex().upper()}{-sum(body) & 0xFF:02X}\r\n".encode()
    if protocol == "modbus-tcp":
        return request[:4] + struct.pack(">H", len(body)) + body
    return with_crc(body)


def bisynch_frame(text):
    body = text.encode() + b"\x03"
    return b"\x02" + body + bytes([reduce(int.__xor__, body)])


class FarEnd:
    """`answer` gives a request's reply. `fault` may turn the two into steps: bytes to send,
    seconds to wait, or HANG_UP. Like a real device, it deals with one request at a time."""

    def __init__(self, protocol, serial, answer):
        self.protocol, self.answer = protocol, answer
        self.fault = lambda request, reply: [reply]
        self.busy = threading.Lock()
        self.requests, self.connections, self.deaf = [], 0, set()
        self._pattern = re.compile(_REQUESTS[protocol.removesuffix("-over-tcp")], re.DOTALL)
        self._buffers, self._stop, self._listener, self._kept = {}, threading.Event(), None, None
        if serial:
            near, self._kept = os.openpty()
            tty.setraw(self._kept)
            self._buffers[near], self.keys = b"", {"device": os.ttyname(self._kept)}
        else:
            self._listener = socket.create_server(("127.0.0.1", 0))
            self.keys = {"host": "127.0.0.1", "port": self._listener.getsockname()[1]}
        self._thread = threading.Thread(target=self._serve)

    def bus(self, **keys):
        return Bus(**{"protocol": self.protocol, "timeout_seconds": 0.3, **self.keys, **keys})

    def toml(self, name, **keys):
        keys = {"name": name, "protocol": self.protocol, **self.keys, **keys}
        return "\n[[buses]]\n" + "".join(f"{key} = {value!r}\n" for key, value in keys.items())

    def swallow(self):
        """The connections now open stay open, and are never answered again."""
        self.deaf = set(self._buffers)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()
        while self._buffers:
            os.close(self._buffers.popitem()[0])
        if self._kept:
            os.close(self._kept)
            self._kept = None
        if self._listener:
            self._listener.close()

    def _serve(self):
        listening = [self._listener] if self._listener else []
        while not self._stop.is_set():
            for fd in select.select([*self._buffers, *listening], [], [], 0.02)[0]:
                if fd in listening:
                    connection = fd.accept()[0]
                    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._buffers[connection.detach()] = b""
                    self.connections += 1
                else:
                    with self.busy:
                        self._receive(fd)

    def _receive(self, fd):
        data = b""
        with suppress(OSError):
            data = os.read(fd, 1024)
        if not data:
            return self._hang_up(fd)
        self._buffers[fd] += b"" if fd in self.deaf else data
        while found := self._pattern.search(self._buffers[fd]):
            self._buffers[fd] = self._buffers[fd][found.end() :]
            self.requests.append(found[0])
            for step in self.fault(found[0], self.answer(found[0])):
                if step is HANG_UP:
                    return self._hang_up(fd)
                if isinstance(step, bytes):
                    with suppress(OSError):
                        os.write(fd, step)
                else:
                    time.sleep(step)
            if self.protocol == "memmert-atmoweb":  # It gives no length, so closing ends the reply.
                return self._hang_up(fd)
        return None

    def _hang_up(self, fd):
        del self._buffers[fd]
        self.deaf.discard(fd)
        os.close(fd)
