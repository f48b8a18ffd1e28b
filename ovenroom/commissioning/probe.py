"""What `probe` found, and what to try about it."""

from collections.abc import Iterable
from typing import Any

from daq.bus import Bus
from daq.calibration import Corrections
from daq.diagnosis import Finding
from daq.measurement import Poll
from daq.reading import Cause, Fault, State, Value
from ovenroom.chambers import caveats
from ovenroom.lab import Lab
from ovenroom.reports.room_json import caveat_json
from ovenroom.settings.room import Room
from ovenroom.store.readings import corrections_in

_ADVICE = {
    Cause.NO_PORT: "Plug the adapter in, and take its name from: ls -l /dev/serial/by-id/",
    Cause.NO_PERMISSION: (
        "Join the port's group (sudo usermod -aG dialout $USER), then log in again."
    ),
    Cause.PORT_IN_USE: "Close the other program. `sudo fuser -v {where}` names it.",
    Cause.UNREACHABLE: "Check the cable, host and port. Many gateways take only one connection.",
    Cause.LINK_LOST: "Check the cable and the adapter, and that nothing else is connected to it.",
    Cause.SILENCE: (
        "Check that the oven is on and set to {protocol}{line}, and swap A and B on RS-485. "
        "`ovenroom probe --scan BUS` finds its unit number."
    ),
    Cause.NOISE: (
        "Check that the oven is set to {protocol}{line}, that no two units share a number, and the "
        "wiring and termination. If the adapter echoes, set echo = true on the bus; if not, false."
    ),
    Cause.ECHO: "Set echo = true on the bus.",
    Cause.REFUSED: (
        "Check the profile and channel, or the address and table. Addresses count from 0: a "
        "manual's 40101 is 100."
    ),
    Cause.BUSY: "Look at the controller's display, and try again.",
    Cause.GATEWAY: "The gateway works. Check the unit number, and the line behind the gateway.",
    Cause.SENSOR: "Check the sensor and its wiring, and the channel number.",
    Cause.IMPLAUSIBLE: (
        "Compare the raw value with the display, and check the type, scale, word order and units."
    ),
}

# For a device that is on the network itself, and has no serial line, registers or gateway.
_NETWORK_ADVICE = {
    Cause.UNREACHABLE: "Check the cable, host and port, and that no other program is connected.",
    Cause.SILENCE: "Check that the device at {where} is one that speaks {protocol}.",
    Cause.NOISE: "Check that the device at {where} is one that speaks {protocol}.",
    Cause.REFUSED: "Check the unit and the channel, and that the device speaks {protocol}.",
}
_TEXT_ADVICE = {
    Cause.REFUSED: "Check the unit and the channel.",
    Cause.IMPLAUSIBLE: "Compare what it sent with the display, and check the input's type.",
}
_NO_RS485 = "Remove rs485 = true. A USB adapter, and many a HAT, turns the line round by itself."
_NOT_THE_DEVICE = (Cause.NO_PORT, Cause.NO_PERMISSION, Cause.PORT_IN_USE, Cause.ECHO)


def _advice(fault: Fault, bus: Bus) -> str:
    if fault.advice:
        return fault.advice
    texts = dict(_ADVICE)
    if not bus.is_modbus:
        texts |= _TEXT_ADVICE
        if not bus.traits.serial:
            texts |= _NETWORK_ADVICE
    if "RS-485" in fault.reason:
        return _NO_RS485
    line = ""
    if bus.device:
        line = " at {} baud, {} data bits, parity {}".format(*bus.line_settings)
    if fault.cause == Cause.NOISE and bus.host and bus.traits.serial and not bus.is_modbus:
        texts[fault.cause] += " If its serial server repeats slow requests, switch that off."
    return texts[fault.cause].format(where=bus.where, protocol=bus.protocol, line=line)


def outcome_json(outcome: Value | Fault, bus: Bus) -> dict[str, Any]:
    fields = dict.fromkeys(("celsius", "setpoint", "output", "raw", "cause", "reason", "advice"))
    if isinstance(outcome, Value):
        found = {key: getattr(outcome, key) for key in ("celsius", "setpoint", "output", "raw")}
        return {**fields, "state": State.OK, **found}
    return {
        **fields,
        "state": outcome.cause.state,
        "raw": outcome.detail or None,
        "cause": outcome.cause,
        "reason": outcome.reason,
        "advice": _advice(outcome, bus),
    }


def _finding_json(room: Room, finding: Finding) -> dict[str, Any]:
    """Settings that were seen to work take the place of the guesses."""
    sensor, _, outcome, seconds = finding.reading
    found = outcome_json(outcome, room.wire_of[sensor].bus)
    settings = {key: value for one in finding.advice for key, value in one.settings.items()}
    texts = [one.text for one in finding.advice]
    if isinstance(outcome, Fault) and "timeout_seconds" not in settings:
        texts.append(found["advice"])
        if outcome.cause not in _NOT_THE_DEVICE and outcome.cause != Cause.SENSOR:
            texts.append(finding.hint)
    held = outcome.caveats if isinstance(outcome, Value) else None
    if held is None:
        held = caveats.expected(room, sensor)
    return {
        "sensor": sensor,
        **found,
        "seconds": seconds,
        "advice": " ".join(texts).strip() or None,
        "settings": settings,
        "caveats": [caveat_json(c) for c in held if caveats.matters(room, sensor, c)],
    }


def chambers_json(room: Room, findings: Iterable[Finding], lab: Lab | None) -> list[dict[str, Any]]:
    """A chamber's `celsius` is what decides compliance; a sensor's is uncorrected."""
    by_name = {finding.reading.sensor: finding for finding in findings}
    corrections, chambers = Corrections(), []
    if lab:
        with lab.store.read() as session:
            corrections = corrections_in(session)
    for name, chamber in room.chambers.items():
        poll = Poll(name, [by_name[sensor].reading for sensor in chamber.sensors])
        if not poll.readings or not (found := poll.measure(chamber.sensors, corrections)):
            continue
        sensors = [_finding_json(room, by_name[sensor]) for sensor in chamber.sensors]
        summary = {"celsius": found.celsius, "state": found.state, "reason": found.reason}
        chambers.append({"chamber": name, **summary, "spread": found.spread, "sensors": sensors})
    return chambers
