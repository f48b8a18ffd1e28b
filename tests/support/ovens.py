"""Ovens in every protocol, written from the protocols' rules. They share no code with ovenroom."""

import re
import struct

from daq.profile import Profile
from daq.sensor import Sensor
from tests.support.wire import bisynch_frame, modbus_frame

TELL_UNITS = ("modbus", "ei-bisynch", "adam-ascii", "weiss-simserv", "scpi-34970a")


class Ovens:
    """Units of two channels each, where the protocol has them. `celsius` maps (unit, channel) to
    its value.

    On Modbus a channel is one register at 10 times its number, so that all replies look alike.
    With `full`, the profile also has a setpoint, a status and the units, each one register long.

    A unit in `switched` has had its panel changed: to °F, or on an ADAM to millivolts.
    """

    def __init__(self, protocol, units=(1, 2), channels=(1, 2), *, full=False, max_gap=0):
        if protocol == "memmert-atmoweb":
            units = (1,)
        if protocol == "weiss-simserv":
            channels = (1,)
        self.protocol, self.full, self.max_gap = protocol, full, max_gap
        self.broken, self.off, self.switched = set(), set(), set()
        self.exception = None
        self.celsius = {(u, c): 100.5 + 20 * u + 7 * c for u in units for c in channels}
        self.setpoint, self.drops_writes = 50.0, False
        self._scan, self._checked = [], set()

    def sensors(self):
        return [
            Sensor(f"{unit}/{channel}", unit, self._profile(channel), channel)
            for unit, channel in self.celsius
        ]

    def truth(self):
        dark = self.off | (self.switched if self.protocol == "adam-ascii" else set())
        return {
            "{}/{}".format(*key): None if key in self.broken or key[0] in dark else celsius
            for key, celsius in self.celsius.items()
        }

    def __call__(self, request):
        if self.protocol.startswith("modbus"):
            return modbus_frame(self.protocol, request, self.modbus)
        name = "_" + self.protocol.replace("-", "_")
        return getattr(self, name)(request.decode("latin-1"))

    def _profile(self, channel):
        if not self.protocol.startswith("modbus"):
            return None
        keys = {
            "temperature": {"address": 10 * channel, "scale": 0.1, "faults": [32767]},
            "max_gap": self.max_gap,
            "write": [{"address": 0x300, "scale": 0.1, "function": 6}],
        }
        if self.full:
            keys["setpoint"] = {"address": 0x300, "scale": 0.1}
            keys["status"] = [{"address": 0x200, "bits": {channel: "sensor break"}}]
            keys["units"] = {"address": 0x400, "codes": {0: "C", 1: "F"}}
        return Profile.model_validate(keys)

    def _is_on(self, unit):
        return (unit, 1) in self.celsius and unit not in self.off

    def _shown(self, unit, celsius):
        return celsius * 9 / 5 + 32 if unit in self.switched else celsius

    def _set(self, unit, shown):
        if not self.drops_writes:
            self.setpoint = (shown - 32) * 5 / 9 if unit in self.switched else shown

    def modbus(self, unit, pdu):
        if not self._is_on(unit):
            return None
        function, address, count = struct.unpack(">BHH", pdu)
        if self.exception:
            return bytes([function | 0x80, self.exception])
        if function == 6:
            self._set(unit, count / 10)
            return pdu
        image = {
            0x200: sum(1 << c for u, c in self.broken if u == unit),
            0x300: round(self._shown(unit, self.setpoint) * 10),
            0x400: int(unit in self.switched),
        }
        for (own, channel), celsius in self.celsius.items():
            if own == unit:
                is_coded = (unit, channel) in self.broken and not self.full
                image[10 * channel] = 32767 if is_coded else round(self._shown(unit, celsius) * 10)
        words = [image.get(address + n, 0) for n in range(count)]
        return struct.pack(f">BB{count}h", function, 2 * count, *words)

    def _ei_bisynch(self, request):
        if not self._is_on(unit := int(request[2:4])):
            return b""
        if request[5] == "\x02":
            self._set(unit, float(request[8:-2]))
            return b"\x06"
        name = request[5:-1]
        key = (unit, int(name[:-2] or 1))
        values = {
            "PV": f"{self._shown(unit, self.celsius[key]):.1f}",
            "SL": f"{self._shown(unit, self.setpoint):.1f}",
            "SO": ">0020" if key in self.broken else ">0000",
            "sb": "1" if key in self.broken else "0",
            "Q1": "1" if unit in self.switched else "0",
        }
        return bisynch_frame(name + values[name[-2:]]) if name[-2:] in values else b"\x04"

    def _memmert_serial(self, request):
        way, name, place, *value = request.strip().split("_")
        if not self._is_on(unit := int(place[0], 16)):
            return b""
        if way == "OUT":
            self._set(unit, float(value[0]) if name == "SP" else self.setpoint)
            return b"OK\r\n"
        key = (unit, 2 if place[1] == "5" else 1)
        if name == "PV" and key in self.broken:
            return b"ERR_03\r\n"
        values = {"PV": f"{self.celsius[key]:.1f}", "SP": f"{self.setpoint:.1f}"}
        return f"OK\r\n{values.get(name, 0)}\r\n".encode()

    def _adam_ascii(self, request):
        if not self._is_on(unit := int(request[1:3], 16)):
            return b""
        if request[0] == "$":
            replies = {
                "B": f"{sum(1 << c - 1 for u, c in self.broken if u == unit):02X}",
                "2": "030600" if unit in self.switched else "0E0600",
            }
            reply = replies.get(request[3:-1])
            return f"{'!' if reply else '?'}{request[1:3]}{reply or ''}\r".encode()
        key = (unit, int(request[3]) + 1)
        number = self.celsius[key] / 20 if unit in self.switched else self.celsius[key]
        return b">+9999\r" if key in self.broken else f">{number:+07.2f}\r".encode()

    def _memmert_atmoweb(self, request):
        if not self._is_on(1):
            return b""
        keys = dict(re.findall(r"[?&](\w+)=([^& ]*)", request))
        if keys.get("TempSet"):
            self._set(1, float(keys["TempSet"]))
        values = {"TempSet": self.setpoint, "CurOp": '"Manual"'}
        for key, celsius in self.celsius.items():
            values[f"Temp{key[1]}Read"] = "N/A" if key in self.broken else f"{celsius:.1f}"
        body = "".join(f'"{key}": {values[key]},\n' for key in keys)
        return f"HTTP/1.0 200 OK\r\nContent-Type: Unknown\r\n\r\n{body}".encode()

    def _weiss_simserv(self, request):
        command, unit, *arguments = request[:-1].split("\xb6")
        if not self._is_on(unit := int(unit)):
            return b""
        if command == "11001":
            self._set(unit, float(arguments[1]))
            return b"1\r\n"
        values = {
            "11004": f"{self._shown(unit, self.celsius[unit, 1]):.1f}",
            "11002": f"{self._shown(unit, self.setpoint):.1f}",
            "11023": "\xb0F" if unit in self.switched else "\xb0C",
            "10012": "11" if (unit, 1) in self.broken else "3",
        }
        return f"1\xb6{values[command]}\r\n".encode("latin-1")

    def _scpi_34970a(self, request):
        for line in request.splitlines():
            keys = [divmod(int(n), 100) for n in re.findall(r"\d{3}", line)]
            if line.startswith("CONF:TEMP TC,"):
                self._scan = sorted(keys)
                self._checked -= set(keys)
            elif line.startswith("TEMP:TRAN:TC:CHEC ON,"):
                self._checked |= set(keys)
            elif line.startswith("UNIT:TEMP C,"):
                self.switched -= {slot for slot, _ in keys}
        if not all(self._is_on(slot) for slot, _ in self._scan):
            return b""
        if line == "READ?":
            fields = [f"{self._scanned(key):+.8E}" for key in self._scan]
        else:
            fields = [str(int(key in self._checked)) for key in keys]
        return (",".join(fields) + "\n").encode()

    def _scanned(self, key):
        if key in self.broken:
            return 9.9e37 if key in self._checked else 23.0
        return self._shown(key[0], self.celsius[key])
