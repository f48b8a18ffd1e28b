"""A Memmert oven's AtmoWEB server."""

import re
from urllib.parse import parse_qsl

from daq.simulator.text import TextOvens


class AtmoWebOven(TextOvens):
    pattern = rb"GET (\S+) HTTP/1\.[01]\r\n(?:.*?\r\n)??\r\n"

    def _reply(self, *parts: str) -> bytes:
        path, _, query = parts[0].partition("?")
        if not (channels := self._channels(1)):
            return b""
        if path != "/atmoweb":
            return _response("404 Not Found", "")
        first = channels[min(channels)]
        keys = dict(parse_qsl(query, keep_blank_values=True))
        if re.fullmatch(r"\d+(\.\d+)?", keys.get("TempSet", "")):
            first.set_setpoint(keys["TempSet"])
        values = {"TempSet": f"{first.setpoint():.1f}", "CurOp": '"Manual"'}
        for number, channel in channels.items():
            if not channel.is_broken:
                values[f"Temp{number}Read"] = f"{channel.measured():.2f}"
        absent = '"N/A"'
        return _response(
            "200 OK", "".join(f'"{key}": {values.get(key, absent)},\n' for key in keys)
        )


def _response(status: str, body: str) -> bytes:
    data = body.encode()
    return f"HTTP/1.1 {status}\r\nContent-Length: {len(data)}\r\n\r\n".encode() + data
