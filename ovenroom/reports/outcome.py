"""A programme's estimates and advice, in words and as JSON."""

from collections.abc import Sequence
from typing import Any

from analysis.data import INDEX_HOURS
from ovenroom.programmes.advice import Piece
from ovenroom.programmes.estimates import Estimate, Estimates
from ovenroom.programmes.retention import Retention
from ovenroom.reports import conditions, summaries
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed, plain
from ovenroom.reports.model import model_json, with_model
from ovenroom.settings.series import Subject


def outcome_json(found: Estimates, advised: Sequence[Piece]) -> dict[str, Any]:
    indices = [
        {
            "material": subject.series.material.name,
            "thickness": subject.series.thickness,
            "property": subject.property.name,
            "end_point": subject.written,
            "index": _index_json(one),
            "rte": summaries.rte_json(found.rtes[subject]) if subject in found.rtes else None,
            "lowest": found.is_lowest(subject),
        }
        for subject, one in found.indices.items()
    ]
    materials: dict[object, object] = {}
    for entry in indices:
        materials.setdefault(entry["material"], entry["index"])
    return {
        "final": found.final,
        "materials": materials,
        "rte": summaries.rte_json(found.rte) if found.rte else None,
        "indices": indices,
        "retention": [_retention_json(one) for one in found.retentions],
        "advice": [_advice_json(piece) for piece in advised],
    }


def _index_json(one: Estimate) -> dict[str, Any]:
    return summaries.index_json(one.shown) | {
        "nominal_ti": one.nominal.ti,
        "nominal_verdict": one.nominal.verdict,
        "nominal_reported": one.nominal.reported,
        "equivalent_ti": one.equivalent.ti,
        "equivalent_verdict": one.equivalent.verdict,
        "equivalent_reported": one.equivalent.reported,
        "flags": list(one.flags),
        "other_flags": list(one.other_flags),
        "used": conditions.used_json(one),
        "model": model_json(one.model),
    }


def _retention_json(one: Retention) -> dict[str, Any]:
    return {
        "material": one.series.material.name,
        "thickness": one.series.thickness,
        "property": one.measured.name,
        "group": one.group.label,
        "hours": one.group.hours,
        "celsius": one.group.celsius,
        "n": len(one.values),
        "mean": one.mean,
        "sd": one.deviation,
        "initial": one.initial,
        "percent": one.percent,
        "real_hours": one.hours,
        "real_celsius": one.celsius,
        "flags": list(one.flags),
    }


def _advice_json(piece: Piece) -> dict[str, Any]:
    series = piece.series
    return {
        "material": piece.material,
        "thickness": series.thickness if series else None,
        "property": series.properties[0].name if series else None,
        **vars(piece.advice),
    }


def overview(found: Estimates) -> list[Block]:
    """The result at a glance: a table where there is more than one index of a material."""
    if found.retentions:
        return [retention_table(found.retentions)]
    if not found.indices:
        return [Text("No aged group has results yet.")]
    if len(found.indices) == len(found.materials) and len(found.rtes) <= 1:
        return [Text(line, "result") for line in found.headlines()]
    return [index_table(found), *map(Text, lowest_lines(found))]


def index_table(found: Estimates) -> Table:
    """Every index by material, thickness and property, with each material's lowest marked."""
    rows = []
    for subject, one in found.indices.items():
        hours = one.index.index_hours
        time = "" if hours == INDEX_HOURS else f" at {plain(hours)} h"
        series = subject.series
        is_marked = found.is_lowest(subject) and len(found.siblings(subject)) > 1
        rows.append(
            {
                "Material": series.material.name,
                ">mm": plain(series.thickness),
                "Property": subject.property.name,
                "End-point": subject.property.spoken(subject.end_point),
                f"TI{time} (HIC)": _brief_index(one),
                "RTE": _brief_rte(found, subject),
                "Lowest": "lowest" if is_marked else "",
            }
        )
    titles = [title for title in rows[0] if any(row[title] for row in rows)]
    return Table(titles, [[row[title] for title in titles] for row in rows])


