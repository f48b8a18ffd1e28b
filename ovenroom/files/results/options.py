"""What a command wants of a file, what its options say of it, and the doubts they settle."""

import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.results.quantities import Quantity
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import MOST_COLUMNS
from ovenroom.files.sheets.headers import Unit

TIME_OPTIONS = ("days", "weeks", "months", "years", "kilohours", "minutes")
TEMPERATURE_OPTIONS = ("fahrenheit", "kelvin")
_UNIT_ROLES = dict.fromkeys(TIME_OPTIONS, "hours") | dict.fromkeys(TEMPERATURE_OPTIONS, "celsius")
_LABEL_ROLES = ("specimen", "group", "material", "thickness", "failed", "censored")
_ROLES = (*headers.UNITS, "value", *_LABEL_ROLES, "cycles", "count", "ignore")
_PLACE = r"([A-Za-z]|[1-9][0-9]{0,2})"

Choice = tuple[str, ...]  # options as they are typed: ("--column", "value=C")


class Doubt(InputError):
    """The file could mean several things. Each of `choices` might settle which."""

    def __init__(self, text: str, choices: Iterable[Choice]) -> None:
        super().__init__(text)
        self.choices = list(choices)


@dataclass(frozen=True)
class Wanted:
    """What a command reads. A header must name all the roles of one entry of `keys`.

    `group_sizes` are the numbers of specimens that a group is known to have. In a group of such
    a size, a last value that merely equals the mean of the others is a specimen.
    """

    keys: tuple[tuple[str, ...], ...]
    optional: tuple[str, ...] = ()
    needs_value: bool = True
    quantities: tuple[Quantity, ...] = ()
    group_sizes: tuple[int, ...] = ()
    is_aged: bool = False  # Whether the file is known to be of one aged group.

    @property
    def key_roles(self) -> set[str]:
        return {role for roles in self.keys for role in roles}

    @property
    def roles(self) -> set[str]:
        return {"value", *self.optional, *self.key_roles}

    @property
    def needs_keys(self) -> bool:
        return () not in self.keys


@dataclass(frozen=True)
class ReadOptions:
    """What a command's options say about the file."""

    columns: Sequence[str] = ()
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    statistics: str | None = None  # "skip" or "keep", for those that have no label

    @property
    def namings(self) -> list["Naming"]:
        return [Naming.parse(text) for text in self.columns]

    def names(self, role: str) -> bool:
        return any(naming.role == role for naming in self.namings)

    def with_choice(self, choice: Choice) -> "ReadOptions":
        options = self
        for flag, text in zip(choice[::2], choice[1::2], strict=True):
            match flag:
                case "--column":
                    options = replace(options, columns=(*options.columns, text))
                case "--decimal":
                    options = replace(options, decimal="," if text == "comma" else ".")
                case "--sheet":
                    options = replace(options, sheet=text)
                case "--statistics":
                    options = replace(options, statistics=text)
        return options


@dataclass(frozen=True)
class Naming:
    """One --column option, such as days=Age, celsius=B or value=3-7."""

    role: str
    column: str
    unit: Unit | None

    @classmethod
    def parse(cls, text: str) -> "Naming":
        name, _, column = text.partition("=")
        name = name.strip().lower()
        column = column.strip()
        known = [*_ROLES, *_UNIT_ROLES]
        if name not in known or not column:
            raise InputError(f"--column {quoted(text)}: write ROLE=COLUMN; {suggest(name, known)}")
        if role := _UNIT_ROLES.get(name):
            return cls(role, column, headers.UNITS[role][name])
        return cls(name, column, None)

    def find(self, titles: Sequence[str]) -> list[int]:
        """The columns that it names: by title, with or without its unit, or by letter or number."""
        wanted = self.column.casefold()
        if titled := [index for index, title in enumerate(titles) if title.casefold() == wanted]:
            return titled
        found = re.fullmatch(rf"{_PLACE}(?:[-:]{_PLACE})?", self.column)
        if not found:
            start = f"{wanted} ("
            return [n for n, title in enumerate(titles) if title.casefold().startswith(start)]
        first = _index_of(found[1])
        last = _index_of(found[2] or found[1])
        return list(range(first, last + 1)) if last < MOST_COLUMNS else []


def time_options_for(odd_unit: str) -> tuple[str, ...]:
    """The roles that a time in such a unit may have. Most lengths, such as "100 h", have none."""
    if not re.search(r"\d", odd_unit):
        return ("hours", *TIME_OPTIONS)
    found = re.fullmatch(r"\D*(\d+) ?([^\W\d]+)", odd_unit)
    unit = headers.unit_named(found[2], "hours") if found else None
    hours = unit.convert(float(found[1])) if found and unit else None
    return tuple(name for name in TIME_OPTIONS if headers.TIME_UNITS[name].factor == hours)


def typed(choice: Choice) -> str:
    """Options as a command line has them."""
    return " ".join(shlex.quote(word) if word.isprintable() else quoted(word) for word in choice)


def _index_of(place: str) -> int:
    """The index of column "3" or column "C"."""
    return int(place) - 1 if place.isdigit() else ord(place.upper()) - ord("A")
