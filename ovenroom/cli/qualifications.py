"""Commands that record how even and steady each chamber was found to be."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ovenroom.chambers import qualifications
from ovenroom.chambers.qualifications import Figures
from ovenroom.chambers.surveys import Survey, survey
from ovenroom.cli.common import (
    FILE,
    Number,
    by_option,
    confirm,
    emit,
    json_option,
    one_line_option,
    warn,
    why_option,
)
from ovenroom.cli.log_options import log_options
from ovenroom.cli.room import period, the_lab, time_option
from ovenroom.errors import InputError
from ovenroom.files.loggers.log_file import LogOptions
from ovenroom.lab import Lab
from ovenroom.programmes.fitness import every_qualification
from ovenroom.reports.blocks import Block, Text
from ovenroom.reports.equipment import (
    qualification_json,
    qualification_table,
    survey_blocks,
    survey_json,
)

_KELVIN = Number(0, 1000)
_SURVEY_OPTIONS = (
    click.option("--from", "first", metavar="TIME", help="The start of the period to measure."),
    click.option("--to", "last", metavar="TIME", help="Its end."),
    click.option("--file", type=FILE, help="A reference logger's file, in place of the log."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="COLUMN",
        help="A sensor in that file, by header, letter or number. Repeatable.",
    ),
    log_options,
)


def _survey_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_SURVEY_OPTIONS):
        command = option(command)
    return command


def _survey(
    lab: Lab, chamber: str, first: str | None, last: str | None, file: Path | None, **given: Any
) -> Survey:
    """The survey that `_survey_options` ask for."""
    start, end = period(lab.room, first, last)
    if start is None or end is None:
        raise InputError("give the period to measure, with both --from and --to")
    if file is None and any(given.values()):
        raise InputError("--column and the options for reading a logger's file need --file")
    return survey(lab, chamber, start, end, file, LogOptions(**given))


@click.group()
def qualification() -> None:
    """How even and steady each chamber was found to be."""


@qualification.command()
@click.argument("chamber")
@click.option("--celsius", type=Number(0, 1000), help="The temperature at which it was made.")
@click.option("--fluctuation", type=_KELVIN, metavar="K", help="The range at one place, in kelvin.")
@click.option("--difference", type=_KELVIN, metavar="K", help="Between places, in kelvin.")
@click.option("--ventilation", type=Number(0, 100_000), help="In air changes an hour.")
@click.option("--time-constant", type=Number(0, 100_000), metavar="SECONDS", help="In seconds.")
@one_line_option("--certificate", required=True, help="The certificate's number.")
@click.option("--date", metavar="DATE", help="When it was made. Default: --to, or now.")
@click.option("--due", metavar="DATE", required=True, help="Staff are reminded 30 days before.")
@_survey_options
@by_option
@json_option
def add(
    chamber: str,
    certificate: str,
    date: str | None,
    due: str,
    who: str,
    as_json: bool,
    **given: Any,
) -> None:
    """Record a qualification, from given or measured figures."""
    figures = Figures(*(given.pop(name) for name in Figures._fields))
    with the_lab() as lab:
        made = time_option("--date", date, lab.room, whole_day_ok=True)
        next_due = time_option("--due", due, lab.room, whole_day_ok=True)
        assert next_due is not None  # The option is required.
        measured = _survey(lab, chamber, **given) if any(given.values()) else None
        row = qualifications.add_qualification(
            lab, chamber, figures, certificate, made, next_due, who, measured
        )
        with lab.store.read() as session:
            doubts = qualifications.doubts(lab, session, [row])[row.id]
    blocks = survey_blocks(measured) if measured else []
    data = qualification_json(lab, row) | {"warnings": doubts}
    emit(as_json, data, [*blocks, qualification_table(lab, [row])])
    warn([*(measured.warnings if measured else ()), *doubts])


@qualification.command()
@click.argument("chamber")
@_survey_options
@json_option
def measure(chamber: str, as_json: bool, **given: Any) -> None:
    """Work out fluctuation and difference from reference sensors."""
    with the_lab() as lab:
        found = _survey(lab, chamber, **given)
    emit(as_json, survey_json(lab, found), survey_blocks(found))
    warn(found.warnings)


@qualification.command("list")
@json_option
def list_qualifications(as_json: bool) -> None:
    """List the qualifications."""
    with the_lab() as lab, lab.store.read() as session:
        rows = every_qualification(session)
        doubts = qualifications.doubts(lab, session, rows)
    data = [qualification_json(lab, row) | {"warnings": doubts[row.id]} for row in rows]
    blocks: list[Block] = [qualification_table(lab, rows) if rows else Text("No qualifications.")]
    blocks += [Text(f"No. {row.id}: {row.basis}", "note") for row in rows if row.basis]
    emit(as_json, data, blocks)
    warn(text for texts in doubts.values() for text in texts)


@qualification.command()
@click.argument("number", type=int)
@why_option
@by_option
@json_option
def void(number: int, why: str, who: str, as_json: bool) -> None:
    """Withdraw a qualification that was entered wrongly."""
    with the_lab() as lab:
        qualifications.void_qualification(lab, number, why, who)
    confirm(as_json, f"Qualification {number} is void.")
