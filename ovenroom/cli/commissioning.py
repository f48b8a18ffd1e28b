"""probe and setpoint: the commands that use a bus."""

import click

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
from ovenroom.commissioning import probe_blocks
from ovenroom.commissioning.bus_requests import Probe, Scan, SetSetpoint, asking
from ovenroom.errors import InputError
from ovenroom.reports.blocks import Text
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
    emit(as_json, chambers, probe_blocks.of_chambers(room, chambers))
    has_failed = any(sensor["cause"] for chamber in chambers for sensor in chamber["sensors"])
    return exit_if(has_failed or probe_blocks.unseen(room, chambers))


def _scan(room: Room, bus: str, given: str | None, as_json: bool) -> None:
    units = probe_blocks.units_to_scan(room, bus, given)
    found = []
    with asking(room) as ask, progress_bar("Scanning") as progress:
        for unit in units:
            progress(units.index(unit) / len(units))
            if outcome := ask(Scan(bus, unit)):
                found.append({"unit": unit, **outcome})
    emit(as_json, found, probe_blocks.of_units(found, units))
    exit_if(not probe_blocks.answered(found))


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
