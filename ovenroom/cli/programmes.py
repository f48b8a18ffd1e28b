"""plan, start, labels, load, withdraw, groups, due and calendar."""

import sys
import time
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import click

from ovenroom.alerts.rules.withdrawals import unstaffed
from ovenroom.cli.common import (
    CELSIUS,
    FILE,
    HOURS,
    Number,
    by_option,
    confirm,
    emit,
    exit_if,
    json_option,
    warn,
)
from ovenroom.cli.room import has_room, the_lab, the_room, time_option
from ovenroom.errors import InputError, counted
from ovenroom.files.disk import write_whole
from ovenroom.lab import Lab, open_lab
from ovenroom.programmes import planning, visits
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter
from ovenroom.programmes.groups import ageing, find_programme
from ovenroom.reports.blocks import Block, Table, Text
from ovenroom.reports.group_json import due_json, group_json
from ovenroom.reports.group_tables import flag_blocks, group_table, ledger_table, urgency
from ovenroom.reports.plans import dates, plan_blocks, plan_json
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room_file import Site
from ovenroom.store.location import has_database
from ovenroom.store.schema import GroupRow
from ovenroom.times import parse_time
from scheduler.calendar import Calendar
from scheduler.units import HOUR


@click.command()
@click.argument("file", type=FILE)
@click.option("--start", metavar="TIME", help="When the groups would go in. Default: now.")
@json_option
def plan(file: Path, start: str | None, as_json: bool) -> None:
    """Show the groups, ovens and dates of a programme file. Stores nothing."""
    programme = load_programme(file)
    room = the_room() if has_room() else None
    if room and has_database(room):
        with open_lab(room) as lab, lab.store.read() as session:
            made = planning.make_plan(programme, room, session)
    else:
        made = planning.make_plan(programme, room, None)
    staff = room.calendar if room else Calendar(ZoneInfo(Site().timezone))
    data, blocks = dates(
        made, staff, parse_time(start, staff.zone) if start else time.time() // 60 * 60
    )
    emit(as_json, plan_json(made) | data, [*plan_blocks(made), *blocks])
    warn([*made.warnings, *filter(None, [made.lacks])])
    exit_if(made.lacks)


