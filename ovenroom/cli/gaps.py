"""Commands for the times when a chamber held groups but gave no readings."""

import click

from ovenroom.chambers.rulings import rule_on_gaps
from ovenroom.cli.common import by_option, confirm, emit, json_option, why_option
from ovenroom.cli.room import period, period_options, the_lab
from ovenroom.errors import counted
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import open_gaps
from ovenroom.reports.blocks import Text
from ovenroom.reports.group_tables import gap_table
from ovenroom.reports.room_json import gap_json
from ovenroom.times import duration


@click.group()
def gaps() -> None:
    """Times without readings, while groups were in a chamber."""


@gaps.command("list")
@json_option
def list_gaps(as_json: bool) -> None:
    """List the gaps of over an hour that nobody has confirmed."""
    with the_lab() as lab, lab.store.read() as session:
        ledgers = Ledgers(lab, session)
        found = open_gaps(ledgers)
    table = gap_table(ledgers, found) if found else Text("No gap waits for a word.")
    emit(as_json, [gap_json(lab, gap) for gap in found], [table])


@gaps.command()
@click.argument("chamber")
@click.argument("verdict", type=click.Choice(["held", "cold"]))
@period_options
@why_option
@by_option
@json_option
def rule(
    chamber: str,
    verdict: str,
    start: str | None,
    end: str | None,
    why: str,
    who: str,
    as_json: bool,
) -> None:
    """Say whether a chamber held its temperature, or was cold, during gaps."""
    with the_lab() as lab:
        first, last = period(lab.room, start, end)
        found = rule_on_gaps(lab, chamber, verdict == "held", first, last, why, who)
    hours = duration(sum(gap.end - gap.start for gap in found))
    confirm(
        as_json,
        f"{counted(len(found), 'gap')} of {chamber}, {hours} in all, now count as {verdict}.",
    )
