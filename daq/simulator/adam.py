"""ADAM-4018+ modules, with a type J thermocouple on each input that is in use."""

from daq.simulator.text import TextOvens


class AdamModules(TextOvens):
    pattern = rb"([#$])([0-9A-F]{2})(\w{1,3})\r"

    def _reply(self, *parts: str) -> bytes:
        mark, address, what = parts
        if not (channels := self._channels(int(address, 16))):
            return b""
        sound = {n - 1: channel for n, channel in channels.items() if not channel.is_broken}
        if mark == "#" and what in list("01234567"):
            if int(what) not in sound:
                return b">+9999\r"
            return f">{sound[int(what)].measured():+07.2f}\r".encode()
        replies = {
            "2": "0E0600",
            "B": f"{sum(1 << n for n in range(8) if n not in sound):02X}",
            **{f"8C{n}": f"C{n}R0E" for n in range(8)},
        }
        if mark != "$" or what not in replies:
            return f"?{address}\r".encode()
        return f"!{address}{replies[what]}\r".encode()
