"""Options and output that many commands share."""

import getpass
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from pathlib import Path
from typing import Any

import click

from ovenroom.errors import InputError
from ovenroom.files.results.table import ReadOptions
from ovenroom.files.sheets.numbers import written
from ovenroom.reports.blocks import Block, Text
from ovenroom.settings.fields import is_one_line

FILE = click.Path(dir_okay=False, path_type=Path)


class Number(click.ParamType):  # type: ignore[type-arg]
    """A finite number within bounds, with either decimal mark."""

    name = "number"

    def __init__(self, lowest: float = -1e30, highest: float = 1e30) -> None:
        self._bounds = lowest, highest

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        text = written(str(value).strip())
        number = text.value(".") if text and not text.unit else None
        if text is None or number is None:
            self.fail(f"{value!r} is not a number", param, ctx)
        if text.is_ambiguous and "," in text.digits:
            self.fail(f"{value!r} is ambiguous; write it without a comma", param, ctx)
        if not self._bounds[0] <= number <= self._bounds[1]:
            self.fail("{} is not between {:g} and {:g}".format(value, *self._bounds), param, ctx)
        return number


HOURS, CELSIUS = Number(0.000_001, 1e7), Number(-100, 1500)


def root_option(name: str) -> Any:
    return click.get_current_context().find_root().params[name]


def _either_flag(_ctx: click.Context, _param: click.Parameter, given: bool) -> bool:
    return given or bool(root_option("as_json"))


def _who(_ctx: click.Context, _param: click.Parameter, given: str | None) -> str:
    name = root_option("by") if given is None else given
    if name is None:
        try:
            return getpass.getuser()
        except (KeyError, OSError):
            return f"user {os.getuid()}"
    return one_line("--by", name, 200)


def one_line(option: str, text: str, most: int = 1000) -> str:
    if not is_one_line(text) or len(text) > most:
        raise InputError(f"{option} must be one line of text, of at most {most} characters")
    return text.strip()


def parsed_by(parse: Callable[[Any], Any]) -> Callable[[click.Context, click.Parameter, Any], Any]:
    """An option's callback, from a function that raises ValueError."""

    def callback(_ctx: click.Context, _param: click.Parameter, given: Any) -> Any:
        try:
            return None if given is None else parse(given)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None

    return callback


def one_line_option(name: str, **more: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(name, callback=parsed_by(partial(one_line, name)), **more)


json_option = click.option(
    "--json", "as_json", is_flag=True, callback=_either_flag, help="Print JSON, for scripts."
)
why_option = one_line_option("--why", required=True, help="For the record.")
by_option = click.option(
    "--by", "who", metavar="NAME", callback=_who, help="Who did it. Default: the OS user."
)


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
    @wraps(command)
    def wrapped(
        columns: tuple[str, ...],
        decimal: str | None,
        sheet: str | None,
        encoding: str | None,
        **rest: Any,
    ) -> None:
        mark = {"point": ".", "comma": ",", None: None}[decimal]
        command(reading=ReadOptions(columns, mark, sheet, encoding), **rest)

    return wrapped


def emit(as_json: bool, data: Any, blocks: Iterable[Block]) -> None:
    if as_json:
        click.echo(json.dumps(data, indent=2, allow_nan=False))
    else:
        from ovenroom.reports.terminal import show

        show(blocks)


def confirm(as_json: bool, *lines: str) -> None:
    """For a command that has nothing to show but that it is done."""
    emit(as_json, {"text": "\n".join(lines)}, map(Text, lines))


def warn(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(f"Warning: {line}", err=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Takes the share that is done. Without a terminal, it prints a line for each tenth."""
    shown, began = 0, time.monotonic()

    def progress(share: float) -> None:
        nonlocal shown
        step = 1 if sys.stderr.isatty() else 10
        if (percent := int(100 * share)) >= shown + step and time.monotonic() - began > 0.5:
            shown = percent
            click.echo(f"{label}: {percent} %" + ("\r" if step == 1 else "\n"), err=True, nl=False)

    try:
        yield progress
    finally:
        if shown and sys.stderr.isatty():
            click.echo("\x1b[K", err=True, nl=False)


def exit_if(trouble: object) -> None:
    if trouble:
        click.get_current_context().exit(1)
