"""Writing CSV that a spreadsheet will not run."""

import csv
import io
from collections.abc import Collection, Iterable
from typing import TextIO

from ovenroom.lab import Lab
from ovenroom.store.readings import logged


def write_csv(out: TextIO, header: str, rows: Iterable[Iterable[object]]) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header.split(","))
    writer.writerows(map(_cell, row) for row in rows)


def csv_text(header: str, rows: Iterable[Iterable[object]]) -> str:
    write_csv(out := io.StringIO(), header, rows)
    return out.getvalue()


def write_readings(
    lab: Lab, out: TextIO, chambers: Collection[str] | None, start: float | None, end: float | None
) -> None:
    rows = (
        (lab.iso(poll.at), *poll.measured[1:], "import" if poll.imported else "poll")
        for poll in logged(lab.store, chambers, start, end)
        if poll.measured
    )
    write_csv(out, "time,chamber,celsius,state,reason,raw,controller,spread,source", rows)


def write_sensors(
    lab: Lab, out: TextIO, chambers: Collection[str] | None, start: float | None, end: float | None
) -> None:
    rows = (
        (lab.iso(poll.at), poll.chamber, part.celsius, part.state, part.reason, part.sensor)
        for poll in logged(lab.store, chambers, start, end)
        for part in poll.parts
    )
    write_csv(out, "time,chamber,celsius,state,reason,sensor", rows)


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return repr(value).removesuffix(".0") if isinstance(value, float) else value
