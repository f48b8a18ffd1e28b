"""Reads a bus for `probe`, and finds out by trial what a device that fails would need."""

import time
from dataclasses import dataclass, field
from math import ceil

from daq.device import Advice, Device, Outcomes
from daq.poller import Poller
from daq.reading import Cause, Fault, Reading, Undecided, Value
from daq.transports import Transport

_WORTH_A_TRIAL = (Cause.SILENCE, Cause.NOISE, Cause.GATEWAY)
_MOST_POLLS = 8  # while a device has yet to show which requests it knows
_TRIAL_TIMEOUTS = 5
_SHORTEST_TRIAL_SECONDS = 3
_LONGEST_TIMEOUT_SECONDS = 30
_SECONDS_FOR_TRIALS = 60  # on one bus


@dataclass
class Finding:
    """`hint` is what to check on this kind of device if the reading is a fault."""

    reading: Reading
    hint: str = ""
    advice: list[Advice] = field(default_factory=list)


def examine(poller: Poller) -> list[Finding]:
    readings = {reading.sensor: reading for reading in poller.sweep(everyone=True)}
    deadline = time.monotonic() + _SECONDS_FOR_TRIALS
    findings = []
    for device in poller.devices:
        own = [readings[name] for name in device.sensors]
        advice: list[Advice] = []
        if any(isinstance(r.outcome, Fault) and r.outcome.cause in _WORTH_A_TRIAL for r in own):
            if time.monotonic() < deadline:
                with poller.turn() as transport:  # One at a time, so that sweeps go on between.
                    outcomes, advice = _trial(transport, device)
                    now, seconds = poller.clock.now(), transport.response_seconds
                own = [_updated(reading, outcomes, now, seconds) for reading in own]
            else:
                advice = [Advice("So many units are silent that no longer wait was tried on it.")]
        advice += device.advice()
        findings += [Finding(reading, device.hint, advice) for reading in own]
    return findings


def read_until_decided(device: Device) -> Outcomes:
    for _ in range(_MOST_POLLS):
        try:
            return device.read()
        except Undecided:
            continue
    return device.read()


def _updated(reading: Reading, outcomes: Outcomes, now: float, seconds: float) -> Reading:
    outcome = outcomes.get(reading.sensor, reading.outcome)
    return Reading(reading.sensor, now, outcome, seconds if isinstance(outcome, Value) else None)


def _trial(transport: Transport, device: Device) -> tuple[Outcomes, list[Advice]]:
    """The outcomes that hold with the settings as they are, and any change that they need."""
    usual = transport.timeout
    longer = min(max(_TRIAL_TIMEOUTS * usual, _SHORTEST_TRIAL_SECONDS), _LONGEST_TIMEOUT_SECONDS)
    transport.timeout = longer
    try:
        _get_in_step(transport, device)
        transport.slowest = 0.0
        outcomes = read_until_decided(device)
    except Fault as fault:
        if fault.reason == f"no answer within {longer:g} s":
            return {}, [Advice(f"A wait of {longer:g} s did not help.")]
        return dict.fromkeys(device.sensors, fault.with_traceback(None)), []
    finally:
        transport.timeout = usual
    if transport.slowest <= usual:
        return outcomes, []
    needed = min(ceil(2 * transport.slowest * 2) / 2, _LONGEST_TIMEOUT_SECONDS)  # Twice, to 0.5 s.
    values = [f"{one.celsius:.1f} °C" for one in outcomes.values() if isinstance(one, Value)]
    text = f"With a longer wait it answered, after {transport.slowest:.2f} s"
    if values:
        text += f", and gave {', '.join(values)}"
    text += f". Set timeout_seconds = {needed:g} on its bus."
    return {}, [Advice(text, {"timeout_seconds": needed})]


def _get_in_step(transport: Transport, device: Device) -> None:
    """A slow device still owes the replies that were given up on."""
    try:
        read_until_decided(device)
    except Fault as fault:
        if fault.cause != Cause.NOISE:
            raise
        transport.rest(transport.timeout)
        read_until_decided(device)
