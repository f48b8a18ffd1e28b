"""Commands that take a programme's measured values, and give its TI, report and export."""

from pathlib import Path

import click

from ovenroom.alerts.rules.advice import review_results
from ovenroom.cli.common import (
    FILE,
    by_option,
    confirm,
    emit,
    json_option,
    table_options,
    warn,
    why_option,
)
from ovenroom.cli.room import the_lab
from ovenroom.errors import InputError
from ovenroom.files.results.table import ReadOptions, read_table
from ovenroom.programmes.results import add_results, wanted_columns
from ovenroom.programmes.selections import select_region
from ovenroom.reports import outcome, summaries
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
    with the_lab() as lab:
        table = read_table(file, wanted_columns(lab, programme), reading)
        added = add_results(lab, programme, table, material, who)
        found, advised = review_results(lab, programme, tell=True)
    new = {label: count for label, count in added.counts.items() if count}
    blocks = [Text(note, "note") for note in table.notes] + [Text(added.summary)]
    blocks += [Text(line, "result") for line in found.headlines()]
    data = {"added": new, "read": table.notes, **outcome.outcome_json(found, advised)}
    emit(as_json, data, [*blocks, *outcome.remarks(found, advised)])
    warn(added.warnings)


@results.command()
@click.argument("programme")
@json_option
def show(programme: str, as_json: bool) -> None:
    """Show TI and RTE from the results so far, with advice."""
    with the_lab() as lab:
        found, advised = review_results(lab, programme)
    blocks: list[Block] = []
    if not found.final:
        blocks.append(Text("Not all results are in.", "warning"))
    if found.rte:
        blocks += summaries.rte_blocks(found.rte)
    for name, one in found.materials.items():
        blocks += [Heading(name), *outcome.material_blocks(one)]
    emit(as_json, outcome.outcome_json(found, advised), [*blocks, *outcome.remarks(found, advised)])


@results.command(short_help="Override a time group's linear region.")
@click.argument("programme")
@click.argument("choice", metavar="GROUP=RANGE")
@click.option("--material", help="Whose group it is, where there are several.")
@why_option
@by_option
@json_option
def select(
    programme: str, choice: str, material: str | None, why: str, who: str, as_json: bool
) -> None:
    """Override a time group's linear region: 552=170-200, 552=none, or 552=auto to undo."""
    is_auto = choice.endswith("=auto")
    try:
        [(at, levels)] = parse_selections((choice.replace("=auto", "=none"),)).items()
    except ValueError as error:
        raise InputError(str(error)) from None
    with the_lab() as lab:
        select_region(lab, programme, material, at, None if is_auto else levels, why, who)
        found, advised = review_results(lab, programme)
    blocks = [Text(line, "result") for line in found.headlines()]
    emit(as_json, outcome.outcome_json(found, advised), blocks)


@click.command()
@click.argument("programme")
@click.option("--out", type=FILE, required=True, help="The file to write: NAME.pdf or NAME.html.")
@json_option
def report(programme: str, out: Path, as_json: bool) -> None:
    """Write a programme's report, interim or final."""
    from ovenroom.reports.formats import check_name, write_report
    from ovenroom.reports.programme import programme_report

    check_name(out)
    with the_lab() as lab:
        document, found = programme_report(lab, programme)
    write_report(out, document)
    kind = "final" if found.final else "interim"
    confirm(as_json, f"Wrote the {kind} report to {out}")


@click.command()
@click.argument("programme")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    help="A new or empty folder.",
)
@click.option("--readings", is_flag=True, help="Add every reading of its chambers.")
@json_option
def export(programme: str, out: Path, readings: bool, as_json: bool) -> None:
    """Write a programme as plain files, from which `ovenroom ti` gives the same result."""
    from ovenroom.reports.export import export_programme

    with the_lab() as lab:
        export_programme(lab, programme, out, readings)
    confirm(as_json, f"Wrote {out}. Its README.txt says what is in it.")
