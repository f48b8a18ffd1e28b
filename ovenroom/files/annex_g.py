"""The files of the standard's DOS programs: IEC 60216-6, Annex G."""

import re
from math import isfinite
from pathlib import Path

from ovenroom.errors import InputError, quoted
from ovenroom.files.disk import MEGABYTE, decode, read_bytes

Rows = list[tuple[float, float, float]]

_BASIC_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([ED][-+]?[0-9]+)?[#!]?", re.IGNORECASE)


class _Column:
    """The file's numbers, taken one at a time."""

    def __init__(self, path: Path) -> None:
        lines = enumerate(decode(read_bytes(path, MEGABYTE), path).split("\n"), 1)
        self._path = path
        self._left = [(n, word) for n, line in lines for word in line.split()][::-1]
        self._line = 0

    def error(self, text: str) -> InputError:
        return InputError(f"{self._path}: line {self._line}: {text}")

    def number(self, what: str) -> float:
        if not self._left:
            raise self.error(f"the file ends where {what} should follow")
        self._line, word = self._left.pop()
        if _BASIC_NUMBER.fullmatch(word):
            value = float(word.upper().replace("D", "E").rstrip("#!"))
            if isfinite(value):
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
            self._line, word = self._left[-1]
            raise self.error(f"{quoted(word)} follows {last}, which should end the file")


def read_ftd(path: Path) -> tuple[Rows, float]:
    """The (hours, °C, value) rows and the end-point."""
    column, rows = _Column(path), []
    times = column.count("the number of ageing times")
    most_temperatures = column.count("the largest number of temperatures")
    most_specimens = column.count("the largest number of specimens")
    for _ in range(times):
        hours = column.number("an ageing time")
        for _ in range(
            column.count(f"the number of temperatures at {hours:g} h", most_temperatures)
        ):
            celsius = column.number(f"a temperature at {hours:g} h")
            place = f"at {hours:g} h and {celsius:g} °C"
            for _ in range(column.count(f"the number of specimens {place}", most_specimens)):
                rows.append((hours, celsius, column.number(f"a value {place}")))
    end_point = column.number("the end-point")
    column.finish("the end-point")
    return rows, end_point
