"""results and report."""

from pathlib import Path
from typing import Any

import click

from ovenroom.actions.results import WANTED, add_results
from ovenroom.actions.selecting import select_region
from ovenroom.cli.common import FILE, by_option, emit, json_option, table_options, warn, why_option
from ovenroom.cli.room import the_lab
from ovenroom.errors import InputError, counted
from ovenroom.estimates import Estimates, estimate
from ovenroom.files.table import ReadOptions, read_table
from ovenroom.groups import find_programme
from ovenroom.lab import Lab
from ovenroom.reports import summaries
from ovenroom.reports.blocks import Block, Heading, Text
from ovenroom.settings.selection import parse_selections


@click.group()
def results() -> None:
    """A programme's measured values, and the TI that they give."""


@results.command()
@click.argument("programme")
@click.argument("file", type=FILE)
@click.option("--material", help="The material that the file is about, where there are several.")
@by_option
@json_option
@table_options
def add(
    programme: str, file: Path, material: str | None, who: str, as_json: bool, reading: ReadOptions
) -> None:
    """Add measured values from a CSV file or a workbook."""
    table = read_table(file, WANTED, reading)
    with the_lab() as lab:
        added = add_results(lab, programme, table, material, who)
        found = _estimate(lab, programme)
    new = {group.label: count for group, count in added.counts.items() if count}
    lines = [f"Added {counted(sum(new.values()), 'value')} to {counted(len(new), 'group')}."]
    if known := len(added.counts) - len(new):
        lines.append(f"The values of {counted(known, 'group')} were already stored.")
    blocks = [Text(note, "note") for note in table.notes] + [Text(line) for line in lines]
    blocks += [Text(line, "result") for line in found.headlines()]
    emit(as_json, {"added": new, "read": table.notes, **_estimates_json(found)}, blocks)
    warn(added.warnings)


@results.command()
@click.argument("programme")
@json_option
def show(programme: str, as_json: bool) -> None:
    """Show TI and RTE from the results so far."""
    with the_lab() as lab:
        found = _estimate(lab, programme)
    blocks: list[Block] = [] if found.final else [Text("Not all results are in.", "warning")]
    if found.rte:
        blocks += summaries.rte_blocks(found.rte)
    for name, index in found.indices.items():
        blocks += [Heading(name), *summaries.index_blocks(index)]
    emit(as_json, _estimates_json(found), blocks)


@results.command()
@click.argument("programme")
@click.argument("choice", metavar="GROUP=RANGE")
@click.option("--material", help="Whose group it is, where there are several.")
@why_option
@by_option
def select(programme: str, choice: str, material: str | None, why: str, who: str) -> None:
    """Override a time group's linear region: 552=170-200, 552=none, or 552=auto to undo."""
    is_auto = choice.endswith("=auto")
    try:
        [(at, levels)] = parse_selections((choice.replace("=auto", "=none"),)).items()
    except ValueError as error:
        raise InputError(str(error)) from None
    with the_lab() as lab:
        select_region(lab, programme, material, at, None if is_auto else levels, why, who)
        emit(False, None, [Text(line, "result") for line in _estimate(lab, programme).headlines()])


@click.command()
@click.argument("programme")
@click.option("--out", type=FILE, required=True, help="The file to write: NAME.html.")
def report(programme: str, out: Path) -> None:
    """Write a programme's report, interim or final."""
    from ovenroom.reports.formats import write_report
    from ovenroom.reports.programme import programme_report

    with the_lab() as lab:
        document, found = programme_report(lab, programme)
    write_report(out, document)
    click.echo(f"Wrote the {'final' if found.final else 'interim'} report to {out}")


def _estimate(lab: Lab, name: str) -> Estimates:
    with lab.store.read() as session:
        return estimate(find_programme(session, name))


def _estimates_json(found: Estimates) -> dict[str, Any]:
    materials = {
        name: {**summaries.index_json(index), "nominal_ti": index.ti}
        for name, index in found.indices.items()
    }
    return {
        "final": found.final,
        "materials": materials,
        "rte": summaries.rte_json(found.rte) if found.rte else None,
        "advice": [],
    }
