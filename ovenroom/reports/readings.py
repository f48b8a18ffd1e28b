"""The log of readings as CSV."""

from collections.abc import Collection, Iterator
from typing import TextIO

from daq.measurement import Measurement
from ovenroom.files.csv_out import csv_pieces, write_csv
from ovenroom.lab import Lab
from ovenroom.store.readings import logged


def write_readings(
    lab: Lab, out: TextIO, chambers: Collection[str] | None, start: float | None, end: float | None
) -> None:
    """Writes each chamber's corrected temperatures. A None sets no limit."""
    out.writelines(readings_csv(lab, chambers, start, end))


def readings_csv(
    lab: Lab, chambers: Collection[str] | None, start: float | None, end: float | None
) -> Iterator[str]:
    rows = (
        (lab.iso(poll.at), *_cells(poll.measured), "import" if poll.imported else "poll")
        for poll in logged(lab.store, chambers, start, end)
        if poll.measured
    )
    return csv_pieces("time,chamber,celsius,state,reason,raw,controller,spread,source", rows)


def _cells(one: Measurement) -> tuple[object, ...]:
    return one.chamber, one.celsius, one.state, one.reason, one.raw, one.controller, one.spread


def write_sensors(
    lab: Lab, out: TextIO, chambers: Collection[str] | None, start: float | None, end: float | None
) -> None:
    """Writes each sensor's own uncorrected readings. A None sets no limit."""
    rows = (
        (lab.iso(poll.at), poll.chamber, part.celsius, part.state, part.reason, part.sensor)
        for poll in logged(lab.store, chambers, start, end)
        for part in poll.parts
    )
    write_csv(out, "time,chamber,celsius,state,reason,sensor", rows)
