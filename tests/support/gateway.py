"""A Modbus gateway that repeats slow requests, as mbusd does, with the units behind it."""

import struct
import time
from collections import defaultdict

from tests.support.wire import with_crc


class Gateway:
    """Give it to a FarEnd as its `answer`. `units` takes a unit and a PDU, and gives a PDU or None.

    It sends a request, waits, and repeats it up to three times. Whatever frame comes first goes
    back under the request's transaction number. Each unit deals with one request at a time, taking
    `delay(unit)` seconds. Frames that come while it is idle are dropped, unless it `hoards` them.
    It reports an absent unit with exception 0B, unless it `is_mute`.
    """

    def __init__(self, protocol, units, wait=0.5, *, hoards=False, is_mute=False):
        self.delay = lambda unit: 0.0
        self.repeats = 0
        self._protocol, self._units, self._wait = protocol, units, wait
        self._hoards, self._is_mute = hoards, is_mute
        self._coming, self._busy_until = [], defaultdict(float)

    def __call__(self, request):
        body = request[6:] if self._protocol == "modbus-tcp" else request[:-2]
        unit, pdu = body[0], body[1:]
        if not self._hoards:
            self._coming = [frame for frame in self._coming if frame[0] > time.monotonic()]
        for attempt in range(4):
            self.repeats += attempt > 0
            now = time.monotonic()
            if (reply := self._units(unit, pdu)) is not None:
                self._busy_until[unit] = max(now, self._busy_until[unit]) + self.delay(unit)
                self._coming.append((self._busy_until[unit], bytes([unit]) + reply))
                self._coming.sort(key=lambda frame: frame[0])
            if self._coming and self._coming[0][0] <= now + self._wait:
                at, frame = self._coming.pop(0)
                time.sleep(max(0, at - now))
                return self._framed(request, frame)
            time.sleep(self._wait)
        return b"" if self._is_mute else self._framed(request, bytes([unit, pdu[0] | 0x80, 0x0B]))

    def _framed(self, request, body):
        if self._protocol == "modbus-tcp":
            return request[:4] + struct.pack(">H", len(body)) + body
        return with_crc(body)
