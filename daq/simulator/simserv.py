"""Weiss and Vötsch chambers on SimServ. A broken sensor raises the chamber's alarm."""

import re

from daq.simulator.text import TextOvens

_RUNNING, _IN_ALARM = "3", "11"


class SimServChambers(TextOvens):
    pattern = rb"(\d{5})\xb6(\d{1,3})(?:\xb6(\d+))?(?:\xb6([^\r]*))?\r"

    def _reply(self, *parts: str) -> bytes:
        command, chamber, variable, value = parts
        if int(chamber) not in self._units:
            return _line("-6")
        if (channel := self._channels(int(chamber)).get(1)) is None:
            return b""
        if command == "10012":
            return _line("1", _IN_ALARM if channel.is_broken else _RUNNING)
        values = {
            "11004": f"{channel.measured():.2f}",
            "11002": f"{channel.setpoint():.2f}",
            "11023": f"°{channel.units}",
        }
        if command not in (*values, "11001"):
            return _line("-5")
        if variable != "1":
            return _line("-6")
        if command in values:
            return _line("1", values[command])
        if not re.fullmatch(r"-?\d+(\.\d+)?", value):
            return _line("-6")
        channel.set_setpoint(value)
        return _line("1")


def _line(*fields: str) -> bytes:
    return ("¶".join(fields) + "\r\n").encode("latin-1")
