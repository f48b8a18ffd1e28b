"""What a column's first cells show it to be: a counter, units, or a sensor's name."""

import re
from itertools import pairwise
from statistics import median

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import stamp_forms, units, words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.steadiness import numbers_in
from ovenroom.files.loggers.temperatures import is_fault
from ovenroom.files.loggers.titles import cell
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit
from ovenroom.files.sheets.numbers import is_number

_WHOLE = re.compile(r"[-+]?[0-9]{1,15}")
_VOUCHING = {("t",), ("tc",), ("pv",), ("value",), ("actual",), ("istwert",), ("state",)}
_KEYS = {"name", "id", "key", "label", "source", "type"}  # Beside a column titled "Value".
_IDENTIFIER = {"id", "no", "nr", "number", "name", "index"}


def names_temperature(title: str) -> bool:
    return (
        headers.meaning(title).role == "celsius"
        or words.TEMPERATURE.any_in(title)
        or units.unit_in_title(title) is not None
    )


def is_titled_counter(layout: LogLayout, column: int) -> bool:
    title = layout.titles[column]
    if names_temperature(title) or not all(map(_WHOLE.fullmatch, layout.texts(column))):
        return False
    return title in ("#", "№") or words.COUNTER.any_in(title)


def counts_up(layout: LogLayout, column: int) -> bool:
    """Whether a column rises or falls in even steps, and its title does not vouch for it."""
    texts = layout.texts(column)
    title = layout.titles[column]
    if names_temperature(title) or headers.stem(title) in _VOUCHING or len(texts) < 3:
        return False
    if not all(re.fullmatch(r"[0-9]{1,15}(\.0+)?", text) for text in texts):
        return False
    steps = [float(after) - float(before) for before, after in pairwise(texts)]
    usual = max(steps, key=steps.count)
    return usual != 0 and steps.count(usual) >= 0.8 * len(steps)  # A record may be missing.


def holds_readings(layout: LogLayout, column: int) -> bool:
    """Whether a column has numbers, and is not a mostly empty one of events."""
    texts = layout.texts(column)
    readings = sum(is_number(text) or is_fault(text) for text in texts)
    starts_so = is_number(cell(layout.samples[0], column))
    return layout.holds_numbers(column) and (starts_so or 2 * readings >= len(layout.samples))


def holds_units(layout: LogLayout, column: int) -> bool:
    texts = set(layout.texts(column))
    title = layout.titles[column]
    if column in layout.time or any(map(is_number, texts)):
        return False
    if words.UNIT.any_in(title):
        return any(units.unit_alone(text) or units.is_other_unit(text) for text in texts)
    # Under another title, a lone letter could be a grade or a thermocouple's type.
    known = [text for text in texts if units.unit_alone(text)]
    is_short = len(title) < 4 and texts <= {"C", "F"}
    return any(units.spelled_out(text) or not title or is_short for text in known)


def unit_column(layout: LogLayout, column: int) -> int | None:
    """The column that gives this one's unit: its neighbour, or else the only such column."""
    found = [n for n in range(len(layout.titles)) if holds_units(layout, n)]
    if not found:
        return None
    leads = found[0] == 0 or found[0] - 1 in layout.time or not layout.holds_numbers(found[0] - 1)
    for neighbour in (column - 1, column + 1) if leads else (column + 1,):
        if neighbour in found:
            return neighbour
    is_shared = len(found) == 1 and words.UNIT.any_in(layout.titles[found[0]])
    return found[0] if is_shared and not units.unit_in_title(layout.titles[column]) else None


