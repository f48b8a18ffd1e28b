"""What files of results gave, or would give."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from ovenroom.lab import Lab
from ovenroom.programmes.result_files import ResultFile
from ovenroom.programmes.results import Added
from ovenroom.reports.blocks import Table, plain

_MOST_SHOWN = 30


def taken_table(added: Added) -> Table:
    """Each group's values, as they were read and in the programme's units."""
    rows = []
    for one in added.taken:
        shown = ", ".join(f"{value:.6g}" for value in one.values[:_MOST_SHOWN])
        if len(one.values) > _MOST_SHOWN:
            shown += f" and {len(one.values) - _MOST_SHOWN} more"
        mean = f"{fmean(one.values):.5g}" if one.values else ""
        place = (plain(one.group.hours), plain(one.group.celsius))
        rows.append((one.group.label, *place, one.measured.label(), str(one.new), mean, shown))
    return Table(("Group", ">Hours", ">°C", "Property", ">New", ">Mean", "Values"), rows)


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
