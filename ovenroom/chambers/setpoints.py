"""The one thing that ovenroom ever writes to an oven."""

from dataclasses import asdict
from typing import Any

from daq.commissioning import set_setpoint
from daq.poller import Poller
from daq.reading import Fault
from ovenroom.errors import InputError, listing
from ovenroom.lab import Lab
from ovenroom.programmes.groups import holders
from ovenroom.programmes.loadings import loading_order
from ovenroom.store.schema import GroupState
from scheduler.matching import same_celsius


def allowed_setpoint(lab: Lab, name: str, celsius: float | None) -> float:
    """The setpoint to write: `celsius`, or else what the chamber's groups or settings need.

    Raises InputError if it may not be written.
    """
    chamber = lab.room.chamber(name)
    if not chamber.keys.allow_writes or chamber.max_celsius is None:
        raise InputError(
            f"{lab.room.path}: writing to {name} is off; it needs allow_writes = true and "
            "max_celsius"
        )
    with lab.store.read() as session:
        groups = [group for group in holders(session) if group.chamber == name]
    inside = [group for group in groups if group.state == GroupState.AGEING]
    if celsius is None and groups:
        celsius = min(inside or groups, key=loading_order).placement.celsius
    if celsius is None:
        celsius = chamber.celsius
    if celsius is None:
        raise InputError(f"no programme uses {name}; start one, or give --celsius")
    if celsius > chamber.max_celsius:
        raise InputError(
            f"{celsius:g} °C is above the max_celsius of {name}, {chamber.max_celsius:g} °C"
        )
    others = [group for group in inside if not same_celsius(group.placement.celsius, celsius)]
    if others:
        raise InputError(
            f"{name} cannot be set to {celsius:g} °C: {listing(g.label for g in others)} of "
            f"{others[0].programme.name} inside need {others[0].placement.celsius:g} °C"
        )
    return celsius


def setpoint_doubts(lab: Lab, name: str, celsius: float) -> list[str]:
    """Why a setpoint that is allowed may still be a slip."""
    fixed = lab.room.chamber(name).celsius
    doubts = []
    if fixed is not None and not same_celsius(fixed, celsius):
        doubts.append(
            f"The settings fix {name} at {fixed:g} °C. That stays its target, so another "
            "setpoint raises an alert."
        )
    with lab.store.read() as session:
        groups = [group for group in holders(session) if group.chamber == name]
    if groups and not any(same_celsius(group.placement.celsius, celsius) for group in groups):
        first = min(groups, key=loading_order)
        doubts.append(
            f"{first.label} of {first.programme.name} waits to go into {name}, and needs "
            f"{first.placement.celsius:g} °C."
        )
    return doubts


def write_setpoint(lab: Lab, poller: Poller, name: str, celsius: float, who: str) -> dict[str, Any]:
    """Writes a setpoint, reads it back, and returns what happened.

    The request goes on record first, so that no write is ever unrecorded.
    """

    def record(text: str) -> None:
        with lab.store.write() as session:
            lab.audit(session, who, "setpoint", text, chamber=name)

    allowed_setpoint(lab, name, celsius)
    record(f"Asked for {name} to be set to {celsius:g} °C.")
    try:
        change = asdict(set_setpoint(poller, name, celsius))
    except Fault as fault:
        change = {"before": None, "written": False, "after": None, "problem": fault.reason}
    text = _outcome(name, celsius, change)
    record(text)
    return {"chamber": name, "celsius": celsius, **change, "text": text}


def _outcome(name: str, celsius: float, change: dict[str, Any]) -> str:
    before = change["before"]
    after = change["after"]
    if change["problem"]:
        text = f"The setpoint of {name} is NOT confirmed as {celsius:g} °C: {change['problem']}."
        if after is not None:
            text += f" It is at {after:.1f} °C."
        return text
    if change["written"]:
        return f"Set {name} from {before:.1f} to {after:.1f} °C, and read it back."
    return f"{name} is already set to {before:.1f} °C, so nothing was written."
