"""A programme's report: IEC 60216-6, clauses 8 and 13.3, or IEC 60216-5, 6.3 and Annex D."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from sqlalchemy import select

from ovenroom.lab import Lab
from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.estimates import Estimate, Estimates, estimate
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme, record_of, spec_of
from ovenroom.programmes.values import groups_of, results_of, values_of
from ovenroom.reports import evidence, export, history, outcome, summaries
from ovenroom.reports.blocks import Block, Document, Heading, Table, Text, plain
from ovenroom.reports.group_tables import flag_blocks, marked_label
from ovenroom.reports.model import model_line
from ovenroom.reports.oven_graphs import oven_figures
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import OF_ANY_MATERIAL, OF_THE_CONTROL, Material, Property, Subject
from ovenroom.store.schema import AuditRow, GroupRow, OutageRow, ProgrammeRow
from ovenroom.store.schema.programmes import GroupState, ProgrammeState
from ovenroom.times import duration

_NOT_GIVEN = "NOT GIVEN"
_ROUTINE = ("start", "load", "withdraw", "results")
_IF_AVAILABLE = ("application", "service_experience", "limits_of_use")


def programme_report(lab: Lab, name: str) -> tuple[Document, Estimates]:
    """A programme's report, interim or final, and the estimates that it states."""
    with lab.store.read() as session:
        row = find_programme(session, name)
        ledgers = Ledgers(lab, session)
        spec = spec_of(row)
        found = estimate(ledgers, row)
        entries = record_of(session, row)
        blocks = [*_result(found), *_missing(spec), Heading("The test"), Table((), _facts(spec))]
        for subject, one in found.indices.items():
            blocks += _material(row, spec, subject, one)
        figures = oven_figures(ledgers, history.uses(ledgers, row))
        blocks += history.oven_blocks(ledgers, row, figures)
        blocks += history.group_blocks(ledgers, row)
        blocks += _deviations(ledgers, row, entries)
        blocks += _record(lab, entries, export.digest(export.data_files(ledgers, row, found)))
        mark = _mark(row, found)
    subtitle = (
        f"{lab.room.site.name} · {evidence.EDITIONS[spec.method]} · written "
        f"{lab.spoken(lab.clock.now())} by {evidence.software()}"
    )
    return Document(f"Thermal endurance: {name}", subtitle, blocks, mark), found


def _mark(row: ProgrammeRow, found: Estimates) -> str:
    if row.state == ProgrammeState.ABANDONED:
        return "Interim report of an abandoned test."
    return "" if found.final else "Interim report: not all results are in."


def _result(found: Estimates) -> list[Block]:
    blocks: list[Block] = [Heading("Result")]
    if found.retentions:
        blocks.append(outcome.retention_table(found.retentions))
    for relative in found.rtes.values():
        blocks += [*summaries.rte_blocks(relative, 3), *evidence.rte_figure(relative)]
    for subject, one in found.indices.items():
        blocks += [
            Text(f"{subject.title}: {one.index.statement}", "plain" if found.rte else "result"),
            *outcome.basis(one),
            *model_line(one.model),
        ]
    return blocks + [Text(text, "warning") for text in found.flags]


def _described(spec: Programme, material: Material) -> dict[str, str]:
    """The descriptions to print, as titles by key: those given, and those that are required."""
    needed = set(OF_ANY_MATERIAL)
    is_control = material.ate is not None
    if is_control and spec.method == "fixed-time":
        needed.add("ate_basis")
    elif is_control:
        needed |= set(OF_THE_CONTROL) - set(_IF_AVAILABLE)
    titles = OF_ANY_MATERIAL | OF_THE_CONTROL
    return {
        key: title
        for key, title in titles.items()
        if key in needed or getattr(material, key).strip()
    }


def _missing(spec: Programme) -> list[Block]:
    """A warning of the descriptions that the standard requires and the programme lacks."""
    lacking = []
    if not all(one.test_method.strip() for one in spec.measured()):
        lacking.append("test_method")
    if not spec.procedure.strip():
        lacking.append("procedure")
    for material in spec.materials:
        keys = [key for key in _described(spec, material) if not getattr(material, key).strip()]
        if keys:
            lacking.append(f"{', '.join(keys)} of {material.name}")
    if not lacking:
        return []
    return [
        Text(f"Missing, though the standard requires them: {'; '.join(lacking)}.", "warning"),
        Text("Add them to the programme file, and use `ovenroom revise`.", "note"),
    ]


def _facts(spec: Programme) -> list[tuple[str, str]]:
    """The rows of the section "The test"."""
    if spec.temperatures == "nominal":
        basis = "the planned conditions"
    elif spec.method == "fixed-time":
        basis = "each group's equivalent temperature"
    else:
        basis = "each group's equivalent time at the planned temperature"
    facts = []
    for one in spec.measured():
        unit = f" {one.unit}"
        end_points = [f"{end}{'' if end.is_percent else unit}" for end in one.parsed_end_points()]
        facts += [
            ("Property", one.label() + (", as a proof test" if one.proof_test else "")),
            ("End-point", "; ".join(end_points)),
            ("Test method", one.test_method.strip() or _NOT_GIVEN),
        ]
    facts += [
        ("Procedure and environment", spec.procedure.strip() or _NOT_GIVEN),
        ("Specimens a group", f"{spec.specimens}, allotted at random with seed {spec.seed}"),
        ("The calculation uses", basis),
    ]
    if control := spec.control():
        facts.append(("Control material and its ATE", f"{control.name}, {control.ate:g} °C"))
    return facts


