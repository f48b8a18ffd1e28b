"""What the rows of a table mean, for each kind of test."""

from typing import NamedTuple

from analysis.data import CELSIUS_RANGE, HOURS_RANGE, LARGEST_VALUE
from ovenroom.errors import quoted
from ovenroom.files.results import words
from ovenroom.files.results.materials import of_material as of_material
from ovenroom.files.results.options import Wanted
from ovenroom.files.results.table import Record, Table

Rows = list[tuple[float, float, float]]  # hours, °C and value, as `analysis` takes them

PROOF_ROLES = ("cycle", "cycles", "last_pass")
TIME_ROLES = ("failed", "censored", *PROOF_ROLES)
DESTRUCTIVE = Wanted(keys=(("hours", "celsius"),), optional=("material",))
ANY_FIXED_TEMPERATURE = Wanted(
    keys=(("hours", "celsius"), ("cycles", "cycle", "celsius")),
    optional=("material", "specimen", *TIME_ROLES),
    needs_value=False,
)
VALUES = Wanted(keys=((),), optional=("hours", "celsius", "material"))


class Measured(NamedTuple):
    """One measurement of a specimen that is tested and put back."""

    celsius: float
    specimen: str
    hours: float
    value: float


class Lifetime(NamedTuple):
    """A specimen's time to end-point, or its time so far if it has not `failed`."""

    celsius: float
    hours: float
    failed: bool
    in_first_cycle: bool = False  # It failed the first proof test after ageing.


def destructive(table: Table) -> tuple[Rows, list[float]]:
    """(hours, °C, value) for the aged specimens, and the values at 0 hours."""
    rows: Rows = []
    unaged: list[float] = []
    for record in table.records:
        if table.number(record, "hours") == 0:
            unaged += _values(table, record)
        else:
            hours = _hours(table, record)
            celsius = _celsius(table, record)
            rows += [(hours, celsius, value) for value in _values(table, record)]
    return rows, unaged


def is_repeated(table: Table) -> bool:
    """Whether some named specimen was measured more than once."""
    keys = [
        (record.numbers.get("celsius"), record.labels["specimen"])
        for record in table.records
        if "specimen" in record.labels
    ]
    return len(set(keys)) < len(keys)


def repeated(table: Table) -> tuple[list[tuple[float, str, float, float]], list[float]]:
    """The `Measured` rows, and the values at 0 hours that belong to no aged specimen."""
    aged = {_specimen(table, record) for record in table.records if table.number(record, "hours")}
    rows: list[tuple[float, str, float, float]] = []
    unaged: list[float] = []
    seen = set()
    for record in table.records:
        celsius = record.numbers.get("celsius", 0.0)
        name = record.labels.get("specimen", "")
        is_unaged = record.numbers["hours"] == 0
        if is_unaged and (celsius, name) not in aged:
            unaged += _values(table, record)
            continue
        hours = 0.0 if is_unaged else _hours(table, record)
        if len(record.values) > 1 or (celsius, name, hours) in seen:
            raise table.error(record, f"specimen {quoted(name)} has two values at {hours:g} h")
        seen.add((celsius, name, hours))
        rows.append(Measured(celsius, name, hours, _values(table, record)[0]))
    return rows, unaged


def times(table: Table) -> list[Lifetime]:
    """Each specimen's time. One that failed a proof test did so halfway through its last cycle."""
    if is_repeated(table):
        return _from_proof_log(table)
    rows = []
    for record in table.records:
        failed = has_failed(table, record)
        if "hours" in table.roles:
            hours = _hours(table, record)
        else:
            hours = table.number(record, "cycles") * _hours(table, record, "cycle")
        in_first_cycle = False
        if failed and table.roles & {"cycle", "last_pass"}:
            last_pass = _last_pass(table, record, hours)
            in_first_cycle = last_pass < 1e-6
            hours = (hours + last_pass) / 2
        rows.append(Lifetime(_celsius(table, record), hours, failed, in_first_cycle))
    return rows


def values(table: Table) -> list[float]:
    """The values of one time and temperature."""
    first = table.records[0]
    for record in table.records:
        if record.numbers != first.numbers:
            raise table.error(
                record, f"its time or temperature differs from row {first.row}'s; give one group"
            )
    return [value for record in table.records for value in _values(table, record)]


def _from_proof_log(table: Table) -> list[Lifetime]:
    """Each specimen's time, from a table that has a row for each of its proof tests."""
    logs: dict[tuple[float, str], list[Record]] = {}
    for record in table.records:
        logs.setdefault(_specimen(table, record), []).append(record)
    rows = []
    for (celsius, specimen), records in logs.items():
        *passed, last = sorted(records, key=lambda record: _hours(table, record))
        if any(has_failed(table, record) for record in passed):
            raise table.error(
                last, f"specimen {quoted(specimen)} has already reached the end-point"
            )
        hours = _hours(table, last)
        failed = has_failed(table, last)
        if failed:
            last_pass = _hours(table, passed[-1]) if passed else 0.0
            hours = (hours + last_pass) / 2
        rows.append(Lifetime(celsius, hours, failed, failed and not passed))
    return rows


def _last_pass(table: Table, record: Record, hours: float) -> float:
    if "last_pass" in table.roles:
        passed = table.number(record, "last_pass")
    else:
        passed = hours - _hours(table, record, "cycle")
    if not -1e-6 <= passed < hours:
        raise table.error(record, f"its last cycle would run from {passed:g} h to {hours:g} h")
    return passed


def has_failed(table: Table, record: Record) -> bool:
    """Whether a specimen reached the end-point. It did, unless a column says otherwise."""
    role = next((role for role in ("failed", "censored") if role in table.roles), None)
    if role is None:
        return True
    text = _label(table, record, role)
    word = words.plain(text.partition("(")[0])
    if word in words.FAILED | words.UNFINISHED:
        return word in words.FAILED
    if word not in words.YES | words.NO or text.startswith("-"):
        raise table.error(
            record, f"{role} is {quoted(text)}; write 1 or 0, yes or no, or failed or censored"
        )
    return (word in words.YES) == (role == "failed")


def _specimen(table: Table, record: Record) -> tuple[float, str]:
    """What tells one specimen from another: its temperature and its name."""
    return _celsius(table, record), _label(table, record, "specimen")


def _label(table: Table, record: Record, role: str) -> str:
    if role not in record.labels:
        raise table.error(record, f"the {role} cell is empty")
    return record.labels[role]


def _hours(table: Table, record: Record, role: str = "hours") -> float:
    return _within(table, record, "time", table.number(record, role), HOURS_RANGE)


def _celsius(table: Table, record: Record) -> float:
    return _within(table, record, "temperature", table.number(record, "celsius"), CELSIUS_RANGE)


def _values(table: Table, record: Record) -> list[float]:
    bounds = (-LARGEST_VALUE, LARGEST_VALUE)
    return [_within(table, record, "value", value, bounds) for value in record.values]


def _within(
    table: Table, record: Record, name: str, number: float, bounds: tuple[float, float]
) -> float:
    low, high = bounds
    if not low <= number <= high:
        raise table.error(record, f"the {name} {number:g} is not between {low:g} and {high:g}")
    return number
