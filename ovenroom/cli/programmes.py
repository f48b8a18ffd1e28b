"""plan, start, load, withdraw, groups and due."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from ovenroom.actions import planning, visits
from ovenroom.cli.common import (
    CELSIUS,
    FILE,
    HOURS,
    Number,
    by_option,
    emit,
    exit_if,
    json_option,
    warn,
)
from ovenroom.cli.room import has_room, the_lab, the_room, time_option
from ovenroom.errors import InputError, counted
from ovenroom.groups import ageing, find_programme, group_json, window_of
from ovenroom.lab import Lab, open_lab
from ovenroom.reports.blocks import Block, Table, Text, plain
from ovenroom.reports.plans import plan_blocks, plan_json
from ovenroom.settings.programme import load_programme
from ovenroom.store.database import has_database
from ovenroom.store.schema import GroupRow
from ovenroom.times import duration
from scheduler.due import HOUR, Window


@click.command()
@click.argument("file", type=FILE)
@json_option
def plan(file: Path, as_json: bool) -> None:
    """Show the groups and ovens that a programme file needs. Stores nothing."""
    programme = load_programme(file)
    room = the_room() if has_room() else None
    if room and has_database(room):
        with open_lab(room) as lab, lab.store.read() as session:
            made = planning.make_plan(programme, room, session)
    else:
        made = planning.make_plan(programme, room, None)
    emit(as_json, plan_json(made), plan_blocks(made))
    warn([*made.warnings, *filter(None, [made.lacks])])
    exit_if(made.lacks)


@click.command()
@click.argument("file", type=FILE)
@by_option
@json_option
def start(file: Path, who: str, as_json: bool) -> None:
    """Store a programme and reserve its chambers."""
    programme = load_programme(file)
    with the_lab() as lab:
        try:
            made = planning.start(lab, programme, who)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    done = Text(
        f"Started {programme.name}. When its groups are in, record that with `ovenroom load`."
    )
    emit(as_json, plan_json(made), [*plan_blocks(made), done])
    warn(made.warnings)


def _visit_command(
    name: str, action: Callable[..., visits.Visit], verb: str, text: str
) -> click.Command:
    @click.command(name, help=text)
    @click.argument("programme")
    @click.option("--hours", type=HOURS, help="Only groups of this ageing time.")
    @click.option("--celsius", type=CELSIUS, help="Only groups at this temperature.")
    @click.option(
        "--group", "labels", multiple=True, metavar="ID", help="Only this group. Repeatable."
    )
    @click.option("--material", help="Only groups of this material.")
    @click.option("--at", metavar="TIME", help="When, such as 2027-03-01T14:30. Default: now.")
    @by_option
    @json_option
    def command(programme: str, at: str | None, who: str, as_json: bool, **wanted: Any) -> None:
        with the_lab() as lab:
            moment = time_option("--at", at, lab.room)
            visit = action(lab, programme, visits.Filter(**wanted), moment, who)
        done = Text(f"{verb} {counted(len(visit.groups), 'group')} on {lab.spoken(visit.at)}.")
        data = [group_json(lab, group) for group in visit.groups]
        emit(as_json, data, [_group_table(lab, visit.groups), done])
        warn(visit.warnings)

    return command


load = _visit_command(
    "load", visits.load, "Loaded", "Record that groups went in: all but the spares, or those named."
)
withdraw = _visit_command("withdraw", visits.withdraw, "Withdrew", "Record that groups came out.")


@click.command()
@click.argument("programme")
@json_option
def groups(programme: str, as_json: bool) -> None:
    """List a programme's groups, with their states and times."""
    with the_lab() as lab, lab.store.read() as session:
        found = find_programme(session, programme).groups
        emit(as_json, [group_json(lab, group) for group in found], [_group_table(lab, found)])


def _group_table(lab: Lab, found: Iterable[GroupRow]) -> Table:
    rows = []
    for group in found:
        window = window_of(lab, group)
        if group.withdrawn is not None:
            when = f"out {lab.spoken(group.withdrawn)}"
        else:
            when = f"due {lab.spoken(window.due)}" if window else ""
        place = (plain(group.hours), plain(group.celsius), group.chamber or "")
        rows.append((group.label, *place, group.state, when))
    return Table(("Group", ">Hours", ">°C", "Chamber", "State", "When"), rows)


@click.command()
@click.option(
    "--within", type=Number(0, 1e7), default="24", help="Hours to look ahead. Default: 24."
)
@json_option
def due(within: float, as_json: bool) -> None:
    """List the groups that are overdue or soon due."""
    with the_lab() as lab, lab.store.read() as session:
        now, inside = lab.clock.now(), ageing(lab, session)
    found = {group: w for group, w in inside.items() if w.due <= now + within * HOUR}
    data = [{"programme": group.programme.name, **group_json(lab, group)} for group in found]
    rows = [
        (g.programme.name, g.label, g.chamber or "", _urgency(w, now), lab.spoken(w.closes))
        for g, w in found.items()
    ]
    blocks: list[Block] = [Table(("Programme", "Group", "Chamber", "Due", "Out by"), rows)]
    if not found:
        following = next((f" The next is on {lab.spoken(w.due)}." for w in inside.values()), "")
        blocks = [Text(f"No group is due within {within:g} h.{following}")]
    emit(as_json, data, blocks)


def _urgency(window: Window, now: float) -> str:
    if now > window.closes:
        return f"OVERDUE by {duration(now - window.due)}"
    return "now" if now >= window.due else f"in {duration(window.due - now)}"
