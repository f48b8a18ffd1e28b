"""Advantech ADAM ASCII, in engineering units and without a checksum."""

import re
from functools import partial

from daq.protocols import Query, only_frame
from daq.reading import Cause, Fault, shown

_FRAME = re.compile(rb"[>!?][^>!?\r]*\r")
_NUMBER = re.compile(r"[-+](?=[\d.]{6}$)\d+\.\d*")
_BROKEN = re.compile(r"[-+]9999|-0000|[-+]888888|[-+]999999|-0+\.0*")
_THERMOCOUPLES = range(0x0E, 0x15)  # J, K, T, E, R, S and B
_RTDS = (*range(0x20, 0x2E), 0x30, 0x31, 0x33)


def read(unit: int, channel: int) -> Query[str]:
    """`channel` counts from 1; on the module's label the first input is 0."""
    return Query(f"#{unit:02X}{channel - 1}\r".encode(), partial(_value, unit))


def open_inputs(unit: int) -> Query[int]:
    """A bit for each input that is open or out of range."""
    return Query(f"${unit:02X}B\r".encode(), partial(_setting, unit, 2))


def configuration(unit: int) -> Query[int]:
    return Query(f"${unit:02X}2\r".encode(), partial(_setting, unit, 6))


def input_range(unit: int, channel: int) -> Query[int]:
    """Only models with a range for each input know this."""
    request = f"${unit:02X}8C{channel - 1}\r".encode()
    return Query(request, partial(_input_range, unit, channel))


def range_of(configured: int) -> int:
    return configured >> 16


def is_temperature_range(code: int) -> bool:
    """The others are millivolts, volts and milliamps."""
    return code in _THERMOCOUPLES or code in _RTDS


def is_engineering(configured: int) -> bool:
    """The other formats are per cent of range, which looks just like a temperature, and hex."""
    return configured & 0b11 == 0


def temperature(text: str) -> float:
    if _BROKEN.fullmatch(text):
        raise Fault(Cause.SENSOR, "the input is open or out of range", f"it sent {text}")
    if not _NUMBER.fullmatch(text):
        raise Fault(Cause.IMPLAUSIBLE, "the module is not set to engineering units", text)
    return float(text)


def _text(unit: int, received: bytes) -> str | None:
    if (frame := only_frame(_FRAME, received)) is None:
        return None
    text = frame[0][:-1].decode("ascii", "replace")
    if text.upper() == f"?{unit:02X}":
        raise Fault(Cause.REFUSED, "the module refuses the request")
    return text


def _value(unit: int, received: bytes) -> str | None:
    if (text := _text(unit, received)) is None:
        return None
    value = text.removeprefix(">")
    if not (_NUMBER.fullmatch(value) or _BROKEN.fullmatch(value) or _is_hex(value, 4)):
        raise _unexpected(text)
    return value


def _setting(unit: int, digits: int, received: bytes) -> int | None:
    if (text := _text(unit, received)) is None:
        return None
    if text[:3].upper() != f"!{unit:02X}" or not _is_hex(text[3:], digits):
        raise _unexpected(text)
    return int(text[3:], 16)


def _input_range(unit: int, channel: int, received: bytes) -> int | None:
    if (text := _text(unit, received)) is None:
        return None
    if not text.upper().startswith(f"!{unit:02X}"):
        raise _unexpected(text)
    if (found := re.fullmatch(r"C(\d)R([0-9A-F]{2})", text[3:].upper())) is None:
        raise Fault(Cause.REFUSED, "the module takes the request for another")
    if int(found[1]) != channel - 1:
        raise _unexpected(text)
    return int(found[2], 16)


def _is_hex(text: str, digits: int) -> bool:
    return len(text) == digits and all(c in "0123456789ABCDEFabcdef" for c in text)


def _unexpected(text: str) -> Fault:
    return Fault(Cause.NOISE, "noise: the reply does not fit the request", shown(text))
