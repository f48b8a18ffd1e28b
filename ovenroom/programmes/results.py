"""Adding files of measured values to a programme."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

from ovenroom.errors import counted, listing, quoted
from ovenroom.files.results import broken
from ovenroom.files.results.table import ReadOptions, Record, Table
from ovenroom.lab import Lab
from ovenroom.programmes import cycles, life_cycle, numbering
from ovenroom.programmes.falling import falls
from ovenroom.programmes.groups import find_programme, spec_of
from ovenroom.programmes.life_cycle import Action
from ovenroom.programmes.placing import GivenFile, Placed, Stated, place
from ovenroom.programmes.result_files import count_files
from ovenroom.programmes.values import expected_count, fates, may_be_zero, standing_apart, values_of
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import Property
from ovenroom.store.schema import GroupRow, ProgrammeRow

MOST_FILES = 200  # at a time


@dataclass(frozen=True)
class Taken:
    """What a file gave for one property of one group, and how many of those values were new."""

    group: GroupRow
    measured: Property
    values: list[float]
    new: int

    @property
    def apart(self) -> list[float]:
        if self.measured.proof_test or self.group.programme.spec["cycles"]:
            return []
        return standing_apart(self.values)


@dataclass
class Added:
    """`notes` say how the files were read. `files` has the numbers of those that added values."""

    taken: list[Taken] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[int] = field(default_factory=list)

    @property
    def counts(self) -> dict[str, int]:
        """The number of new values, for each group in the files."""
        counts: dict[str, int] = defaultdict(int)
        for one in self.taken:
            counts[one.group.label] += one.new
        return dict(counts)

    def summary(self, verb: str = "Added") -> str:
        new = [count for count in self.counts.values() if count]
        text = f"{verb} {counted(sum(new), 'value')} to {counted(len(new), 'group')}."
        if unchanged := len(self.counts) - len(new):
            text += f" Nothing was new for {counted(unchanged, 'group')}."
        return text


def add_results(
    lab: Lab,
    name: str,
    files: Sequence[GivenFile],
    stated: Stated,
    options: ReadOptions,
    who: str,
    *,
    trial: bool = False,
) -> Added:
    """Stores all of the files, or none. A `trial` makes every check and stores nothing."""
    with lab.store.read() as session:  # Reading a file must not hold up the log of the ovens.
        programme = find_programme(session, name)
        read = [place(programme, file, stated, options) for file in files]
    return store_results(lab, name, read, who, trial=trial)


def store_results(
    lab: Lab, name: str, read: Sequence[Placed], who: str, *, trial: bool = False
) -> Added:
    """As `add_results`, for tables that have been read."""
    added = Added()
    with lab.store.write(trial=trial) as session:
        programme = find_programme(session, name)
        for placed in read:
            prefix = f"{placed.table.path.name}: " if len(read) > 1 else ""
            added.notes += [prefix + note for note in (*placed.table.notes, *placed.notes)]
            added.warnings += placed.warnings
            taken = _store(programme, placed, added.warnings)
            added.taken += taken
            if (new := Added(taken).counts) and any(new.values()):
                life_cycle.settle_all(programme)
                counts = ", ".join(f"{count} to {label}" for label, count in new.items() if count)
                text = f"Added values from {quoted(placed.table.path.name)}: {counts}."
                lab.audit(session, who, "results", text, programme)
                added.files.append(count_files(session, programme))
        added.warnings += _doubts(spec_of(programme), added.taken)
    return added


def _store(programme: ProgrammeRow, placed: Placed, warnings: list[str]) -> list[Taken]:
    spec = spec_of(programme)
    table = placed.table
    groups = {group.label: group for group in programme.groups}
    properties = {measured.name: measured for measured in spec.measured()}
    taken = []
    for (label, property_name), records in placed.records.items():
        group = groups[label]
        measured = properties[property_name]
        before = len(group.results)
        _check_broken(group, measured, placed, records)
        if group.is_void:
            warnings.append(f"{label} is void, so its values were passed over.")
        elif not life_cycle.allows(Action.ADD_RESULTS, group):
            why = "is still in the oven" if group.stays else "was never loaded"
            raise table.error(records[0], f"group {label} {why}; record its withdrawal first")
        elif spec.cycles:
            warnings += cycles.add(group, measured, table, records)
        else:
            warnings += numbering.add(group, measured, table, records)
            if len(group.results) > before:
                _refuse_a_value_too_many(group, measured, table, records[0])
        values = [value for record in records for value in record.values]
        taken.append(Taken(group, measured, values, len(group.results) - before))
    return taken


def _refuse_a_value_too_many(
    group: GroupRow, measured: Property, table: Table, first: Record
) -> None:
    """Without the label's numbers, a value may be that of a specimen that does not count."""
    gone = fates(group)
    if gone and len(values_of(group, measured)) > expected_count(group):
        known = listing(f"{specimen} is {fate}" for specimen, fate in gone.items())
        raise table.error(
            first,
            f"of the specimens of {group.label}, {known}, so only "
            f"{counted(group.specimens - len(gone), 'value')} can be added. Leave out the row of "
            "each such specimen, or give the numbers on the label in a specimen column",
        )


def _check_broken(
    group: GroupRow, measured: Property, placed: Placed, records: list[Record]
) -> None:
    """Refuses a broken specimen wherever its 0 would pass for a measurement."""
    table = placed.table
    for record in records:
        if 0 in record.values and not may_be_zero(group, measured):
            raise table.error(record, broken.NOT_INITIAL)
        if record.broken and not falls(group, measured, _values_by_label(placed, measured)):
            raise table.error(record, broken.NEEDS_A_FALL)


def _values_by_label(placed: Placed, measured: Property) -> dict[str, list[float]]:
    return {
        key.label: [value for record in records for value in record.values]
        for key, records in placed.records.items()
        if key.property_name == measured.name
    }


def _doubts(spec: Programme, taken: list[Taken]) -> list[str]:
    doubts = []
    for one in taken:
        label = one.group.label
        if len(spec.measured()) > 1:
            label += f", {one.measured.name},"
        count = len(values_of(one.group, one.measured))
        expected = expected_count(one.group)
        if count != expected and not spec.cycles and not one.group.is_void:
            doubts.append(f"{label} has {counted(count, 'value')} for {expected} specimens.")
        if apart := one.apart:
            figures = listing(f"{value:.10g}" for value in apart)
            doubts.append(
                f"{label} has {figures}, far from its median of {median(one.values):.4g}."
            )
    return list(dict.fromkeys(doubts))
