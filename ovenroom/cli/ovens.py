"""probe, run, status, readings and excursions."""

import csv
import logging
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import click
from sqlalchemy import select

from daq.clock import SystemClock
from daq.poller import Poller
from daq.reading import Reading, State
from ovenroom.chambers import Status, statuses
from ovenroom.cli.common import emit, exit_if, json_option
from ovenroom.cli.room import the_lab, the_room, time_option
from ovenroom.errors import InputError
from ovenroom.files.disk import cell_text
from ovenroom.lab import Lab, open_lab
from ovenroom.reports.blocks import Block, Table, Text, fixed, plain
from ovenroom.reports.history import excursion_table
from ovenroom.service import lock
from ovenroom.settings.wiring import Wire
from ovenroom.store.readings import logged
from ovenroom.store.schema import ExcursionRow
from ovenroom.times import duration


@click.command()
@json_option
def probe(as_json: bool) -> None:
    """Read each chamber once."""

    def sweep(wire: Wire) -> list[Reading]:
        with closing(Poller(wire.bus, wire.sensors, 0, SystemClock())) as poller:
            return poller.sweep()

    room = the_room()
    if lock.is_running(room):  # The service has the buses.
        with open_lab(room) as lab, lab.store.read() as session:
            found = {s.chamber: (s.celsius, s.state, s.reason) for s in statuses(lab, session)}
    else:
        with ThreadPoolExecutor(max(1, len(room.wires))) as pool:
            sweeps = pool.map(sweep, room.wires)
            found = {r.sensor: (r.celsius, r.state, r.reason) for some in sweeps for r in some}
    rows = [(name, *found[name]) for name, chamber in room.chambers.items() if chamber.sensor]
    data = [dict(zip(("chamber", "celsius", "state", "reason"), row, strict=True)) for row in rows]
    table = [(name, fixed(celsius), state, reason or "") for name, celsius, state, reason in rows]
    emit(as_json, data, [Table(("Chamber", ">°C", "State", "Reason"), table)])
    exit_if(any(state != State.OK for _, _, state, _ in rows))


@click.command()
def run() -> None:
    """Poll the ovens, send alerts and write final reports, until stopped."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        # Setting it from the handler itself could deadlock with the interrupted wait.
        signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    for package in ("daq", "ovenroom", "scheduler"):
        logging.getLogger(package).setLevel(logging.INFO)
    from ovenroom.service.main import serve

    with the_lab() as lab:
        sound = serve(lab, stop)
    exit_if(not sound)


@click.command()
@json_option
def status(as_json: bool) -> None:
    """Show each chamber's latest reading."""
    with the_lab() as lab, lab.store.read() as session:
        running, found = lock.is_running(lab.room), statuses(lab, session)
    chambers = [
        {
            "chamber": s.chamber,
            "celsius": s.celsius,
            "target": s.band.celsius if s.band else None,
            "state": s.state,
            "read_at": lab.iso(s.read_at),
            "reason": s.reason,
            "excursions": s.excursions,
        }
        for s in found
    ]
    blocks: list[Block] = [
        Text("The service is running.")
        if running
        else Text(
            "The service is NOT running: no oven is watched. Start it with `ovenroom run`.",
            "warning",
        ),
        Table(
            ("Chamber", ">°C", ">Target", "Read", "Condition"), [_status_row(lab, s) for s in found]
        ),
    ]
    emit(as_json, {"running": running, "chambers": chambers}, blocks)
    exit_if(running and any(s.excursions for s in found))


def _status_row(lab: Lab, s: Status) -> tuple[str, ...]:
    if s.celsius is None:
        condition = s.reason or ""
    elif s.band:
        condition = f"{side} band" if (side := s.band.side(s.celsius)) else "in band"
    else:
        condition = "empty"
    if s.excursions:
        condition = f"EXCURSION ({', '.join(s.excursions)}): {condition}"
    return (
        s.chamber,
        fixed(s.celsius),
        f"{s.band.celsius:g} ± {s.band.tolerance:g}" if s.band else "–",
        "" if s.read_at is None else f"{duration(lab.clock.now() - s.read_at)} ago",
        condition,
    )


@click.group()
def readings() -> None:
    """The log of temperatures."""


@readings.command()
@click.option("--chamber", help="Only this chamber.")
@click.option("--from", "start", metavar="TIME", help="From this time on.")
@click.option("--to", "end", metavar="TIME", help="Up to this time.")
def export(chamber: str | None, start: str | None, end: str | None) -> None:
    """Print readings as CSV."""
    with the_lab() as lab:
        first = time_option("--from", start, lab.room, whole_day_ok=True)
        last = time_option("--to", end, lab.room, whole_day_ok=True)
        if first is not None and last is not None and first > last:
            raise InputError(f"--from {start} is after --to {end}")
        # A chamber that has left the settings keeps its log.
        if chamber is not None and next(logged(lab.store, [chamber]), None) is None:
            lab.room.chamber(chamber)
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(("time", "chamber", "celsius", "state", "reason"))
        writer.writerows(
            (
                lab.iso(r.at),
                cell_text(r.chamber),
                plain(r.celsius),
                r.state,
                cell_text(r.reason or ""),
            )
            for r in logged(lab.store, None if chamber is None else [chamber], first, last)
        )


@click.command()
@click.option("--open", "only_open", is_flag=True, help="Only those that have not ended.")
@json_option
def excursions(only_open: bool, as_json: bool) -> None:
    """List the times when a chamber was out of band or gave no temperature."""
    query = select(ExcursionRow).order_by(ExcursionRow.start, ExcursionRow.id)
    with the_lab() as lab, lab.store.read() as session:
        rows = session.scalars(query.filter_by(end=None) if only_open else query).all()
    data = [
        {
            "chamber": row.chamber,
            "kind": row.kind,
            "start": lab.iso(row.start),
            "end": lab.iso(row.end),
            "peak": row.peak,
            "target": row.target,
            "reason": row.reason,
        }
        for row in rows
    ]
    emit(as_json, data, [excursion_table(lab, rows) if rows else Text("No excursions.")])
