"""From a file of results to TI, with no room and no database."""

from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

import analysis
from analysis.data import INDEX_HOURS, Method
from analysis.fixed_time import ti_from_line
from analysis.selection import Selections
from ovenroom.errors import InputError, counted
from ovenroom.files.results import annex_g, specimens
from ovenroom.files.results.specimens import Rows
from ovenroom.files.results.table import ReadOptions, Table, read_table
from ovenroom.programmes import methods
from ovenroom.settings.end_point import EndPoint
from scheduler.plan import INITIAL_HOURS


@dataclass(frozen=True)
class Request:
    method: Method = "fixed-time"
    end_point: EndPoint | None = None
    initial: float | None = None
    index_hours: float = INDEX_HOURS
    expected_hic: float = 10.0
    material: str | None = None
    selections: Selections = field(default_factory=dict)
    reading: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class Calculation:
    """`notes` says how the file was read, and `label` what its values are."""

    path: Path
    index: analysis.Index
    notes: list[str]
    label: str = "Property"


def calculate(path: Path, request: Request) -> Calculation:
    try:
        return _calculate(path, request)
    except analysis.DataError as error:
        raise InputError(f"{path}: {error}") from None


def _calculate(path: Path, request: Request) -> Calculation:
    if path.suffix.lower() == ".ftc":
        if request.method != "fixed-time" or request.selections:
            raise analysis.DataError("an .ftc file holds only the line of a fixed-time test")
        return Calculation(path, ti_from_line(annex_g.read_ftc(path), request.index_hours), [])
    if path.suffix.lower() == ".ftd":
        rows, own = annex_g.read_ftd(path)
        notes = [f"Read {counted(len(rows), 'value')}, and the end-point {own:.10g}."]
        stored = _destructive(rows, [], request, notes, EndPoint(own))
        return Calculation(path, _index(stored, request), notes)
    by_time = request.method == "fixed-time"
    wanted = specimens.DESTRUCTIVE if by_time else specimens.ANY_FIXED_TEMPERATURE
    table = specimens.of_material(read_table(path, wanted, request.reading), request.material)
    notes = list(table.notes)
    results: methods.Results
    if "value" not in table.roles:
        results = _from_times(table, request, notes)
    elif both := sorted(table.roles & set(specimens.TIME_ROLES)):
        raise analysis.DataError(
            f"it has both a {both[0]} column and measured values; set one aside with "
            "--column ignore=COLUMN"
        )
    elif specimens.is_repeated(table):
        results = _non_destructive(table, request, notes)
    else:
        results = _destructive(*specimens.destructive(table), request, notes)
    return Calculation(path, _index(results, request), notes, table.label or "Property")


def _index(results: methods.Results, request: Request) -> analysis.Index:
    return methods.index_of(results, request.method, request.index_hours, request.expected_hic)


def _destructive(
    rows: Rows, unaged: list[float], request: Request, notes: list[str], own: EndPoint | None = None
) -> methods.Destructive:
    end_point = _end_point(request.end_point or own)
    conditioned = [row for row in rows if row[0] == INITIAL_HOURS]
    # One group at 48 h is the conditioning of 5.6; several are an ageing time like any other.
    ovens = {celsius for _, celsius, _ in conditioned}
    if end_point.is_percent and request.initial is None and len(ovens) == 1:
        if unaged:
            raise analysis.DataError(
                "the initial value could be that of the rows at 0 h or of those at 48 h; "
                "give it with --initial"
            )
        notes.append("The rows at 48 h were taken as the initial values.")
        unaged = [value for _, _, value in conditioned]
        rows = [row for row in rows if row[0] != INITIAL_HOURS]
    if not rows:
        raise analysis.DataError("it has no aged specimens")
    return methods.Destructive(rows, _level(end_point, unaged, request, notes), request.selections)


def _non_destructive(table: Table, request: Request, notes: list[str]) -> methods.Repeated:
    _refuse_selections(request)
    end_point = _end_point(request.end_point)
    rows, unaged = specimens.repeated(table)
    notes.append(
        "Each specimen was taken as measured repeatedly. If the test destroys it, add "
        "--column ignore=COLUMN for the specimen column."
    )
    own = {(celsius, name): value for celsius, name, hours, value in rows if not hours}
    each_has_own = all(own.get((celsius, name), 0) > 0 for celsius, name, _, _ in rows)
    if end_point.is_percent and request.initial is None and each_has_own:
        notes.append("Values are shown in per cent of each specimen's own value at 0 h.")
        rows = [(c, name, hours, 100 * value / own[c, name]) for c, name, hours, value in rows]
        level = _level(EndPoint(end_point.number), unaged, request, notes)
    else:
        if end_point.is_percent:
            unaged += own.values()
        level = _level(end_point, unaged, request, notes)
    return methods.Repeated(rows, level)


def _from_times(table: Table, request: Request, notes: list[str]) -> methods.Times:
    _refuse_selections(request)
    if table.roles & {"cycle", "last_pass"} or specimens.is_repeated(table):
        notes.append("A proof test: each specimen's time is the middle of its last cycle.")
    else:
        notes.append("Each time was taken as a specimen's time to end-point.")
    if request.end_point:
        notes.append("The end-point is not needed for such data.")
    return methods.Times(specimens.times(table))


def _refuse_selections(request: Request) -> None:
    if request.selections:
        raise analysis.DataError("--select is for destructive tests, and this is not one")


def _end_point(given: EndPoint | None) -> EndPoint:
    if given is None:
        raise analysis.DataError("give the end-point, as in --end-point 50% or --end-point 10080")
    return given


def _level(end_point: EndPoint, unaged: list[float], request: Request, notes: list[str]) -> float:
    if not end_point.is_percent:
        if unaged:
            notes.append(f"This end-point does not use the {counted(len(unaged), 'value')} at 0 h.")
        return end_point.number
    initial, source = request.initial, "as given"
    if initial is None and unaged:
        initial, source = fmean(unaged), f"the mean of {counted(len(unaged), 'value')}"
    level = end_point.level(initial)
    if not initial or level is None:
        raise analysis.DataError(
            "a percentage end-point needs initial values that are not zero: add rows of 0 hours, "
            "or give --initial (100 if the values are already percentages)"
        )
    notes.append(f"The end-point is {end_point}, {initial:.6g} ({source}).")
    return level
