"""The units, and the property, that the lines above and below a table state."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ovenroom.errors import quoted
from ovenroom.files.results import words
from ovenroom.files.results.measures import has_known_part, measure, name_and_unit
from ovenroom.files.results.model import Layout, line_of, naming
from ovenroom.files.results.options import Doubt, ReadOptions
from ovenroom.files.results.qualifiers import derivation
from ovenroom.files.results.quantities import kind_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Row
from ovenroom.files.sheets.headers import Unit
from ovenroom.files.sheets.namesakes import without_namesakes
from ovenroom.files.sheets.numbers import is_number

_OPTION_NAMES = {"°C": "celsius", "°F": "fahrenheit", "thousands of hours": "kilohours"}
_LEADS = ("in", "en", "(", "[", ":", "=", ",", "/", "are", "deg", "degrees", "grad", "в")
_OF_VALUES = {"value", "values", "results", "werte", "messwerte", "valeurs", "valores", "data"}
_OF_VALUES |= {"ergebnisse", "angaben", "resultats", "resultados", "valori", "значения"}
_TOKEN = re.compile(r"[(\[:=,]|[^\s()\[\]:=,;]+")
_OF_THE_END_POINT = re.compile(
    r"^(end ?point|endpunkt|grenzwert|point limite|punto final|(\w+ )?(criteri|kriteri|critere)"
    r"|requirement|anforderung|limit)"
)
_FAHRENHEIT = re.compile(r"\d ?(?:[°º] ?F|℉|deg ?F)\b")


@dataclass
class Stated:
    """Each unit, with the number of the row that states it."""

    scales: dict[str, dict[Unit, int]] = field(default_factory=lambda: {"hours": {}, "celsius": {}})
    value_units: dict[str, list[str]] = field(default_factory=dict)  # with the clauses instead
    property: str = ""
    derived: str = ""  # a clause such as "Values in % of initial"


def stated_in(preamble: Sequence[Row], footer: Sequence[Row] = ()) -> Stated:
    stated = Stated()
    for place, row in enumerate((*preamble, *footer)):
        is_above = place < len(preamble)
        line = without_namesakes(line_of(row)[:500].replace("：", ":"))
        name, _, rest = line.replace(":", " ").partition(" ")
        if words.plain(name) in ("property", "eigenschaft", "propriete"):
            stated.property = rest.strip()
        elif len(row.cells) == 1 and _is_property_name(line) and is_above:
            stated.property = line
        if len(row.cells) > 1 and all(" in " in str(cell) for cell in row.cells):
            line = "; ".join(map(str, row.cells))[:500]  # The delimiter has split a sentence.
        for clause in re.split(r";|\. |, (?=\w+ (?:\w+ )?in )| and (?=\w+ in )", line):
            _read_clause(clause, row, stated, is_above=is_above)
    return stated


def states_units(row: Row) -> bool:
    stated = stated_in([row])
    return bool(stated.value_units or stated.derived) or any(stated.scales.values())


def is_on_values(clause: str) -> bool:
    """Whether a text speaks of the values as a whole, or of their unit."""
    return not (_OF_VALUES | words.UNIT_WORDS).isdisjoint(words.plain(clause).split())


def _is_property_name(line: str) -> bool:
    """Whether a title is no more than a property's name, as "Impact strength" is."""
    name = name_and_unit(line)[0]
    is_short = len(name.split()) < 4 and not re.search(r"[\d:,&+]| (and|und|et) ", name)
    return is_short and kind_of(name) not in (None, "size")


def _read_clause(clause: str, row: Row, stated: Stated, *, is_above: bool) -> None:
    plain = set(words.plain(clause).split())
    names_units = bool(plain & words.UNIT_WORDS)
    names = plain - {*headers.TIME_UNITS, *headers.TEMPERATURE_UNITS}
    roles = {headers.meaning(word).role for word in names}
    kind = kind_of(clause)
    if kind == "size" or any(map(is_number, row.cells)):  # A setting, as in "Width (mm), 10".
        return
    if _OF_THE_END_POINT.search(words.plain(clause)):
        return
    is_brief = len(plain) < 3 and (is_above or clause == line_of(row))
    is_of_values = names_units or kind or plain & _OF_VALUES or is_brief
    if plain & _OF_VALUES and derivation(clause) and re.search(r"%|\b(as|are|in)\b", clause):
        stated.derived = clause.strip()
    tokens = _TOKEN.findall(clause)
    for before, token in zip(["", *tokens], tokens, strict=False):
        token = token.rstrip(".")
        if before[-1:].isdigit() or token[:1].isdigit() or token == "in":
            continue
        if token == "bar" and before.lower() not in _LEADS:  # a test bar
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
        elif is_led and not is_letter and not time and is_of_values:
            is_odd = is_on_values(clause) and token == tokens[-1] and has_known_part(token)
            is_odd = is_odd and token.count("/") < 2  # no path
            if measure(token) or is_odd:
                stated.value_units.setdefault(_scaled(token, clause), []).append(clause)


def _scaled(unit: str, clause: str) -> str:
    """A unit with the factor that follows it, as in "psi x 1000"."""
    found = re.search(rf"{re.escape(unit)} ?[x×*] ?10\S*", clause)
    return found[0].rstrip(".)]") if found else unit


def _ages(plain: set[str]) -> bool:
    return bool(plain & {"ageing", "aging", "aged", "exposure", "alterung", "zeiten"})


def apply_scales(layout: Layout, options: ReadOptions) -> None:
    """Gives a stated unit to each column of times or temperatures that has none of its own."""
    stated = stated_in(layout.preamble, layout.footer)
    for role, column in layout.roles.items():
        if role not in headers.UNITS or column.unit or role in layout.unit_columns:
            continue
        units = dict(stated.scales["celsius" if role == "celsius" else "hours"])
        if role == "celsius" and not units:
            for row in layout.lines:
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
            row = next(row for row in layout.lines if row.number == max(units.values()))
            names = [_OPTION_NAMES.get(unit.name, unit.name.split()[0]) for unit in units]
            raise Doubt(
                f"{column} has no unit, and row {row.number} reads {quoted(line_of(row))}",
                [naming(name, column) for name in names if name != "seconds"],
            )
