"""Memmert controllers on their serial protocol."""

from daq.simulator.text import TextOvens


class MemmertOvens(TextOvens):
    pattern = rb"(IN|OUT)_([A-Z]+)_([0-9A-F])(\d)(?:_(\d+(?:\.\d)?))?\r\n"
    _remote: frozenset[int] = frozenset()

    def _reply(self, *parts: str) -> bytes:
        way, name, address, quantity, value = parts
        unit = int(address, 16)
        if not (channels := self._channels(unit)):
            return b""
        channel = channels.get(2 if quantity == "5" else 1) or channels[min(channels)]
        if way == "OUT" and name == "MODE" and value == "1":
            self._remote |= {unit}
            return b"OK\r\n"
        if way == "OUT" and name == "SP" and value:
            if unit not in self._remote:
                return b"ERR_11\r\n"
            channel.set_setpoint(value)
            return b"OK\r\n"
        if name == "PV" and channel.is_broken:
            return b"ERR_03\r\n"
        values = {
            "PV": f"{channel.measured():.1f}",
            "SP": f"{channel.setpoint():.1f}",
            "PAR": "0",
            "MODE": f"{unit in self._remote:d}",
        }
        if way != "IN" or name not in values:
            return b"ERR_10\r\n"
        return f"OK\r\n{values[name]}\r\n".encode()
