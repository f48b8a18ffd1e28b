"""Commands that take a programme's measured values, and give its TI and export."""

from pathlib import Path

import click

from ovenroom.alerts.rules.advice import review_results
from ovenroom.cli.common import (
    CELSIUS,
    FILE,
    Number,
    by_option,
    confirm,
    emit,
    json_option,
    parsed_by,
    warn,
    why_option,
)
from ovenroom.cli.groups import scope_options
from ovenroom.cli.room import the_lab
from ovenroom.cli.table_options import table_options
from ovenroom.errors import InputError, counted, quoted
from ovenroom.files.disk import read_bytes
from ovenroom.files.results.table import ReadOptions
from ovenroom.files.sheets.grid import MOST_BYTES
from ovenroom.programmes.filters import Scope
from ovenroom.programmes.groups import find_programme
from ovenroom.programmes.placing import GivenFile, Stated
from ovenroom.programmes.result_files import result_files, take_back
from ovenroom.programmes.results import MOST_FILES, add_results
from ovenroom.programmes.selections import select_region
from ovenroom.reports import outcome, summaries
from ovenroom.reports.added import file_json, files_table, taken_json, taken_table
from ovenroom.reports.blocks import Block, Heading, Text
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.selection import parse_selections


@click.group()
def results() -> None:
    """A programme's measured values, and the TI that they give."""


@results.command()
@click.argument("programme")
@click.argument("paths", metavar="FILE...", type=FILE, nargs=-1, required=True)
@click.option("--group", metavar="ID", help="The group that the file holds.")
@click.option("--hours", type=Number(0, 1e7), help="Its ageing time, if it names none.")
@click.option("--celsius", type=CELSIUS, help="Its temperature, if it names none.")
@scope_options
@click.option("--dry-run", is_flag=True, help="Show what would be stored, and store nothing.")
@by_option
@json_option
@table_options
def add(
    programme: str,
    paths: tuple[Path, ...],
    group: str | None,
    hours: float | None,
    celsius: float | None,
    scope: Scope,
    dry_run: bool,
    who: str,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Add measured values from tables or a testing machine's exports."""
    if len(paths) > MOST_FILES:
        raise InputError(f"that is {len(paths)} files; add at most {MOST_FILES} at a time")
    given = [GivenFile(path, read_bytes(path, MOST_BYTES)) for path in paths]
    stated = Stated(group, hours, celsius, scope)
    with the_lab() as lab:
        added = add_results(lab, programme, given, stated, reading, who, trial=dry_run)
        blocks: list[Block] = [Text(note, "note") for note in added.notes]
        new = {label: count for label, count in added.counts.items() if count}
        data = {"added": new, "read": added.notes, "groups": taken_json(added)}
        if dry_run:
            blocks += [
                taken_table(added),
                Text(f"{added.summary('Would add')} Nothing was stored."),
            ]
        else:
            found, advised = review_results(lab, programme, tell=True)
            blocks += [Text(added.summary()), *outcome.overview(found)]
            blocks += outcome.remarks(found, advised)
            data |= outcome.outcome_json(found, advised) if as_json else {}
    emit(as_json, data, blocks)
    warn(added.warnings)


@results.command()
@click.argument("programme")
@json_option
def files(programme: str, as_json: bool) -> None:
    """List the files of results that were added."""
    with the_lab() as lab, lab.store.read() as session:
        found = result_files(session, find_programme(session, programme))
        blocks: list[Block] = [
            files_table(lab, found) if found else Text("No file has been added.")
        ]
        emit(as_json, [file_json(lab, file) for file in found], blocks)


@results.command()
@click.argument("programme")
@click.argument("file")
@why_option
@by_option
@json_option
def void(programme: str, file: str, why: str, who: str, as_json: bool) -> None:
    """Take back every value that a file added. FILE is its name or its number."""
    with the_lab() as lab:
        taken = take_back(lab, programme, file, why, who)
    confirm(as_json, f"Took back the {counted(len(taken.rows), 'value')} of {quoted(taken.name)}.")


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
    if len(found.indices) != 1:
        blocks += outcome.overview(found)
    for subject, relative in found.rtes.items():
        blocks += [Heading(f"RTE of {subject.title}"), *summaries.rte_blocks(relative, 3)]
    for subject, one in found.indices.items():
        blocks += [Heading(subject.title), *outcome.material_blocks(subject, one)]
    emit(as_json, outcome.outcome_json(found, advised), [*blocks, *outcome.remarks(found, advised)])


@results.command(short_help="Override a time group's linear region.")
@click.argument("programme")
@click.argument("choice", metavar="GROUP=RANGE")
@scope_options
@click.option("--end-point", callback=parsed_by(EndPoint.parse), help="Which end-point.")
@why_option
@by_option
@json_option
def select(
    programme: str,
    choice: str,
    scope: Scope,
    end_point: EndPoint | None,
    why: str,
    who: str,
    as_json: bool,
) -> None:
    """Override a time group's linear region: 552=170-200, 552=none, or 552=auto to undo."""
    is_auto = choice.endswith("=auto")
    try:
        [(at, levels)] = parse_selections((choice.replace("=auto", "=none"),)).items()
    except ValueError as error:
        raise InputError(str(error)) from None
    with the_lab() as lab:
        select_region(lab, programme, scope, end_point, at, None if is_auto else levels, why, who)
        found, advised = review_results(lab, programme)
    emit(as_json, outcome.outcome_json(found, advised), outcome.overview(found))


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
