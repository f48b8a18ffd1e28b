"""Storing the results of groups that are tested and put back, cycle after cycle."""

from collections.abc import Sequence
from math import inf

from ovenroom.errors import listing, quoted
from ovenroom.files.results.specimens import has_failed
from ovenroom.files.results.table import Record, Table
from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.numbering import number_of, refuse_another_groups
from ovenroom.programmes.values import results_of
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow, GroupState, ResultRow

# How far a row's hours may lie from the end of a cycle, in cycles.
_SLACK_A_CYCLE, _MOST_SLACK = 0.05, 0.25


def add(group: GroupRow, measured: Property, table: Table, records: Sequence[Record]) -> list[str]:
    """A row that repeats a stored value changes nothing. Returns warnings."""
    _check_names(group, table, records)
    before = {row.specimen for row in group.results}
    stored = {(result.specimen, result.cycle): result for result in results_of(group, measured)}
    for record in records:
        cycle = _cycle(group, table, record)
        specimen = record.labels.get("specimen")
        values = [float(has_failed(table, record))] if measured.proof_test else record.values
        if specimen is None or len(values) != 1:
            raise table.error(record, "give one specimen, by name, and one value in each row")
        [value] = values
        known = stored.get((specimen, cycle))
        if known is None:
            source = f"{quoted(table.path.name)}, row {record.row}"
            result = ResultRow(
                entered=value,
                value=value,
                cycle=cycle,
                specimen=specimen,
                source=source,
                property_name=measured.name,
            )
            stored[specimen, cycle] = result
            group.results.append(result)
        elif value not in (known.entered, known.value):
            raise table.error(
                record,
                f"specimen {quoted(specimen)} of {group.label} already has {known.entered:.10g} "
                f"for cycle {cycle}; to change it, use `ovenroom correct result`",
            )
    named = len(curves(group, measured))
    if named > group.specimens:
        raise table.error(
            records[0], f"{group.label} has {group.specimens} specimens, but {named} are named"
        )
    return [*_new_names(group, before), *_late_passes(group, measured)]


def _check_names(group: GroupRow, table: Table, records: Sequence[Record]) -> None:
    """Specimens may have any names, but not plainly the numbers on another group's label."""
    names = {record.labels.get("specimen", "") for record in records}
    if names <= {row.specimen for row in group.results}:
        return
    numbers = {number for name in names if (number := number_of(name)) is not None}
    if len(numbers) == len(names):
        refuse_another_groups(group, table, records[0], sorted(numbers))


def _new_names(group: GroupRow, known: set[str | None]) -> list[str]:
    """A name that is not on the label is remarked on once, when it first comes."""
    names = dict.fromkeys(row.specimen or "" for row in group.results if row.specimen not in known)
    if all(number_of(name) in group.numbers for name in names):
        return []
    return [
        f"The label of {group.label} has the specimens {listing(group.numbers, 30)}, but the "
        f"values are for {listing(names, 30)}. Check that they are this group's. If so, its "
        "specimens go by these names in every later cycle."
    ]


def _late_passes(group: GroupRow, measured: Property) -> list[str]:
    """In a proof test, a specimen that has failed cannot pass again."""
    if not measured.proof_test:
        return []
    warnings = []
    for specimen, curve in curves(group, measured).items():
        failure = next((cycle for cycle, failed in curve.items() if failed), inf)
        if later := [cycle for cycle, failed in curve.items() if cycle > failure and not failed]:
            warnings.append(
                f"Specimen {specimen} of {group.label} failed in cycle {failure}, but passed in "
                f"cycle {later[0]}. The failure counts, unless you correct it."
            )
    return warnings


def _cycle(group: GroupRow, table: Table, record: Record) -> int:
    """The cycle at whose end the row was measured."""
    hours = table.number(record, "hours")
    length = group.placement.hours
    cycle = round(hours / length)
    if abs(hours - cycle * length) > min(_SLACK_A_CYCLE * cycle, _MOST_SLACK) * length:
        raise table.error(
            record, f"{hours:g} h is not the end of one of {group.label}'s cycles of {length:g} h"
        )
    completed = group.cycle - 1 if group.state == GroupState.AGEING else group.cycle
    if cycle > completed:
        raise table.error(
            record, f"{group.label} has not come out of cycle {cycle}; record its withdrawal first"
        )
    return cycle
