"""Adding measured values to a programme."""

from collections import defaultdict
from dataclasses import dataclass

from analysis.data import LARGEST_VALUE
from ovenroom.errors import InputError, counted, listing, quoted, suggest
from ovenroom.files.results.layout import Wanted
from ovenroom.files.results.table import Record, Table
from ovenroom.lab import Lab
from ovenroom.programmes import cycles
from ovenroom.programmes.groups import find_programme, spec_of
from ovenroom.store.schema import GroupRow, ProgrammeRow, ResultRow

_NEAR_KELVIN, _NEAR_SHARE = 3.0, 0.05


@dataclass(frozen=True)
class Added:
    """For each group in the file: how many values were new, and what they were read as."""

    counts: dict[str, int]
    values: dict[str, list[float]]
    warnings: list[str]

    @property
    def summary(self) -> str:
        new = [count for count in self.counts.values() if count]
        known = len(self.counts) - len(new)
        return (
            f"Added {counted(sum(new), 'value')} to {counted(len(new), 'group')}."
            + f" Nothing was new for {counted(known, 'group')}." * bool(known)
        )


def wanted_columns(lab: Lab, name: str) -> Wanted:
    with lab.store.read() as session:
        spec = spec_of(find_programme(session, name))
    if not spec.cycles:
        return Wanted(keys=(("hours", "celsius"), ("group",)), optional=("material",))
    keys = ("hours", "specimen", *["failed"] * spec.property.proof_test)
    return Wanted(
        keys=((*keys, "celsius"), (*keys, "group")),
        optional=("material",),
        needs_value=not spec.property.proof_test,
    )


def add_results(
    lab: Lab, name: str, table: Table, material: str | None, who: str, *, trial: bool = False
) -> Added:
    """A `trial` makes every check and stores nothing."""
    with lab.store.write() as session:
        programme = find_programme(session, name)
        spec = spec_of(programme)
        found: dict[GroupRow, list[Record]] = defaultdict(list)
        for record in table.records:
            if any(abs(value) > LARGEST_VALUE for value in record.values):
                raise table.error(record, f"a value is beyond the limit of {LARGEST_VALUE:g}")
            groups = _of_material(programme, table, record, material)
            found[_group_of(groups, table, record, bool(spec.cycles))].append(record)
        counts, warnings = {}, []
        for group, records in found.items():
            before = len(group.results)
            if group.state == "void":
                warnings.append(f"{group.label} is void, so its values were passed over.")
            elif spec.cycles:
                cycles.add(group, spec, table, records)
            else:
                _add(group, table, records)
                if len(group.values) != group.specimens:
                    have = counted(len(group.values), "value")
                    warnings.append(f"{group.label} has {have} for {group.specimens} specimens.")
            counts[group.label] = len(group.results) - before
        values = {g.label: [v for r in records for v in r.values] for g, records in found.items()}
        if trial:
            session.rollback()
        elif new := [f"{count} to {label}" for label, count in counts.items() if count]:
            text = f"Added values from {quoted(table.path.name)}: {', '.join(new)}."
            lab.audit(session, who, "results", text, programme)
    return Added(counts, values, warnings)


def _add(group: GroupRow, table: Table, records: list[Record]) -> None:
    """A file may repeat what is stored and add to it, so that adding it twice changes nothing."""
    if group.state in ("planned", "ageing"):
        why = "was never loaded" if group.state == "planned" else "is still in the oven"
        raise table.error(records[0], f"group {group.label} {why}; record its withdrawal first")
    unmatched, new = list(group.results), []
    for record in records:
        for value in record.values:
            # A corrected value is known by its old figure too.
            same = [r for r in unmatched if r.value == value] or [
                r for r in unmatched if r.entered == value
            ]
            if same:
                unmatched.remove(same[0])
            else:
                source = f"{quoted(table.path.name)}, row {record.row}"
                new.append(ResultRow(entered=value, value=value, source=source))
    if new and any(result.value is not None for result in unmatched):
        raise table.error(
            records[0],
            f"group {group.label} already has other values "
            f"({listing(f'{value:.10g}' for value in group.values)}). To add specimens, give all "
            "of the group's values in one file; to change one, use `ovenroom correct result`",
        )
    group.results += new
    group.state = "tested" if group.values else group.state


def _group_of(groups: list[GroupRow], table: Table, record: Record, in_cycles: bool) -> GroupRow:
    if label := record.labels.get("group"):
        named = [group for group in groups if group.label.casefold() == label.casefold()]
        if not named:
            hint = suggest(label, (group.label for group in groups))
            of = (
                f" of {quoted(groups[0].material)}"
                if len(groups) < len(groups[0].programme.groups)
                else ""
            )
            raise table.error(record, f"there is no group {quoted(label)}{of}; {hint}")
        return named[0]
    hours = table.number(record, "hours")
    celsius = record.numbers.get("celsius")
    near = [
        group
        for group in groups
        if _is_near(group, group.hours or 0 if in_cycles else hours, celsius)
    ]
    near = [group for group in near if group.state != "void"] or near
    if not near and hours in (0, 48):  # Whatever temperature is written beside an initial value.
        near = [group for group in groups if group.kind == "initial"]
    if len(near) == 1:
        return near[0]
    if not near and hours in (0, 48) and not in_cycles:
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
