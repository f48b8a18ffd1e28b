"""A programme's report: IEC 60216-6, clauses 8 and 13.3, and what the ovens did meanwhile."""

from statistics import fmean

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.estimates import Estimates, estimate
from ovenroom.groups import find_programme, spec_of
from ovenroom.lab import Lab
from ovenroom.reports import evidence, history, summaries
from ovenroom.reports.blocks import Block, Document, Heading, Table, Text, plain
from ovenroom.settings.programme import Material, Programme
from ovenroom.store.schema import AuditRow, ProgrammeRow

_NOT_GIVEN = "not given"


def programme_report(lab: Lab, name: str) -> tuple[Document, Estimates]:
    with lab.store.read() as session:
        row = find_programme(session, name)
        spec, found = spec_of(row), estimate(row)
        record = [*history.blocks(lab, session, row), *_audit(lab, session, row)]
        blocks = [*_result(found), *_description(spec)]
        for material in spec.materials:
            blocks += _material(row, spec, material, found)
    subtitle = (
        f"{lab.room.site.name} · {evidence.EDITIONS[spec.method]} · written "
        f"{lab.spoken(lab.clock.now())} by {evidence.software()}"
    )
    mark = "" if found.final else "Interim report: not all results are in."
    return Document(f"Thermal endurance: {name}", subtitle, [*blocks, *record], mark), found


def _result(found: Estimates) -> list[Block]:
    blocks: list[Block] = [Heading("Result")]
    if found.rte:
        blocks += [*summaries.rte_blocks(found.rte, 3), *evidence.rte_figure(found.rte)]
    return blocks + [
        Text(f"{name}: {index.statement}", "plain" if found.rte else "result")
        for name, index in found.indices.items()
    ]


def _description(spec: Programme) -> list[Block]:
    end_point = spec.end_point()
    facts = [
        ("Property", _label(spec)),
        ("End-point", f"{end_point} {'' if end_point.is_percent else spec.property.unit}"),
        ("Test method", spec.property.test_method or _NOT_GIVEN),
        ("Procedure and environment", spec.procedure or _NOT_GIVEN),
        ("Specimens a group", str(spec.specimens)),
        ("Temperatures in the calculation", "as planned"),
    ]
    for material in spec.materials:
        facts.append((f"Material {material.name}", material.description or _NOT_GIVEN))
    if control := spec.control():
        facts.append(("Control material and its ATE", f"{control.name}, {control.ate:g} °C"))
        facts.append(("Basis of the ATE", control.ate_basis or _NOT_GIVEN))
    return [Heading("The test"), Table((), facts)]


def _material(
    row: ProgrammeRow, spec: Programme, material: Material, found: Estimates
) -> list[Block]:
    index = found.indices[material.name]
    blocks = [Heading(material.name), *summaries.index_blocks(index, 3)]
    blocks += evidence.index_figures(index, _label(spec), 3)
    used = {(group.at, celsius) for group in index.groups for celsius in group.selected}
    rows = [
        (
            group.label,
            plain(group.hours),
            plain(group.celsius),
            "initial value"
            if group.kind == "initial"
            else _yes((group.hours, group.celsius) in used),
            f"{fmean(result.value for result in group.results):.5g}",
            ", ".join(plain(result.value) for result in group.results),
        )
        for group in row.groups
        if group.material == material.name and group.results
    ]
    titles = ("Group", ">Time (h)", ">°C", "Used", ">Mean", _label(spec))
    return blocks + [Heading("Individual values", 3), Table(titles, rows)] * bool(rows)


def _audit(lab: Lab, session: Session, row: ProgrammeRow) -> list[Block]:
    entries = session.scalars(select(AuditRow).filter_by(programme_id=row.id).order_by(AuditRow.id))
    rows = [(lab.spoken(entry.at), entry.who, entry.text) for entry in entries]
    return [Heading("Record of actions"), Table(("Recorded", "By", "What"), rows)]


def _label(spec: Programme) -> str:
    return spec.property.name + f" ({spec.property.unit})" * bool(spec.property.unit)


def _yes(condition: bool) -> str:
    return "yes" if condition else "no"
