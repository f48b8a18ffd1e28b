"""The SCPI commands of the Keysight 34970A and 34972A. Only those that end in ? get a reply."""

import re
from collections.abc import Sequence
from functools import partial

from daq.protocols import Query, only_frame
from daq.reading import Cause, Fault, shown

INPUTS = 40  # on the largest card

_LINE = re.compile(rb"([^\r\n]+)\r?\n")
_READING = re.compile(r"[-+]?\d+\.\d+(E[-+]?\d{1,2})?", re.IGNORECASE)
_FLAG = re.compile(r"\+?[01]")
_OVERLOAD = 9e37


def channel_number(slot: int, channel: int) -> int:
    """As on the logger's display: 203 is input 3 in slot 2. Such a number stands as it is."""
    return channel if channel > 100 else 100 * slot + channel


def scan(thermocouple: str, channels: Sequence[int]) -> Query[list[str]]:
    """CONF restores a channel's defaults, so it comes first. So does MEAS?, which is not used."""
    listed = _listed(channels)
    commands = [
        f"CONF:TEMP TC,{thermocouple},{listed}",
        f"TEMP:TRAN:TC:CHEC ON,{listed}",
        f"UNIT:TEMP C,{listed}",
        *(f"FORM:READ:{extra} OFF" for extra in ("CHAN", "TIME", "UNIT", "ALAR")),
        "READ?",
    ]
    request = "".join(f"{command}\n" for command in commands).encode()
    return Query(request, partial(_fields, _READING, len(channels)))


def open_checks(channels: Sequence[int]) -> Query[list[bool]]:
    """Whether each channel is checked for an open thermocouple."""

    def parse(received: bytes) -> list[bool] | None:
        fields = _fields(_FLAG, len(channels), received)
        return None if fields is None else [int(field) == 1 for field in fields]

    return Query(f"TEMP:TRAN:TC:CHEC? {_listed(channels)}\n".encode(), parse)


def temperature(text: str) -> float:
    if abs(float(text)) >= _OVERLOAD:
        raise Fault(Cause.SENSOR, "the thermocouple is open or out of range", f"it sent {text}")
    return float(text)


def _listed(channels: Sequence[int]) -> str:
    return f"(@{','.join(map(str, channels))})"


def _fields(pattern: re.Pattern[str], count: int, received: bytes) -> list[str] | None:
    if (frame := only_frame(_LINE, received)) is None:
        return None
    fields = [field.strip() for field in frame[1].decode("ascii", "replace").split(",")]
    if len(fields) != count or not all(map(pattern.fullmatch, fields)):
        reason = "noise: the reply is not one value for each channel"
        raise Fault(Cause.NOISE, reason, shown(frame[1]))
    return fields
