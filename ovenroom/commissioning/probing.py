"""What `probe` found, and what to try about it."""

from collections.abc import Iterable
from typing import Any

from daq.bus import Bus
from daq.calibration import Corrections
from daq.measurement import Poll
from daq.reading import Cause, Fault, Reading, State, Value
from ovenroom.lab import Lab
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
        "To find its unit number: ovenroom probe --scan BUS"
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


def outcome_json(outcome: Value | Fault, bus: Bus) -> dict[str, Any]:
    fields = dict.fromkeys(("celsius", "setpoint", "output", "raw", "cause", "reason", "advice"))
    if isinstance(outcome, Value):
        found = {key: getattr(outcome, key) for key in ("celsius", "setpoint", "output", "raw")}
        return {**fields, "state": State.OK, **found}
    line = " at {} baud, {} data bits, parity {}".format(*bus.line_settings) * bool(bus.device)
    advice = _ADVICE[outcome.cause].format(where=bus.where, protocol=bus.protocol, line=line)
    return {
        **fields,
        "state": outcome.cause.state,
        "raw": outcome.detail or None,
        "cause": outcome.cause,
        "reason": outcome.reason,
        "advice": advice,
    }


def chambers_json(room: Room, readings: Iterable[Reading], lab: Lab | None) -> list[dict[str, Any]]:
    """A chamber's `celsius` is what decides compliance; a sensor's is uncorrected."""
    by_name, corrections, chambers = {r.sensor: r for r in readings}, Corrections(), []
    if lab:
        with lab.store.read() as session:
            corrections = corrections_in(session)
    for name, chamber in room.chambers.items():
        poll = Poll(name, [by_name[sensor] for sensor in chamber.sensors])
        if not poll.readings or not (found := poll.measure(chamber.sensors, corrections)):
            continue
        sensors = [
            {
                "sensor": reading.sensor,
                **outcome_json(reading.outcome, room.wire_of[reading.sensor].bus),
                "seconds": reading.seconds,
            }
            for reading in poll.readings
        ]
        summary = {"celsius": found.celsius, "state": found.state, "reason": found.reason}
        chambers.append({"chamber": name, **summary, "spread": found.spread, "sensors": sensors})
    return chambers