def _material(row: ProgrammeRow, spec: Programme, subject: Subject, one: Estimate) -> list[Block]:
    """One material's section: its description, index, graphs and values."""
    material = subject.series.material
    measured = subject.property
    groups = [group for group in groups_of(row, subject.series) if results_of(group, measured)]
    facts = [
        (title, getattr(material, key).strip() or _NOT_GIVEN)
        for key, title in _described(spec, material).items()
    ]
    unaged = one.data.unaged
    if unaged:
        mean = f"{fmean(unaged):.5g} {measured.unit}, the mean of {len(unaged)}"
        facts.append(("Initial value", mean))
    blocks = [Heading(subject.title), Table((), facts), *outcome.material_blocks(one, 3)]
    blocks += evidence.index_figures(one.index, measured.label(), 3, one.model)
    if groups:
        table = _cycle_values(measured, groups) if spec.cycles else _values(measured, groups, one)
        blocks += [Heading("Individual values", 3), table]
    return blocks


def _values(measured: Property, groups: list[GroupRow], one: Estimate) -> Table:
    selected = one.selected
    rows = [
        (
            group.label,
            plain(group.hours),
            plain(group.celsius),
            _use(group, selected),
            f"{fmean(values):.5g}" if (values := values_of(group, measured)) else "–",
            ", ".join(
                _value(result.entered, result.value) for result in results_of(group, measured)
            ),
        )
        for group in groups
    ]
    return Table(("Group", ">Time (h)", ">°C", "Used", ">Mean", measured.label()), rows)


def _use(group: GroupRow, selected: list[GroupRow]) -> str:
    if group.is_void:
        return "void"
    if group.kind == "initial":
        return "initial"
    return "yes" if group in selected else "no"


def _value(entered: float, value: float | None) -> str:
    if value == entered:
        return plain(value)
    corrected = "struck out" if value is None else plain(value)
    return f"{corrected} (was {plain(entered)})"


def _cycle_values(measured: Property, groups: list[GroupRow]) -> Table:
    """Each specimen's values, for groups that were tested and put back."""
    words = {0.0: "pass", 1.0: "FAIL"} if measured.proof_test else {}
    rows = []
    for group in groups:
        for specimen, curve in curves(group, measured).items():
            tests = [
                f"{cycle * group.placement.hours:g} h: {words.get(value, plain(value))}"
                for cycle, value in curve.items()
            ]
            rows.append((marked_label(group), specimen, ", ".join(tests)))
    return Table(("Group", "Specimen", measured.label()), rows)


def _deviations(ledgers: Ledgers, row: ProgrammeRow, entries: Sequence[AuditRow]) -> list[Block]:
    warnings = flag_blocks(ledgers, row.groups)
    warnings += [Text(text, "warning") for text in _groups_without_results(row)]
    warnings += [Text(text, "warning") for text in _clock_steps(ledgers, row)]
    amendments = [entry for entry in entries if entry.action not in _ROUTINE]
    return [
        Heading("Deviations and amendments"),
        *(warnings or [Text("No group is flagged.")]),
        _entries(ledgers.lab, amendments) if amendments else Text("Nothing was amended."),
    ]


def _groups_without_results(row: ProgrammeRow) -> Iterator[str]:
    """Names the void groups and, once the programme has ended, the unfinished ones."""
    titles = {GroupState.VOID: "Void"}
    if row.state != ProgrammeState.RUNNING:
        titles[GroupState.PLANNED] = "Never loaded"
        titles[GroupState.WITHDRAWN] = "Without final results"
    for state, title in titles.items():
        labels = [
            group.label for group in row.groups if group.state == state and not group.is_spare
        ]
        if labels:
            yield f"{title}: {', '.join(labels)}."


def _clock_steps(ledgers: Ledgers, row: ProgrammeRow) -> Iterator[str]:
    """Names the groups that were in an oven when the clock stepped."""
    for step in ledgers.session.scalars(select(OutageRow).filter_by(clock_step=True)):
        first, last = sorted((step.start, step.end))
        inside = [group.label for group in row.groups if _was_inside(group, first, last)]
        if inside:
            way = "forward" if step.end > step.start else "back"
            yield (
                f"The controller's clock stepped {way} by {duration(last - first)} on "
                f"{ledgers.lab.spoken(step.start)}, so the times of {', '.join(inside)} may be out "
                "by as much."
            )


def _was_inside(group: GroupRow, first: float, last: float) -> bool:
    return any(stay.loaded <= last and (stay.withdrawn or last) >= first for stay in group.stays)


def _record(lab: Lab, entries: Sequence[AuditRow], digest: str) -> list[Block]:
    """The routine entries of the audit trail, and the digests that tie the report to its data."""
    return [
        Heading("Record"),
        _entries(lab, [entry for entry in entries if entry.action in _ROUTINE]),
        Text(f"Written by {evidence.software()}. Digest of the data (SHA-256):\n{digest}"),
        Text(f"Newest entry of its audit trail:\n{entries[-1].digest}"),
        Text(
            "The data's digest is that of the file SHA256SUMS in this programme's export.", "note"
        ),
    ]


def _entries(lab: Lab, entries: Sequence[AuditRow]) -> Table:
    return Table(("Recorded", "By", "What"), [(lab.spoken(e.at), e.who, e.text) for e in entries])
