"""Controllers and input modules with a text protocol, in front of simulated chambers."""

import re
from collections import defaultdict
from collections.abc import Iterable

from daq.protocols.bisynch import ACK, EOT, ETX, NAK, STX, check_byte
from daq.reading import from_celsius, to_celsius
from daq.sensor import Sensor
from daq.simulator.chamber import Chamber, Trouble

Channels = dict[int, tuple[Sensor, Chamber]]

_REQUESTS = {
    "ei-bisynch": rb"\x04(\d)\1(\d)\2(?:(\d?)(\w\w)\x05|\x02((\d?)(\w\w)([-\d.]+)\x03)(.))",
    "memmert-serial": rb"(IN|OUT)_([A-Z]+)_([0-9A-F])(\d)(?:_(\d+(?:\.\d)?))?\r\n",
    "adam-ascii": rb"([#$])([0-9A-F]{2})(\w)\r",
}


class TextOvens:
    """All the units of one bus."""

    def __init__(self, protocol: str, sensors: Iterable[tuple[Sensor, Chamber]]) -> None:
        self._request = re.compile(_REQUESTS[protocol], re.DOTALL)
        self._reply = {"e": self._bisynch, "m": self._memmert, "a": self._adam}[protocol[0]]
        self._units: dict[int, Channels] = defaultdict(dict)
        self._remote: set[int] = set()
        for sensor, chamber in sensors:
            self._units[sensor.unit][sensor.channel] = sensor, chamber

    def answer(self, received: bytes) -> tuple[int, bytes]:
        """How many bytes were used, and the reply to them."""
        if not (found := self._request.search(received)):
            return 0, b""
        parts = [(part or b"").decode("latin-1") for part in found.groups()]
        return found.end(), self._reply(*parts)

    def _unit(self, unit: int) -> Channels:
        channels = self._units.get(unit, {})
        return channels if all(chamber.answers for _, chamber in channels.values()) else {}

    def _bisynch(self, *parts: str) -> bytes:
        tens, ones, digit, mnemonic, body, write_digit, written, value, check = parts
        if not (channels := self._unit(int(tens + ones))):
            return b""
        if (channel := int(digit or write_digit or 1)) not in channels:
            return NAK if body else EOT
        sensor, chamber = channels[channel]
        if body:
            sound = check_byte(body.encode()) == check.encode("latin-1")
            if not sound or written != "SL" or not re.fullmatch(r"\d+\.?\d*", value):
                return NAK
            chamber.setpoint = to_celsius(float(value), sensor.units or "C")
            return ACK
        broken = chamber.trouble == Trouble.SENSOR_BREAK
        values = {
            "PV": f"{_shown(sensor, chamber.measured_celsius()):.1f}",
            "SL": f"{_shown(sensor, chamber.setpoint):.1f}",
            "OP": f"{chamber.output:.1f}",
            "SO": f">{broken << 5:04X}",
            "sb": f"{broken:d}",
        }
        if mnemonic not in values:
            return EOT
        reply = f"{digit}{mnemonic}{values[mnemonic]}".encode() + ETX
        return STX + reply + check_byte(reply)

    def _memmert(self, *parts: str) -> bytes:
        way, name, address, quantity, value = parts
        if not (channels := self._unit(unit := int(address, 16))):
            return b""
        sensor, chamber = channels.get(2 if quantity == "5" else 1) or next(iter(channels.values()))
        if way == "OUT" and name == "MODE" and value == "1":
            self._remote.add(unit)
            return b"OK\r\n"
        if way == "OUT" and name == "SP" and value:
            if unit not in self._remote:
                return b"ERR_11\r\n"
            chamber.setpoint = to_celsius(float(value), sensor.units or "C")
            return b"OK\r\n"
        if name == "PV" and chamber.trouble == Trouble.SENSOR_BREAK:
            return b"ERR_03\r\n"
        values = {
            "PV": f"{_shown(sensor, chamber.measured_celsius()):.1f}",
            "SP": f"{_shown(sensor, chamber.setpoint):.1f}",
            "PAR": "0",
            "MODE": f"{unit in self._remote:d}",
        }
        known = way == "IN" and name in values
        return f"OK\r\n{values[name]}\r\n".encode() if known else b"ERR_10\r\n"

    def _adam(self, *parts: str) -> bytes:
        mark, address, what = parts
        if not (channels := self._unit(int(address, 16))):
            return b""
        sound = {n - 1: pair for n, pair in channels.items() if _is_sound(pair[1])}
        if mark == "#" and what in "01234567":
            if int(what) not in sound:
                return b">+9999\r"
            sensor, chamber = sound[int(what)]
            return f">{_shown(sensor, chamber.measured_celsius()):+07.2f}\r".encode()
        replies = {"2": "0E0600", "B": f"{sum(1 << n for n in range(8) if n not in sound):02X}"}
        known = mark == "$" and what in replies
        return (f"!{address}{replies[what]}\r" if known else f"?{address}\r").encode()


def _is_sound(chamber: Chamber) -> bool:
    return chamber.trouble != Trouble.SENSOR_BREAK


def _shown(sensor: Sensor, celsius: float) -> float:
    return from_celsius(celsius, sensor.units or "C")
