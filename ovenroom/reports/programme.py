"""A programme's report: IEC 60216-6, clauses 8 and 13.3, or IEC 60216-5, 6.3 and Annex D."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from sqlalchemy import select

from ovenroom.lab import Lab
from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.estimates import Estimate, Estimates, estimate
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme, record_of, spec_of
from ovenroom.reports import evidence, export, history, outcome, summaries
from ovenroom.reports.blocks import Block, Document, Heading, Table, Text, plain
from ovenroom.reports.group_tables import flag_blocks
from ovenroom.reports.oven_graphs import oven_figures
from ovenroom.settings.programme import OF_ANY_MATERIAL, OF_THE_CONTROL, Material, Programme
from ovenroom.store.schema import AuditRow, GroupRow, OutageRow, ProgrammeRow
from ovenroom.times import duration

_NOT_GIVEN = "NOT GIVEN"
_ROUTINE = ("start", "load", "withdraw", "results")
_IF_AVAILABLE = ("application", "service_experience", "limits_of_use")


def programme_report(lab: Lab, name: str) -> tuple[Document, Estimates]:
    with lab.store.read() as session:
        row, ledgers = find_programme(session, name), Ledgers(lab, session)
        spec, found = spec_of(row), estimate(ledgers, row)
        entries = record_of(session, row)
        blocks = [*_result(found), *_missing(spec), Heading("The test"), Table((), _facts(spec))]
        for material in spec.materials:
            blocks += _material(row, spec, material, found.materials[material.name])
        blocks += history.oven_blocks(
            ledgers, row, oven_figures(ledgers, history.uses(ledgers, row))
        )
        blocks += history.group_blocks(ledgers, row)
        deviations = [*flag_blocks(ledgers, row.groups), *_unusual(ledgers, row)]
        amendments = [entry for entry in entries if entry.action not in _ROUTINE]
        digest = export.digest(export.data_files(ledgers, row, found))
        blocks += [
            Heading("Deviations and amendments"),
            *(deviations or [Text("No group is flagged.")]),
            _entries(lab, amendments) if amendments else Text("Nothing was amended."),
            Heading("Record"),
            _entries(lab, [entry for entry in entries if entry.action in _ROUTINE]),
            Text(f"Written by {evidence.software()}. Digest of the data (SHA-256):\n{digest}"),
            Text(f"Newest entry of its audit trail:\n{entries[-1].digest}"),
            Text(
                "The data's digest is that of the file SHA256SUMS in this programme's export.",
                "note",
            ),
        ]
        mark = "" if found.final else "Interim report: not all results are in."
        mark = "Interim report of an abandoned test." if row.state == "abandoned" else mark
    subtitle = (
        f"{lab.room.site.name} · {evidence.EDITIONS[spec.method]} · written "
        f"{lab.spoken(lab.clock.now())} by {evidence.software()}"
    )
    return Document(f"Thermal endurance: {name}", subtitle, blocks, mark), found


def _result(found: Estimates) -> list[Block]:
    blocks: list[Block] = [Heading("Result")]
    if found.rte:
        blocks += [*summaries.rte_blocks(found.rte, 3), *evidence.rte_figure(found.rte)]
    for name, one in found.materials.items():
        blocks += [
            Text(f"{name}: {one.index.statement}", "plain" if found.rte else "result"),
            *outcome.basis(one),
        ]
    return blocks + [Text(text, "warning") for text in found.flags]


def _described(spec: Programme, material: Material) -> dict[str, str]:
    """By key, the titles of what is given, and of what the standard requires."""
    needed = {*OF_ANY_MATERIAL}
    if material.ate is not None:
        needed |= (
            {"ate_basis"} if spec.method == "fixed-time" else {*OF_THE_CONTROL} - {*_IF_AVAILABLE}
        )
    titles = OF_ANY_MATERIAL | OF_THE_CONTROL
    return {
        key: title
        for key, title in titles.items()
        if key in needed or getattr(material, key).strip()
    }


def _missing(spec: Programme) -> list[Block]:
    lacking = [
        key
        for key, text in (("test_method", spec.property.test_method), ("procedure", spec.procedure))
        if not text.strip()
    ]
    for material in spec.materials:
        if keys := [
            key for key in _described(spec, material) if not getattr(material, key).strip()
        ]:
            lacking.append(f"{', '.join(keys)} of {material.name}")
    text = f"Missing, though the standard requires them: {'; '.join(lacking)}."
    hint = "Add them to the programme file, and use `ovenroom revise`."
    return [Text(text, "warning"), Text(hint, "note")] if lacking else []


def _facts(spec: Programme) -> list[tuple[str, str]]:
    end_point = spec.end_point()
    received = "temperature" if spec.method == "fixed-time" else "time at the planned temperature"
    facts = [
        ("Property", _label(spec) + ", as a proof test" * spec.property.proof_test),
        ("End-point", f"{end_point} {'' if end_point.is_percent else spec.property.unit}"),
        ("Test method", spec.property.test_method.strip() or _NOT_GIVEN),
        ("Procedure and environment", spec.procedure.strip() or _NOT_GIVEN),
        ("Specimens a group", f"{spec.specimens}, allotted at random with seed {spec.seed}"),
        (
            "The calculation uses",
            "the planned conditions"
            if spec.temperatures == "nominal"
            else f"each group's equivalent {received}",
        ),
    ]
    if control := spec.control():
        facts.append(("Control material and its ATE", f"{control.name}, {control.ate:g} °C"))
    return facts


def _material(row: ProgrammeRow, spec: Programme, material: Material, one: Estimate) -> list[Block]:
    groups = [g for g in row.groups if g.material == material.name and g.results]
    facts = [
        (title, getattr(material, key).strip() or _NOT_GIVEN)
        for key, title in _described(spec, material).items()
    ]
    if unaged := [v for g in groups if g.kind == "initial" and g.state != "void" for v in g.values]:
        facts.append(
            (
                "Initial value",
                f"{fmean(unaged):.5g} {spec.property.unit}, the mean of {len(unaged)}",
            )
        )
    blocks = [Heading(material.name), Table((), facts), *outcome.material_blocks(one, 3)]
    blocks += evidence.index_figures(one.index, _label(spec), 3)
    table = _cycle_values(spec, groups) if spec.cycles else _values(spec, groups, one)
    return blocks + [Heading("Individual values", 3), table] * bool(groups)


def _values(spec: Programme, groups: list[GroupRow], one: Estimate) -> Table:
    selected = one.selected
    rows = [
        (
            group.label,
            plain(group.hours),
            plain(group.celsius),
            _use(group, selected),
            f"{fmean(group.values):.5g}" if group.values else "–",
            ", ".join(_value(result.entered, result.value) for result in group.results),
        )
        for group in groups
    ]
    return Table(("Group", ">Time (h)", ">°C", "Used", ">Mean", _label(spec)), rows)


def _use(group: GroupRow, selected: list[GroupRow]) -> str:
    if group.state == "void":
        return "void"
    if group.kind == "initial":
        return "initial"
    return "yes" if group in selected else "no"


def _value(entered: float, value: float | None) -> str:
    return (
        plain(value)
        if value == entered
        else f"{plain(value) or 'struck out'} (was {plain(entered)})"
    )


def _cycle_values(spec: Programme, groups: list[GroupRow]) -> Table:
    words = {0.0: "pass", 1.0: "FAIL"} if spec.property.proof_test else {}
    rows = [
        (
            group.label + " (void)" * (group.state == "void"),
            specimen,
            ", ".join(
                f"{n * (group.hours or 0):g} h: {words.get(v) or plain(v)}"
                for n, v in curve.items()
            ),
        )
        for group in groups
        for specimen, curve in curves(group).items()
    ]
    return Table(("Group", "Specimen", _label(spec)), rows)


def _unusual(ledgers: Ledgers, row: ProgrammeRow) -> Iterator[Block]:
    for state, words in (
        ("void", "Void"),
        ("planned", "Never loaded"),
        ("withdrawn", "Without final results"),
    ):
        labels = [
            group.label for group in row.groups if group.state == state and group.kind != "spare"
        ]
        if labels and (state == "void" or row.state != "running"):
            yield Text(f"{words}: {', '.join(labels)}.", "warning")
    for step in ledgers.session.scalars(select(OutageRow).filter_by(clock_step=True)):
        first, last = sorted((step.start, step.end))
        inside = [
            group.label
            for group in row.groups
            if any(
                stay.loaded <= last and (stay.withdrawn or last) >= first for stay in group.stays
            )
        ]
        if inside:
            yield Text(
                f"The controller's clock stepped {'forward' if step.end > step.start else 'back'} "
                f"by {duration(last - first)} on {ledgers.lab.spoken(step.start)}, so the times of "
                f"{', '.join(inside)} may be out by as much.",
                "warning",
            )


def _entries(lab: Lab, entries: Sequence[AuditRow]) -> Table:
    return Table(("Recorded", "By", "What"), [(lab.spoken(e.at), e.who, e.text) for e in entries])


def _label(spec: Programme) -> str:
    return spec.property.name + f" ({spec.property.unit})" * bool(spec.property.unit)
