"""The options that say what a logger's file does not. They are fields of `LogOptions`."""

from collections.abc import Callable

import click

from ovenroom.cli.common import parsed_by
from ovenroom.files.loggers import elapsed
from ovenroom.files.loggers.zones import zone_named

_OPTIONS = (
    click.option(
        "--units",
        type=click.Choice(["C", "F", "K"], case_sensitive=False),
        help="If the header does not say.",
    ),
    click.option(
        "--dates", type=click.Choice(["dmy", "mdy", "ymd"]), help="If the file does not show it."
    ),
    click.option(
        "--timezone",
        "zone",
        callback=parsed_by(zone_named),
        help="The logger's, such as UTC+1. Default: the site's.",
    ),
    click.option(
        "--start", metavar="TIME", help="When the log began, if its times count from then."
    ),
    click.option(
        "--elapsed",
        type=click.Choice(list(elapsed.UNITS)),
        help="The unit in which its times count.",
    ),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet."),
    click.option("--encoding", metavar="NAME", help="The text's code page, such as cp1250."),
)


def log_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
