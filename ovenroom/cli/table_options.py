"""The options of every command that reads a table of results."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from ovenroom.files.results.table import ReadOptions


def table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options for reading a table, and passes them on as `reading`."""

    @click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=COLUMN",
        help="Say what a column holds, by its header, letter or number: hours=Age, days=A, "
        "celsius=2, fahrenheit=B, value=C-G, ignore=H. Repeatable.",
    )
    @click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark.")
    @click.option("--sheet", metavar="NAME", help="The workbook's sheet.")
    @click.option("--encoding", metavar="NAME", help="The text's code page, such as cp1250.")
    @click.option(
        "--statistics",
        type=click.Choice(["skip", "keep"]),
        help="Pass over an unlabelled value that equals its group's mean, or keep it.",
    )
    @wraps(command)
    def wrapped(
        columns: tuple[str, ...],
        decimal: str | None,
        sheet: str | None,
        encoding: str | None,
        statistics: str | None,
        **rest: Any,
    ) -> None:
        mark = {"point": ".", "comma": ",", None: None}[decimal]
        command(reading=ReadOptions(columns, mark, sheet, encoding, statistics), **rest)

    return wrapped
