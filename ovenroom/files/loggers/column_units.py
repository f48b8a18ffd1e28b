"""The unit that a file gives for a whole column. What may be a unit, but is unclear, is asked."""

import re
from statistics import median

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import preamble, units, words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.steadiness import numbers_in
from ovenroom.files.loggers.temperatures import number_in
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit

_LONE_F = re.compile(r"(?<![A-Za-z])T?F(?![A-Za-z0-9])|^t?f$|[ .,-]f$")


def of_title(
    layout: LogLayout, column: int, after_name: list[str] | None, given: Unit | None
) -> Unit | None:
    """The unit in a column's title. `after_name` are its words after the chamber's name, if any."""
    title = layout.titles[column]
    if named := units.spelled_out(title):
        return named[0]
    # The chamber's own name, such as "oven_F", holds no unit.
    parts = [title] if after_name is None else after_name
    unit = next(filter(None, map(units.unit_in_title, parts)), None)
    return None if unit is None or _is_no_unit(layout, column, unit, given) else unit


def from_elsewhere(
    layout: LogLayout, column: int, after_name: list[str] | None, given: Unit | None
) -> Unit | None:
    """The unit of a column whose title has none: that of its cells, or of the lines above."""
    if given is None and (unit := _of_cells(layout, column)):
        return unit
    unit = preamble.stated_unit(layout, column, given)
    if unit is None and given is None:
        if after_name is None:
            _ask_about_title(layout, column)
        _ask_about_column(layout, column)
    return unit


def check_rankine(layout: LogLayout, column: int) -> None:
    """°R stands for Réaumur too, and such numbers would lie far below freezing as Rankine."""
    if max(numbers_in(layout, column), default=units.RANKINE.zero) < units.RANKINE.zero:
        raise InputError(
            f"{layout.describe(column)} is in °R, but its numbers are too low for Rankine; export "
            "it again in °C"
        )


def _of_cells(layout: LogLayout, column: int) -> Unit | None:
    numbers = filter(None, map(number_in, layout.texts(column)))
    found = {units.unit_alone(text) for text in {number.unit for number in numbers}}
    return found.pop() if len(found) == 1 else None


def _is_no_unit(layout: LogLayout, column: int, unit: Unit, given: Unit | None) -> bool:
    """Whether the lone letter in a title is something else, such as a thermocouple's type."""
    may_be_type = words.THERMOCOUPLE.any_in(layout.titles[column])
    is_kelvin = unit == TEMPERATURE_UNITS["k"]
    values = numbers_in(layout, column)
    is_frozen = is_kelvin and bool(values) and unit.convert(median(values)) < 0
    if given:
        return may_be_type or is_frozen
    if is_kelvin and may_be_type != is_frozen:
        raise InputError(
            f"the K in {layout.describe(column)} may mean kelvin, or a thermocouple's type; "
            "add --units C or --units K"
        )
    return is_frozen


def _ask_about_title(layout: LogLayout, column: int) -> None:
    """Refuses a title such as "Probe F", unless "Probe E" shows the letter to be a name."""
    title = layout.titles[column]
    if _LONE_F.search(title) and _LONE_F.sub("E", title) not in layout.titles:
        raise InputError(
            f"the F in {layout.describe(column)} may mean Fahrenheit, or be a name; add "
            "--units F or --units C"
        )
    if re.search(r"[(\[][?\ufffd]+[)\]]", title):  # What a code page leaves of ℃ and of ℉.
        raise InputError(
            f"the unit in {layout.describe(column)} is garbled; add --units C or --units F"
        )
    is_hot = min(numbers_in(layout, column), default=0) > units.RANKINE.zero
    if is_hot and headers.split(title)[-1:] == ["r"]:
        raise InputError(
            f"the R in {layout.describe(column)} may mean Rankine. If so, write °R in its title; "
            "if not, add --units C"
        )


def _ask_about_column(layout: LogLayout, column: int) -> None:
    """Refuses a column of units beside this one, if none of its cells is understood."""
    for other in (column + 1, column - 1):
        if not 0 <= other < len(layout.titles) or other == layout.counter_column:
            continue
        title = layout.titles[other]
        texts = [text for text in layout.texts(other) if text.strip("-°")]
        if not texts or any(units.unit_in_cell(one) or units.is_other_unit(one) for one in texts):
            continue
        is_appliance = all(re.search(r"\d$", text) for text in texts)  # Unit 3
        is_of_temperature = words.UNIT.any_in(title) and words.TEMPERATURE.any_in(title)
        if is_of_temperature or (words.UNIT.are_all_of(title) and not is_appliance):
            raise InputError(
                f"{quoted(texts[0])} in {layout.describe(other)} is not a known unit; add "
                "--units C or --units F"
            )
