"""compare, repeatability and project."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import analysis
from ovenroom.cli.calculations import request_options
from ovenroom.cli.common import (
    CELSIUS,
    FILE,
    HOURS,
    Number,
    emit,
    json_option,
    parsed_by,
    table_options,
)
from ovenroom.errors import InputError, quoted
from ovenroom.files.results import specimens
from ovenroom.files.results.table import ReadOptions, read_table
from ovenroom.programmes.calculation import Request, calculate
from ovenroom.reports.blocks import Block, Table, Text, fixed


@click.command()
@click.argument("a", type=FILE)
@click.argument("b", type=FILE)
@json_option
@table_options
def compare(a: Path, b: Path, as_json: bool, reading: ReadOptions) -> None:
    """Test whether two sets of values, aged alike, differ (IEC 60216-5, clause 7)."""
    tables = [specimens.of_material(read_table(p, specimens.VALUES, reading), None) for p in (a, b)]
    with _naming(f"{a} and {b}: "):
        test = analysis.compare(*map(specimens.values, tables))
    sets = [{"n": e.n, "mean": e.value, "sd": e.spread**0.5} for e in (test.first, test.second)]
    rows = [(str(p), *(f"{v:.5g}" for v in s.values())) for p, s in zip((a, b), sets, strict=True)]
    read = [f"{table.path}: {note}" for table in tables for note in table.notes]
    blocks: list[Block] = [
        *_finding(test, "The two sets"),
        Table(("File", ">N", ">Mean", ">Standard deviation"), rows),
        *(Text(note, "note") for note in read),
    ]
    aged = [table.records[0].numbers for table in tables]
    if all(aged) and aged[0] != aged[1]:
        read.append(
            "The two files give different times or temperatures, so they were not aged alike."
        )
        blocks.append(Text(read[-1], "warning"))
    emit(as_json, {**_test_json(test), "a": sets[0], "b": sets[1], "read": read}, blocks)


@click.command()
@click.argument("first", type=FILE)
@click.argument("second", type=FILE)
@click.option(
    "--ate", "--ati", type=CELSIUS, help="Where to compare. Default: the first test's TI."
)
@request_options
@json_option
def repeatability(
    first: Path, second: Path, ate: float | None, request: Request, as_json: bool
) -> None:
    """Test whether two tests of one control material agree, and merge them if so."""
    both = [calculate(path, request) for path in (first, second)]
    with _naming(f"{first} and {second}: "):
        found = analysis.repeatability(both[0].index, both[1].index, ate)
    rows = [
        (str(done.path), done.index.statement, fixed(hours, 0))
        for done, hours in zip(both, found.correlation_hours, strict=True)
    ]
    blocks = _finding(found.comparison, "The two tests")
    blocks.append(Table(("File", "Result", f">Hours at {found.ate:.1f} °C"), rows))
    if found.comparison.significant:
        blocks.append(Text("Look for a change in the material, the ovens or the test apparatus."))
    elif found.merged_hours:
        blocks.append(Text(f"Merged correlation time: {found.merged_hours:.0f} h."))
    elif request.method == "fixed-temperature":
        blocks.append(Text("The variances differ, so the two cannot be merged."))
    blocks += [Text(f"{done.path}: {note}", "note") for done in both for note in done.notes]
    data = {
        "ate": found.ate,
        "correlation_hours": found.correlation_hours,
        "merged_hours": found.merged_hours,
        "merged_variance": found.merged_variance,
    }
    emit(as_json, _test_json(found.comparison) | data, blocks)


def _parse_tep(text: str) -> tuple[float, float]:
    number = r"\s*([0-9]+(?:\.[0-9]+)?)\s*"
    if not (found := re.fullmatch(rf"(?:TEP)?{number}/{number}(?:\({number}\))?\s*", text)):
        raise ValueError(f"{quoted(text)} is not a profile such as 152/173 or 152/173(168)")
    return float(found[1]), float(found[2])


@click.command()
@click.option("--ti", type=CELSIUS, help="The temperature index.")
@click.option("--rti", "--rte", type=CELSIUS, help="A relative index, in place of --ti.")
@click.option("--hic", type=Number(0.1, 100), help="The halving interval.")
@click.option("--tep", callback=parsed_by(_parse_tep), help="A profile, in place of both: 152/173.")
@click.option("--hours", type=HOURS, required=True, help="The time to project to.")
@click.option("--index-hours", type=HOURS, default="20000", help="The time of the index given.")
@click.option(
    "--margin", type=Number(0, 10), default="0", help="Safety margin, in halving intervals."
)
@json_option
def project(
    ti: float | None,
    rti: float | None,
    hic: float | None,
    tep: tuple[float, float] | None,
    hours: float,
    index_hours: float,
    margin: float,
    as_json: bool,
) -> None:
    """Project an index to another lifetime (IEC 216-5:1990)."""
    indices = [index for index in (ti, rti, tep and tep[0]) if index is not None]
    if len(indices) != 1 or (hic is None) == (tep is None) or (tep and index_hours != 20_000):
        raise InputError(
            "give --hic with one of --ti and --rti, or give --tep, which is for 20000 h"
        )
    with _naming(""):
        hic = analysis.hic_from_tep(*tep) if tep else hic or 0
        found = analysis.project(
            indices[0], hic, hours, index_hours=index_hours, margin=margin, relative=rti is not None
        )
    facts = [
        (f"Index at {index_hours:.10g} h", f"{indices[0]:g} °C"),
        ("HIC", f"{hic:.2f} K" + ", from the profile" * bool(tep)),
        ("Halvings for the time, p₁", f"{found.p1:.3f}"),
        ("Safety margin, p₂", f"{found.p2:g}"),
        ("Formula", "eq. 6, for more than two halvings" if found.long_range else "eq. 1"),
    ]
    blocks: list[Block] = [
        Text(f"PTN = {found.ptn:.1f} for {hours:.10g} h", "result"),
        Table((), facts),
    ]
    blocks += [Text(note, "warning") for note in found.notes]
    emit(as_json, {**vars(found), "hic": hic}, blocks)


@contextmanager
def _naming(place: str) -> Iterator[None]:
    try:
        yield
    except analysis.DataError as error:
        raise InputError(f"{place}{error}") from None


def _finding(test: analysis.Comparison, subject: str) -> list[Block]:
    error = test.error
    variances = "pooled" if error.pooled else "significantly different, and so kept apart"
    return [
        Text(
            f"{subject} {'differ' if test.significant else 'do not differ'} significantly.",
            "result",
        ),
        Text(
            f"|t| = {abs(test.t):.3f} with {error.freedom} degrees of freedom, against the "
            f"standard's limit of {test.t_limit:.3f}. The two-sided P is {test.p:.3g}."
        ),
        Text(f"F = {fixed(error.f, 3)}, limit {error.f_limit:.3f}: the variances are {variances}."),
    ]


def _test_json(test: analysis.Comparison) -> dict[str, Any]:
    return {
        "significant": test.significant,
        "t": test.t,
        "t_limit": test.t_limit,
        "df": test.error.freedom,
        "p": test.p,
        "f": test.error.f,
        "f_limit": test.error.f_limit,
        "pooled": test.error.pooled,
    }
