"""Which columns say of which sensor or quantity each row is."""

import re
from itertools import pairwise

from ovenroom.files.loggers import elapsed, flags, stamp_forms, words
from ovenroom.files.loggers.columns import WHOLE, holds_readings, names_temperature
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.temperatures import is_fault
from ovenroom.files.loggers.titles import cell
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.numbers import is_number

_KEYS = {"name", "id", "key", "label", "source", "type"}  # Beside a column titled "Value".
_IDENTIFIER = {"id", "no", "nr", "number", "name", "index"}
_ADDRESS = words.Words(
    r"serial\w* serien\w* serie seriale sn addr\w* adr\w* direccion indirizzo endereco node knoten "
    r"slave station logger\w* module? mac ip rom uid uuid eui deveui imei адрес серии?ныи",
    "シリアル 製造番号 アドレス 序列号 地址 일련번호 주소",
)
_JOINING = words.Words("de di do of n s num nummer numero номер modbus bus unit")
_FEWEST_TURNS = 4


def names_sensors(layout: LogLayout, column: int) -> bool:
    """Whether a column says which sensor or quantity each row is of."""
    title = layout.titles[column]
    texts = layout.texts(column)
    if not texts or words.STATUS.any_in(title) or words.EVENT.any_in(title):
        return False
    if flags.faulty_when(layout, column) is not None:
        return False
    is_recurring = len(set(texts)) < len(texts)
    if _titles_address(title) and not any(re.fullmatch(r"\d+[.,]\d+", text) for text in texts):
        return is_recurring
    if _numbers_take_turns(layout, column):
        return True
    if not any(map(is_number, texts)):
        is_titled = words.SENSOR.any_in(title) and not _holds_times(texts)
        is_titled = is_titled and not re.search(r"\d", title)  # "Channel 2" heads values.
        has_values = layout.column_named("value", "wert", "messwert", "valeur") is not None
        is_titled = is_titled or (has_values and title.lower() in _KEYS)
        return (is_titled and not all(map(is_fault, texts))) or _takes_turns(layout, column)
    name = " ".join(word for word in headers.split(title) if word not in _IDENTIFIER)
    if not all(map(WHOLE.fullmatch, texts)) or not words.SENSOR.are_all_of(name):
        return False
    values = [
        n
        for n, other in enumerate(layout.titles)
        if names_temperature(other) or words.MEASURED.any_in(other) or other == "state"
        if not words.NOT_THE_OVEN.any_in(other)
    ]
    return is_recurring and any(holds_readings(layout, n) for n in values)


def may_name_sensors(layout: LogLayout, column: int) -> bool:
    """Whether a column is full of names, though its title does not say of what."""
    title = layout.titles[column]
    texts = layout.texts(column)
    if words.STATUS.any_in(title) or words.EVENT.any_in(title) or len(texts) < len(layout.samples):
        return False
    if flags.faulty_when(layout, column) is not None:
        return False
    if words.COUNTER.any_in(title) or re.search("(?i)serial|logger", title):
        return len(set(texts)) < len(texts)
    if all(map(WHOLE.fullmatch, texts)) and not names_temperature(title):
        times = {tuple(cell(row, n) for n in layout.time) for row in layout.samples}
        return 2 * len(times) <= len(texts) + 1 and _is_cycle(texts)
    return not any(is_number(text) or is_fault(text) for text in texts) and not _holds_times(texts)


def _titles_address(title: str) -> bool:
    """Whether a title is one such as "Serial No.", "Sensor address" or "Unit ID"."""
    found = headers.split(title)
    if found[-2:] in (["s", "n"], ["unit", "id"]):
        return len(found) < 4 and not names_temperature(title)
    kinds = (_ADDRESS, _JOINING, words.SENSOR, words.COUNTER)
    others = [
        word
        for word in found
        if word.isascii() and word not in _IDENTIFIER
        if not any(kind.any_in(word) for kind in kinds)
    ]
    return _ADDRESS.any_in(title) and not others and not names_temperature(title)


def _numbers_take_turns(layout: LogLayout, column: int) -> bool:
    """Whether a few numbers that are no oven's temperatures come round in a fixed order."""
    title = layout.titles[column]
    texts = layout.texts(column)
    names = list(dict.fromkeys(texts))
    if not all(map(WHOLE.fullmatch, names)) or set(names) <= {"0", "1"} or len(names) < 2:
        return False
    kinds = (words.TIME, words.MEASURED, words.OTHER_QUANTITY, words.COUNTER)
    if names_temperature(title) or elapsed.unit_in(title) or any(k.any_in(title) for k in kinds):
        return False
    is_named_so = all(0 <= int(name) <= 16 or int(name) >= 2000 for name in names)
    is_in_order = texts[len(names) :] == texts[: -len(names)]
    return is_named_so and is_in_order and len(texts) >= _FEWEST_TURNS * len(names)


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
