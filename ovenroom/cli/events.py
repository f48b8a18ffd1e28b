"""The command that lists the room's history."""

import click

from ovenroom.cli.common import emit, json_option
from ovenroom.cli.room import period, period_options, the_lab
from ovenroom.reports.blocks import Text
from ovenroom.reports.events import event_json, event_table, events_of


@click.command()
@period_options
@click.option("--search", metavar="WORDS", default="", help="Only those with all of these words.")
@json_option
def events(start: str | None, end: str | None, search: str, as_json: bool) -> None:
    """List the audit trail and the alerts' history, oldest first."""
    with the_lab() as lab, lab.store.read() as session:
        found = events_of(lab, session, *period(lab.room, start, end), search)
    table = event_table(lab, found) if found else Text("No events.")
    emit(as_json, [event_json(lab, event) for event in found], [table])
