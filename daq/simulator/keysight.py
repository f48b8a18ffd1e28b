"""A Keysight 34972A. As on the real one, an open thermocouple shows only if it is checked for."""

from daq.protocols.scpi import channel_number
from daq.simulator.chamber import AMBIENT
from daq.simulator.text import Channel, TextOvens

_OVERLOAD = 9.9e37


class KeysightLogger(TextOvens):
    pattern = rb"([A-Z:*]+\??)([^\n(]*)(?:\(@([\d,]+)\))?\n"
    _scan: tuple[str, ...] = ()
    _checked: frozenset[str] = frozenset()

    def _reply(self, *parts: str) -> bytes:
        command, arguments, listed = parts
        if not all(self._channels(slot) for slot in self._units):
            return b""
        numbers = listed.split(",")
        if command == "CONF:TEMP":
            self._scan = tuple(sorted(numbers))
            self._checked -= set(numbers)
        elif command == "TEMP:TRAN:TC:CHEC" and arguments.strip() == "ON,":
            self._checked |= set(numbers)
        elif command == "TEMP:TRAN:TC:CHEC?":
            return _line([f"{number in self._checked:d}" for number in numbers])
        elif command == "READ?" and self._scan:
            return _line([f"{self._measure(number):+.8E}" for number in self._scan])
        return b""

    def _measure(self, number: str) -> float:
        channel = self._channel(number)
        if channel and not channel.is_broken:
            return channel.chamber.measured_celsius()
        return _OVERLOAD if number in self._checked else AMBIENT

    def _channel(self, number: str) -> Channel | None:
        for slot, channels in self._units.items():
            for own, channel in channels.items():
                if str(channel_number(slot, own)) == number:
                    return channel
        return None


def _line(fields: list[str]) -> bytes:
    return (",".join(fields) + "\n").encode()
