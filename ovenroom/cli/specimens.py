"""Commands for a single specimen that was lost or broken."""

from collections.abc import Callable, Sequence

import click

from ovenroom.cli.common import Number, by_option, json_option, why_option
from ovenroom.cli.groups import show_groups
from ovenroom.cli.room import the_lab
from ovenroom.programmes.mishaps import record_fate
from ovenroom.store.schema import Fate

_value_option = click.option(
    "--value",
    "values",
    type=Number(),
    multiple=True,
    help="Its value, if the group's values have no specimen numbers. Once for each property.",
)


def _of_one_specimen(command: Callable[..., None]) -> Callable[..., None]:
    for option in (json_option, by_option, why_option):
        command = option(command)
    for name in ("number", "group", "programme"):
        command = click.argument(name)(command)
    return command


@click.group()
def specimen() -> None:
    """Record that one specimen was lost or broken, before or after testing."""


@specimen.command()
@_of_one_specimen
@_value_option
def lost(
    programme: str,
    group: str,
    number: str,
    values: Sequence[float],
    why: str,
    who: str,
    as_json: bool,
) -> None:
    """Leave a missing specimen out."""
    with the_lab() as lab:
        changed = record_fate(lab, programme, group, number, Fate.LOST, why, who, values)
        show_groups(lab, [changed], as_json, f"Specimen {number} is left out.")


@specimen.command()
@_of_one_specimen
@click.option(
    "--cause",
    type=click.Choice(["handling", "ageing"]),
    required=True,
    help="After handling it is left out. After ageing it counts as 0, like the weakest.",
)
@_value_option
def broken(
    programme: str,
    group: str,
    number: str,
    cause: str,
    values: Sequence[float],
    why: str,
    who: str,
    as_json: bool,
) -> None:
    """Record a specimen that broke outside a valid test."""
    fate = Fate.BROKEN_BY_AGEING if cause == "ageing" else Fate.BROKEN_IN_HANDLING
    outcome = "counts as 0" if cause == "ageing" else "is left out"
    with the_lab() as lab:
        changed = record_fate(lab, programme, group, number, fate, why, who, values)
        show_groups(lab, [changed], as_json, f"Specimen {number} {outcome}.")


@specimen.command()
@_of_one_specimen
def restore(programme: str, group: str, number: str, why: str, who: str, as_json: bool) -> None:
    """Make a lost or broken specimen count again."""
    with the_lab() as lab:
        changed = record_fate(lab, programme, group, number, None, why, who)
        show_groups(lab, [changed], as_json, f"Specimen {number} counts again.")
