"""Commands that take the log of temperatures out, and bring loggers' files in."""

import sys
from pathlib import Path
from typing import Any

import click
from sqlalchemy import select

from ovenroom.chambers.import_preview import preview_import
from ovenroom.chambers.imports import import_readings, void_import
from ovenroom.cli.common import (
    FILE,
    by_option,
    confirm,
    emit,
    json_option,
    progress_bar,
    warn,
    why_option,
)
from ovenroom.cli.log_options import log_options
from ovenroom.cli.room import period, period_options, the_lab
from ovenroom.files.loggers.log_file import LogFile, LogOptions
from ovenroom.maintenance.seals import seal_imports
from ovenroom.maintenance.summaries import catch_up, summarise_missing
from ovenroom.reports.blocks import Block, Table, Text
from ovenroom.reports.imports import imported_json, imported_table, preview_blocks, preview_json
from ovenroom.reports.readings import write_readings, write_sensors
from ovenroom.reports.room_json import import_json
from ovenroom.store.readings import sources
from ovenroom.store.schema import ImportRow


@click.group()
def readings() -> None:
    """The log of temperatures."""


@readings.command()
@click.option("--chamber", help="Only this chamber.")
@period_options
@click.option("--each-sensor", is_flag=True, help="Each sensor's own uncorrected readings instead.")
def export(chamber: str | None, start: str | None, end: str | None, each_sensor: bool) -> None:
    """Print readings as CSV."""
    with the_lab() as lab:
        with lab.store.read() as session:
            # A chamber that has left the settings keeps its log.
            if chamber is not None and not session.scalar(sources([chamber])):
                lab.room.chamber(chamber)
        chambers = None if chamber is None else [chamber]
        first, last = period(lab.room, start, end)
        write = write_sensors if each_sensor else write_readings
        write(lab, sys.stdout, chambers, first, last)


@readings.command("import")
@click.argument("file", type=FILE)
@click.option("--chamber", help="Whose log it is, or the only chamber to take from it.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="CHAMBER=COLUMN",
    help="By header, letter or number. Repeatable.",
)
@click.option(
    "--sensor",
    "sensors",
    multiple=True,
    metavar="[CHAMBER=]NAME",
    help="Which to take, if several share one column. Repeatable.",
)
@log_options
@click.option("--dry-run", is_flag=True, help="Show what would be stored, and store nothing.")
@by_option
@json_option
def import_(file: Path, dry_run: bool, who: str, as_json: bool, **given: Any) -> None:
    """Add an oven's own log. Adding it again changes nothing."""
    options = LogOptions(**given)
    with the_lab() as lab:
        if options.chamber is not None:
            lab.room.chamber(options.chamber)  # Refuses an unknown name.
        log = LogFile(file, lab.room.chambers, lab.room.zone, options, lab.clock.now())
        if dry_run:
            with progress_bar("Reading") as progress:
                preview = preview_import(lab, log, progress)
            ending = Text("This was a dry run. Nothing was stored.")
            emit(as_json, preview_json(lab, preview), [*preview_blocks(lab, preview), ending])
            warn(preview.warnings)
            return
        with progress_bar("Reading") as progress:
            number, found, warnings = import_readings(lab, log, who, progress)
        with progress_bar("Summarising") as progress:
            for share in summarise_missing(lab):
                progress(share)
        seal_imports(lab)
    chambers = [imported_json(lab, name, one) for name, one in found.items()]
    blocks: list[Block] = [Text(note, "note") for note in log.notes]
    blocks.append(imported_table(lab, found))
    blocks.append(Text(f"Stored as import {number}." if number else "Nothing was new."))
    data = {"import": number, "chambers": chambers, "read": log.notes, "warnings": warnings}
    emit(as_json, data, blocks)
    warn(warnings)


@readings.command()
@json_option
def imports(as_json: bool) -> None:
    """List the imports."""
    finished = select(ImportRow).where(ImportRow.state != "pending").order_by(ImportRow.id)
    with the_lab() as lab, lab.store.read() as session:
        found = session.scalars(finished).all()
    rows = [
        (str(row.id), lab.spoken(row.at), row.file, "void" if row.state == "void" else "")
        for row in found
    ]
    table = Table((">No.", "Imported", "File", ""), rows) if rows else Text("No imports.")
    emit(as_json, [import_json(lab, row) for row in found], [table])


@readings.command()
@click.argument("number", type=int)
@why_option
@by_option
@json_option
def void(number: int, why: str, who: str, as_json: bool) -> None:
    """Withdraw an import, such as one into the wrong chamber."""
    with the_lab() as lab:
        void_import(lab, number, why, who)
        confirm(as_json, f"Import {number} is void.")
        catch_up(lab)
