"""Storing a destructive test's values, each with its specimen's number where the file gives it.

A testing machine counts its specimens 1, 2, 3, whatever their labels say. So a file's numbers are
taken for the labels' only if all of them belong to the group.
"""

import re
from collections.abc import Collection, Sequence

from ovenroom.errors import listing, quoted
from ovenroom.files.results.table import Record, Table
from ovenroom.programmes.values import fates, results_of
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow, ResultRow

_NUMBER = re.compile(r"(?:\D*[^\d.,]|no\.|nr\.)?0*(\d{1,6})(?:\.0)?", re.IGNORECASE)
_FEWEST_TO_RECOGNISE = 3  # Fewer numbers could be another group's by chance.


def number_of(name: str) -> int | None:
    """A specimen's number, from "17", "A-17" or "No. 17"."""
    match = _NUMBER.fullmatch(name)
    return int(match[1]) if match else None


def numbers_in(records: Sequence[Record]) -> list[int] | None:
    """Each row's specimen. None unless each has a number of its own."""
    found = [number_of(record.labels.get("specimen", "")) for record in records]
    numbers = [number for number in found if number is not None]
    is_one_each = all(len(record.values) == 1 for record in records)
    return numbers if is_one_each and len(set(numbers)) == len(records) else None


def add(group: GroupRow, measured: Property, table: Table, records: Sequence[Record]) -> list[str]:
    """A file may repeat what is stored and add to it, so that adding it twice changes nothing.

    Returns warnings.
    """
    numbers = numbers_in(records)
    warnings = []
    if numbers and not set(numbers) <= set(group.numbers):
        warnings = _not_its_own(group, table, records[0], numbers)
        numbers = None
    unmatched = results_of(group, measured)
    new = []
    for place, record in enumerate(records):
        specimen = str(numbers[place]) if numbers else None
        for value in record.values:
            if known := _same_result(unmatched, specimen, value):
                unmatched.remove(known)
                continue
            if any(row.value is not None for row in unmatched if specimen == (row.specimen or "")):
                raise table.error(
                    record,
                    f"specimen {specimen} of {group.label} already has another value; to change "
                    "it, use `ovenroom correct result`",
                )
            source = f"{quoted(table.path.name)}, row {record.row}"
            new.append(
                ResultRow(
                    entered=value,
                    value=value,
                    specimen=specimen,
                    source=source,
                    property_name=measured.name,
                )
            )
    # Without numbers on both sides, a new value cannot be told from a changed one.
    others = [row for row in unmatched if row.value is not None and not (numbers and row.specimen)]
    if new and others:
        stored = [row.value for row in results_of(group, measured) if row.value is not None]
        raise table.error(
            records[0],
            f"group {group.label} already has other values "
            f"({listing(f'{value:.10g}' for value in stored)}). To add specimens, give all of the "
            "group's values in one file; to change one, use `ovenroom correct result`; to take a "
            "whole file back, use `ovenroom results void`",
        )
    group.results += new
    gone = fates(group)
    for row in new:
        if row.specimen in gone:
            what = f"Specimen {row.specimen} of {group.label}"
            warnings.append(
                f"{what} is on record as {gone[row.specimen]}, so its value is not used."
            )
    return warnings


def _same_result(stored: list[ResultRow], specimen: str | None, value: float) -> ResultRow | None:
    """A corrected value is known by its old figure too."""
    possible = [row for row in stored if specimen is None or row.specimen in (None, specimen)]
    same = [row for row in possible if row.value == value]
    same += [row for row in possible if row.entered == value]
    return same[0] if same else None


def refuse_another_groups(
    group: GroupRow, table: Table, first: Record, numbers: Collection[int]
) -> None:
    """Numbers that could be a machine's count of this group are never taken for another's."""
    if len(numbers) < _FEWEST_TO_RECOGNISE or max(numbers) - min(numbers) < group.specimens:
        return
    if set(numbers) <= set(group.numbers):
        return
    for other in group.programme.groups:
        if set(numbers) <= set(other.numbers):
            raise table.error(
                first,
                f"the specimens {listing(numbers)} are those of {other.label}, not {group.label}",
            )


def _not_its_own(group: GroupRow, table: Table, first: Record, numbers: list[int]) -> list[str]:
    """Refuses the specimens of another group, and remarks on numbers that are nobody's."""
    refuse_another_groups(group, table, first, numbers)
    is_a_count = max(numbers) - min(numbers) < 2 * len(numbers)
    if is_a_count:
        return []
    return [
        f"The file's specimens {listing(numbers)} are not those on the label of {group.label} "
        f"({listing(group.numbers)}), so the values are stored without numbers."
    ]
