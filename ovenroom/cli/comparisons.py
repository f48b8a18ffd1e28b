"""Commands that compare two tests, or project an index to another lifetime. They need no room."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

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
)
from ovenroom.cli.table_options import table_options
from ovenroom.errors import InputError, quoted
from ovenroom.files.results import specimens
from ovenroom.files.results.table import ReadOptions, read_table
from ovenroom.programmes.calculation import Request, calculate
from ovenroom.reports.blocks import Block, Table, Text, fixed
from ovenroom.reports.summaries import comparison_json

_ONLY_A_PROJECTION = (
    "A PTN is a projection, not a test result. Start from the reported value: a PTN from a TIg or "
    "from a provisional estimate is no better than they are."
)


@click.command()
@click.argument("a", type=FILE)
@click.argument("b", type=FILE)
@json_option
@table_options
def compare(a: Path, b: Path, as_json: bool, reading: ReadOptions) -> None:
    """Test whether two sets of values, aged alike, differ (IEC 60216-5, clause 7)."""
    tables = [
        specimens.of_material(read_table(path, specimens.VALUES, reading), None) for path in (a, b)
    ]
    with _naming(f"{a} and {b}: "):
        test = analysis.compare(specimens.values(tables[0]), specimens.values(tables[1]))
    sets = {}
    rows = []
    for key, path, sample in (("a", a, test.first), ("b", b, test.second)):
        deviation = sample.spread**0.5
        sets[key] = {"n": sample.n, "mean": sample.value, "sd": deviation}
        rows.append((str(path), f"{sample.n:.5g}", f"{sample.value:.5g}", f"{deviation:.5g}"))
    read = [f"{table.path}: {note}" for table in tables for note in table.notes]
    blocks = _finding(test, "The two sets")
    blocks.append(Table(("File", ">N", ">Mean", ">Standard deviation"), rows))
    blocks += [Text(note, "note") for note in read]
    ageing_of_a, ageing_of_b = (table.records[0].numbers for table in tables)
    if ageing_of_a and ageing_of_b and ageing_of_a != ageing_of_b:
        unlike = "The two files give different times or temperatures, so they were not aged alike."
        read.append(unlike)
        blocks.append(Text(unlike, "warning"))
    if any(record.broken for table in tables for record in table.records):
        rough = "Broken specimens count as 0, which is no measurement, so the test is only a guide."
        read.append(rough)
        blocks.append(Text(rough, "warning"))
    emit(as_json, {**comparison_json(test), **sets, "read": read}, blocks)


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
    verdicts = [done.index.verdict for done in both]
    subject, standing = "The two tests", ""
    if "provisional" in verdicts:
        subject, standing = "Provisional, not a result: the two tests", " (provisional)"
    elif "TIg" in verdicts:
        subject, standing = "Graphical only: the two tests", " (graphical only)"
    blocks = _finding(found.comparison, subject)
    blocks.append(Table(("File", "Result", f">Hours at {found.ate:.1f} °C{standing}"), rows))
    if found.comparison.significant:
        blocks.append(Text("Look for a change in the material, the ovens or the test apparatus."))
    elif found.merged_hours:
        blocks.append(Text(f"Merged correlation time{standing}: {found.merged_hours:.0f} h."))
    elif request.method == "fixed-temperature":
        blocks.append(Text("The variances differ, so the two cannot be merged."))
    blocks += [Text(f"{done.path}: {note}", "note") for done in both for note in done.notes]
    data = {
        "ate": found.ate,
        "verdicts": verdicts,
        "correlation_hours": found.correlation_hours,
        "merged_hours": found.merged_hours,
        "merged_variance": found.merged_variance,
    }
    emit(as_json, comparison_json(found.comparison) | data, blocks)


class _Profile(NamedTuple):
    """A thermal endurance profile (TEP): the temperatures for two lifetimes."""

    at_20_000: float
    at_5000: float


def _parse_tep(text: str) -> _Profile:
    number = r"\s*([0-9]+(?:\.[0-9]+)?)\s*"
    found = re.fullmatch(rf"(?:TEP)?{number}/{number}(?:\({number}\))?\s*", text)
    if not found:
        raise ValueError(f"{quoted(text)} is not a profile such as 152/173 or 152/173(168)")
    return _Profile(float(found[1]), float(found[2]))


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
    tep: _Profile | None,
    hours: float,
    index_hours: float,
    margin: float,
    as_json: bool,
) -> None:
    """Project an index to another lifetime (IEC 216-5:1990)."""
    indices = [index for index in (ti, rti) if index is not None]
    with _naming(""):
        if tep is None and hic is not None and len(indices) == 1:
            index = indices[0]
        elif tep is not None and hic is None and not indices and index_hours == 20_000:
            index = tep.at_20_000
            hic = analysis.hic_from_tep(tep.at_20_000, tep.at_5000)
        else:
            raise InputError(
                "give --hic with one of --ti and --rti, or give --tep, which is for 20000 h"
            )
        found = analysis.project(
            index, hic, hours, index_hours=index_hours, margin=margin, relative=rti is not None
        )
    facts = [
        (f"Index at {index_hours:.10g} h", f"{index:g} °C"),
        ("HIC", f"{hic:.2f} K, from the profile" if tep else f"{hic:.2f} K"),
        ("Halvings for the time, p₁", f"{found.p1:.3f}"),
        ("Safety margin, p₂", f"{found.p2:g}"),
        ("Formula", "eq. 6, for more than two halvings" if found.long_range else "eq. 1"),
    ]
    blocks: list[Block] = [
        Text(f"PTN = {found.ptn:.1f} for {hours:.10g} h", "result"),
        Table((), facts),
    ]
    blocks += [Text(note, "warning") for note in found.notes]
    blocks.append(Text(_ONLY_A_PROJECTION, "note"))
    emit(as_json, {**vars(found), "hic": hic}, blocks)


@contextmanager
def _naming(place: str) -> Iterator[None]:
    """Turns a fault in the data into an `InputError` that begins with `place`."""
    try:
        yield
    except analysis.DataError as error:
        raise InputError(f"{place}{error}") from None


def _finding(test: analysis.Comparison, subject: str) -> list[Block]:
    """A comparison in words: the verdict, the t test and the F test."""
    error = test.error
    variances = "pooled" if error.pooled else "significantly different, and so kept apart"
    verb = "differ" if test.significant else "do not differ"
    return [
        Text(f"{subject} {verb} significantly.", "result"),
        Text(
            f"|t| = {abs(test.t):.3f} with {error.freedom} degrees of freedom, against the "
            f"standard's limit of {test.t_limit:.3f}. The two-sided P is {test.p:.3g}."
        ),
        Text(f"F = {fixed(error.f, 3)}, limit {error.f_limit:.3f}: the variances are {variances}."),
    ]
