"""probe, simulate, setpoint and calibration."""

import io
import re
import shlex
from pathlib import Path
from typing import Any

import click

from daq.bus import TRAITS
from ovenroom.actions import calibrating
from ovenroom.actions.planning import make_plan
from ovenroom.actions.setpoints import allowed_setpoint
from ovenroom.calibrations import calibration_table, every_calibration
from ovenroom.cli.common import (
    CELSIUS,
    FILE,
    Number,
    by_option,
    emit,
    exit_if,
    json_option,
    one_line_option,
    progress_bar,
    why_option,
)
from ovenroom.cli.room import the_lab, the_room, time_option
from ovenroom.errands import errands
from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.reports.blocks import Block, Table, Text, fixed
from ovenroom.service.signs import stop_on_signals
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import Room
from ovenroom.store.summarising import catch_up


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
    with errands(room) as run:
        chambers = run({"kind": "probe"})
    rows, blocks = list[tuple[str, ...]](), []
    for chamber in chambers:
        sensors, name = chamber["sensors"], chamber["chamber"]
        if len(sensors) > 1 or sensors[0]["celsius"] != chamber["celsius"]:
            rows.append(
                (name, fixed(chamber["celsius"]), "", "", "", "", f"{chamber['state']}, as logged")
            )
            rows += [
                _row(f"  {s['sensor'].removeprefix(name)[1:] or 'controller'}", s) for s in sensors
            ]
        else:
            rows.append(_row(name, sensors[0]))
    failed = {s["sensor"]: s for chamber in chambers for s in chamber["sensors"] if s["cause"]}
    seen = {chamber["chamber"] for chamber in chambers}
    if unseen := [name for name, c in room.chambers.items() if c.sensors and name not in seen]:
        blocks.append(Text(f"The running service does not yet know {listing(unseen)}.", "warning"))
    table = Table(("Chamber", *_TITLES), rows) if rows else Text("No oven is on a bus.")
    emit(as_json, chambers, [table, *_advice(failed), *blocks])
    return exit_if(failed or unseen)


_TITLES = (">°C", ">Setpoint", ">Output %", ">ms", "Raw", "State")


def _row(name: str, found: dict[str, Any]) -> tuple[str, ...]:
    seconds = found.get("seconds")
    return (
        name,
        *(fixed(found[key]) for key in ("celsius", "setpoint", "output")),
        fixed(seconds and 1000 * seconds, 0),
        "" if found["cause"] else found["raw"],
        found["cause"] or "ok",
    )


def _advice(failed: dict[str, dict[str, Any]]) -> list[Block]:
    alike: dict[tuple[str, str], list[str]] = {}
    for name, found in failed.items():
        detail = f" ({found['raw']})" if found["raw"] else ""
        alike.setdefault((found["reason"] + detail, found["advice"]), []).append(name)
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
    with errands(room) as run, progress_bar("Scanning") as progress:
        for unit in range(first, last + 1):
            progress((unit - first) / (last + 1 - first))
            if outcome := run({"kind": "scan", "bus": bus, "unit": unit}):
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
    from ovenroom import rehearsal

    if profile or protocol:
        protocol = protocol or ("modbus-tcp" if tcp else "modbus-rtu")
        traits = next(traits for name, traits in TRAITS.items() if name == protocol)
        usual = "eurotherm-3200" if protocol.startswith("modbus") else None
        room = rehearsal.one_oven(
            protocol, profile or usual, traits.serial and not (tcp and traits.network)
        )
    else:
        room = the_room()
    plan = make_plan(load_programme(programme), room, None).chambers if programme else {}
    stop = stop_on_signals()
    with rehearsal.rehearse(room, out, {name: c for c, name in plan.items() if name}) as stage:
        for text in troubles:
            stage.command(*text.rpartition("=")[::2])
        for bus, place in stage.places.items():
            click.echo(f"{bus}: {place}")
        click.echo(
            f"In another terminal: ovenroom --config {shlex.quote(str(stage.settings))} probe\n"
            f"Here, type a chamber and a setpoint, or a chamber and one of: {rehearsal.TROUBLES}.\n"
            "Ctrl-C stops."
        )
        # Unbuffered, since a thread that is blocked in sys.stdin aborts the exit.
        with io.FileIO(0, closefd=False) as keys:
            stage.listen((line.decode(errors="replace") for line in keys), click.echo, stop)


@click.command()
@click.argument("chamber")
@click.option("--celsius", type=Number(0, 1000), help="Default: its programme's temperature.")
@by_option
@json_option
def setpoint(chamber: str, celsius: float | None, who: str, as_json: bool) -> None:
    """Set a chamber's controller, once, where the settings allow it."""
    with the_lab() as lab:
        celsius = allowed_setpoint(lab, chamber, celsius)
    with errands(lab.room) as run:
        done = run({"kind": "setpoint", "chamber": chamber, "celsius": celsius, "who": who})
    emit(as_json, done, [Text(done["text"], "warning" if done["problem"] else "plain")])
    exit_if(done["problem"])


@click.group()
def calibration() -> None:
    """Corrections to sensors' readings."""


@calibration.command()
@click.argument("sensor")
@click.option(
    "--point",
    "points",
    multiple=True,
    required=True,
    metavar="READING=TRUE",
    help="In °C. Repeatable.",
)
@one_line_option("--certificate", required=True, help="The certificate's number.")
@click.option("--from", "start", metavar="DATE", help="When it applies from. Default: now.")
@click.option("--expires", metavar="DATE", help="Staff are reminded 30 days before.")
@by_option
def add(
    sensor: str,
    points: tuple[str, ...],
    certificate: str,
    start: str | None,
    expires: str | None,
    who: str,
) -> None:
    """Record a calibration of a chamber's own sensor, or of CHAMBER:REFERENCE."""
    if bad := [text for text in points if text.count("=") != 1]:
        raise InputError(
            f"--point {quoted(bad[0])}: write the reading and the true value, as in 180=180.6"
        )
    numbers = [[CELSIUS.convert(part, None, None) for part in text.split("=")] for text in points]
    with the_lab() as lab:
        first = time_option("--from", start, lab.room, whole_day_ok=True)
        last = time_option("--expires", expires, lab.room, whole_day_ok=True)
        pairs = [(reading, true) for reading, true in numbers]
        row = calibrating.add_calibration(lab, sensor, pairs, certificate, first, last, who)
        emit(False, None, [calibration_table(lab, [row])])
        catch_up(lab)


@calibration.command("list")
@json_option
def list_calibrations(as_json: bool) -> None:
    """List the calibrations."""
    with the_lab() as lab, lab.store.read() as session:
        rows = every_calibration(session)
    data = [
        {
            "id": row.id,
            "sensor": row.sensor,
            "certificate": row.certificate,
            "from": lab.iso(row.start),
            "expires": lab.iso(row.expires),
            "points": row.points,
        }
        for row in rows
    ]
    emit(as_json, data, [calibration_table(lab, rows) if rows else Text("No calibrations.")])


@calibration.command()
@click.argument("number", type=int)
@why_option
@by_option
def void(number: int, why: str, who: str) -> None:
    """Withdraw a calibration that was entered wrongly."""
    with the_lab() as lab:
        calibrating.void_calibration(lab, number, why, who)
        click.echo(f"Calibration {number} is void.")
        catch_up(lab)
