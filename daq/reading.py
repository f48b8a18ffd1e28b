"""A reading is a temperature or a reason."""

from enum import StrEnum
from typing import NamedTuple

from daq.caveats import Caveats


class State(StrEnum):
    OK = "ok"
    SENSOR_FAULT = "sensor-fault"
    NO_ANSWER = "no-answer"


class Cause(StrEnum):
    NO_PORT = "no-such-port"
    NO_PERMISSION = "no-permission"
    PORT_IN_USE = "port-in-use"
    UNREACHABLE = "unreachable"
    LINK_LOST = "link-lost"
    SILENCE = "silence"
    NOISE = "noise"
    ECHO = "echo"
    REFUSED = "refused"
    BUSY = "busy"
    GATEWAY = "gateway"
    SENSOR = "sensor"
    IMPLAUSIBLE = "implausible"

    @property
    def state(self) -> State:
        broken = self in (Cause.SENSOR, Cause.IMPLAUSIBLE)
        return State.SENSOR_FAULT if broken else State.NO_ANSWER

    @property
    def is_no_link(self) -> bool:
        return self in (Cause.NO_PORT, Cause.NO_PERMISSION, Cause.PORT_IN_USE, Cause.UNREACHABLE)


class Fault(Exception):
    """Why there is no temperature.

    `reason` is stored with each reading, so it holds nothing that varies from poll to poll;
    `detail` may, and is shown only to a person who probes. So is `advice`, where the usual
    advice for the cause would mislead.
    """

    def __init__(self, cause: Cause, reason: str, detail: str = "", advice: str = "") -> None:
        super().__init__(reason)
        self.cause = cause
        self.reason = reason
        self.detail = detail
        self.advice = advice


def shown(sent: bytes | str) -> str:
    """The beginning of what a device sent, fit for a message."""
    text = sent.decode("latin-1") if isinstance(sent, bytes) else sent
    return '"' + "".join(c if c.isprintable() else "?" for c in text[:48]) + '"'


class Undecided(Fault):
    """The device is there, but a few more polls must show whether it knows a request."""


class Value(NamedTuple):
    """What a controller said of one sensor, in °C and per cent.

    `raw` is what was on the wire. `caveats` is None where they are not known, as after a spool.
    """

    celsius: float
    setpoint: float | None = None
    output: float | None = None
    raw: str = ""
    caveats: Caveats | None = None


class Reading(NamedTuple):
    """One poll of one sensor, at `at` seconds since 1970. `seconds` is the response time."""

    sensor: str
    at: float
    outcome: Value | Fault
    seconds: float | None = None

    @property
    def celsius(self) -> float | None:
        return self.outcome.celsius if isinstance(self.outcome, Value) else None

    @property
    def state(self) -> State:
        return self.outcome.cause.state if isinstance(self.outcome, Fault) else State.OK

    @property
    def reason(self) -> str | None:
        return self.outcome.reason if isinstance(self.outcome, Fault) else None


PLAUSIBLE = (-100.0, 1000.0)
SETPOINT_STEP = 0.3  # K; a controller that works in whole °F gets this near to any temperature


def is_plausible(celsius: float) -> bool:
    """False for NaN too."""
    return PLAUSIBLE[0] <= celsius <= PLAUSIBLE[1]


def to_celsius(value: float, units: str) -> float:
    if units == "F":
        return (value - 32) / 1.8
    return value - 273.15 if units == "K" else value


def from_celsius(celsius: float, units: str) -> float:
    if units == "F":
        return celsius * 1.8 + 32
    return celsius + 273.15 if units == "K" else celsius
