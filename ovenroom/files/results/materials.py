"""Takes the rows of one material out of a table that no programme places."""

from collections import Counter, defaultdict
from dataclasses import replace

from ovenroom.errors import InputError, counted, listing, quoted, suggest
from ovenroom.files.results.mixtures import Group, Mixture, mixtures
from ovenroom.files.results.records import INITIAL_HOURS
from ovenroom.files.results.table import Record, Table

_CHOOSE = "choose one with --material (ti), or keep each in a file of its own"

WARNING = "Warning: "  # how such a note begins


def of_material(table: Table, material: str | None) -> Table:
    """The rows of one material. Two materials, thicknesses or media are never pooled."""
    if "material" in table.roles:
        table = _of_named(table, material)
    found = _mixtures(table)
    first = next((one for one in found if one.is_refused), None)
    if first and "material" not in table.roles:
        if material is None:
            raise InputError(f"{table.path}: {first}; {_CHOOSE}{first.way_to_pool}")
        table = _of_level(table, first, material)
        found = _mixtures(table)
    elif material is not None and "material" not in table.roles:
        table = _of_named(table, material)
    _refuse_unaged_among_aged(table)
    warnings = list(table.warnings)
    for one in found:
        if one.is_refused:
            raise InputError(f"{table.path}: {one.refusal}")
        warnings.append(one.warning)
    return replace(table, notes=[*table.notes, *(WARNING + text for text in warnings)])


def _refuse_unaged_among_aged(table: Table) -> None:
    aged = {r.row for r in table.records if r.numbers.get("hours") not in (None, *INITIAL_HOURS)}
    for said in table.ageing:
        if said.amounts == {"hours": [0]} and (rows := aged & (said.rows or set())):
            raise InputError(
                f"{table.path}: row {min(rows)} is marked {quoted(said.text)}, but has an ageing "
                "time; give unaged specimens a time of 0"
            )


def _of_named(table: Table, material: str | None) -> Table:
    names = Counter(record.labels.get("material", "") for record in table.records)
    if material is None and len(names) > 1:
        raise InputError(
            f"{table.path}: it holds the materials {listing(map(quoted, names))}; {_CHOOSE}"
        )
    if material is None:
        return table
    if "" in names:
        first = next(record for record in table.records if "material" not in record.labels)
        raise table.error(first, "--material is given, but this row names none")
    if material not in names:
        raise InputError(
            f"{table.path}: no material {quoted(material)}; {suggest(material, names)}"
        )
    kept = [record for record in table.records if record.labels["material"] == material]
    return _with_only(table, kept, "of other materials")


def _of_level(table: Table, mixture: Mixture, level: str) -> Table:
    """Unaged specimens that have no level serve for every one."""
    names = dict.fromkeys(mixture.levels.values())
    if level not in names:
        raise InputError(
            f"{table.path}: {mixture.column} has no {quoted(level)}; {suggest(level, names)}"
        )
    kept = []
    for record in table.records:
        if record.row not in mixture.levels and record.numbers.get("hours") not in INITIAL_HOURS:
            raise table.error(record, f"{mixture.column} does not say which it belongs to")
        if mixture.levels.get(record.row, level) == level:
            kept.append(record)
    return _with_only(table, kept, f"that are not {quoted(level)} in {mixture.column}")


def _with_only(table: Table, kept: list[Record], why: str) -> Table:
    note = f"Passed over {counted(len(table.records) - len(kept), 'row')} {why}."
    return replace(table, records=kept, notes=[*table.notes, note])


def _mixtures(table: Table) -> list[Mixture]:
    return mixtures(table, _groups(table)) if table.asides else []


def _groups(table: Table) -> list[Group]:
    """A specimen that is measured again and again counts once, at its last time."""
    last: dict[object, Record] = {}
    for place, record in enumerate(table.records):
        name = record.labels.get("specimen")
        last[(record.numbers.get("celsius"), name) if name else place] = record
    groups: dict[object, list[Record]] = defaultdict(list)
    for record in last.values():
        hours = record.numbers.get("hours") if "value" in table.roles else None
        groups[record.numbers.get("celsius"), hours].append(record)
    return list(groups.values())