def names_sensors(layout: LogLayout, column: int) -> bool:
    """Whether a column says which sensor or quantity each row is of."""
    title = layout.titles[column]
    texts = layout.texts(column)
    if not texts or words.STATUS.any_in(title) or words.EVENT.any_in(title):
        return False
    if not any(map(is_number, texts)):
        is_titled = words.SENSOR.any_in(title) and not _holds_times(texts)
        is_titled = is_titled and not re.search(r"\d", title)  # "Channel 2" heads values.
        has_values = layout.column_named("value", "wert", "messwert", "valeur") is not None
        is_titled = is_titled or (has_values and title.lower() in _KEYS)
        return (is_titled and not all(map(is_fault, texts))) or _takes_turns(layout, column)
    name = " ".join(word for word in headers.split(title) if word not in _IDENTIFIER)
    if not all(map(_WHOLE.fullmatch, texts)) or not words.SENSOR.are_all_of(name):
        return False
    values = [
        n
        for n, other in enumerate(layout.titles)
        if names_temperature(other) or words.MEASURED.any_in(other) or other == "state"
        if not words.NOT_THE_OVEN.any_in(other)
    ]
    is_recurring = len(set(texts)) < len(texts)
    return is_recurring and any(holds_readings(layout, n) for n in values)


def may_name_sensors(layout: LogLayout, column: int) -> bool:
    """Whether a column is full of names, though its title does not say of what."""
    title = layout.titles[column]
    texts = layout.texts(column)
    if words.STATUS.any_in(title) or words.EVENT.any_in(title) or len(texts) < len(layout.samples):
        return False
    if words.COUNTER.any_in(title) or re.search("(?i)serial|logger", title):
        return len(set(texts)) < len(texts)
    if all(map(_WHOLE.fullmatch, texts)) and not names_temperature(title):
        times = {tuple(cell(row, n) for n in layout.time) for row in layout.samples}
        return 2 * len(times) <= len(texts) + 1 and _is_cycle(texts)
    return not any(is_number(text) or is_fault(text) for text in texts) and not _holds_times(texts)


def _takes_turns(layout: LogLayout, column: int) -> bool:
    texts = layout.texts(column)
    is_switch = {text.lower() for text in texts} <= {"on", "off", "true", "false", "yes", "no"}
    return _is_cycle(texts) and not is_switch and may_name_sensors(layout, column)


def _is_cycle(texts: list[str]) -> bool:
    always_changes = all(before != after for before, after in pairwise(texts))
    return always_changes and 2 * len(set(texts)) <= len(texts)


def _holds_times(texts: list[str]) -> bool:
    first = texts[0]
    return stamp_forms.is_stamp(first) or stamp_forms.is_date(first) or stamp_forms.is_clock(first)


def check_decimal_commas(layout: LogLayout, column: int) -> str | None:
    """Refuses a comma-separated file whose decimals have spilled into the next column.

    Returns a warning if they may have.
    """
    pairs = [(cell(row, column), cell(row, column + 1)) for row in layout.samples]
    split = [pair for pair in pairs if _WHOLE.fullmatch(pair[0]) and pair[1].isdigit()]
    has_points = any(
        re.fullmatch(r"[-+]?\d+[.,]\d+", text) for row in layout.samples for text in row
    )
    if has_points or not split or column + 1 in layout.time:
        return None
    example = quoted(",".join(split[0]))
    titled = max((n + 1 for n, title in enumerate(layout.titles) if title), default=0)
    for later in range(column + 1, max(map(len, layout.samples))):
        digits = [text for text in layout.texts(later) if text.isdigit()]
        is_event = words.EVENT.any_in(cell(layout.titles, later)) and set(digits) - {"0", "1"}
        is_untitled = 0 < titled <= later < len(layout.titles)
        if (is_untitled and digits) or (is_event and 2 * len(digits) > len(pairs)):
            raise InputError(
                f"{example} seems to be one number with a decimal comma that is not quoted, in a "
                "file whose cells are also parted by commas; export it again with decimal points "
                "or with semicolons"
            )
    if not titled or min(map(len, layout.samples)) > len(layout.titles) - 1 >= titled:
        return f"If {example} is one number with a decimal comma, its decimals were left out."
    return None


def is_no_unit(layout: LogLayout, column: int, unit: Unit, given: Unit | None) -> bool:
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
