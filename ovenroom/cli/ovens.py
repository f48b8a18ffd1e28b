"""Commands that show how the chambers are doing, take one out of service, or rename it."""

import click
from sqlalchemy import select

from ovenroom.alerts import history
from ovenroom.chambers import caveats, renaming
from ovenroom.chambers.availability import set_service
from ovenroom.chambers.compliance import Compliance, compliance_of
from ovenroom.chambers.excursions import every_excursion, stored_excursions
from ovenroom.chambers.status import Status, statuses
from ovenroom.chambers.waiting import waiting_sets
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
from ovenroom.reports.waiting import waiting_blocks, waiting_json
from ovenroom.store import lock
from ovenroom.store.schema import StayRow
from ovenroom.times import duration


@click.command()
@json_option
def status(as_json: bool) -> None:
    """Show each chamber's latest reading, and what needs attention."""
    with the_lab() as lab, lab.store.read() as session:
        running = lock.is_running(lab.room)
        found = statuses(lab, session)
        data = status_json(lab, found, running)
        active = history.active(session)
        sets = waiting_sets(lab, session)
        data["waiting"] = waiting_json(lab, sets)
        waiting = waiting_blocks(sets, lab.clock.now())
    headlines = list(dict.fromkeys(history.headline(alarm) for alarm in active))
    data["attention"] = headlines
    emit(as_json, data, [*_status_blocks(lab, found, running, headlines), *waiting])
    exit_if(running and any(one.excursions for one in found))


def _status_blocks(
    lab: Lab, found: list[Status], running: bool, headlines: list[str]
) -> list[Block]:
    stopped = "The service is NOT running: no oven is watched. Start it with `ovenroom run`."
    rows = [_status_row(lab, one) for one in found]
    blocks: list[Block] = [
        Text("The service is running.") if running else Text(stopped, "warning"),
        Table(("Chamber", ">°C", ">Target", "Read", "Condition"), rows),
    ]
    slow = [one.chamber for one in found if one.latest and one.latest.skipped]
    if slow:
        text = f"Polls were skipped, since the bus was too slow: {listing(slow)}."
        blocks.append(Text(text, "note"))
    doubts = caveats.sentences(pair for one in found for pair in one.caveats)
    blocks += [Text(sentence, "note") for sentence in doubts]
    if headlines:
        text = f"Needs attention: {listing(headlines)}. See `ovenroom alerts list`."
        blocks.append(Text(text, "warning"))
    return blocks


def _status_row(lab: Lab, one: Status) -> tuple[str, ...]:
    target = f"{one.band.celsius:g} ± {one.band.tolerance:g}" if one.band else "–"
    read = "" if one.read_at is None else f"{duration(lab.clock.now() - one.read_at)} ago"
    condition = one.in_words
    if one.excursions:
        condition = f"EXCURSION ({', '.join(one.excursions)}): {condition}"
    return one.chamber, fixed(one.celsius), target, read, condition


@click.command()
@click.option("--open", "only_open", is_flag=True, help="Only those that have not ended.")
@period_options
@json_option
def excursions(only_open: bool, start: str | None, end: str | None, as_json: bool) -> None:
    """List the times when a chamber was out of band or gave no temperature.

    One that touches the period is listed whole.
    """
    with the_lab() as lab, lab.store.read() as session:
        first, last = period(lab.room, start, end)
        if only_open:  # Those in imported readings have all ended.
            rows = list(session.scalars(stored_excursions(first, last).filter_by(end=None)))
        else:
            rows = every_excursion(Ledgers(lab, session), first, last)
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
        ledgers = Ledgers(lab, session)
        names = list(lab.room.chambers) if chamber is None else [lab.room.chamber(chamber).name]
        found = [_compliance(ledgers, name, first, last) for name in names]
    emit(as_json, [compliance_json(one) for one in found], [compliance_table(found)])


def _compliance(ledgers: Ledgers, name: str, start: float | None, end: float | None) -> Compliance:
    """A chamber's compliance, with the defaults for --from and --to filled in."""
    log = ledgers.history.sources.get(name, [])
    if start:
        return compliance_of(ledgers, name, start, end or ledgers.now)
    loadings = ledgers.session.scalars(select(StayRow.loaded).filter_by(chamber=name))
    first_used = min([*(source.first for source in log), *loadings], default=ledgers.now)
    last_logged = max((source.last or ledgers.now for source in log), default=ledgers.now)
    return compliance_of(ledgers, name, first_used, end or last_logged)


@click.command("out-of-service")
@click.argument("chamber")
@one_line_option("--why", help="For the record.")
@by_option
@json_option
def out_of_service(chamber: str, why: str | None, who: str, as_json: bool) -> None:
    """Stop watching an empty chamber, and give it no groups."""
    with the_lab() as lab:
        set_service(lab, chamber, False, why or "", who)
    confirm(as_json, f"{chamber} is out of service.")


@click.command("in-service")
@click.argument("chamber")
@one_line_option("--why", help="For the record.")
@by_option
@json_option
def in_service(chamber: str, why: str | None, who: str, as_json: bool) -> None:
    """Take a chamber back into service."""
    with the_lab() as lab:
        set_service(lab, chamber, True, why or "", who)
    confirm(as_json, f"{chamber} is in service.")


@click.command()
@click.argument("old")
@click.argument("new")
@one_line_option("--why", default="It has a new name.", help="For the record.")
@by_option
@json_option
def rename(old: str, new: str, why: str, who: str, as_json: bool) -> None:
    """Carry an oven's or chamber's record over to the new name that it has in the settings."""
    with the_lab() as lab:
        confirm(as_json, renaming.rename(lab, old, new, why, who))
