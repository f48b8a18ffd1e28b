"""Titles that name one of the room's chambers."""

from collections.abc import Collection

from ovenroom.files.loggers import words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS

# What may follow a chamber's name in the title of its temperatures.
_FILLER = words.Words(
    " ".join(TEMPERATURE_UNITS) + " pv actual ist istwert value reading deg degrees? grad in temp "
    "temperatur[ea]? avg ave average mean smp last"
)


def logger_named(layout: LogLayout, chambers: Collection[str]) -> str | None:
    """The chamber after which the logger is named, if its name heads the row numbers."""
    title = "" if layout.counter_column is None else layout.titles[layout.counter_column]
    return max((name for name in chambers if is_titled_after(title, name)), key=len, default=None)


def words_after(title: str, chamber: str) -> list[str] | None:
    """The words that follow a chamber's name, if a title begins with it."""
    name = headers.split(chamber)
    found = headers.split(title)
    return found[len(name) :] if name and found[: len(name)] == name else None


def is_titled_after(title: str, chamber: str) -> bool:
    rest = words_after(title, chamber)
    return rest is not None and "%" not in title and all(map(_FILLER.are_all_of, rest))
