"""Adding measured values to a programme."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from ovenroom.errors import InputError, counted, listing, quoted, suggest
from ovenroom.files.layout import Wanted
from ovenroom.files.table import Record, Table
from ovenroom.groups import find_programme
from ovenroom.lab import Lab
from ovenroom.store.schema import GroupRow, ProgrammeRow, ResultRow

WANTED = Wanted(keys=(("hours", "celsius"), ("group",)), optional=("material",))
_NEAR_KELVIN, _NEAR_SHARE, _LARGEST = 3.0, 0.05, 1e30


@dataclass(frozen=True)
class Added:
    """For each group in the file: how many values were new."""

    counts: dict[GroupRow, int]
    warnings: list[str]


def add_results(lab: Lab, name: str, table: Table, material: str | None, who: str) -> Added:
    with lab.store.write() as session:
        programme = find_programme(session, name)
        found: dict[GroupRow, list[tuple[Record, float]]] = defaultdict(list)
        for record in table.records:
            if any(abs(value) > _LARGEST for value in record.values):
                raise table.error(record, f"a value is beyond the limit of {_LARGEST:g}")
            group = _group_of(programme, table, record, material)
            found[group] += [(record, value) for value in record.values]
        counts = {group: _add(group, table, values) for group, values in found.items()}
        if new := [f"{count} to {group.label}" for group, count in counts.items() if count]:
            text = f"Added values from {quoted(table.path.name)}: {', '.join(new)}."
            lab.audit(session, who, "results", text, programme)
        warnings = [
            f"{group.label} has {counted(len(group.results), 'value')} "
            f"for {group.specimens} specimens."
            for group in found
            if len(group.results) != group.specimens
        ]
    return Added(counts, warnings)


def _add(group: GroupRow, table: Table, values: list[tuple[Record, float]]) -> int:
    """A file may repeat what is stored and add to it, so that adding it twice changes nothing."""
    first = values[0][0]
    if group.state in ("planned", "ageing"):
        why = "was never loaded" if group.state == "planned" else "is still in the oven"
        raise table.error(first, f"group {group.label} {why}; record its withdrawal first")
    stored, given = Counter(r.value for r in group.results), Counter(v for _, v in values)
    if stored - given and given - stored:
        raise table.error(
            first,
            f"group {group.label} already has other values "
            f"({listing(f'{r.value:.10g}' for r in group.results)}). "
            "To add specimens, give all of the group's values in one file",
        )
    before = len(group.results)
    for record, value in values:
        if stored[value]:
            stored[value] -= 1
        else:
            source = f"{quoted(table.path.name)}, row {record.row}"
            group.results.append(ResultRow(value=value, source=source))
    group.state = "tested"
    return len(group.results) - before


def _group_of(
    programme: ProgrammeRow, table: Table, record: Record, material: str | None
) -> GroupRow:
    groups = _of_material(programme, table, record, material)
    if label := record.labels.get("group"):
        named = [group for group in groups if group.label.casefold() == label.casefold()]
        if not named:
            hint = suggest(label, (group.label for group in groups))
            of = f" of {quoted(groups[0].material)}" if len(groups) < len(programme.groups) else ""
            raise table.error(record, f"there is no group {quoted(label)}{of}; {hint}")
        return named[0]
    hours = table.number(record, "hours")
    celsius = record.numbers.get("celsius")
    near = [group for group in groups if _is_near(group, hours, celsius)]
    if not near and hours in (0, 48):  # Whatever temperature is written beside an initial value.
        near = [group for group in groups if group.kind == "initial"]
    if len(near) == 1:
        return near[0]
    if not near and hours in (0, 48):
        raise table.error(record, "an initial value, but this programme has no initial group")
    what = f"{hours:g} h" + ("" if celsius is None else f" at {celsius:g} °C")
    if not near:
        table.number(record, "celsius")
        raise table.error(record, f"no group is within 3 K and 5 % of {what}")
    mend = "--material" if len({group.material for group in near}) > 1 else "a group column"
    raise table.error(
        record, f"{what} fits {listing(group.label for group in near)}; choose with {mend}"
    )


def _of_material(
    programme: ProgrammeRow, table: Table, record: Record, option: str | None
) -> list[GroupRow]:
    known = list(dict.fromkeys(group.material for group in programme.groups))
    if option is not None and option not in known:
        raise InputError(f"--material {quoted(option)} is unknown; {suggest(option, known)}")
    material = record.labels.get("material", option)
    if material is None:
        return programme.groups
    same = [name for name in known if name.casefold() == material.casefold()]
    if not same:
        raise table.error(record, f"no material {quoted(material)}; {suggest(material, known)}")
    if option is not None and option not in same:
        raise table.error(record, f"its material is {quoted(material)}, not {quoted(option)}")
    names = [material] if material in same else same
    return [group for group in programme.groups if group.material in names]


def _is_near(group: GroupRow, hours: float, celsius: float | None) -> bool:
    if group.hours is None or group.celsius is None or celsius is None:
        return False
    return (
        abs(hours - group.hours) <= _NEAR_SHARE * group.hours + 1e-9
        and abs(celsius - group.celsius) <= _NEAR_KELVIN + 1e-9
    )
