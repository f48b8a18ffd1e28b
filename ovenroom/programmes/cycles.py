"""Results of groups that are tested and put back, cycle after cycle."""

from collections.abc import Sequence

from ovenroom.errors import quoted
from ovenroom.files.results.specimens import has_failed
from ovenroom.files.results.table import Record, Table
from ovenroom.programmes.groups import curves
from ovenroom.settings.programme import Programme
from ovenroom.store.schema import GroupRow, ResultRow


def add(group: GroupRow, spec: Programme, table: Table, records: Sequence[Record]) -> None:
    stored = {(result.specimen, result.cycle): result for result in group.results}
    for record in records:
        cycle, specimen = _cycle(group, table, record), record.labels.get("specimen")
        values = [float(has_failed(table, record))] if spec.property.proof_test else record.values
        if specimen is None or len(values) != 1:
            raise table.error(record, "give one specimen, by name, and one value in each row")
        if (known := stored.get((specimen, cycle))) is None:
            source = f"{quoted(table.path.name)}, row {record.row}"
            known = ResultRow(
                entered=values[0], value=values[0], cycle=cycle, specimen=specimen, source=source
            )
            group.results.append(stored.setdefault((specimen, cycle), known))
        elif values[0] not in (known.entered, known.value):
            raise table.error(
                record,
                f"specimen {quoted(specimen)} of {group.label} already has {known.entered:.10g} "
                f"for cycle {cycle}; to change it, use `ovenroom correct result`",
            )
    if len(names := curves(group)) > group.specimens:
        raise table.error(
            records[0], f"{group.label} has {group.specimens} specimens, but {len(names)} are named"
        )
    update_state(group, spec)


def update_state(group: GroupRow, spec: Programme) -> None:
    """A group that is out stays out once all its specimens have reached the end-point."""
    if group.state in ("withdrawn", "tested"):
        ended = sum(_has_ended(spec, curve) for curve in curves(group).values())
        group.state = "tested" if ended >= group.specimens else "withdrawn"


def _has_ended(spec: Programme, curve: dict[int, float]) -> bool:
    if spec.property.proof_test:
        return any(curve.values())
    first, *later = curve.values()
    level = spec.end_point().level(curve.get(0))
    return level is not None and any((first - level) * (value - level) <= 0 for value in later)


def _cycle(group: GroupRow, table: Table, record: Record) -> int:
    hours, length = table.number(record, "hours"), group.hours or 1
    cycle = round(hours / length)
    if abs(hours - cycle * length) > min(0.05 * cycle, 0.25) * length:
        raise table.error(
            record, f"{hours:g} h is not the end of one of {group.label}'s cycles of {length:g} h"
        )
    if cycle > group.cycle - (group.state == "ageing"):
        raise table.error(
            record, f"{group.label} has not come out of cycle {cycle}; record its withdrawal first"
        )
    return cycle
