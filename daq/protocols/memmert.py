"""Memmert's serial protocol, for E- and P-class controllers. It has no checksum."""

import re

from daq.protocols import Query, only_frame
from daq.reading import Cause, Fault

_READ = re.compile(rb"ERR_(\d\d)\r\n|OK\r\n([^\r\n]*)\r\n")
_WRITE = re.compile(rb"ERR_(\d\d)\r\n|OK\r\n")
_ERRORS = {
    1: (Cause.BUSY, "a fault in the switching element"),
    2: (Cause.BUSY, "a fault in the power stage"),
    3: (Cause.SENSOR, "a sensor fault"),
    4: (Cause.BUSY, "a fault in its configuration"),
    9: (Cause.BUSY, "OVERTEMPERATURE"),
    10: (Cause.REFUSED, "a bad parameter"),
    11: (Cause.REFUSED, "that it is not in remote mode"),
    13: (Cause.REFUSED, "that remote mode is not possible"),
}
_ABSENT = (0.0, 819.1, 819.0)  # The last is for an oven that shows whole degrees.


def read(unit: int, name: str, quantity: int) -> Query[str]:
    """`name` is PV, SP, PAR or MODE."""
    return Query(f"IN_{name}_{unit:X}{quantity}\r\n".encode(), _value)


def write(unit: int, name: str, quantity: int, value: str) -> Query[bool]:
    return Query(
        f"OUT_{name}_{unit:X}{quantity}_{value}\r\n".encode(),
        lambda received: _frame(_WRITE, received) is not None or None,
    )


def temperature(text: str) -> float:
    if float(text) in _ABSENT:
        raise Fault(Cause.SENSOR, "the controller has no sensor on this channel", f"it sent {text}")
    return float(text)


def _frame(pattern: re.Pattern[bytes], received: bytes) -> re.Match[bytes] | None:
    frame = only_frame(pattern, received)
    if frame and frame[1]:
        cause, text = _ERRORS.get(int(frame[1]), (Cause.BUSY, "an error"))
        raise Fault(cause, f"the controller reports {text} (ERR_{frame[1].decode()})")
    return frame


def _value(received: bytes) -> str | None:
    if (frame := _frame(_READ, received)) is None:
        return None
    if not re.fullmatch(rb" *[-+]?\d{1,4}(\.\d{1,2})? *", frame[2]):
        raise Fault(Cause.NOISE, "noise: the reply holds no number", frame[0][:32].hex(" "))
    return frame[2].decode().strip()
