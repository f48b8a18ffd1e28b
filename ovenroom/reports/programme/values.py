"""The annex of individual values, with the times and temperatures that each index used."""

from collections import defaultdict
from statistics import fmean

from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.estimates import Estimate
from ovenroom.programmes.values import fates, groups_of, results_of, values_of
from ovenroom.reports import conditions, evidence
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed, plain
from ovenroom.reports.group_tables import marked_label
from ovenroom.reports.programme.draft import Draft, full_title
from ovenroom.settings.series import Property, Series
from ovenroom.store.schema import Fate, GroupRow, ResultRow

_NUMBERS = "A specimen's number, where it is known, stands in brackets before its value."
_UNBROKEN = "\N{NO-BREAK SPACE}"


def value_blocks(draft: Draft) -> list[Block]:
    if not any(group.results for group in draft.row.groups):
        return [Text("No value has been recorded.")]
    blocks: list[Block] = [Text(_NUMBERS, "note")]
    if draft.spec.is_plain():
        for series in draft.spec.series:
            blocks.append(Heading(series.title, 4))
            blocks += [_plain(_tested(draft, series, one), one) for one in series.properties]
    for subject, one in draft.found.indices.items():
        groups = _tested(draft, subject.series, subject.property)
        if not groups:
            continue
        blocks += [Heading(full_title(subject), 4), *conditions.source_note(one)]
        if draft.spec.cycles:
            blocks += [_cycles(groups, subject.property, one), evidence.times_table(one.index)]
        else:
            blocks.append(_destructive(groups, subject.property, one))
    return blocks


def _tested(draft: Draft, series: Series, measured: Property) -> list[GroupRow]:
    groups = groups_of(draft.row, series)
    return [group for group in groups if results_of(group, measured) or fates(group)]


def _plain(groups: list[GroupRow], measured: Property) -> Table:
    rows = []
    for group in groups:
        hours = plain(group.hours) if group.is_placed else "unaged"
        rows.append((marked_label(group), hours, plain(group.celsius), *_measured(group, measured)))
    return Table(("Group", ">Time (h)", ">°C", ">Mean", measured.label()), rows)


def _destructive(groups: list[GroupRow], measured: Property, one: Estimate) -> Table:
    used = {row["group"]: row for row in conditions.used_json(one)}
    rows = []
    for group in groups:
        cells = ("–", "–", "–", "initial" if group.kind == "initial" else "no")
        if row := used.get(group.label):
            figures = (fixed(row["hours"]), fixed(row["celsius"], 2), fixed(row["hic"], 2))
            cells = (*figures, "yes" if row["selected"] else "no")
        rows.append((marked_label(group), *cells, *_measured(group, measured)))
    titles = ("Group", ">Time used (h)", ">°C used", ">H (K)", "In the line", ">Mean")
    return Table((*titles, measured.label()), rows)


def _measured(group: GroupRow, measured: Property) -> tuple[str, str]:
    """The mean, and each specimen's value or fate."""
    gone = fates(group)
    results = results_of(group, measured)
    each = [
        _numbered(row.specimen, _value(row) + (" (not used)" if row.specimen in gone else ""))
        for row in results
    ]
    for specimen, fate in gone.items():
        counts = ", counted as 0" if fate == Fate.BROKEN_BY_AGEING else ""
        each.append(_numbered(specimen, f"{fate}{counts}"))
    values = values_of(group, measured)
    return f"{fmean(values):.5g}" if values else "–", "; ".join(each)


def _cycles(groups: list[GroupRow], measured: Property, one: Estimate) -> Table:
    """A row for each cycle after which a group was tested."""
    rows = []
    for group in groups:
        tests = defaultdict(list)
        for result in results_of(group, measured):
            value = _value(result, is_proof=measured.proof_test)
            tests[result.cycle or 0].append(_numbered(result.specimen, value))
        counted = {cycle for curve in curves(group, measured).values() for cycle in curve}
        for cycle, each in sorted(tests.items()):
            is_used = group in one.data.values and cycle in counted
            used = one.data.hours(group, cycle) if is_used else None
            planned = plain(cycle * group.placement.hours)
            rows.append((marked_label(group), str(cycle), planned, fixed(used), "; ".join(each)))
    return Table(("Group", ">Cycle", ">Planned (h)", ">Time used (h)", measured.label()), rows)


def _numbered(specimen: str | None, text: str) -> str:
    return f"[{specimen}]{_UNBROKEN}{text}" if specimen else text


def _value(result: ResultRow, *, is_proof: bool = False) -> str:
    def spoken(value: float) -> str:
        if is_proof:
            return "FAIL" if value else "pass"
        return plain(value)

    if result.value == result.entered:
        return spoken(result.entered)
    corrected = "struck out" if result.value is None else spoken(result.value)
    return f"{corrected} (was {spoken(result.entered)})"
