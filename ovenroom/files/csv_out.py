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
    write_csv(out := io.StringIO(), header, rows)
    return out.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return repr(value).removesuffix(".0") if isinstance(value, float) else value
