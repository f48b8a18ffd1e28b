"""Writing CSV that a spreadsheet will not run."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TextIO


def write_csv(out: TextIO, header: str, rows: Iterable[Iterable[object]]) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header.split(","))
    writer.writerows(map(_cell, row) for row in rows)


def csv_text(header: str, rows: Iterable[Iterable[object]]) -> str:
    out = io.StringIO()
    write_csv(out, header, rows)
    return out.getvalue()


def csv_pieces(header: str, rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """The same text in pieces, for a table that is too long to hold."""
    yield f"{header}\n"
    remaining = iter(rows)
    while some := list(islice(remaining, 2000)):
        yield csv_text(header, some).partition("\n")[2]


def _cell(value: object) -> object:
    """Marks text that a spreadsheet would take for a formula, and writes 180.0 as 180."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value
