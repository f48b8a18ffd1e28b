"""Tells apart the sensors or quantities that share one column of values."""

import shlex
from collections.abc import Callable, Collection, Iterable, Sequence
from operator import itemgetter

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.loggers import columns, sensor_columns, units, words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.options import LogOptions

Labels = tuple[str, ...]  # A row's cells in the columns that may name its sensor.

_MOST_REMEMBERED = 5000


def cells_in(places: Sequence[int]) -> Callable[[Sequence[str]], Labels]:
    """A function that picks these cells from a row."""
    if len(places) > 1:
        return itemgetter(*places)
    return lambda cells: (cells[places[0]],)


def names_chambers(layout: LogLayout, chambers: Collection[str], options: LogOptions) -> int | None:
    """The column in which each row names its chamber, by its title or by what it holds."""
    if any(text.partition("=")[0] in chambers and "=" in text for text in options.sensors):
        return None
    if layout.chamber_column is not None:
        return layout.chamber_column
    known = {name.casefold() for name in chambers}
    for column in range(len(layout.titles)):
        names = {text.casefold() for text in layout.texts(column)}
        is_free = not (options.columns or options.sensors or layout.holds_numbers(column))
        is_wanted = len(names) > 1 or options.chamber is None or options.chamber.casefold() in names
        if names and names <= known and is_free and is_wanted:
            return column
    return None


class Stack:
    """Picks the rows of the sensors in --sensor, and refuses to mix two sensors in one chamber.

    A column that is titled as naming sensors may not change within a chamber. Any other column
    of names may, as long as the time runs on.
    """

    def __init__(
        self,
        layout: LogLayout,
        taken: Collection[int | None],
        chambers: Collection[str],
        options: LogOptions,
        body: Callable[[], Iterable[list[str]]],
    ) -> None:
        self._layout = layout
        self._body = body
        free = [n for n in range(len(layout.titles)) if n not in taken and n not in layout.time]
        self.named = [n for n in free if sensor_columns.names_sensors(layout, n)]
        if layout.chamber_column in free and layout.chamber_column not in self.named:
            self.named.append(layout.chamber_column)
        others = [
            n for n in free if n not in self.named and sensor_columns.may_name_sensors(layout, n)
        ]
        self.columns = self.named + others
        self.owners: dict[Labels, str | None] = {}
        self._wanted: dict[str, str] = {}  # From a sensor's name to its chamber, or to "".
        for text in options.sensors:
            chamber, sign, name = text.partition("=")
            is_mapped = bool(sign) and chamber in chambers
            self._wanted[name if is_mapped else text] = (
                chamber if is_mapped else options.chamber or ""
            )
        self._found: set[str] = set()
        self._last: dict[str, tuple[Labels, float, float]] = {}
        if self._wanted and not self.columns:
            raise InputError("no column names sensors, so there is none to choose")

    def owner(self, labels: Labels) -> str | None:
        """The chamber of rows with these labels; "" if it is said elsewhere; None if unwanted.

        For speed, a caller looks in `owners` first.
        """
        texts = {label.strip().casefold() for label in labels}
        fitting = [
            name
            for name in self._wanted
            if name.casefold() in texts or set(name.casefold().split(" + ")) <= texts
        ]
        self._found.update(fitting)
        owner = self._wanted[fitting[0]] if fitting else None if self._wanted else ""
        if len(self.owners) < _MOST_REMEMBERED:
            self.owners[labels] = owner
        return owner

    def check(self, chamber: str, labels: Labels, at: float) -> None:
        """Takes a row that is to be read. Refuses it if the chamber's last was another sensor's."""
        before, then, step = self._last.get(chamber) or (labels, at, 0.0)
        if labels != before:
            changed = [
                column
                for column, old, new in zip(self.columns, before, labels, strict=True)
                if old.strip() and new.strip() and old.strip().casefold() != new.strip().casefold()
            ]
            runs_on = at != then and (at - then) * step >= 0
            if any(column in self.named or not runs_on for column in changed):
                raise MixedError(self._choices("holds several sensors or quantities; "))
            if not all(map(str.strip, labels)):
                labels = tuple(new.strip() or old for old, new in zip(before, labels, strict=True))
        self._last[chamber] = (labels, at, at - then or step)

    def check_all_found(self) -> None:
        for name in self._wanted:
            if name not in self._found:
                raise MixedError(self._choices(f"has no sensor {quoted(name)}; "))

    def _choices(self, fault: str) -> str:
        """A message that lists the sensors, for which it reads the whole file."""
        layout = self._layout
        pick = cells_in(self.columns)
        seen: dict[Labels, None] = {}
        for cells in self._body():
            seen[tuple(label.strip() for label in pick(cells))] = None
            if len(seen) > _MOST_REMEMBERED:
                break
        varying = [n for n in range(len(self.columns)) if len({one[n] for one in seen}) > 1]
        # One column's names are enough if they tell all the sensors apart.
        enough = [n for n in varying if len({one[n] for one in seen}) == len(seen)]
        named = [n for n in varying if self.columns[n] in self.named]
        shown = enough[:1] or named or varying or [0]
        ranked = sorted(seen, key=_unlikeness)
        names = dict.fromkeys(" + ".join(one[n] for n in shown if one[n]) for one in ranked)
        first = next(filter(None, names), "NAME")
        places = " and ".join(layout.describe(self.columns[n]) for n in shown)
        return (
            f"it {fault}{places} names {listing(map(quoted, filter(None, names)), 20)}. Say which "
            f"one to take, as in --sensor {shlex.quote(first) if first.isprintable() else 'NAME'}"
        )


class MixedError(InputError):
    """A fault of the whole file, and not of the row at which it showed."""


def _unlikeness(labels: Labels) -> int:
    """Sorts the names that tell of a temperature first, and those of other quantities last."""
    if any(units.is_other_unit(text) and len(text) > 1 for text in labels) or "%" in labels:
        return 2
    text = " ".join(labels)
    if words.OTHER_QUANTITY.any_in(text) or words.NOT_THE_OVEN.any_in(text):
        return 2
    if columns.is_difference(text):
        return 2
    return 0 if words.TEMPERATURE.any_in(text) else 1
