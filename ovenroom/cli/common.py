"""What every family of commands shares: option types, common options, and printing."""

import getpass
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from ovenroom.errors import InputError
from ovenroom.files.sheets.numbers import written
from ovenroom.reports.blocks import Block, Text
from ovenroom.settings.fields import is_one_line

FILE = click.Path(dir_okay=False, path_type=Path)


class Number(click.ParamType):  # type: ignore[type-arg]
    """A finite number within bounds, with either decimal mark."""

    name = "number"

    def __init__(self, lowest: float = -1e30, highest: float = 1e30) -> None:
        self._lowest = lowest
        self._highest = highest

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        text = written(str(value).strip())
        number = text.value(".") if text and not text.unit else None
        if text is None or number is None:
            self.fail(f"{value!r} is not a number", param, ctx)
        if text.is_ambiguous and "," in text.digits:
            self.fail(f"{value!r} is ambiguous; write it without a comma", param, ctx)
        if not self._lowest <= number <= self._highest:
            self.fail(f"{value} is not between {self._lowest:g} and {self._highest:g}", param, ctx)
        return number


HOURS = Number(0.000_001, 1e7)
CELSIUS = Number(-100, 1500)


def root_option(name: str) -> Any:
    """The value of an option that was given before the command's name."""
    return click.get_current_context().find_root().params[name]


def _either_flag(_ctx: click.Context, _param: click.Parameter, given: bool) -> bool:
    """Whether --json was given, before the command's name or after it."""
    return given or bool(root_option("as_json"))


def _who(_ctx: click.Context, _param: click.Parameter, given: str | None) -> str:
    """The name for the audit trail: --by, in either place, or else the OS user."""
    name = root_option("by") if given is None else given
    if name is None:
        try:
            return getpass.getuser()
        except (KeyError, OSError):
            return f"user {os.getuid()}"
    return one_line("--by", name, 200)


def one_line(option: str, text: str, most: int = 1000) -> str:
    """The text, stripped. It is refused unless it is one line of at most `most` characters."""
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


def emit(as_json: bool, data: Any, blocks: Iterable[Block]) -> None:
    """Prints a command's outcome: `data` with --json, and `blocks` without."""
    if as_json:
        click.echo(json.dumps(data, indent=2, allow_nan=False))
    else:
        from ovenroom.reports.terminal import show

        show(blocks)


def confirm(as_json: bool, *lines: str) -> None:
    """Prints that a command is done, where it has nothing else to show."""
    emit(as_json, {"text": "\n".join(lines)}, map(Text, lines))


def warn(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(f"Warning: {line}", err=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Shows progress on stderr. It yields a function that takes the share that is done.

    A terminal gets one line that is rewritten; anything else gets a line for each tenth.
    """
    on_terminal = sys.stderr.isatty()
    step = 1 if on_terminal else 10
    ending = "\r" if on_terminal else "\n"
    began = time.monotonic()
    shown = 0

    def progress(share: float) -> None:
        nonlocal shown
        percent = int(100 * share)
        if percent >= shown + step and time.monotonic() - began > 0.5:
            shown = percent
            click.echo(f"{label}: {percent} %{ending}", err=True, nl=False)

    try:
        yield progress
    finally:
        if shown and on_terminal:
            click.echo("\x1b[K", err=True, nl=False)  # Erases the line.


def exit_if(trouble: object) -> None:
    """Ends with exit code 1, which says that trouble was found."""
    if trouble:
        click.get_current_context().exit(1)
