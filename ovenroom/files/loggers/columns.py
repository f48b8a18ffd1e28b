"""What a column's first cells show it to be: a counter, units, or readings."""

import re
from itertools import pairwise

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import units, words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.steadiness import numbers_in
from ovenroom.files.loggers.temperatures import is_fault
from ovenroom.files.loggers.titles import cell
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.namesakes import without_namesakes
from ovenroom.files.sheets.numbers import is_number

WHOLE = re.compile(r"[-+]?[0-9]{1,15}")
_DIFFERENCE = re.compile(
    r"∆|\bdT\b|(?i:\bpv ?[-−] ?s[pv]\b|\bs[pv] ?[-−] ?pv\b|(?:temp\w*|pv)[ _.]*dev(?![a-z0-9]))"
    r"|(?:(?<![A-Za-z])[CFK]|[℃℉]) ?/ ?(?:s|sec|min|h|hr)\b"
)
_WARM = 15  # An oven is never colder than its room.
_VOUCHING = {("t",), ("tc",), ("pv",), ("value",), ("actual",), ("istwert",), ("state",)}


def names_temperature(title: str) -> bool:
    return (
        headers.meaning(title).role == "celsius"
        or words.TEMPERATURE.any_in(title)
        or units.unit_in_title(title) is not None
    )


def is_difference(title: str) -> bool:
    """Whether a title tells of a deviation or a rate, which is in degrees but no temperature."""
    if re.search("(?i)corrected|compensated|korrigiert|with offset", title):
        return False
    return words.DIFFERENCE.any_in(title) or bool(_DIFFERENCE.search(title))


def holds_differences(layout: LogLayout, column: int) -> bool:
    """Whether the numbers bear its title out: "Delta" may as well be the name of an oven."""
    values = numbers_in(layout, column)
    return is_difference(layout.titles[column]) and min(values, default=0) < _WARM


def may_be_named_delta(layout: LogLayout, column: int) -> bool:
    """Whether only the word "Delta" speaks of differences, and its numbers do not."""
    rest = re.sub(r"(?i)\bdelta\b(?![ _-]*t(?:emp|\b))", "", layout.titles[column])
    return not is_difference(rest) and not holds_differences(layout, column)


def is_other_quantity(title: str) -> bool:
    if units.has_other_unit(title):
        return True
    is_named = words.OTHER_QUANTITY.any_in(title)
    return is_named and not (words.TEMPERATURE.any_in(title) or units.spelled_out(title))


def is_titled_counter(layout: LogLayout, column: int) -> bool:
    """Whether a column is a counter by its title, or by its place before the time."""
    if column == layout.counter_column:
        return True
    title = layout.titles[column]
    if names_temperature(title) or not all(map(WHOLE.fullmatch, layout.texts(column))):
        return False
    return title in ("#", "№") or words.COUNTER.any_in(title)


def counts_up(layout: LogLayout, column: int) -> bool:
    """Whether a column rises or falls in even steps, and its title does not vouch for it."""
    if column == layout.counter_column:
        return True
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
        return any(units.unit_in_cell(text) or units.is_other_unit(text) for text in texts)
    # Under another title, a lone letter could be a grade or a thermocouple's type.
    known = [text for text in texts if units.unit_in_cell(text)]
    known = [text for text in known if text in without_namesakes(f"{title}: {text}")]
    is_short = len(title) < 4 and texts <= {"C", "F"}
    return any(units.spelled_out(text) or not title or is_short for text in known)


def names_channels_too(layout: LogLayout, column: int) -> bool:
    """Whether a column of units tells several channels apart, as "T1 °F" and "T2 °F" do."""
    texts = set(filter(units.unit_in_cell, layout.texts(column)))
    return len({re.sub(r"\D", "", text) for text in texts}) > 1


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


def check_decimal_commas(layout: LogLayout, column: int) -> str | None:
    """Refuses a comma-separated file whose decimals have spilled into the next column.

    Returns a warning if they may have.
    """
    pairs = [(cell(row, column), cell(row, column + 1)) for row in layout.samples]
    split = [pair for pair in pairs if WHOLE.fullmatch(pair[0]) and pair[1].isdigit()]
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
