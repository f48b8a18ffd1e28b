"""The units, and the property, that the lines above a header state."""

import re
from dataclasses import dataclass, field, replace

from ovenroom.errors import quoted
from ovenroom.files.results import words
from ovenroom.files.results.measures import measure, name_and_unit
from ovenroom.files.results.model import Layout, line_of, naming
from ovenroom.files.results.options import Doubt, ReadOptions
from ovenroom.files.results.quantities import kind_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Row
from ovenroom.files.sheets.headers import Unit
from ovenroom.files.sheets.numbers import is_number

_OPTION_NAMES = {"°C": "celsius", "°F": "fahrenheit", "thousands of hours": "kilohours"}
_LEADS = ("in", "en", "(", "[", ":", "=", ",", "/", "are", "deg", "degrees", "grad")
_OF_VALUES = {"value", "values", "results", "werte", "messwerte", "valeurs", "valores", "data"}
_TOKEN = re.compile(r"[(\[:=,]|[^\s()\[\]:=,;]+")
_FAHRENHEIT = re.compile(r"\d ?(?:[°º] ?F|℉|deg ?F)\b")


@dataclass
class Stated:
    """Each unit, with the number of the row that states it."""

    scales: dict[str, dict[Unit, int]] = field(default_factory=lambda: {"hours": {}, "celsius": {}})
    value_units: dict[str, int] = field(default_factory=dict)
    property: str = ""


def stated_in(preamble: list[Row]) -> Stated:
    stated = Stated()
    for row in preamble:
        line = line_of(row)[:500]
        name, _, rest = line.replace(":", " ").partition(" ")
        if words.plain(name) in ("property", "eigenschaft", "propriete"):
            stated.property = rest.strip()
        elif len(row.cells) == 1 and _is_property_name(line):
            stated.property = line
        for clause in re.split(r";|\. |, (?=\w+ (?:\w+ )?in )| and (?=\w+ in )", line):
            _read_clause(clause, row, stated)
    return stated


def _is_property_name(line: str) -> bool:
    """Whether a title is no more than a property's name, as "Impact strength" is."""
    name = name_and_unit(line)[0]
    is_short = len(name.split()) < 4 and not re.search(r"[\d:,&+]| (and|und|et) ", name)
    return is_short and kind_of(name) not in (None, "size")


def _read_clause(clause: str, row: Row, stated: Stated) -> None:
    plain = set(words.plain(clause).split())
    names_units = bool(plain & words.UNIT_WORDS)
    names = plain - {*headers.TIME_UNITS, *headers.TEMPERATURE_UNITS}
    roles = {headers.meaning(word).role for word in names}
    kind = kind_of(clause)
    if kind == "size" or any(map(is_number, row.cells)):  # A setting, as in "Width (mm), 10".
        return
    is_of_values = names_units or kind or plain & _OF_VALUES or len(plain) < 3
    tokens = _TOKEN.findall(clause)
    for before, token in zip(["", *tokens], tokens, strict=False):
        token = token.rstrip(".")
        if before[-1:].isdigit() or token[:1].isdigit() or token == "in":
            continue
        is_led = names_units or before.lower() in _LEADS or token == tokens[-1]
        is_letter = len(token) == 1 and not (names_units or before.lower() in _LEADS)
        scale = headers.unit_named(token, "celsius")
        time = headers.unit_named(token, "hours")
        if scale and not is_letter and (len(token) > 1 or names_units or "celsius" in roles):
            stated.scales["celsius"][scale] = row.number
        elif (
            time and is_led and not is_letter and (names_units or roles & {"hours"} or _ages(plain))
        ):
            stated.scales["hours"][time] = row.number
        elif measure(token) and is_led and not is_letter and not time and is_of_values:
            stated.value_units[token] = row.number


def _ages(plain: set[str]) -> bool:
    return bool(plain & {"ageing", "aging", "aged", "exposure", "alterung", "zeiten"})


def apply_scales(layout: Layout, options: ReadOptions) -> None:
    """Gives a stated unit to each column of times or temperatures that has none of its own."""
    stated = stated_in(layout.preamble)
    for role, column in layout.roles.items():
        if role not in headers.UNITS or column.unit or role in layout.unit_columns:
            continue
        units = dict(stated.scales["celsius" if role == "celsius" else "hours"])
        if role == "celsius" and not units:
            for row in layout.preamble:
                if _FAHRENHEIT.search(line_of(row)):
                    units = dict.fromkeys(
                        map(headers.TEMPERATURE_UNITS.__getitem__, "cf"), row.number
                    )
        if len(units) == 1:
            [(unit, number)] = units.items()
            layout.roles[role] = replace(column, unit=unit)
            if role == "hours":
                layout.more_times = [replace(c, unit=c.unit or unit) for c in layout.more_times]
            layout.remarks.append(f"Row {number} gives the unit of {column}: {unit.name}.")
        elif units and not options.names(role):
            row = next(row for row in layout.preamble if row.number == max(units.values()))
            names = [_OPTION_NAMES.get(unit.name, unit.name.split()[0]) for unit in units]
            raise Doubt(
                f"{column} has no unit, and row {row.number} reads {quoted(line_of(row))}",
                [naming(name, column) for name in names if name != "seconds"],
            )
