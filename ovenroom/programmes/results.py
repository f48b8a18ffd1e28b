"""Adding measured values to a programme."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from analysis import direction
from analysis.data import LARGEST_VALUE
from ovenroom.errors import InputError, counted, listing, quoted, suggest
from ovenroom.files.results import broken
from ovenroom.files.results.layout import Wanted
from ovenroom.files.results.table import Record, Table
from ovenroom.lab import Lab
from ovenroom.programmes import cycles, life_cycle
from ovenroom.programmes.groups import find_programme, spec_of
from ovenroom.programmes.life_cycle import Action
from ovenroom.settings.programme import Programme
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
        text = f"Added {counted(sum(new), 'value')} to {counted(len(new), 'group')}."
        if unchanged := len(self.counts) - len(new):
            text += f" Nothing was new for {counted(unchanged, 'group')}."
        return text


def wanted_columns(lab: Lab, name: str) -> Wanted:
    with lab.store.read() as session:
        spec = spec_of(find_programme(session, name))
    if not spec.cycles:
        return Wanted(keys=(("hours", "celsius"), ("group",)), optional=("material",))
    keys = ("hours", "specimen", "failed") if spec.property.proof_test else ("hours", "specimen")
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
        found = _records_by_group(programme, table, material)
        _check_broken(spec, table, found)
        counts, warnings = {}, []
        for group, records in found.items():
            before = len(group.results)
            if group.is_void:
                warnings.append(f"{group.label} is void, so its values were passed over.")
            elif not life_cycle.allows(Action.ADD_RESULTS, group):
                why = "is still in the oven" if group.stays else "was never loaded"
                raise table.error(
                    records[0], f"group {group.label} {why}; record its withdrawal first"
                )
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
            life_cycle.settle_all(programme)
            text = f"Added values from {quoted(table.path.name)}: {', '.join(new)}."
            lab.audit(session, who, "results", text, programme)
    return Added(counts, values, warnings)


def _check_broken(spec: Programme, table: Table, found: dict[GroupRow, list[Record]]) -> None:
    """Refuses a broken specimen wherever its 0 would pass for a measurement."""
    end_point = spec.end_point()
    for group, records in found.items():
        for record in records:
            if group.kind == "initial" and 0 in record.values and end_point.number < 100:
                raise table.error(record, broken.NOT_INITIAL)
            if record.broken and not _falls(spec, group, found):
                raise table.error(record, broken.NEEDS_A_FALL)


def _falls(spec: Programme, group: GroupRow, found: dict[GroupRow, list[Record]]) -> bool:
    """Whether a material's property falls to an end-point above 0, as far as is known."""
    end_point = spec.end_point()
    if end_point.is_percent:
        return end_point.number < 100
    curves: dict[float, dict[float, float]] = defaultdict(dict)
    for other in group.programme.groups:
        new = [value for record in found.get(other, []) for value in record.values]
        measured = [value for value in (*other.values, *new) if value]
        if measured and other.material == group.material and not other.is_void:
            hours = 0 if spec.cycles else other.placement.hours
            curves[hours][other.placement.celsius] = fmean(measured)
    return end_point.number > 0 and direction.crossings(curves.values(), end_point.number) <= 0


def _records_by_group(
    programme: ProgrammeRow, table: Table, material: str | None
) -> dict[GroupRow, list[Record]]:
    in_cycles = bool(spec_of(programme).cycles)
    found: dict[GroupRow, list[Record]] = defaultdict(list)
    for record in table.records:
        if any(abs(value) > LARGEST_VALUE for value in record.values):
            raise table.error(record, f"a value is beyond the limit of {LARGEST_VALUE:g}")
        groups = _of_material(programme, table, record, material)
        if label := record.labels.get("group"):
            group = _named_group(groups, table, record, label)
        else:
            group = _nearest_group(groups, table, record, in_cycles)
        found[group].append(record)
    return found


def _add(group: GroupRow, table: Table, records: list[Record]) -> None:
    """A file may repeat what is stored and add to it, so that adding it twice changes nothing."""
    unmatched = list(group.results)
    new = []
    for record in records:
        for value in record.values:
            # A corrected value is known by its old figure too.
            same = [result for result in unmatched if result.value == value]
            same += [result for result in unmatched if result.entered == value]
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


def _named_group(groups: list[GroupRow], table: Table, record: Record, label: str) -> GroupRow:
    for group in groups:
        if group.label.casefold() == label.casefold():
            return group
    hint = suggest(label, (group.label for group in groups))
    is_narrowed = len(groups) < len(groups[0].programme.groups)
    of = f" of {quoted(groups[0].material)}" if is_narrowed else ""
    raise table.error(record, f"there is no group {quoted(label)}{of}; {hint}")


def _nearest_group(
    groups: list[GroupRow], table: Table, record: Record, in_cycles: bool
) -> GroupRow:
    hours = table.number(record, "hours")
    celsius = record.numbers.get("celsius")
    near = [group for group in groups if _is_near_celsius(group, celsius)]
    if not in_cycles:  # There, the hours are the total of several cycles.
        near = [group for group in near if _is_near_hours(group, hours)]
    near = [group for group in near if not group.is_void] or near
    if not near and hours in (0, 48):  # Whatever temperature is written beside an initial value.
        near = [group for group in groups if group.kind == "initial"]
        near = [group for group in near if not group.is_void] or near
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


def _is_near_celsius(group: GroupRow, celsius: float | None) -> bool:
    if group.is_spare or celsius is None:
        return False
    return abs(celsius - group.placement.celsius) <= _NEAR_KELVIN + 1e-9


def _is_near_hours(group: GroupRow, hours: float) -> bool:
    planned = group.placement.hours
    return abs(hours - planned) <= _NEAR_SHARE * planned + 1e-9
