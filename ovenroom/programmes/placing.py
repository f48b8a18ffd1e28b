"""Which group and property each row of a file of results belongs to.

A row's own columns come first. What they leave open comes from the options, then from a group's id
in the file's name or above its header, and last from the specimens' numbers. Where two of these
disagree, the file is refused or a warning says which one held.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from analysis.data import LARGEST_VALUE
from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.results.mixtures import mixtures
from ovenroom.files.results.options import Wanted
from ovenroom.files.results.quantities import Quantity
from ovenroom.files.results.table import ReadOptions, Record, Table, parse_table
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.numbering import numbers_in
from ovenroom.programmes.row_groups import RowGroups, Stated
from ovenroom.programmes.titled_scope import titled_scope
from ovenroom.programmes.values import expected_count, series_of
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow, ProgrammeRow

__all__ = ["GivenFile", "Measurement", "Placed", "Stated", "place"]

_LIKE_AN_ID = re.compile(r"(?<![a-z])[a-z]{1,2}[-_ ](\d+[-_ ]\d|initial|spare)", re.IGNORECASE)


class GivenFile(NamedTuple):
    """`path` only names it."""

    path: Path
    data: bytes


class Measurement(NamedTuple):
    label: str
    property_name: str


@dataclass
class Placed:
    table: Table
    records: dict[Measurement, list[Record]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def place(programme: ProgrammeRow, file: GivenFile, stated: Stated, options: ReadOptions) -> Placed:
    spec = spec_of(programme)
    measured = stated.scope.measured(spec)
    # A machine may export more properties than these specimens are for.
    if stated.group:
        own = Filter(labels=(stated.group,)).pick(programme)
    else:
        own = _named_in(programme, file.path.stem)
    if len(own) == 1:
        measured = [one for one in measured if one in series_of(own[0]).properties] or measured
    is_aged = len(own) == 1 and own[0].kind != "initial"
    placed = _place(programme, stated, _read(spec, file, stated, options, measured, is_aged))
    unnamed = {
        key.property_name
        for key, records in placed.records.items()
        if any("property" not in record.labels for record in records)
    }
    if len(measured) == 1 or not unnamed:
        return placed
    # Only now is it known which property the values are, and so which unit they must have.
    if len({key.property_name for key in placed.records}) > 1:
        if len({one.unit for one in measured if one.name in unnamed}) > 1 and _has_unit(
            placed.table
        ):
            raise InputError(
                f"{file.path}: one column with one unit holds {listing(sorted(unnamed))}; keep "
                "each property in a file of its own, or head each column with its property's name"
            )
        return placed
    scope = replace(stated.scope, property_name=unnamed.pop())
    return place(programme, file, replace(stated, scope=scope), options)


def _has_unit(table: Table) -> bool:
    return bool(re.search(r"[(\[/]", table.label))


def _read(
    spec: Programme,
    file: GivenFile,
    stated: Stated,
    options: ReadOptions,
    measured: list[Property],
    is_aged: bool,
) -> Table:
    """A file that names its groups is read as such, before one that may be a bare list."""
    is_proof = all(one.proof_test for one in measured)
    each: tuple[str, ...] = ()
    if spec.cycles:
        each = ("specimen", "failed") if is_proof else ("specimen",)
    has_thicknesses = any(material.thicknesses for material in spec.materials)
    full = Wanted(
        keys=(("hours", "celsius", *each), ("group", *(("hours", *each) if each else ()))),
        optional=("material", "specimen", *(("thickness",) if has_thicknesses else ())),
        needs_value=not is_proof,
        quantities=tuple(Quantity(one.name, one.unit) for one in measured if not one.proof_test),
        group_sizes=(spec.specimens, 2 * spec.specimens),
        is_aged=is_aged,
    )
    try:
        return parse_table(file.data, file.path, full, options)
    except InputError as first_error:
        try:
            loose = replace(full, keys=(*full.keys, each))
            return parse_table(file.data, file.path, loose, options)
        except InputError:
            if stated.names_a_group or _LIKE_AN_ID.search(file.path.stem):
                raise
            raise first_error from None


def _place(programme: ProgrammeRow, stated: Stated, table: Table) -> Placed:
    scope, warnings = titled_scope(spec_of(programme), table, stated.scope)
    stated = replace(stated, scope=scope)
    placed = Placed(table, warnings=warnings)
    placed.warnings += [f"{table.path.name}: {text}" for text in table.warnings]
    named = _named_by_the_file(programme, table, stated)
    finder = RowGroups(programme, table, stated, named)
    by_number = {} if finder.can_tell else _by_specimen_numbers(programme, table, stated.scope)
    for place_in_table, record in enumerate(table.records):
        if any(abs(value) > LARGEST_VALUE for value in record.values):
            raise table.error(record, f"a value is beyond the limit of {LARGEST_VALUE:g}")
        group = by_number.get(place_in_table) or finder.group_of(record)
        doubts = finder.against_its_words(record, group)
        placed.warnings += [text for text in doubts if text not in placed.warnings]
        record = finder.completed(record)
        property_name = finder.property_of(record, group)
        placed.records[Measurement(group.label, property_name)].append(record)
    _refuse_mixtures(placed)
    labels = {key.label for key in placed.records}
    if named and labels == {named.label}:
        placed.notes.append(f"The file names the group {named.label}.")
    elif named and len(labels) == 1:
        placed.warnings.append(
            f"{table.path.name} names the group {named.label}, but its values go to {min(labels)}."
        )
    elif not named:
        placed.warnings += _other_material_in_name(programme, table, labels)
    return placed


def _refuse_mixtures(placed: Placed) -> None:
    """One group's values must not be those of two materials or tests."""
    groups: dict[object, list[Record]] = defaultdict(list)
    for key, records in placed.records.items():
        for record in records:
            groups[key, record.numbers.get("hours")].append(record)
    path = placed.table.path
    for one in mixtures(placed.table, list(groups.values()), are_placed=True):
        if one.is_refused:
            raise InputError(f"{path}: {one.refusal}")
        placed.warnings.append(f"{path.name}: {one.warning}")


