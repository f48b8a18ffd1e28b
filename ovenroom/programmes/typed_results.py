"""Values that are typed specimen by specimen. They are stored as a file's rows would be."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ovenroom.files.results.table import Record, Table
from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.placing import Measurement, Placed
from ovenroom.programmes.values import series_of
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow, GroupState

SOURCE = "typed on the page"


class Cell(NamedTuple):
    """The place of one value. `cycle` and `hours` are None in a destructive test."""

    label: str
    measured: Property
    specimen: str
    cycle: int | None
    hours: float | None


def specimens_of(group: GroupRow) -> list[str]:
    """In cycles, a specimen goes by whatever name its results gave it."""
    numbers = [str(number) for number in group.numbers]
    if not group.programme.spec["cycles"]:
        return numbers
    named = [name for one in series_of(group).properties for name in curves(group, one)]
    if set(named) <= set(numbers):
        return numbers
    return list(dict.fromkeys([*named, *numbers]))[: group.specimens]


def last_cycle(group: GroupRow) -> int:
    """The latest that the group has come out of. Cycle 0 is before ageing."""
    return group.cycle - 1 if group.state == GroupState.AGEING else group.cycle


def as_placed(values: Iterable[tuple[Cell, float]]) -> Placed:
    table = Table(Path(SOURCE), frozenset({"specimen", "failed"}), [], [])
    placed = Placed(table)
    for row, (cell, value) in enumerate(values, 1):
        record = Record(row, labels={"specimen": cell.specimen}, values=[value])
        if cell.hours is not None:
            record.numbers["hours"] = cell.hours
        if cell.measured.proof_test:
            record.labels["failed"] = f"{value:g}"
        table.records.append(record)
        placed.records[Measurement(cell.label, cell.measured.name)].append(record)
    return placed
