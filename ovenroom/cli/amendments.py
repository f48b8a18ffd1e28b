"""Commands that change, correct or end a started programme. Each records who did it, and why."""

from pathlib import Path

import click

from ovenroom.cli.common import (
    FILE,
    Number,
    by_option,
    confirm,
    json_option,
    warn,
    why_option,
)
from ovenroom.cli.groups import filter_options, scope_options, show_groups
from ovenroom.cli.loadings import given_loading, loading_options
from ovenroom.cli.room import the_lab, time_option
from ovenroom.errors import InputError, counted
from ovenroom.programmes import amendments, corrections, spares, visits, voiding
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.settings.programme import load_programme
from scheduler.plan import LONGEST_HOURS


@click.command()
@click.argument("programme")
@click.option(
    "--hours",
    type=Number(0.000_001, LONGEST_HOURS),
    multiple=True,
    help="Repeatable. Default: every time.",
)
@click.option(
    "--celsius",
    type=Number(0, 1000),
    multiple=True,
    help="Repeatable. Default: those of the nearest time.",
)
@click.option("--initial", is_flag=True, help="Make an initial group, where it is void or missing.")
@click.option("--as-advised", is_flag=True, help="Add all the groups that the advice calls for.")
@scope_options
@click.option("--chamber", help="Default: one at that temperature, or a free one.")
@loading_options
@why_option
@by_option
@json_option
def extend(
    programme: str,
    hours: tuple[float, ...],
    celsius: tuple[float, ...],
    initial: bool,
    as_advised: bool,
    scope: Scope,
    chamber: str | None,
    load_on: str | None,
    load_after_hours: float | None,
    why: str,
    who: str,
    as_json: bool,
) -> None:
    """Add an oven or a time to a running programme, from its spares."""
    if initial and (hours or celsius):
        raise InputError("--initial has its own time and temperature")
    if as_advised and (hours or celsius or initial or chamber or scope != Scope()):
        raise InputError("--as-advised chooses the groups and their chambers itself")
    with the_lab() as lab:
        loading = given_loading(lab.room, load_on, load_after_hours)
        if as_advised:
            from ovenroom.programmes import following

            with lab.store.read() as session:
                pieces = following.open_advice(Ledgers(lab, session), programme)
            added = following.follow_advice(lab, programme, pieces, why, who, loading)
        elif initial:
            added = spares.replace_initial(lab, programme, scope, chamber, why, who, loading)
        else:
            added = spares.extend(lab, programme, hours, celsius, scope, chamber, why, who, loading)
        count = counted(len(added), "group")
        done = f"Added {count}. When they are in, record that with `ovenroom load`."
        show_groups(lab, added, as_json, done)


@click.command()
@click.argument("source")
@click.argument("target")
@click.option("--at", metavar="TIME", help="When they came out. Default: now.")
@click.option("--loaded", metavar="TIME", help="When they went in again, if that was later.")
@why_option
@by_option
@json_option
def move(
    source: str, target: str, at: str | None, loaded: str | None, why: str, who: str, as_json: bool
) -> None:
    """Record that all the groups in one chamber went to another."""
    with the_lab() as lab:
        out = time_option("--at", at, lab.room)
        back = time_option("--loaded", loaded, lab.room)
        visit = visits.move(lab, source, target, out, back, why, who)
        show_groups(lab, visit.groups, as_json, f"Moved {counted(len(visit.groups), 'group')}.")
    warn(visit.warnings)


@click.command()
@click.argument("programme")
@filter_options
@click.option("--undo", is_flag=True, help="Make void groups count again.")
@why_option
@by_option
@json_option
def void(programme: str, wanted: Filter, undo: bool, why: str, who: str, as_json: bool) -> None:
    """Leave groups out of the test. Their records are kept."""
    with the_lab() as lab:
        if undo:
            restored = voiding.restore(lab, programme, wanted, why, who)
            done = f"Restored {counted(len(restored.groups), 'group')}."
            show_groups(lab, restored.groups, as_json, done)
            warn(restored.warnings)
        else:
            groups = voiding.void(lab, programme, wanted, why, who)
            show_groups(lab, groups, as_json, f"Voided {counted(len(groups), 'group')}.")


