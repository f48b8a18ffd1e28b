"""The `ovenroom` command.

1. `contents` names every command, with its heading, its summary and its family. `--help` is printed
   from that table alone.
2. A family is one file, such as `alerts` or `backups`. Only the one that is called for is loaded.
3. The command reads its options (`common`), opens the room (`room`) and calls one action of a lower
   package. The page calls the same actions.
4. `ovenroom.reports` turns the outcome into blocks and JSON, and `common.emit` prints one of them.
5. The exit code is 0, or 1 where trouble was found (`common.exit_if`), or 2 for an `InputError`.

To add a command, write it in its family's file, and add it to `contents`, docs/commands.md and
tests/released/names.txt.
"""

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from ovenroom.cli.contents import COMMANDS, CONTENTS
from ovenroom.errors import InputError


def _allow_by(command: click.Command) -> None:
    """Lets a script give --by to every command, even one that records nothing."""
    if isinstance(command, click.Group):
        for inner in command.commands.values():
            _allow_by(inner)
    elif not any("--by" in param.opts for param in command.params):
        command.params.append(click.Option(["--by"], hidden=True, expose_value=False))


def _summarise_in_full(group: click.Group) -> None:
    """Has each sub-command listed with its whole first sentence, which click would cut to fit."""
    for inner in group.commands.values():
        inner.short_help = inner.get_short_help_str(limit=sys.maxsize)


class _Root(click.Group):
    """Loads each command when it is called for, and turns errors into messages."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        family = import_module(f"{__name__}.{COMMANDS[cmd_name].family}")
        command: click.Command = getattr(family, cmd_name.replace("-", "_"))
        _allow_by(command)
        if isinstance(command, click.Group):
            _summarise_in_full(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))  # So that the summaries line up from heading to heading.
        for heading, entries in CONTENTS.items():
            with formatter.section(heading):
                formatter.write_dl([(entry.name.ljust(width), entry.summary) for entry in entries])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            click.echo(f"Error: {place}{error.strerror or error}", err=True)
        raise click.exceptions.Exit(2)


@click.group(cls=_Root, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--config",
    type=click.Path(path_type=Path),
    envvar="OVENROOM_CONFIG",
    metavar="FILE",
    help="The room's settings. Default: $OVENROOM_CONFIG, then ./ovenroom.toml.",
)
@click.option("--by", hidden=True)
@click.option("--json", "as_json", is_flag=True, hidden=True)
@click.version_option(package_name="ovenroom")
def main(**_: object) -> None:
    """Runs a thermal-ageing oven room to IEC 60216. Begin with: ovenroom demo"""
    gc.set_threshold(20_000)  # By default it spends a third of a scan of the log finding nothing.
    atexit.register(gc.freeze)  # A last collection would add 0.2 s to every command.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