@click.command()
@click.argument("file", type=FILE)
@by_option
@json_option
def start(file: Path, who: str, as_json: bool) -> None:
    """Store a programme, allot its specimens and reserve its chambers."""
    programme = load_programme(file)
    with the_lab() as lab:
        try:
            made = planning.start(lab, programme, who)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    data, blocks = dates(made, lab.room.calendar, lab.clock.now() // 60 * 60)
    done = (
        f"Started {programme.name}. Next: `ovenroom labels`, and when the groups are in, `ovenroom "
        "load`."
    )
    emit(as_json, plan_json(made) | data, [*plan_blocks(made), *blocks, Text(done)])
    warn(made.warnings)


@click.command()
@click.argument("programme")
@click.option("--out", type=FILE, required=True, help="The file to write: NAME.pdf or NAME.html.")
@json_option
def labels(programme: str, out: Path, as_json: bool) -> None:
    """Write the loading sheet, and a label with a QR code for each group."""
    from ovenroom.reports.formats import write_report
    from ovenroom.reports.labels import labels_document

    with the_lab() as lab, lab.store.read() as session:
        document = labels_document(lab, find_programme(session, programme))
    write_report(out, document)
    confirm(as_json, f"Wrote {out}")


def filter_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that pick groups, and passes them on as `wanted`."""

    @click.option("--hours", type=HOURS, help="Only groups of this ageing time.")
    @click.option("--celsius", type=CELSIUS, help="Only groups at this temperature.")
    @click.option(
        "--group", "labels", multiple=True, metavar="ID", help="Only this group. Repeatable."
    )
    @click.option("--material", help="Only groups of this material.")
    @wraps(command)
    def wrapped(**given: Any) -> None:
        keys = {key: given.pop(key) for key in ("hours", "celsius", "labels", "material")}
        command(wanted=Filter(**keys), **given)

    return wrapped


def show_groups(lab: Lab, changed: Sequence[GroupRow], as_json: bool, text: str) -> None:
    with lab.store.read() as session:
        ledgers, found = Ledgers(lab, session), [session.get_one(GroupRow, g.id) for g in changed]
        emit(
            as_json,
            [group_json(ledgers, group) for group in found],
            [group_table(ledgers, found), Text(text)],
        )


def _visit_command(
    name: str, action: Callable[..., visits.Visit], verb: str, text: str
) -> click.Command:
    @click.command(name, help=text)
    @click.argument("programme")
    @filter_options
    @click.option("--at", metavar="TIME", help="When, such as 2027-03-01T14:30. Default: now.")
    @by_option
    @json_option
    def command(programme: str, wanted: Filter, at: str | None, who: str, as_json: bool) -> None:
        with the_lab() as lab:
            visit = action(lab, programme, wanted, time_option("--at", at, lab.room), who)
            done = f"{verb} {counted(len(visit.groups), 'group')} on {lab.spoken(visit.at)}."
            show_groups(lab, visit.groups, as_json, done)
        warn(visit.warnings)

    return command


load = _visit_command(
    "load", visits.load, "Loaded", "Record that groups went in: all but the spares, or those named."
)
withdraw = _visit_command("withdraw", visits.withdraw, "Withdrew", "Record that groups came out.")


@click.command()
@click.argument("programme")
@click.option("--ledger", is_flag=True, help="Show what each group has received instead.")
@json_option
def groups(programme: str, ledger: bool, as_json: bool) -> None:
    """List a programme's groups, with their states and times."""
    with the_lab() as lab, lab.store.read() as session:
        ledgers, found = Ledgers(lab, session), find_programme(session, programme).groups
        table = (ledger_table if ledger else group_table)(ledgers, found)
        blocks = [
            table if table.rows else Text("No group has been loaded."),
            *flag_blocks(ledgers, found),
        ]
        emit(as_json, [group_json(ledgers, group) for group in found], blocks)


@click.command()
@click.option(
    "--within", type=Number(0, 1e7), default="24", help="Hours to look ahead. Default: 24."
)
@json_option
def due(within: float, as_json: bool) -> None:
    """List the groups that are overdue or soon due."""
    with the_lab() as lab, lab.store.read() as session:
        inside = ageing(ledgers := Ledgers(lab, session))
        found = {group: w for group, w in inside.items() if w.due <= ledgers.now + within * HOUR}
        data = [due_json(ledgers, group) for group in found]
    rows = [
        (g.programme.name, g.label, g.chamber or "", urgency(w, ledgers.now), lab.spoken(w.closes))
        for g, w in found.items()
    ]
    blocks: list[Block] = [Table(("Programme", "Group", "Chamber", "Due", "Out by"), rows)]
    coming = [window for window in found.values() if window.due > ledgers.now][:1]
    blocks += [
        Text(f"Next: {lab.spoken(w.due)}. {text}", "warning")
        for w in coming
        if (text := unstaffed(lab, w))
    ]
    if not found:
        following = next((f" The next is on {lab.spoken(w.due)}." for w in inside.values()), "")
        blocks = [Text(f"No group is due within {within:g} h.{following}")]
    emit(as_json, data, blocks)


@click.command()
@click.argument("programme", required=False)
@click.option("--out", type=FILE, help="The file to write: NAME.ics. Default: print it.")
@json_option
def calendar(programme: str | None, out: Path | None, as_json: bool) -> None:
    """Export the coming withdrawals as an iCalendar file."""
    from ovenroom.reports.calendar import withdrawals_ics

    if as_json and out is None:
        raise InputError("a calendar is not JSON; add --out FILE, or use `ovenroom due --json`")
    with the_lab() as lab, lab.store.read() as session:
        if programme is not None:
            find_programme(session, programme)
        content = withdrawals_ics(Ledgers(lab, session), programme)
    if out is None:
        sys.stdout.buffer.write(content)
    else:
        write_whole(out, content)
        confirm(as_json, f"Wrote {out}")