def _other_material_in_name(programme: ProgrammeRow, table: Table, labels: set[str]) -> list[str]:
    """A name is too loose to choose a material by, but it can show a slip."""
    names = [one.name for one in spec_of(programme).materials]
    in_name = [name for name in names if _id_pattern(name).search(table.path.stem)]
    given = {series_of(group).material.name for group in programme.groups if group.label in labels}
    # "PA66 FR" names that material alone, and not "PA66" as well.
    meant = [a for a in in_name if not any(a != b and _id_pattern(a).search(b) for b in in_name)]
    if not meant or given & set(meant):
        return []
    return [
        f"{table.path.name} has the material {quoted(meant[0])} in its name, but its values go to "
        f"{listing(map(quoted, sorted(given)))}."
    ]


def _named_by_the_file(programme: ProgrammeRow, table: Table, stated: Stated) -> GroupRow | None:
    """The one group whose id stands in the file's name or above its header."""
    found = _named_in(programme, "\n".join([table.path.stem, *table.preamble]))
    if len(found) > 1 and not stated.group and not table.roles & {"group", "celsius"}:
        raise InputError(
            f"{table.path}: its name and its title name the groups "
            f"{listing(group.label for group in found)}; say which it holds with --group"
        )
    return found[0] if len(found) == 1 else None


def _named_in(programme: ProgrammeRow, text: str) -> list[GroupRow]:
    return [group for group in programme.groups if _id_pattern(group.label).search(text)]


def _id_pattern(label: str) -> re.Pattern[str]:
    """An id as a word of its own. File names often have "_" or a space for its hyphens."""
    loose = "[-_ ]".join(map(re.escape, re.split("[-_ ]", label)))
    return re.compile(rf"(?<![^\W_]){loose}(?![^\W_]|[.,]\d)", re.IGNORECASE)


def _by_specimen_numbers(
    programme: ProgrammeRow, table: Table, scope: Scope
) -> dict[int, GroupRow]:
    """Each row's group, by its place in the table, if the rows' numbers make up whole groups."""
    spec = spec_of(programme)
    by_property: dict[str | None, dict[int, Record]] = defaultdict(dict)
    for place_in_table, record in enumerate(table.records):
        by_property[record.labels.get("property")][place_in_table] = record
    found: dict[int, GroupRow] = {}
    for name, records in by_property.items():
        series = replace(scope, property_name=name or scope.property_name).series(spec)
        numbers = numbers_in(list(records.values())) or []
        whole = [
            group
            for group in programme.groups
            if series_of(group) in series and not group.is_spare
            if len(set(group.numbers) & set(numbers)) >= max(2, expected_count(group))
        ]
        owners = {number: group for group in whole for number in group.numbers}
        if len({group.letter for group in whole}) != 1 or not owners.keys() >= set(numbers):
            raise InputError(
                f"{table.path}: it does not say which group its values belong to. If it holds one "
                f"group, name that with --group, or put its id, such as "
                f"{quoted(_an_id(programme))}, in the file's name. If it holds several, give it "
                "the columns hours and celsius, or group"
            )
        found |= {at: owners[number] for at, number in zip(records, numbers, strict=True)}
    return found


def _an_id(programme: ProgrammeRow) -> str:
    return next(group.label for group in programme.groups if group.kind == "ageing")
