"""ti and rte: calculations from files, with no room."""

from pathlib import Path

import click

import analysis
from ovenroom.calculation import Request, calculate
from ovenroom.cli.common import CELSIUS, FILE, HOURS, emit, exit_if, json_option, table_options
from ovenroom.files.table import ReadOptions
from ovenroom.reports import summaries
from ovenroom.reports.blocks import Heading, Text
from ovenroom.settings.end_point import EndPoint


def _end_point(_ctx: click.Context, _param: click.Parameter, text: str | None) -> EndPoint | None:
    try:
        return None if text is None else EndPoint.parse(text)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


end_point_option = click.option(
    "--end-point", callback=_end_point, help="A value, or a percentage of the initial value: 50%."
)


@click.command()
@click.argument("file", type=FILE)
@end_point_option
@click.option("--hours", type=HOURS, default="20000", help="The index time. Default: 20000.")
@json_option
@table_options
def ti(
    file: Path, end_point: EndPoint | None, hours: float, as_json: bool, reading: ReadOptions
) -> None:
    """Compute the temperature index from a file of results."""
    done = calculate(file, Request(end_point, hours, reading))
    blocks = [*summaries.index_blocks(done.index), *(Text(note, "note") for note in done.notes)]
    emit(as_json, {**summaries.index_json(done.index), "read": done.notes}, blocks)
    exit_if(done.index.verdict == "provisional")


@click.command()
@click.argument("control", type=FILE)
@click.argument("candidate", type=FILE)
@click.option("--ate", "--ati", type=CELSIUS, required=True, help="The control's assessed index.")
@end_point_option
@json_option
@table_options
def rte(
    control: Path,
    candidate: Path,
    ate: float,
    end_point: EndPoint | None,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Compute a candidate's index relative to a control material."""
    a, b = (calculate(path, Request(end_point, reading=reading)) for path in (control, candidate))
    result = analysis.rte(a.index, b.index, ate)
    blocks = summaries.rte_blocks(result)
    for title, done in (("Control", a), ("Candidate", b)):
        blocks += [Heading(f"{title}: {done.path}"), *summaries.index_blocks(done.index)]
    emit(as_json, summaries.rte_json(result), blocks)
    exit_if(not result.validated)
