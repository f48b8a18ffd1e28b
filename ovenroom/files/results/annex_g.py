"""The files of the standard's DOS programs: IEC 60216-6, Annex G."""

import re
from collections import deque
from collections.abc import Iterable
from math import isclose
from pathlib import Path

from analysis import Index
from analysis.endurance import Endurance
from analysis.regression import Line
from ovenroom.errors import InputError, quoted
from ovenroom.files.disk import MEGABYTE, decode, read_bytes
from ovenroom.files.results.specimens import Rows

_BASIC_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([ED][-+]?[0-9]+)?[#!]?", re.IGNORECASE)


class _Column:
    """The file's numbers, taken one at a time."""

    def __init__(self, path: Path) -> None:
        lines = enumerate(decode(read_bytes(path, MEGABYTE), path).split("\n"), 1)
        self._path = path
        self._left = deque((number, word) for number, line in lines for word in line.split())
        self._line = 0

    def error(self, text: str) -> InputError:
        said = f"line {self._line}: {text}" if self._line else "the file is empty"
        return InputError(f"{self._path}: {said}")

    def number(self, what: str) -> float:
        if not self._left:
            raise self.error(f"the file ends where {what} should follow")
        self._line, word = self._left.popleft()
        if _BASIC_NUMBER.fullmatch(word):
            value = float(word.upper().replace("D", "E").rstrip("#!"))
            if abs(value) < 1e30:
                return value
        raise self.error(f"{quoted(word)} is not a number; it should be {what}")

    def count(self, what: str, most: float = 10_000) -> int:
        value = self.number(what)
        if not value.is_integer() or not 1 <= value <= most:
            raise self.error(
                f"{value:g} should be {what}, a whole number from 1 to {most:g}; "
                "is a line missing above, or one too many?"
            )
        return int(value)

    def finish(self, last: str) -> None:
        if self._left:
            self._line, word = self._left[0]
            raise self.error(f"{quoted(word)} follows {last}, which should end the file")


def read_ftd(path: Path) -> tuple[Rows, float]:
    """Reads a data file: its (hours, °C, value) rows and its end-point."""
    column = _Column(path)
    rows: Rows = []
    times = column.count("the number of ageing times")
    most_temperatures = column.count("the largest number of temperatures")
    most_specimens = column.count("the largest number of specimens")
    for _ in range(times):
        hours = column.number("an ageing time")
        temperatures = column.count(f"the number of temperatures at {hours:g} h", most_temperatures)
        for _ in range(temperatures):
            celsius = column.number(f"a temperature at {hours:g} h")
            place = f"at {hours:g} h and {celsius:g} °C"
            specimens = column.count(f"the number of specimens {place}", most_specimens)
            for _ in range(specimens):
                rows.append((hours, celsius, column.number(f"a value {place}")))
    end_point = column.number("the end-point")
    column.finish("the end-point")
    return rows, end_point


def read_ftc(path: Path) -> Endurance:
    """Reads a thermal endurance line. The order is that of the listing in G.6, not that of 12.2."""
    column = _Column(path)
    y_mean = column.number("the mean of y")
    mu2 = column.number("the second moment of y")
    x_mean = column.number("the mean of x")
    s2 = column.number("the variance")
    n = column.count("the number of values", 1_000_000)
    b = column.number("the slope")
    a = column.number("the intercept")
    longest = column.number("the longest ageing time")
    column.finish("the longest ageing time")
    passes_through_means = isclose(a + b * y_mean, x_mean, rel_tol=1e-4)
    if n < 3 or min(mu2, s2, b, longest) < 1e-20 or not passes_through_means:
        raise InputError(
            f"{path}: these numbers do not describe a thermal endurance line; an .ftc file holds "
            "mean y, μ₂(y), mean x, s², N, b, a and the longest time, in that order"
        )
    return Endurance("fixed-time", Line(a, b, n, y_mean, x_mean, mu2, s2), longest)


def ftd_text(index: Index, path: Path) -> str:
    """The text of a data file. A percentage end-point is written as the value that it comes to."""
    if not index.groups or index.end_point is None:
        raise InputError(f"{path}: there are no individual values to write")
    sizes = [len(values) for group in index.groups for values in group.values.values()]
    numbers: list[float] = [len(index.groups), max(len(g.values) for g in index.groups), max(sizes)]
    for group in index.groups:
        numbers += [group.at, len(group.values)]
        for celsius, values in group.values.items():
            numbers += [celsius, len(values), *values]
    return _basic([*numbers, index.end_point])


def ftc_text(index: Index, path: Path) -> str:
    """The text of a file that holds the thermal endurance line."""
    endurance = index.endurance
    if endurance is None or endurance.line.s2 is None:
        raise InputError(f"{path}: the data give no thermal endurance line to write")
    line = endurance.line
    numbers = (line.u_mean, line.mu2, line.v_mean, endurance.line.s2, line.n, line.b, line.a)
    return _basic([*numbers, endurance.longest_hours])


def _basic(numbers: Iterable[float]) -> str:
    """Numbers as BASIC prints them, with DOS line ends."""
    return "".join(f"{number: .15g} \r\n".replace("e", "D") for number in numbers)
