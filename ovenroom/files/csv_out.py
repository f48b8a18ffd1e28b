"""Writing CSV that a spreadsheet will not run."""

import csv
import io
from collections.abc import Iterable
from typing import TextIO


def write_csv(out: TextIO, header: str, rows: Iterable[Iterable[object]]) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header.split(","))
    writer.writerows(map(_cell, row) for row in rows)


def csv_text(header: str, rows: Iterable[Iterable[object]]) -> str:
    out = io.StringIO()
    write_csv(out, header, rows)
    return out.getvalue()


def _cell(value: object) -> object:
    """Marks text that a spreadsheet would take for a formula, and writes 180.0 as 180."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value
