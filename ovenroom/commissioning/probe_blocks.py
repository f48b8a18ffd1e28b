"""What a probe or a scan found, as a table with advice."""

import re
from typing import Any

from daq.caveats import Caveat
from ovenroom.chambers import caveats
from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.reports.blocks import Block, Table, Text, fixed
from ovenroom.settings.room import Room

_TITLES = (">°C", ">Setpoint", ">Output %", ">ms", "Raw", "State")
_USUAL_LAST_UNIT = 32
_SIGNS_OF_LIFE = (None, "refused", "busy", "sensor", "implausible")


def of_chambers(room: Room, chambers: list[dict[str, Any]]) -> list[Block]:
    rows = [row for chamber in chambers for row in _chamber_rows(chamber)]
    every = {s["sensor"]: s for chamber in chambers for s in chamber["sensors"]}
    doubts = ((name, Caveat(c["caveat"])) for name, s in every.items() for c in s["caveats"])
    notes = [Text(f"\n{sentence}", "note") for sentence in caveats.sentences(doubts)]
    if names := unseen(room, chambers):
        notes.append(Text(f"The running service does not yet know {listing(names)}.", "warning"))
    table = Table(("Chamber", *_TITLES), rows) if rows else Text("No oven is on a bus.")
    return [table, *_advice(every), *notes]


def unseen(room: Room, chambers: list[dict[str, Any]]) -> list[str]:
    """The chambers on a bus that the probe left out."""
    seen = {chamber["chamber"] for chamber in chambers}
    return [name for name, one in room.chambers.items() if one.sensors and name not in seen]


def units_to_scan(room: Room, bus: str, given: str | None) -> range:
    lowest, highest = room.wire(bus).bus.traits.units
    if given is None:
        return range(lowest, min(highest, _USUAL_LAST_UNIT) + 1)
    if found := re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", given):
        first = int(found[1])
        last = int(found[2] or first)
        if lowest <= first <= last <= highest:
            return range(first, last + 1)
    raise InputError(f"--units {quoted(given)} is not a range within {lowest}-{highest}")


def answered(found: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [one for one in found if one["cause"] in _SIGNS_OF_LIFE]


def of_units(found: list[dict[str, Any]], scanned: range) -> list[Block]:
    alive = answered(found)
    return [
        Text(f"{counted(len(alive), 'unit')} answered, of {scanned.start} to {scanned.stop - 1}."),
        Table((">Unit", *_TITLES), [_row(str(one["unit"]), one) for one in alive]),
        Text("A unit that is not in the settings is read like those that are.", "note"),
        *_advice({f"unit {one['unit']}": one for one in found if one["cause"]}),
    ]


def _chamber_rows(chamber: dict[str, Any]) -> list[tuple[str, ...]]:
    """One row, or more where what is logged is not simply what one sensor gave."""
    name = chamber["chamber"]
    sensors = chamber["sensors"]
    if len(sensors) == 1 and sensors[0]["celsius"] == chamber["celsius"]:
        return [_row(name, sensors[0])]
    logged = (name, fixed(chamber["celsius"]), "", "", "", "", f"{chamber['state']}, as logged")
    rows: list[tuple[str, ...]] = [logged]
    for sensor in sensors:
        own_name = sensor["sensor"].removeprefix(name)[1:] or "controller"
        rows.append(_row(f"  {own_name}", sensor))
    return rows


def _row(name: str, found: dict[str, Any]) -> tuple[str, ...]:
    seconds = found.get("seconds")
    return (
        name,
        *(fixed(found[key]) for key in ("celsius", "setpoint", "output")),
        fixed(seconds and 1000 * seconds, 0),
        "" if found["cause"] else found["raw"],
        found["cause"] or "ok",
    )


def _advice(outcomes: dict[str, dict[str, Any]]) -> list[Block]:
    alike: dict[tuple[str, str], list[str]] = {}
    for name, found in outcomes.items():
        if not found["advice"]:
            continue
        reason = found["reason"] or "it was read, but note this"
        if found["cause"] and found["raw"]:
            reason += f" ({found['raw']})"
        alike.setdefault((reason, found["advice"]), []).append(name)
    return [
        block
        for (reason, advice), names in alike.items()
        for block in (Text(f"\n{listing(names)}: {reason}.", "warning"), Text(advice))
    ]
