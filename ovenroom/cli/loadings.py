"""The command that says when groups are to go in, and the options that `extend` shares with it."""

from collections.abc import Callable

import click

from ovenroom.cli.common import Number, by_option, json_option, why_option
from ovenroom.cli.groups import filter_options, show_groups
from ovenroom.cli.room import the_lab
from ovenroom.errors import InputError, counted
from ovenroom.programmes import loadings
from ovenroom.programmes.filters import Filter
from ovenroom.settings.loading import Loading, loading_time
from ovenroom.settings.room import Room
from scheduler.plan import LONGEST_HOURS


def loading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --load-on and --load-after-hours, for `given_loading`."""
    command = click.option(
        "--load-after-hours",
        type=Number(0.000_001, LONGEST_HOURS),
        help="They go in this long after the programme's first loading.",
    )(command)
    return click.option(
        "--load-on", metavar="DATE", help="When they go in: 2027-03-01, or 2027-03-01T14:30."
    )(command)


def given_loading(room: Room, load_on: str | None, load_after_hours: float | None) -> Loading:
    if load_on is None:
        return Loading(after_hours=load_after_hours)
    if load_after_hours is not None:
        raise InputError("give --load-on or --load-after-hours, not both")
    try:
        return Loading(on=loading_time(load_on, room.calendar))
    except InputError as error:
        raise InputError(f"--load-on: {error}") from None


@click.command("plan-loading")
@click.argument("programme")
@filter_options
@loading_options
@click.option("--clear", is_flag=True, help="Take their date away.")
@why_option
@by_option
@json_option
def plan_loading(
    programme: str,
    wanted: Filter,
    load_on: str | None,
    load_after_hours: float | None,
    clear: bool,
    why: str,
    who: str,
    as_json: bool,
) -> None:
    """Set, change or clear the date on which waiting groups are to go in."""
    with the_lab() as lab:
        loading = given_loading(lab.room, load_on, load_after_hours)
        if loading.is_planned == clear:
            raise InputError("give one of --load-on, --load-after-hours and --clear")
        groups = loadings.plan_loading(lab, programme, wanted, loading, why, who)
        done = f"Changed the planned loading of {counted(len(groups), 'group')}."
        show_groups(lab, groups, as_json, done)
