"""Commands for a first day: see the demo, write example settings, and check your own."""

import logging
from importlib.resources import files
from pathlib import Path

import click

from daq.sensor import Sensor
from ovenroom.cli.common import confirm, emit, exit_if, json_option
from ovenroom.cli.room import config_path, the_room
from ovenroom.errors import InputError, counted
from ovenroom.files.disk import write_whole
from ovenroom.reports.blocks import Block, Table, Text, plain
from ovenroom.settings.room import Room


@click.command()
@click.option(
    "--headless", is_flag=True, help="Serve no page, run to the end without pauses, and exit."
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="ovenroom-demo",
    show_default=True,
    help="The folder for its settings, database and report.",
)
def demo(headless: bool, out: Path) -> None:
    """Play a seven-month test on simulated ovens, with a fast clock."""
    from ovenroom.demo.story import play

    logging.basicConfig(level=logging.ERROR)
    play(out, headless=headless)


@click.command()
@json_option
def init(as_json: bool) -> None:
    """Write example settings and an example programme, to edit."""
    room = config_path()
    if room.exists():
        raise InputError(f"{room} already exists, and was left as it is")
    room.parent.mkdir(parents=True, exist_ok=True)
    lines = []
    for name, path in (("ovenroom.toml", room), ("programme.toml", room.parent / "programme.toml")):
        if not path.exists():
            write_whole(path, (files("ovenroom") / "starter" / name).read_bytes())
            lines.append(f"Wrote {path}")
    lines.append(f"Describe your ovens in {room}, then run `ovenroom check` and `ovenroom probe`.")
    confirm(as_json, *lines)


@click.command()
@json_option
def check(as_json: bool) -> None:
    """Check the settings, without touching an oven."""
    from ovenroom.commissioning.check import review

    room = the_room()
    problems, warnings = review(room)
    blocks: list[Block] = [_chamber_table(room)]
    blocks += [Text(f"Problem: {text}", "warning") for text in problems]
    blocks += [Text(f"Warning: {text}", "warning") for text in warnings]
    blocks.append(Text(f"{room.path} is valid: {counted(len(room.chambers), 'chamber')}."))
    data = {"chambers": list(room.chambers), "problems": problems, "warnings": warnings}
    emit(as_json, data, blocks)
    exit_if(problems)


def _chamber_table(room: Room) -> Table:
    """Each chamber as the settings describe it, with its reference sensors beneath."""
    rows = []
    for name, chamber in room.chambers.items():
        target = plain(chamber.celsius) or "from programme"
        rows.append((name, target, f"± {chamber.tolerance:g}", *_source(room, chamber.sensor)))
        for reference in chamber.references:
            rows.append((f"  {reference.name}", "", "", *_source(room, reference)))
    return Table(("Chamber", ">Target (°C)", ">K", "Bus", "Read as"), rows)


def _source(room: Room, sensor: Sensor | None) -> tuple[str, str]:
    """The cells "Bus" and "Read as" for a sensor."""
    if sensor is None:
        return "no bus", ""
    return f"{room.wire_of[sensor.name].name}, unit {sensor.unit}", sensor.title
