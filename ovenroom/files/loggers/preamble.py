"""What the lines above a logger's header say of its unit and its start."""

import re
from collections.abc import Sequence

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import stamp_forms, units, words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.titles import Cells, cell
from ovenroom.files.sheets.headers import CELSIUS, TEMPERATURE_UNITS, Unit
from ovenroom.files.sheets.namesakes import without_namesakes

_NAMING = words.Words(r"tag name label comment description title sensor signal bezeichnung")
_LONE_UNIT = re.compile(r"(?:[:=,;]|  ) *[(\[]?([CFK])[)\]]?(?:$|[,;]|  )", re.IGNORECASE)
_MARKED_LETTER = re.compile(r"(?:[(\[]|\bin )([CF])\b(?!:)")
_CLASS = words.Words(r"class\w* \w*klasse")  # Insulation has a class F.
_AFTER_NUMBER = re.compile(r"\d ?(?:[°º˚℃℉]|deg)", re.IGNORECASE)
_HARMLESS = words.Words(r"metri\w* si c centigrade none auto\w* on off linear its ipts")
_LONGEST_LINE = 300


def stated_unit(layout: LogLayout, column: int, given: Unit | None) -> Unit | None:
    """The unit that the preamble gives for a column. If it only hints at one, `given` decides.

    A line about this very column counts first, then a line about units, then any other.
    """
    names = {name.casefold() for name in layout.parts[column][:1]}
    own = []
    general = []
    mentioned = []
    hints: list[tuple[Unit | None, str]] = []
    for row in layout.preamble:
        line = without_namesakes(line_of(row))
        is_about_units = words.UNIT.any_in(line)
        is_aligned = len(row) == len(layout.titles) > 2 and all(row[1:3])
        above = cell(row, column) if is_aligned and cell(row, column) in line else ""
        if (unit := units.unit_alone(above)) and (is_about_units or units.spelled_out(above)):
            own.append(unit)
            continue
        found = units.spelled_out(line)
        key = re.split(r"[:=(\[]", row[0])[0].strip()
        letters = []
        could_hold_unit = (
            is_about_units or words.TEMPERATURE.any_in(line) or key.casefold() in names
        )
        if could_hold_unit and not _CLASS.any_in(line):
            letters += _MARKED_LETTER.findall(line)
        if is_about_units or words.TEMPERATURE.are_all_of(key):
            letters += _LONE_UNIT.findall(line)
        found += [TEMPERATURE_UNITS[letter.lower()] for letter in letters if letter.isascii()]
        if _AFTER_NUMBER.search(units.with_degree_sign(line)) and not is_about_units:
            hints += [(unit, line) for unit in found]  # Such as a limit, or the room's temperature.
        elif not found and _gives_odd_unit(row, above):
            hints.append((None, line))
        elif key.casefold() in names:
            own += found
        elif is_about_units:
            general += found
        else:
            mentioned += found
    stated = set(own or general or mentioned)
    if len(stated) == 1:
        return stated.pop()
    doubtful = [quoted(line) for unit, line in hints if unit != CELSIUS]
    if given is None and (stated or doubtful):
        says = "name several units" if stated else f"say {doubtful[0]}"
        raise InputError(
            f"{layout.describe(column)} has no unit, and the lines above it {says}; add "
            "--units C or --units F"
        )
    return None


def _gives_odd_unit(row: Cells, above: str) -> bool:
    """Whether a line such as "Units: Imperial" gives a unit that is not known.

    "Unit: Oven 3" names an appliance. `above` is the line's cell over the column, if it has one.
    """
    key, *values = (text.strip() for text in re.split(r"[:=]|  ", line_of(row)))
    values = [above] if above else list(filter(None, values))
    if len(values) != 1 or not words.UNIT.any_in(key) or _HARMLESS.any_in(values[0]):
        return False
    if units.is_other_unit(values[0]) or re.fullmatch(r"[-°]*|.*\d.*\d.*", values[0]):
        return False
    is_one_word = not re.search(r"[\d ]", values[0])
    return words.TEMPERATURE.any_in(key) or (words.UNIT.are_all_of(key) and is_one_word)


def names_above(layout: LogLayout, column: int) -> list[str]:
    """What the preamble may call a column: the cells above it, and those in a line about it."""
    name = layout.parts[column][:1]
    found: list[str] = []
    for row in layout.preamble:
        if list(row[:1]) == name:
            found += row[1:]
        elif len(row) == len(layout.titles) > 2 and _NAMING.any_in(row[0]):
            found.append(row[column])
    return found


def stated_start(preamble: Sequence[Cells]) -> str | None:
    """The date and time at which the log starts, or the date alone."""
    lines = [line_of(row) for row in preamble]
    starts = [line for line in lines if words.START.any_in(_key(line))]
    plain = [line for line in lines if words.TIME.are_all_of(_key(line))]
    for candidates in (starts, starts + plain):
        # The last one counts: LabVIEW dates the file first, and then the readings.
        values = [value for line in candidates[::-1] for value in values_in(line)]
        stamp = next(filter(stamp_forms.is_stamp, values), None)
        day = next(filter(stamp_forms.is_date, values), None)
        clock = next(filter(stamp_forms.is_clock, (v for v in values if ":" in v)), None)
        if stamp or (day and clock):
            return stamp or f"{day} {clock}"
    return day


def possible_start(preamble: Sequence[Cells]) -> str | None:
    """The only date and time above the readings that is not known to be something else."""
    lines = [line for line in map(line_of, preamble) if _key(line)]
    found = {next(filter(stamp_forms.is_stamp, values_in(line)), None) for line in lines} - {None}
    return found.pop() if len(found) == 1 else None


def _key(line: str) -> str:
    """The words before a line's value. Empty if they name some other time than the start."""
    key = re.split(r"\d|[:=]|  ", line)[0]
    return "" if words.NOT_THE_START.any_in(key) else key


def values_in(line: str) -> list[str]:
    """The stretches of a line that could be its value, the longest first."""
    found = re.sub(r"(?<=[^\W\d])[:=]", " ", line).split()[:12]
    stretches = [
        " ".join(found[first:last]).strip(",;")
        for first in range(1, len(found))
        for last in range(first + 1, len(found) + 1)
    ]
    return sorted(stretches, key=len, reverse=True)


def line_of(row: Cells) -> str:
    """A row as one line, with two spaces between its cells."""
    return "  ".join(filter(None, row))[:_LONGEST_LINE]
