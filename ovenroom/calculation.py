"""From a file of results to TI, with no room and no database."""

from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

from analysis import DataError, Index, ti_fixed_time
from analysis.data import INDEX_HOURS
from ovenroom.errors import InputError, counted
from ovenroom.files import annex_g
from ovenroom.files.layout import Wanted
from ovenroom.files.table import ReadOptions, read_table
from ovenroom.settings.end_point import EndPoint


@dataclass(frozen=True)
class Request:
    end_point: EndPoint | None = None
    index_hours: float = INDEX_HOURS
    reading: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class Calculation:
    """`notes` says how the file was read."""

    path: Path
    index: Index
    notes: list[str]


def calculate(path: Path, request: Request) -> Calculation:
    end_point, initial = request.end_point, []
    if path.suffix.lower() == ".ftd":
        rows, own = annex_g.read_ftd(path)
        end_point, notes = end_point or EndPoint(own), [f"Read {counted(len(rows), 'value')}."]
    else:
        table = read_table(path, Wanted(keys=(("hours", "celsius"),)), request.reading)
        rows, notes = [], table.notes
        for record in table.records:
            if hours := table.number(record, "hours"):
                rows += [(hours, table.number(record, "celsius"), v) for v in record.values]
            else:
                initial += record.values
    if end_point is None:
        raise InputError(f"{path}: give the end-point, as in --end-point 50% or --end-point 10080")
    if (level := end_point.level(fmean(initial) if initial else None)) is None:
        raise InputError(f"{path}: a percentage end-point needs initial values, in rows of 0 hours")
    try:
        return Calculation(path, ti_fixed_time(rows, level, index_hours=request.index_hours), notes)
    except DataError as error:
        raise InputError(f"{path}: {error}") from None
