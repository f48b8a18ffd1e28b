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
from daq.profile import Profile
from daq.registers import Register
from daq.sensor import Sensor

HANG_UP = object()
SERIAL = ["modbus-rtu", "modbus-ascii", "ei-bisynch", "memmert-serial", "adam-ascii"]
LINKS = [
    *((protocol, True) for protocol in SERIAL),
    *((protocol, False) for protocol in ["modbus-tcp", "modbus-rtu-over-tcp", *SERIAL[1:]]),
]
_REQUESTS = {
    "modbus-rtu": rb".[\x01-\x06].{6}|.\x10.{4}(?:\x02.{4}|\x04.{6})",
    "modbus-tcp": rb"..\0\0\0(?:\x06.{6}|\x09.{9}|\x0b.{11})",
    "modbus-ascii": rb":\w+\r\n",
    "ei-bisynch": rb"\x04\d{4}(?:\w+\x05|\x02[^\x03]*\x03.)",
    "memmert-serial": rb"[^\n]+\n",
    "adam-ascii": rb"[^\r]+\r",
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
        return None

    def _hang_up(self, fd):
        del self._buffers[fd]
        self.deaf.discard(fd)
        os.close(fd)


class Ovens:
    """Units of two channels each, in any protocol. `celsius` maps (unit, channel) to its value.

    On Modbus a channel is one register at 10 times its number, so that all replies look alike.
    """

    def __init__(self, protocol, units=(1, 2)):
        self.protocol, self.broken, self.off, self.exception = protocol, set(), set(), None
        self.celsius = {(u, c): 100.5 + 20 * u + 7 * c for u in units for c in (1, 2)}
        self.setpoint, self.drops_writes = 50.0, False

    def sensors(self):
        return [
            Sensor(f"{unit}/{channel}", unit, self._profile(channel), channel)
            for unit, channel in self.celsius
        ]

    def truth(self):
        return {
            "{}/{}".format(*key): None if key in self.broken or key[0] in self.off else celsius
            for key, celsius in self.celsius.items()
        }

    def __call__(self, request):
        if self.protocol.startswith("modbus"):
            return modbus_frame(self.protocol, request, self._modbus)
        return getattr(self, "_" + self.protocol.split("-")[0])(request.decode("latin-1"))

    def _profile(self, channel):
        if not self.protocol.startswith("modbus"):
            return None
        register = Register(address=10 * channel, scale=0.1, faults=[32767])
        write = [{"address": 0x300, "scale": 0.1, "function": 6}]
        return Profile.model_validate({"temperature": register, "max_gap": 0, "write": write})

    def _is_on(self, unit):
        return (unit, 1) in self.celsius and unit not in self.off

    def _set(self, celsius):
        self.setpoint = self.setpoint if self.drops_writes else celsius

    def _modbus(self, unit, pdu):
        if not self._is_on(unit):
            return None
        function, address, count = struct.unpack(">BHH", pdu)
        if self.exception:
            return bytes([function | 0x80, self.exception])
        if function == 6:
            self._set(count / 10)
            return pdu
        image = {0x300: round(self.setpoint * 10)}
        for c in (1, 2):
            image[10 * c] = 32767 if (unit, c) in self.broken else round(self.celsius[unit, c] * 10)
        words = [image.get(address + n, 0) for n in range(count)]
        return struct.pack(f">BB{count}h", function, 2 * count, *words)

    def _ei(self, request):
        if not self._is_on(unit := int(request[2:4])):
            return b""
        if request[5] == "\x02":
            self._set(float(request[8:-2]))
            return b"\x06"
        name = request[5:-1]
        key = (unit, int(name[:-2] or 1))
        values = {
            "PV": f"{self.celsius[key]:.1f}",
            "SL": f"{self.setpoint:.1f}",
            "SO": ">0020" if key in self.broken else ">0000",
        }
        return bisynch_frame(name + values[name[-2:]]) if name[-2:] in values else b"\x04"

    def _memmert(self, request):
        way, name, place, *value = request.strip().split("_")
        if not self._is_on(unit := int(place[0], 16)):
            return b""
        if way == "OUT":
            self._set(float(value[0]) if name == "SP" else self.setpoint)
            return b"OK\r\n"
        key = (unit, 2 if place[1] == "5" else 1)
        if name == "PV" and key in self.broken:
            return b"ERR_03\r\n"
        values = {"PV": f"{self.celsius[key]:.1f}", "SP": f"{self.setpoint:.1f}"}
        return f"OK\r\n{values.get(name, 0)}\r\n".encode()

    def _adam(self, request):
        if not self._is_on(unit := int(request[1:3], 16)):
            return b""
        if request[0] == "$":
            mask = sum(1 << c - 1 for u, c in self.broken if u == unit)
            return f"!{request[1:3]}{f'{mask:02X}' if request[3] == 'B' else '0E0600'}\r".encode()
        key = (unit, int(request[3]) + 1)
        return b">+9999\r" if key in self.broken else f">{self.celsius[key]:+07.2f}\r".encode()
