"""Commands that compute TI and RTE from files of results. They need no room."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

import analysis
from analysis.selection import Selections
from ovenroom.cli.common import (
    CELSIUS,
    FILE,
    HOURS,
    Number,
    emit,
    exit_if,
    json_option,
    parsed_by,
    warn,
)
from ovenroom.cli.table_options import table_options
from ovenroom.programmes.calculation import Request, calculate
from ovenroom.programmes.pairing import earlier_determinations, unlike
from ovenroom.reports import standalone, summaries
from ovenroom.reports.model import model_json
from ovenroom.reports.pooling import pooling_blocks, pooling_json
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.selection import parse_selections


def request_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that say how a file becomes an index, and passes them on as `request`."""

    @click.option(
        "--end-point",
        callback=parsed_by(EndPoint.parse),
        help="A value, or the share of the initial value that remains: 50%.",
    )
    @click.option("--initial", type=Number(), help="The initial value, for a file with none.")
    @click.option("--aged-at-48", is_flag=True, help="Rows at 48 h are not the initial values.")
    @click.option("--hours", "index_hours", type=HOURS, default="20000", help="The index time.")
    @click.option(
        "--method", type=click.Choice(["fixed-time", "fixed-temperature"]), default="fixed-time"
    )
    @table_options
    @wraps(command)
    def wrapped(**given: Any) -> None:
        keys = ("method", "end_point", "initial", "aged_at_48", "index_hours", "reading")
        command(request=Request(**{key: given.pop(key) for key in keys}), **given)

    return wrapped


def _select_option(
    flag: str, name: str, whose: str
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(
        flag,
        name,
        multiple=True,
        metavar="GROUP=RANGE",
        callback=parsed_by(parse_selections),
        help=f"Override {whose} linear region: 552=210-241, or 552=none. Repeatable.",
    )


@click.command()
@click.argument("file", type=FILE)
@request_options
@_select_option("--select", "selections", "a group's")
@click.option("--material", help="The material to use, where the file holds several.")
@click.option(
    "--expected-hic", type=Number(0.1, 100), default="10", help="For a single usable group."
)
@click.option(
    "--celsius", type=CELSIUS, multiple=True, help="Also give the time to end-point at this."
)
@click.option(
    "--report",
    type=FILE,
    multiple=True,
    help="Write a .pdf, .html, .ftr, .ftd or .ftc file. Repeatable.",
)
@json_option
def ti(
    file: Path,
    request: Request,
    celsius: Sequence[float],
    report: Sequence[Path],
    as_json: bool,
    **more: Any,
) -> None:
    """Compute the temperature index from a table, or an .ftd or .ftc file."""
    done = calculate(file, replace(request, **more))
    asked = standalone.lifetimes(done, celsius)
    standalone.write_ti(report, done, asked)
    data = {**summaries.index_json(done.index), "lifetimes": asked, "read": done.notes}
    data["model"] = model_json(done.model)
    emit(as_json, data, standalone.ti_blocks(done, asked))
    if done.index.verdict != "TI" and any(path.suffix.lower() == ".ftc" for path in report):
        warn([f"An .ftc file cannot record the verdict, which is {done.index.verdict}."])
    exit_if(done.index.verdict == "provisional")


@click.command()
@click.argument("control", type=FILE)
@click.argument("candidate", type=FILE)
@click.option("--ate", "--ati", type=CELSIUS, required=True, help="The control's assessed index.")
@request_options
@_select_option("--select-control", "control_selections", "a control group's")
@_select_option("--select-candidate", "candidate_selections", "a candidate group's")
@click.option(
    "--earlier",
    type=FILE,
    multiple=True,
    help="An earlier test of the control, to pool if it agrees. Repeatable.",
)
@click.option(
    "--report", type=FILE, multiple=True, help="Write a .pdf, .html or .fte file. Repeatable."
)
@json_option
def rte(
    control: Path,
    candidate: Path,
    ate: float,
    request: Request,
    control_selections: Selections,
    candidate_selections: Selections,
    earlier: Sequence[Path],
    report: Sequence[Path],
    as_json: bool,
) -> None:
    """Compute a candidate's index relative to a control material."""
    of_control = calculate(control, replace(request, selections=control_selections))
    of_candidate = calculate(candidate, replace(request, selections=candidate_selections))
    of_earlier = earlier_determinations(earlier, of_control, request)
    indices = [done.index for done in of_earlier]
    found = analysis.pooled_rte(of_control.index, of_candidate.index, ate, indices)
    pooling = pooling_blocks(found, of_earlier)
    result = found.result
    result = replace(result, notes=(*result.notes, *unlike(of_control, of_candidate, request)))
    # What is shown of each material is its index as the RTE holds it.
    of_control = replace(of_control, index=result.control)
    of_candidate = replace(of_candidate, index=result.candidate)
    both = [of_control, of_candidate]
    standalone.write_rte(report, result, both, pooling, of_earlier)
    data = summaries.rte_json(result) | pooling_json(found, of_earlier)
    data["control"] = {**summaries.index_json(of_control.index), "read": of_control.notes}
    data["candidate"] = {**summaries.index_json(of_candidate.index), "read": of_candidate.notes}
    data["control"]["model"] = model_json(of_control.model)
    data["candidate"]["model"] = model_json(of_candidate.model)
    emit(as_json, data, standalone.rte_blocks(result, both, pooling))
    exit_if(not result.validated)
