"""A programme's estimates and advice, in words and as JSON."""

from typing import Any

from ovenroom.programmes.advice import Advised
from ovenroom.programmes.estimates import Estimate, Estimates
from ovenroom.reports import conditions, summaries
from ovenroom.reports.blocks import Block, Heading, Text
from ovenroom.reports.model import model_json, with_model


def outcome_json(found: Estimates, advised: Advised) -> dict[str, Any]:
    materials = {
        name: summaries.index_json(one.shown)
        | {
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
        for name, one in found.materials.items()
    }
    return {
        "final": found.final,
        "materials": materials,
        "rte": summaries.rte_json(found.rte) if found.rte else None,
        "advice": [{"material": material, **vars(one)} for material, one in advised],
    }


def basis(one: Estimate) -> list[Block]:
    """The TI from what the groups received beside that from the plan, and which one is used."""
    if one.equivalent.ti is None and one.nominal.ti is None:
        return []
    received = f"From what the groups received, {summaries.quoted_index(one.equivalent)}"
    planned = f"From the planned conditions, {summaries.quoted_index(one.nominal)}"
    if one.index is one.equivalent:
        return [Text(f"{received} (used here). {planned}.")]
    return [Text(f"{planned} (used here). {received}.")]


def material_blocks(one: Estimate, level: int = 2) -> list[Block]:
    """One material's index in full, with its basis beneath the headline."""
    headline, *rest = summaries.index_blocks(one.shown, level)
    blocks = with_model([headline, *basis(one), *rest], one.model, level)
    return [*blocks, *conditions.used_blocks(one, level)]


def remarks(found: Estimates, advised: Advised) -> list[Block]:
    """A programme's flags, and the advice on what to do next."""
    blocks: list[Block] = [Text(text, "warning") for text in found.flags]
    blocks += [Text(text) for one in found.materials.values() for text in one.other_flags]
    if advised:
        blocks.append(Heading("Advice"))
        blocks += [Text(one.text) for _, one in advised]
    return blocks
