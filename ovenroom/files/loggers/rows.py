"""The rows of a text table that may be too large for memory."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

from ovenroom.errors import InputError

_LONGEST_LINE, _MOST_LINES_A_ROW = 100_000, 20
_CLOCK = re.compile(r"\d:\d\d")

Rows = Iterator[tuple[int, list[str]]]


def text_rows(path: Path, encoding: str, delimiter: str, progress: Callable[[float], None]) -> Rows:
    """Those that are not empty, with the numbers of their first lines."""
    lines = enumerate(chain.from_iterable(_pieces(path, encoding, progress)), 1)
    for number, line in lines:
        if delimiter == " ":
            cells = re.split(r"  +" if "  " in line.strip() else " ", line.strip())
        elif '"' in line:
            cells = _quoted(number, line, lines, delimiter)
        else:
            cells = line.split(delimiter)
        if cells[0].strip() or "".join(cells).strip():
            yield number, cells


def _pieces(path: Path, encoding: str, progress: Callable[[float], None]) -> Iterator[list[str]]:
    size, rest, count = max(1, path.stat().st_size), "", 0
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, "replace") as file:
        while text := file.read(_LONGEST_LINE):
            if not text.isascii():
                text = re.sub("[\xa0\u202f\u2007]", " ", re.sub("[\ufeff\u200b]", "", text))
            lines = (rest + text).split("\n")
            if len(lines[0]) > _LONGEST_LINE:
                raise InputError(
                    f"line {count + 1} is longer than the limit of {_LONGEST_LINE} characters"
                )
            rest, count = lines.pop(), count + len(lines)
            progress(raw.tell() / size)
            # A logger that loses its power leaves NULs, and DOS ends a file with Ctrl-Z.
            yield [line.strip("\x1a\0") for line in lines]
    yield [rest.strip("\x1a\0")]


def _quoted(number: int, line: str, lines: Iterator[tuple[int, str]], delimiter: str) -> list[str]:
    """A quoted cell may run on to further lines, but never swallows one that holds a reading."""

    def continued() -> Iterator[str]:
        yield f"{line} "
        for later, more in lines:
            is_reading = delimiter in more and _CLOCK.search(more.partition('"')[0])
            if is_reading or later - number > _MOST_LINES_A_ROW:
                break
            yield f"{more} "
        raise InputError(f"line {number} has a quotation mark that is not closed")

    try:
        cells = next(csv.reader(continued(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"line {number} has a cell that is far too long") from None
    return [*cells[:-1], cells[-1].rstrip()]