def _brief_index(one: Estimate) -> str:
    index = one.index
    if index.reported is None:
        return "none" if index.ti is None else f"{index.ti:.1f} (provisional)"
    kind = "" if index.verdict == "TI" else f"{index.verdict} "
    return f"{kind}{index.reported:.1f} ({fixed(index.hic)})"


def _brief_rte(found: Estimates, subject: Subject) -> str:
    relative = found.rtes.get(subject)
    if relative is None:
        return "" if subject.ate() is None else f"control, ATE {subject.ate():g}"
    if relative.rte is None:
        return "none"
    if relative.reported is None:
        return f"{relative.rte:.1f} (provisional)"
    remark = {"lower-limit": " (lower limit)", "not-validated": " (not validated)"}
    return f"{relative.reported:.1f}{remark.get(relative.verdict, '')}"


def lowest_lines(found: Estimates) -> list[str]:
    return list(lowest_by_material(found).values())


def lowest_by_material(found: Estimates) -> dict[str, str]:
    """For each material with several indices, which is the lowest, and whether that is settled."""
    lines = {}
    for subject in found.indices:
        siblings = found.siblings(subject)
        if len(siblings) == 1 or not found.is_lowest(subject):
            continue
        relative = found.rtes.get(subject)
        statement = relative.statement if relative else found.indices[subject].index.statement
        text = f"Lowest: {subject.title}: {statement}"
        if unsettled := [one for one in siblings if not found.standing(one).is_result]:
            text += (
                f". {len(unsettled)} of its {len(siblings)} indices are not valid results, so the "
                "material's limit may be lower still"
            )
        lines[subject.series.material.name] = text + "."
    return lines


def retention_table(retentions: Sequence[Retention]) -> Table:
    rows = [
        {
            "Material": one.series.material.name,
            ">mm": plain(one.series.thickness),
            "Property": one.measured.label(),
            ">Hours": plain(one.hours),
            ">°C": plain(one.celsius),
            "In place of": "" if one.is_as_planned else one.planned,
            ">Unaged": "–" if one.initial is None else f"{one.initial:.4g}",
            ">Aged": f"{one.mean:.4g}",
            ">SD": "–" if one.deviation is None else f"{one.deviation:.2g}",
            ">n": str(len(one.values)),
            ">Retained (%)": fixed(one.percent),
        }
        for one in retentions
    ]
    titles = [title for title in rows[0] if any(row[title] for row in rows)]
    return Table(titles, [[row[title] for title in titles] for row in rows])


def basis(one: Estimate) -> list[Block]:
    """The TI from what the groups received beside that from the plan, and which one is used."""
    if one.equivalent.ti is None and one.nominal.ti is None:
        return []
    received = f"From what the groups received, {summaries.quoted_index(one.equivalent)}"
    planned = f"From the planned conditions, {summaries.quoted_index(one.nominal)}"
    if one.index is one.equivalent:
        return [Text(f"{received} (used here). {planned}.")]
    return [Text(f"{planned} (used here). {received}.")]


def material_blocks(subject: Subject, one: Estimate, level: int = 2) -> list[Block]:
    """One index in full, with its basis beneath the headline."""
    headline, *rest = summaries.index_blocks(one.shown, level, subject.property.unit)
    blocks = with_model([headline, *basis(one), *rest], one.model, level)
    return [*blocks, *conditions.used_blocks(one, level)]


def remarks(found: Estimates, advised: Sequence[Piece]) -> list[Block]:
    """A programme's flags, and the advice on what to do next."""
    blocks: list[Block] = [Text(text, "warning") for text in found.flags]
    others = (text for one in found.indices.values() for text in one.other_flags)
    blocks += map(Text, dict.fromkeys(others))
    if advised:
        blocks.append(Heading("Advice"))
        blocks += [Text(piece.advice.text) for piece in advised]
    return blocks
