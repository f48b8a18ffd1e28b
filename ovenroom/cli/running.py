"""run and simulate: the commands that go on until they are stopped."""

import io
import logging
import os
import shlex
from pathlib import Path

import click

from daq.bus import TRAITS
from ovenroom.cli.common import FILE
from ovenroom.cli.room import config_path, the_room
from ovenroom.lab import open_lab
from ovenroom.service.systemd import stop_on_signals
from ovenroom.settings.programme import load_programme
from ovenroom.store.location import own_file_of_settings


@click.command()
def run() -> None:
    """Poll the ovens, send alerts and write final reports, until stopped."""
    stop = stop_on_signals()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    for package in ("daq", "ovenroom", "scheduler"):
        logging.getLogger(package).setLevel(logging.INFO)
    from ovenroom.service.main import serve
    from ovenroom.service.settings_watch import settings_to_start_with

    path = config_path()
    if not own_file_of_settings(path, "accepted").exists():
        the_room()  # It explains what to do if there are no settings at all.
    with open_lab(settings_to_start_with(path), patient=True, must_not_wait=True) as lab:
        sound = serve(lab, stop)
    logging.shutdown()
    os._exit(not sound)  # A thread that hangs must not keep the process alive.


@click.command()
@click.option("--profile", help="Serve one oven of this profile, in place of the room's.")
@click.option(
    "--protocol", type=click.Choice(list(TRAITS)), help="Serve one oven in this protocol."
)
@click.option("--tcp", is_flag=True, help="Serve that oven as if behind a serial server.")
@click.option("--programme", type=FILE, help="Set the ovens to this programme's temperatures.")
@click.option(
    "--trouble", "troubles", multiple=True, metavar="CHAMBER=TROUBLE", help="From the start."
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="rehearsal",
    show_default=True,
    help="The folder for the settings that reach the simulated ovens.",
)
def simulate(
    profile: str | None,
    protocol: str | None,
    tcp: bool,
    programme: Path | None,
    troubles: tuple[str, ...],
    out: Path,
) -> None:
    """Serve simulated ovens for the room's settings, to rehearse with."""
    from ovenroom.commissioning import simulate
    from ovenroom.programmes.planning import make_plan  # It loads scipy, which `run` must not.

    if profile or protocol:
        protocol = protocol or ("modbus-tcp" if tcp else "modbus-rtu")
        traits = next(traits for name, traits in TRAITS.items() if name == protocol)
        usual = "eurotherm-3200" if protocol.startswith("modbus") else None
        room = simulate.one_oven(
            protocol, profile or usual, traits.serial and not (tcp and traits.network)
        )
    else:
        room = the_room()
    plan = make_plan(load_programme(programme), room, None).chambers if programme else {}
    stop = stop_on_signals()
    with simulate.rehearse(room, out, {name: c for c, name in plan.items() if name}) as stage:
        for text in troubles:
            chamber, _, trouble = text.rpartition("=")
            stage.command(chamber, trouble)
        for bus, place in stage.places.items():
            click.echo(f"{bus}: {place}")
        click.echo(
            f"In another terminal: ovenroom --config {shlex.quote(str(stage.settings))} probe\n"
            f"Here, type a chamber and a setpoint, or a chamber and one of: {simulate.TROUBLES}.\n"
            "Ctrl-C stops."
        )
        # Unbuffered, since a thread that is blocked in sys.stdin aborts the exit.
        with io.FileIO(0, closefd=False) as keys:
            stage.listen((line.decode(errors="replace") for line in keys), click.echo, stop)
