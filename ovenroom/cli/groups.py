"""Commands for the daily round: loading groups, withdrawing them, and seeing which are due."""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ovenroom.alerts.rules.reminders import unstaffed
from ovenroom.chambers.waiting import waiting_sets
from ovenroom.cli.common import (
    CELSIUS,
    FILE,
    HOURS,
    Number,
    by_option,
    confirm,
    emit,
    json_option,
    warn,
)
from ovenroom.cli.room import the_lab, time_option
from ovenroom.errors import InputError, counted
from ovenroom.files.disk import write_whole
from ovenroom.lab import Lab
from ovenroom.programmes import visits
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.programmes.groups import ageing, find_programme
from ovenroom.programmes.values import series_of
from ovenroom.reports.blocks import Block, Table, Text
from ovenroom.reports.group_json import due_json, group_json
from ovenroom.reports.group_tables import flag_blocks, group_table, ledger_table, urgency
from ovenroom.reports.waiting import waiting_blocks
from ovenroom.store.schema import GroupRow
from scheduler.due import Window
from scheduler.units import HOUR

_at_option = click.option(
    "--at", metavar="TIME", help="When, such as 2027-03-01T14:30. Default: now."
)


def scope_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that pick a programme's series, and passes them on as `scope`."""

    @click.option("--material", help="Which material, where there are several.")
    @click.option("--thickness", type=Number(0.000_001, 1000), help="Which thickness, in mm.")
    @click.option("--property", "property_name", metavar="NAME", help="Which property.")
    @wraps(command)
    def wrapped(
        material: str | None, thickness: float | None, property_name: str | None, **rest: Any
    ) -> None:
        command(scope=Scope(material, thickness, property_name), **rest)

    return wrapped


def filter_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that pick groups, and passes them on as `wanted`."""

    @click.option("--hours", type=HOURS, help="Only groups of this ageing time.")
    @click.option("--celsius", type=CELSIUS, help="Only groups at this temperature.")
    @click.option(
        "--group", "labels", multiple=True, metavar="ID", help="Only this group. Repeatable."
    )
    @scope_options
    @wraps(command)
    def wrapped(**given: Any) -> None:
        keys = {key: given.pop(key) for key in ("hours", "celsius", "labels", "scope")}
        command(wanted=Filter(**keys), **given)

    return wrapped


def show_groups(lab: Lab, changed: Sequence[GroupRow], as_json: bool, text: str) -> None:
    """Prints the groups that a command changed, as they are stored, with `text` below."""
    with lab.store.read() as session:
        ledgers = Ledgers(lab, session)
        found = [session.get_one(GroupRow, group.id) for group in changed]
        data = [group_json(ledgers, group) for group in found]
        emit(as_json, data, [group_table(ledgers, found), Text(text)])


@click.command()
@click.argument("programme")
@filter_options
@_at_option
@by_option
@json_option
def load(programme: str, wanted: Filter, at: str | None, who: str, as_json: bool) -> None:
    """Record that groups went in: all but spares and later sets, or those named."""
    with the_lab() as lab:
        visit = visits.load(lab, programme, wanted, time_option("--at", at, lab.room), who)
        _show_visit(lab, "Loaded", visit, as_json)


@click.command()
@click.argument("programme")
@filter_options
@_at_option
@by_option
@json_option
def withdraw(programme: str, wanted: Filter, at: str | None, who: str, as_json: bool) -> None:
    """Record that groups came out."""
    with the_lab() as lab:
        visit = visits.withdraw(lab, programme, wanted, time_option("--at", at, lab.room), who)
        _show_visit(lab, "Withdrew", visit, as_json)


def _show_visit(lab: Lab, verb: str, visit: visits.Visit, as_json: bool) -> None:
    done = f"{verb} {counted(len(visit.groups), 'group')} on {lab.spoken(visit.at)}."
    show_groups(lab, visit.groups, as_json, done)
    warn(visit.warnings)


@click.command()
@click.argument("programme")
@click.option("--ledger", is_flag=True, help="Show what each group has received instead.")
@json_option
def groups(programme: str, ledger: bool, as_json: bool) -> None:
    """List a programme's groups, with their states and times."""
    with the_lab() as lab, lab.store.read() as session:
        ledgers = Ledgers(lab, session)
        found = find_programme(session, programme).groups
        table = ledger_table(ledgers, found) if ledger else group_table(ledgers, found)
        blocks: list[Block] = [table if table.rows else Text("No group has been loaded.")]
        blocks += flag_blocks(ledgers, found)
        emit(as_json, [group_json(ledgers, group) for group in found], blocks)


@click.command()
@click.option(
    "--within", type=Number(0, 1e7), default="24", help="Hours to look ahead. Default: 24."
)
@json_option
def due(within: float, as_json: bool) -> None:
    """List the groups that are overdue or soon due, and those that wait to go in."""
    with the_lab() as lab, lab.store.read() as session:
        ledgers = Ledgers(lab, session)
        inside = ageing(ledgers)
        horizon = ledgers.now + within * HOUR
        found = {group: window for group, window in inside.items() if window.due <= horizon}
        data = [due_json(ledgers, group) for group in found]
        waiting = waiting_blocks(waiting_sets(lab, session), ledgers.now)
    if found:
        blocks = _due_blocks(lab, found, ledgers.now)
    else:
        text = f"No group is due within {within:g} h."
        if inside:
            first_due = min(window.due for window in inside.values())
            text += f" The next is on {lab.spoken(first_due)}."
        blocks = [Text(text)]
    emit(as_json, data, [*blocks, *waiting])


def _due_blocks(lab: Lab, windows: dict[GroupRow, Window], now: float) -> list[Block]:
    """The table, and a warning if nobody will be at work for the next withdrawal."""
    rows = [
        (
            group.programme.name,
            group.label,
            series_of(group).title,
            group.placement.chamber,
            urgency(window, now),
            lab.spoken(window.closes),
        )
        for group, window in windows.items()
    ]
    titles = ("Programme", "Group", "Specimens of", "Chamber", "Due", "Out by")
    blocks: list[Block] = [Table(titles, rows)]
    coming = [window for window in windows.values() if window.due > now]
    if coming and (warning := unstaffed(lab, coming[0])):
        blocks.append(Text(f"Next: {lab.spoken(coming[0].due)}. {warning}", "warning"))
    return blocks


@click.command()
@click.argument("programme", required=False)
@click.option("--out", type=FILE, help="The file to write: NAME.ics. Default: print it.")
@json_option
def calendar(programme: str | None, out: Path | None, as_json: bool) -> None:
    """Export the coming withdrawals and loadings as an iCalendar file."""
    from ovenroom.reports.calendar import withdrawals_ics

    if as_json and out is None:
        raise InputError("a calendar is not JSON; add --out FILE, or use `ovenroom due --json`")
    with the_lab() as lab, lab.store.read() as session:
        if programme is not None:
            find_programme(session, programme)  # Refuses an unknown name.
        content = withdrawals_ics(Ledgers(lab, session), programme)
    if out is None:
        sys.stdout.buffer.write(content)
    else:
        write_whole(out, content)
        confirm(as_json, f"Wrote {out}")
