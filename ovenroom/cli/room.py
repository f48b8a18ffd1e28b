"""What every family of commands shares: finding the room, and reading times in its zone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from ovenroom.alerts.kinds import Kind
from ovenroom.cli.common import root_option, warn
from ovenroom.errors import InputError
from ovenroom.lab import Lab, open_lab
from ovenroom.maintenance.identity import missing_record
from ovenroom.settings.room import Room, load_room
from ovenroom.times import parse_time

DEFAULT = Path("ovenroom.toml")


def config_path() -> Path:
    return root_option("config") or DEFAULT


def has_room() -> bool:
    return bool(root_option("config")) or DEFAULT.exists()


def the_room() -> Room:
    if not has_room():
        raise InputError(
            "there is no ovenroom.toml in this folder; make one with `ovenroom init`, "
            "or name one with `ovenroom --config FILE`"
        )
    return load_room(config_path())


@contextmanager
def the_lab() -> Iterator[Lab]:
    with open_lab(the_room()) as lab:
        if missing := missing_record(lab.room, lab.store):
            warn([f"{missing} {Kind.RECORD.advice}"])
        yield lab
        if not missing:
            missing_record(lab.room, lab.store)  # It notes how far this command has taken it.


def time_option(
    name: str, text: str | None, room: Room, *, whole_day_ok: bool = False
) -> float | None:
    """The moment that the option `name` gives, or None if it was left out."""
    try:
        return None if text is None else parse_time(text, room.zone, whole_day_ok=whole_day_ok)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def period_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --from and --to, and passes them on as `start` and `end`, for `period`."""
    command = click.option("--to", "end", metavar="TIME", help="Up to this time.")(command)
    return click.option("--from", "start", metavar="TIME", help="From this time on.")(command)


def period(room: Room, start: str | None, end: str | None) -> tuple[float | None, float | None]:
    """The moments that --from and --to give. Either may be None."""
    first = time_option("--from", start, room, whole_day_ok=True)
    last = time_option("--to", end, room, whole_day_ok=True)
    if first is not None and last is not None and first > last:
        raise InputError(f"--from {start} is after --to {end}")
    return first, last
