"""probe and setpoint: the commands that use a bus."""

import re
from typing import Any

import click

from daq.caveats import Caveat
from ovenroom.chambers import caveats
from ovenroom.chambers.setpoints import allowed_setpoint
from ovenroom.cli.common import (
    Number,
    by_option,
    emit,
    exit_if,
    json_option,
    progress_bar,
)
from ovenroom.cli.room import the_lab, the_room
from ovenroom.commissioning.bus_requests import Probe, Scan, SetSetpoint, asking
from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.reports.blocks import Block, Table, Text, fixed
from ovenroom.settings.room import Room


@click.command()
@click.option("--scan", metavar="BUS", help="Look for unit numbers on this bus instead.")
@click.option("--units", metavar="FIRST-LAST", help="The numbers to scan. Default: up to 32.")
@json_option
def probe(scan: str | None, units: str | None, as_json: bool) -> None:
    """Read each chamber once, and say what to try where that fails."""
    room = the_room()
    if scan is not None:
        return _scan(room, scan, units, as_json)
    if units is not None:
        raise InputError("--units goes with --scan")
    with asking(room) as ask:
        chambers = ask(Probe())
    rows = [row for chamber in chambers for row in _chamber_rows(chamber)]
    every = {s["sensor"]: s for chamber in chambers for s in chamber["sensors"]}
    doubts = ((name, Caveat(c["caveat"])) for name, s in every.items() for c in s["caveats"])
    blocks = [Text(f"\n{sentence}", "note") for sentence in caveats.sentences(doubts)]
    seen = {chamber["chamber"] for chamber in chambers}
    if unseen := [name for name, c in room.chambers.items() if c.sensors and name not in seen]:
        blocks.append(Text(f"The running service does not yet know {listing(unseen)}.", "warning"))
    table = Table(("Chamber", *_TITLES), rows) if rows else Text("No oven is on a bus.")
    emit(as_json, chambers, [table, *_advice(every), *blocks])
    return exit_if(unseen or any(found["cause"] for found in every.values()))


_TITLES = (">°C", ">Setpoint", ">Output %", ">ms", "Raw", "State")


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


def _scan(room: Room, bus: str, units: str | None, as_json: bool) -> None:
    lowest, highest = room.wire(bus).bus.traits.units
    first, last = lowest, min(highest, 32)
    if units is not None:
        given = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", units)
        first, last = (int(given[1]), int(given[2] or given[1])) if given else (1, 0)
        if not lowest <= first <= last <= highest:
            raise InputError(f"--units {quoted(units)} is not a range within {lowest}-{highest}")
    found = []
    with asking(room) as ask, progress_bar("Scanning") as progress:
        for unit in range(first, last + 1):
            progress((unit - first) / (last + 1 - first))
            if outcome := ask(Scan(bus, unit)):
                found.append({"unit": unit, **outcome})
    failed = {f"unit {one['unit']}": one for one in found if one["cause"]}
    answered = [
        one for one in found if one["cause"] in (None, "refused", "busy", "sensor", "implausible")
    ]
    blocks = [
        Text(f"{counted(len(answered), 'unit')} answered, of {first} to {last}."),
        Table((">Unit", *_TITLES), [_row(str(one["unit"]), one) for one in answered]),
        Text("A unit that is not in the settings is read like those that are.", "note"),
        *_advice(failed),
    ]
    emit(as_json, found, blocks)
    exit_if(not answered)


@click.command()
@click.argument("chamber")
@click.option("--celsius", type=Number(0, 1000), help="Default: its programme's temperature.")
@by_option
@json_option
def setpoint(chamber: str, celsius: float | None, who: str, as_json: bool) -> None:
    """Set a chamber's controller, once, where the settings allow it."""
    with the_lab() as lab:
        celsius = allowed_setpoint(lab, chamber, celsius)
    with asking(lab.room) as ask:
        done = ask(SetSetpoint(chamber, celsius, who))
    emit(as_json, done, [Text(done["text"], "warning" if done["problem"] else "plain")])
    exit_if(done["problem"])
