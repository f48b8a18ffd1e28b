"""Which columns of a logger's file hold temperatures, for which chamber and in which unit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import column_letter
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit

_NOT_THE_OVEN = re.compile(r"set\w*|sp|sv|soll\w*|target|consigne|min|max|ambient|room")
_MEASURED = {"pv", "actual", "ist", "istwert", "value", "reading"}
_COUNTER = {"index", "row", "no", "nr"}
# What may follow a chamber's name in the title of its temperatures.
_FILLER = {*TEMPERATURE_UNITS, *_MEASURED, "deg", "in", "temp", "temperature", "temperatur"}
_MARKED_LETTER = re.compile(r"(?:[°º˚(\[/_]|deg\w*|temp\w*|in) ?([CFK])(?![^\W_])", re.IGNORECASE)


@dataclass(frozen=True)
class Series:
    """A column of temperatures. Without a `chamber`, each row names its own."""

    column: int
    chamber: str | None
    unit: Unit | None


def find_series(
    layout: LogLayout, chambers: Collection[str], only: str | None, namings: Sequence[str]
) -> list[Series]:
    """The columns to read: those in `namings`, those titled after chambers, or the one that fits.

    `only` is --chamber. `namings` are CHAMBER=COLUMN, or celsius=, fahrenheit= or kelvin=COLUMN.
    """
    free = [column for column in range(len(layout.titles)) if column not in layout.time]
    rows_name_chambers = layout.chamber_column is not None
    owner = None if rows_name_chambers else only
    titled = [] if rows_name_chambers else _by_title(layout, free, chambers)
    if namings:
        series = [_by_option(layout, free, chambers, owner, text) for text in namings]
    elif titled:
        series = [one for one in titled if only in (None, one.chamber)]
        if not series:
            names = listing(one.chamber for one in titled)
            raise InputError(f"its columns are for {names}, not for {only}")
    else:
        column = _sole_temperature(layout, [n for n in free if n != layout.chamber_column])
        series = [Series(column, owner, _unit(layout.titles[column]))]
    if not rows_name_chambers and any(one.chamber is None for one in series):
        raise InputError("no column is named after a chamber; say whose log it is with --chamber")
    if len({one.chamber for one in series}) < len(series):
        raise InputError(
            "two columns are for the same chamber; choose one with --column CHAMBER=COLUMN"
        )
    return series


def _by_title(layout: LogLayout, free: list[int], chambers: Collection[str]) -> list[Series]:
    series = []
    for column in free:
        title = layout.titles[column].removeprefix("'")
        words = headers.split(title)
        if title in chambers:
            fitting = [title]
        else:
            fitting = [name for name in chambers if _is_titled_after(words, name)]
        if fitting:
            name = max(fitting, key=len)
            after_name = words[len(headers.split(name)) :]
            series.append(Series(column, name, _unit(" ".join(after_name))))
    return series


def _is_titled_after(words: list[str], chamber: str) -> bool:
    name = headers.split(chamber)
    if not name or words[: len(name)] != name:
        return False
    return _FILLER.issuperset(words[len(name) :])


def _sole_temperature(layout: LogLayout, free: list[int]) -> int:
    """The one column whose title tells of a temperature, or else the one that holds numbers."""
    titles = layout.titles
    measured = [n for n in free if not any(map(_NOT_THE_OVEN.fullmatch, headers.split(titles[n])))]
    candidates = [n for n in measured if _tells_of_temperature(titles[n])]
    if not candidates:
        candidates = [n for n in measured if layout.holds_numbers(n) and _says_nothing(titles[n])]
    if not candidates:
        raise InputError("no column holds temperatures; name one, as in --column CHAMBER=B")
    if len(candidates) > 1:
        raise InputError(
            f"{listing(map(layout.describe, candidates))} could each be a temperature; choose, "
            f"as in --column CHAMBER={column_letter(candidates[0])}"
        )
    return candidates[0]


def _tells_of_temperature(title: str) -> bool:
    return (
        headers.meaning(title).role == "celsius"
        or not _MEASURED.isdisjoint(headers.split(title))
        or _unit(title) is not None
    )


def _says_nothing(title: str) -> bool:
    """Whether a title leaves it open that its column holds temperatures."""
    return (
        headers.meaning(title).role in (None, "value", "aside")
        and "%" not in title
        and _COUNTER.isdisjoint(headers.split(title))
    )


def _by_option(
    layout: LogLayout, free: list[int], chambers: Collection[str], owner: str | None, text: str
) -> Series:
    """The series that one --column option names, by its title, letter or number."""
    name, _, place = text.rpartition("=")
    place = place.strip()
    found = [n for n in free if layout.titles[n].casefold() == place.casefold()]
    if not found:
        found = [n for n in free if place.upper() in (column_letter(n), str(n + 1))]
    option = f"--column {quoted(text)}"
    if not found:
        raise InputError(f"{option}: choose from {listing(map(layout.describe, free))}")
    column = found[0]
    if name in chambers:
        return Series(column, name, _unit(layout.titles[column]))
    if name not in ("celsius", "fahrenheit", "kelvin"):
        raise InputError(f"{option}: no chamber {quoted(name)}; {suggest(name, chambers)}")
    return Series(column, owner, TEMPERATURE_UNITS[name])


def _unit(title: str) -> Unit | None:
    """The unit that a title gives. A lone letter must be marked as one: "Sensor K" has none."""
    words = headers.split(title)
    marked = {letter.lower() for letter in _MARKED_LETTER.findall(title)}
    for word in words:
        could_be_unit = len(word) > 1 or len(words) == 1 or word in marked
        if could_be_unit and word in TEMPERATURE_UNITS:
            return TEMPERATURE_UNITS[word]
    if "℉" in title:
        return TEMPERATURE_UNITS["fahrenheit"]
    if "℃" in title:
        return TEMPERATURE_UNITS["celsius"]
    return None
