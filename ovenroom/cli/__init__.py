"""The `ovenroom` command."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from ovenroom.errors import InputError

# Each command's module is loaded only when it is used, to keep start-up short.
_COMMANDS = {
    "setup": ("demo", "init", "check"),
    "commissioning": ("probe", "setpoint"),
    "calibrations": ("calibration",),
    "running": ("run", "simulate"),
    "ovens": ("status", "excursions", "compliance", "out-of-service", "in-service"),
    "readings": ("readings", "gaps"),
    "alerts": ("alerts",),
    "programmes": ("plan", "start", "labels", "load", "withdraw", "groups", "due", "calendar"),
    "amendments": ("extend", "move", "void", "keep", "correct", "revise", "close", "abandon"),
    "results": ("results", "report", "export"),
    "accounts": ("accounts",),
    "backups": ("backup", "restore", "verify"),
    "calculations": ("ti", "rte"),
    "comparisons": ("compare", "repeatability", "project"),
}
_MODULES = {name: module for module, names in _COMMANDS.items() for name in names}


def _allow_by(command: click.Command) -> None:
    """A script may give --by to every command, even one that records nothing."""
    if isinstance(command, click.Group):
        for inner in command.commands.values():
            _allow_by(inner)
    elif not any("--by" in param.opts for param in command.params):
        command.params.append(click.Option(["--by"], hidden=True, expose_value=False))


class _Root(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = getattr(
            import_module(f"{__name__}.{_MODULES[cmd_name]}"), cmd_name.replace("-", "_")
        )
        _allow_by(command)
        return command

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
