"""What became of a control's earlier determinations, in words and as JSON."""

from collections.abc import Sequence
from typing import Any

from analysis import PooledRte, Rte
from ovenroom.programmes.calculation import Calculation
from ovenroom.reports import summaries
from ovenroom.reports.blocks import Block, Heading, Table, Text, fixed


def pooling_blocks(found: PooledRte, files: Sequence[Calculation]) -> list[Block]:
    """`files` are the earlier determinations, in the order that `found` has them."""
    if not files:
        return []
    rows = []
    remarks = []
    for done, one in zip(files, found.earlier, strict=True):
        test = one.comparison
        rows.append(
            (
                str(done.path),
                summaries.quoted_index(one.index),
                fixed(one.correlation_hours, 0),
                f"{abs(test.t):.2f} ({test.t_limit:.2f})" if test else "–",
                f"{fixed(test.error.f, 2)} ({test.error.f_limit:.2f})" if test else "–",
                "yes" if one.pooled else "NO",
            )
        )
        if one.reason:
            text = f"{done.path} is not pooled: {one.reason}."
            if test and test.significant:
                text += " Look for a change in the material, the ovens or the test apparatus."
            remarks.append(Text(text, "warning"))
        notes = (*one.index.notes, *done.notes)
        remarks += [Text(f"{done.path}: {note}", "note") for note in notes]
    titles = ("File", "Result", ">Hours at the ATE", ">|t| (limit)", ">F (limit)", "Pooled")
    blocks: list[Block] = [Heading("The control's earlier determinations"), Table(titles, rows)]
    if any(one.pooled for one in found.earlier):
        both = [_row("With pooling", found.result), _row("Without", found.unpooled)]
        blocks += [
            Table(("", "Result", ">Lower limit (°C)", ">Correlation time (h)", "Class"), both),
            Text("The control's own figures and line, below, are not pooled.", "note"),
        ]
    return [*blocks, *remarks]


def _row(title: str, result: Rte) -> tuple[str, ...]:
    figures = (fixed(result.lower, 1), fixed(result.correlation_hours, 0))
    return (title, result.statement, *figures, result.thermal_class or "none")


def pooling_json(found: PooledRte, files: Sequence[Calculation]) -> dict[str, Any]:
    earlier = [
        {
            "file": str(done.path),
            "pooled": one.pooled,
            "reason": one.reason,
            "verdict": one.index.verdict,
            "correlation_hours": one.correlation_hours,
            "test": summaries.comparison_json(one.comparison) if one.comparison else None,
            "notes": list(one.index.notes),
            "read": done.notes,
        }
        for done, one in zip(files, found.earlier, strict=True)
    ]
    return {"earlier": earlier, "unpooled": summaries.rte_json(found.unpooled) if files else None}
