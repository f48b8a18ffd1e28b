"""Eurotherm EI-Bisynch."""

import re
from functools import partial, reduce
from operator import xor

from daq.protocols import Query, only_frame
from daq.reading import Cause, Fault, shown

STX, ETX, EOT, ENQ, ACK, NAK = b"\x02", b"\x03", b"\x04", b"\x05", b"\x06", b"\x15"

# The check byte may be any byte, a control byte too.
_FRAME = re.compile(rb"\x02([\x20-\x7e]{2,40}\x03)(.)", re.DOTALL)
_NUMBER = re.compile(r" *[-+]? *(\d+\.?\d*|\.\d+) *")
_UNITS: dict[float, str] = {0: "C", 1: "F", 2: "K"}


def check_byte(body: bytes) -> bytes:
    return bytes([reduce(xor, body, 0)])


def read(unit: int, channel: int, mnemonic: str) -> Query[str]:
    """The value as the controller displays it. An unknown mnemonic gets a lone EOT."""
    name = _name(channel, mnemonic)
    return Query(EOT + _address(unit) + name + ENQ, partial(_value, name), refusal=EOT)


def write(unit: int, channel: int, mnemonic: str, value: str) -> Query[bool]:
    body = _name(channel, mnemonic) + value.encode() + ETX
    return Query(EOT + _address(unit) + STX + body + check_byte(body), _acknowledgement)


def number(text: str) -> float:
    if not _NUMBER.fullmatch(text):
        raise Fault(Cause.IMPLAUSIBLE, "the controller shows no number", f"it sent {shown(text)}")
    return float(text.replace(" ", ""))


def status_word(text: str) -> int:
    if not re.fullmatch(r">[0-9A-Fa-f]{4}", text):
        raise Fault(Cause.IMPLAUSIBLE, "the status word makes no sense", f"it sent {shown(text)}")
    return int(text[1:], 16)


def units(text: str) -> str:
    """The reply to Q1."""
    if (found := _UNITS.get(number(text))) is None:
        reason = "the controller's units are not those of a temperature"
        raise Fault(Cause.IMPLAUSIBLE, reason, f"Q1 is {text}")
    return found


def _address(unit: int) -> bytes:
    return "".join(2 * digit for digit in f"{unit:02d}").encode()


def _name(channel: int, mnemonic: str) -> bytes:
    return f"{channel if channel > 1 else ''}{mnemonic}".encode()


def _value(name: bytes, received: bytes) -> str | None:
    if (frame := only_frame(_FRAME, received)) is None:
        return None
    body, check = frame.groups()
    if check != check_byte(body):
        raise Fault(Cause.NOISE, "noise: the reply's check byte is wrong", frame[0].hex(" "))
    if name[:1].isalpha() and body.startswith(b"1" + name):
        name = b"1" + name
    if not body.startswith(name):
        raise Fault(Cause.NOISE, "noise: the reply answers another request", frame[0].hex(" "))
    return body[len(name) : -1].decode()


def _acknowledgement(received: bytes) -> bool | None:
    if received.startswith(NAK):
        raise Fault(Cause.REFUSED, "the controller refuses the value")
    return received.startswith(ACK) or None
