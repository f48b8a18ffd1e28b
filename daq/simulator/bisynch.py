"""Eurotherm controllers on EI-Bisynch."""

import re

from daq.protocols.bisynch import ACK, EOT, ETX, NAK, STX, check_byte
from daq.simulator.text import TextOvens


class BisynchOvens(TextOvens):
    pattern = rb"\x04(\d)\1(\d)\2(?:(\d?)(\w\w)\x05|\x02((\d?)(\w\w)([-\d.]+)\x03)(.))"

    def _reply(self, *parts: str) -> bytes:
        tens, ones, digit, mnemonic, body, write_digit, written, value, check = parts
        if not (channels := self._channels(int(tens + ones))):
            return b""
        number = min(channels) if mnemonic == "Q1" else int(digit or write_digit or 1)
        if (channel := channels.get(number)) is None:
            return NAK if body else EOT
        if body:
            is_sound = check_byte(body.encode()) == check.encode("latin-1")
            if not is_sound or written != "SL" or not re.fullmatch(r"\d+\.?\d*", value):
                return NAK
            channel.set_setpoint(value)
            return ACK
        values = {
            "PV": f"{channel.measured():.1f}",
            "SL": f"{channel.setpoint():.1f}",
            "OP": f"{channel.chamber.output:.1f}",
            "SO": ">0020" if channel.is_broken else ">0000",
            "sb": f"{channel.is_broken:d}",
            "Q1": str("CFK".index(channel.units)),
        }
        if mnemonic not in values:
            return EOT
        reply = f"{digit}{mnemonic}{values[mnemonic]}".encode() + ETX
        return STX + reply + check_byte(reply)