@click.command()
@click.argument("programme")
@filter_options
@why_option
@by_option
@json_option
def keep(programme: str, wanted: Filter, why: str, who: str, as_json: bool) -> None:
    """Keep groups that were flagged as overheated."""
    with the_lab() as lab:
        groups = amendments.keep(lab, programme, wanted, why, who)
        show_groups(lab, groups, as_json, f"Kept {counted(len(groups), 'group')}.")


@click.group()
def correct() -> None:
    """Put right what was entered wrongly. The record keeps the old value."""


@correct.command()
@click.argument("programme")
@filter_options
@click.option("--loaded", metavar="TIME", help="When they really went in.")
@click.option("--withdrawn", metavar="TIME", help="When they really came out.")
@click.option("--undo", is_flag=True, help="Their last loading or withdrawal never happened.")
@why_option
@by_option
@json_option
def time(
    programme: str,
    wanted: Filter,
    loaded: str | None,
    withdrawn: str | None,
    undo: bool,
    why: str,
    who: str,
    as_json: bool,
) -> None:
    """Correct when groups were loaded or withdrawn."""
    if undo and (loaded or withdrawn):
        raise InputError("give --undo or a time, not both")
    with the_lab() as lab:
        if undo:
            groups = corrections.undo_visit(lab, programme, wanted, why, who)
        else:
            first = time_option("--loaded", loaded, lab.room)
            last = time_option("--withdrawn", withdrawn, lab.room)
            groups, warnings = corrections.correct_time(
                lab, programme, wanted, first, last, why, who
            )
            warn(warnings)
        show_groups(lab, groups, as_json, f"Corrected {counted(len(groups), 'group')}.")


@correct.command(context_settings={"ignore_unknown_options": True})  # for negative values
@click.argument("programme")
@click.argument("group")
@click.argument("old", type=Number())
@click.argument("new")
@click.option("--specimen", help="Whose value it is, if several have it.")
@click.option("--cycle", type=int, help="In a programme of cycles.")
@click.option("--property", "property_name", metavar="NAME", help="If several have that value.")
@why_option
@by_option
@json_option
def result(
    programme: str,
    group: str,
    old: float,
    new: str,
    specimen: str | None,
    cycle: int | None,
    property_name: str | None,
    why: str,
    who: str,
    as_json: bool,
) -> None:
    """Change a group's value from OLD to NEW. A NEW of "none" strikes it out."""
    value = None if new.lower() == "none" else Number().convert(new, None, None)
    with the_lab() as lab:
        corrections.correct_result(
            lab, programme, group, old, value, why, who, specimen, cycle, property_name
        )
    confirm(as_json, "Corrected.")


@click.command()
@click.argument("file", type=FILE)
@why_option
@by_option
@json_option
def revise(file: Path, why: str, who: str, as_json: bool) -> None:
    """Take a started programme's descriptions and end-points from its edited file."""
    programme = load_programme(file)
    with the_lab() as lab:
        try:
            lines = amendments.revise(lab, programme, why, who)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    confirm(as_json, *lines or ["Nothing has changed."])


@click.command()
@click.argument("programme")
@why_option
@by_option
@json_option
def close(programme: str, why: str, who: str, as_json: bool) -> None:
    """End a programme with the results that it has, and have its report written."""
    with the_lab() as lab:
        amendments.close(lab, programme, why, who, abandon=False)
    confirm(as_json, "Done. Its chambers are free.")


@click.command()
@click.argument("programme")
@why_option
@by_option
@json_option
def abandon(programme: str, why: str, who: str, as_json: bool) -> None:
    """Give a programme up. Groups that are still in the ovens become void."""
    with the_lab() as lab:
        amendments.close(lab, programme, why, who, abandon=True)
    confirm(as_json, "Done. Its chambers are free.")
