"""What files of results gave, or would give."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from ovenroom.lab import Lab
from ovenroom.programmes.result_files import ResultFile
from ovenroom.programmes.results import Added
from ovenroom.programmes.values import results_of, values_of
from ovenroom.reports.blocks import Table, plain
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow

_MOST_SHOWN = 30


def taken_table(added: Added) -> Table:
    """Each group's values, as they were read and in the programme's units."""
    rows = []
    for one in added.taken:
        shown = _listed(one.measured, one.values)
        mean = f"{fmean(one.values):.5g}" if one.values and not one.measured.proof_test else ""
        place = (plain(one.group.hours), plain(one.group.celsius))
        rows.append((one.group.label, *place, _title(one.measured), str(one.new), mean, shown))
    return Table(("Group", ">Hours", ">°C", "Property", ">New", ">Mean", "Values"), rows)


def value_lines(group: GroupRow, measured: Property) -> list[str]:
    """A group's stored values, in one line or in one for each cycle."""
    if not group.programme.spec["cycles"]:
        values = values_of(group, measured)
        return [f"{_title(measured)}: {_listed(measured, values)}"] if values else []
    by_cycle = defaultdict(list)
    for row in results_of(group, measured):
        if row.value is not None:
            by_cycle[row.cycle or 0].append(row.value)
    return [
        f"{_title(measured)}, {f'after cycle {cycle}' if cycle else 'before ageing'}: "
        f"{_listed(measured, values)}"
        for cycle, values in sorted(by_cycle.items())
    ]


def _title(measured: Property) -> str:
    """A proof test's unit is that of its load, and not of its outcomes."""
    return measured.name if measured.proof_test else measured.label()


def _listed(measured: Property, values: Sequence[float]) -> str:
    if measured.proof_test:
        failed = sum(map(bool, values))
        return f"{failed} failed, {len(values) - failed} passed"
    shown = ", ".join(f"{value:.6g}" for value in values[:_MOST_SHOWN])
    more = len(values) - _MOST_SHOWN
    return f"{shown} and {more} more" if more > 0 else shown


def taken_json(added: Added) -> list[dict[str, Any]]:
    return [
        {
            "id": one.group.label,
            "hours": one.group.hours,
            "celsius": one.group.celsius,
            "property": one.measured.name,
            "unit": one.measured.unit,
            "values": one.values,
            "new": one.new,
            "apart": one.apart,
        }
        for one in added.taken
    ]


def files_table(lab: Lab, files: Sequence[ResultFile]) -> Table:
    rows = [
        (
            str(file.number),
            file.name,
            lab.spoken(file.at),
            file.who,
            str(len(file.rows)),
            "taken back" if file.is_void else "",
        )
        for file in files
    ]
    return Table((">No.", "File", "Added", "By", ">Values", ""), rows)


def file_json(lab: Lab, file: ResultFile) -> dict[str, Any]:
    return {
        "id": file.number,
        "at": lab.iso(file.at),
        "file": file.name,
        "groups": list(file.results),
        "void": file.is_void,
    }
