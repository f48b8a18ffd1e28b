"""SimServ, of Weiss and Vötsch. A reply is a code and a value, and does not name its request."""

import re
from collections.abc import Callable
from functools import partial

from daq.protocols import Query, T, only_frame
from daq.reading import Cause, Fault, shown

SEPARATOR = b"\xb6"

_TEMPERATURE = 1  # the control variable
_ALARM = 8
_LINE = re.compile(rb"([^\r\n]+)\r\n")
_NUMBER = re.compile(rb" *[-+]?\d+(\.\d*)?([eE][-+]?\d{1,2})? *")
_ERRORS = {
    -5: (Cause.REFUSED, "the chamber does not know the command"),
    -6: (Cause.REFUSED, "the chamber refuses the arguments"),
    -8: (Cause.SENSOR, "the chamber cannot read the value"),
}


def temperature(chamber: int) -> Query[str]:
    return _query(_number, 11004, chamber, _TEMPERATURE)


def setpoint(chamber: int) -> Query[str]:
    return _query(_number, 11002, chamber, _TEMPERATURE)


def units(chamber: int) -> Query[str]:
    """C, F or K."""
    return _query(_units, 11023, chamber, _TEMPERATURE)


def status(chamber: int) -> Query[int]:
    return _query(_status, 10012, chamber)


def write_setpoint(chamber: int, value: float) -> Query[bool]:
    return _query(lambda _: True, 11001, chamber, _TEMPERATURE, f"{value:.1f}")


def has_alarm(status_word: int) -> bool:
    return bool(status_word & _ALARM)


def _query(meaning: Callable[[bytes], T], *fields: int | str) -> Query[T]:
    request = SEPARATOR.join(str(field).encode() for field in fields) + b"\r"
    return Query(request, partial(_parse, meaning))


def _parse(meaning: Callable[[bytes], T], received: bytes) -> T | None:
    if (frame := only_frame(_LINE, received)) is None:
        return None
    code, _, value = frame[1].partition(SEPARATOR)
    if code == b"1":
        return meaning(value.removesuffix(SEPARATOR))
    if not re.fullmatch(rb"-\d{1,2}", code):
        raise _unexpected(frame[1])
    cause, text = _ERRORS.get(int(code), (Cause.BUSY, "the chamber reports an error"))
    raise Fault(cause, f"{text} (code {int(code)})")


def _number(value: bytes) -> str:
    if _NUMBER.fullmatch(value):
        return value.decode().strip()
    if _letters(value) in ("C", "F", "K"):
        raise _unexpected(value)
    raise Fault(Cause.IMPLAUSIBLE, "the chamber shows no number", f"it sent {shown(value)}")


def _status(value: bytes) -> int:
    if not re.fullmatch(rb" *\d{1,2} *", value):
        raise _unexpected(value)
    return int(value)


def _units(value: bytes) -> str:
    if _NUMBER.fullmatch(value):
        raise _unexpected(value)
    if (letters := _letters(value)) not in ("C", "F", "K"):
        reason = "the chamber's first variable is not a temperature"
        raise Fault(Cause.IMPLAUSIBLE, reason, f"its units are {shown(value)}")
    return letters


def _letters(value: bytes) -> str:
    """Without the degree sign, however that is encoded."""
    return value.decode("ascii", "ignore").strip().upper().removeprefix("DEG").strip()


def _unexpected(text: bytes) -> Fault:
    return Fault(Cause.NOISE, "noise: the reply does not fit the request", shown(text))
