"""Commands that plan a programme, start it, print its labels, and list the room's programmes."""

import time
from pathlib import Path
from zoneinfo import ZoneInfo

import click

from ovenroom.cli.common import (
    FILE,
    by_option,
    confirm,
    emit,
    exit_if,
    json_option,
    warn,
)
from ovenroom.cli.room import has_room, the_lab, the_room
from ovenroom.errors import InputError
from ovenroom.lab import open_lab
from ovenroom.programmes import planning
from ovenroom.programmes.groups import find_programme
from ovenroom.programmes.proposals import propose
from ovenroom.reports.blocks import Table, Text
from ovenroom.reports.group_json import programmes_json
from ovenroom.reports.plans import dates, plan_blocks, plan_json
from ovenroom.reports.proposals import as_lines_of_a_file, proposal_blocks, proposal_json
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room_file import Site
from ovenroom.store.location import has_database
from ovenroom.times import parse_time
from scheduler.calendar import Calendar
from scheduler.plan import PlanError


@click.command()
@click.argument("file", type=FILE)
@click.option("--start", metavar="TIME", help="When the groups would go in. Default: now.")
@json_option
def plan(file: Path, start: str | None, as_json: bool) -> None:
    """Show the groups, ovens and dates of a programme file. Stores nothing."""
    programme = load_programme(file)
    room = the_room() if has_room() else None
    try:
        programme.groups()
    except PlanError as error:
        raise InputError(f"{file}: {error}") from None
    if room and has_database(room):
        with open_lab(room) as lab, lab.store.read() as session:
            made = planning.plan_in_room(lab, session, programme)
            proposals = propose(programme, room, session) if made.lacks else []
    else:
        made = planning.make_plan(programme, room, None)
        proposals = propose(programme, room, None) if room and made.lacks else []
    calendar = room.calendar if room else Calendar(ZoneInfo(Site().timezone))
    loading = parse_time(start, calendar.zone) if start else _whole_minute(time.time())
    data, blocks = dates(made, calendar, loading)
    data["proposals"] = [proposal_json(one) for one in proposals]
    for one in proposals:
        blocks += [*proposal_blocks(one), as_lines_of_a_file(one)]
    emit(as_json, plan_json(made) | data, [*plan_blocks(made), *blocks])
    warn(made.warnings)
    if made.lacks:
        warn([made.lacks])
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
    data, blocks = dates(made, lab.room.calendar, _whole_minute(lab.clock.now()))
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
    from ovenroom.reports.labels import address_warnings, labels_document

    with the_lab() as lab, lab.store.read() as session:
        document = labels_document(lab, find_programme(session, programme))
    write_report(out, document)
    confirm(as_json, f"Wrote {out}")
    warn(address_warnings(lab))


@click.command()
@json_option
def programmes(as_json: bool) -> None:
    """List the room's programmes, the oldest first."""
    with the_lab() as lab, lab.store.read() as session:
        found = programmes_json(session)
    rows = [(str(one["id"]), one["name"], one["state"]) for one in found]
    table = Table((">No.", "Programme", "State"), rows) if rows else Text("No programmes.")
    emit(as_json, found, [table])


def _whole_minute(moment: float) -> float:
    return moment // 60 * 60
