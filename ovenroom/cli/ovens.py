"""status, excursions, compliance, and taking a chamber out of service."""

import click
from sqlalchemy import select

from ovenroom.alerts import alarms
from ovenroom.chambers import caveats
from ovenroom.chambers.availability import set_service
from ovenroom.chambers.compliance import compliance_of
from ovenroom.chambers.status import Status, statuses
from ovenroom.cli.common import (
    by_option,
    confirm,
    emit,
    exit_if,
    json_option,
    one_line_option,
)
from ovenroom.cli.room import period, period_options, the_lab
from ovenroom.errors import listing
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Table, Text, fixed
from ovenroom.reports.oven_tables import compliance_table, excursion_table
from ovenroom.reports.room_json import compliance_json, excursion_json, status_json
from ovenroom.store import lock
from ovenroom.store.schema import ExcursionRow, StayRow
from ovenroom.times import duration


@click.command()
@json_option
def status(as_json: bool) -> None:
    """Show each chamber's latest reading, and what needs attention."""
    with the_lab() as lab, lab.store.read() as session:
        running, found = lock.is_running(lab.room), statuses(lab, session)
        data, active = status_json(lab, found, running), alarms.active(session)
    stopped = "The service is NOT running: no oven is watched. Start it with `ovenroom run`."
    blocks: list[Block] = [
        Text("The service is running.") if running else Text(stopped, "warning"),
        Table(
            ("Chamber", ">°C", ">Target", "Read", "Condition"), [_status_row(lab, s) for s in found]
        ),
    ]
    if slow := [s.chamber for s in found if s.latest and s.latest.skipped]:
        blocks.append(
            Text(f"Polls were skipped, since the bus was too slow: {listing(slow)}.", "note")
        )
    doubts = caveats.sentences(pair for s in found for pair in s.caveats)
    blocks += [Text(sentence, "note") for sentence in doubts]
    if headlines := dict.fromkeys(map(alarms.headline, active)):
        blocks.append(
            Text(f"Needs attention: {listing(headlines)}. See `ovenroom alerts list`.", "warning")
        )
    emit(as_json, data | {"attention": list(headlines)}, blocks)
    exit_if(running and any(s.excursions for s in found))


def _status_row(lab: Lab, s: Status) -> tuple[str, ...]:
    return (
        s.chamber,
        fixed(s.celsius),
        f"{s.band.celsius:g} ± {s.band.tolerance:g}" if s.band else "–",
        "" if s.read_at is None else f"{duration(lab.clock.now() - s.read_at)} ago",
        f"EXCURSION ({', '.join(s.excursions)}): " * bool(s.excursions) + s.condition,
    )


@click.command()
@click.option("--open", "only_open", is_flag=True, help="Only those that have not ended.")
@json_option
def excursions(only_open: bool, as_json: bool) -> None:
    """List the times when a chamber was out of band or gave no temperature."""
    query = select(ExcursionRow).order_by(ExcursionRow.start, ExcursionRow.id)
    with the_lab() as lab, lab.store.read() as session:
        rows = session.scalars(query.filter_by(end=None) if only_open else query).all()
    data = [excursion_json(lab, row) for row in rows]
    emit(as_json, data, [excursion_table(lab, rows) if rows else Text("No excursions.")])


@click.command()
@click.option("--chamber", help="Only this chamber.")
@period_options
@json_option
def compliance(chamber: str | None, start: str | None, end: str | None, as_json: bool) -> None:
    """Show how well each chamber kept to its target. Default: over its whole log."""
    with the_lab() as lab, lab.store.read() as session:
        first, last = period(lab.room, start, end)
        ledgers, found = Ledgers(lab, session), []
        for name in lab.room.chambers if chamber is None else [lab.room.chamber(chamber).name]:
            log = ledgers.history.sources.get(name, [])
            loads = session.scalars(select(StayRow.loaded).filter_by(chamber=name))
            begun = min([*(source.first for source in log), *loads], default=ledgers.now)
            ended = max((source.last or ledgers.now for source in log), default=ledgers.now)
            found.append(
                compliance_of(
                    ledgers, name, first or begun, last or (ledgers.now if first else ended)
                )
            )
    emit(as_json, [compliance_json(one) for one in found], [compliance_table(found)])


def _service_command(name: str, in_service: bool, text: str) -> click.Command:
    @click.command(name, help=text)
    @click.argument("chamber")
    @one_line_option("--why", help="For the record.")
    @by_option
    @json_option
    def command(chamber: str, why: str | None, who: str, as_json: bool) -> None:
        with the_lab() as lab:
            set_service(lab, chamber, in_service, why or "", who)
        confirm(as_json, f"{chamber} is {name.replace('-', ' ')}.")

    return command


out_of_service = _service_command(
    "out-of-service", False, "Stop watching an empty chamber, and give it no groups."
)
in_service = _service_command("in-service", True, "Take a chamber back into service.")
