"""Each RTE and each TI in full, with its tests and graphs."""

from statistics import fmean

from ovenroom.programmes.estimates import Estimate, control_subject
from ovenroom.reports import evidence, outcome, summaries
from ovenroom.reports.blocks import Block, Figure, Heading, Text
from ovenroom.reports.model import with_model
from ovenroom.reports.programme.draft import Draft, full_title
from ovenroom.settings.series import Subject

# With more indices than this, only each material's lowest gets the graph of its second estimate.
_FEW_INDICES = 4


def detail_blocks(draft: Draft) -> list[Block]:
    found = draft.found
    blocks: list[Block] = []
    for subject, relative in found.rtes.items():
        blocks.append(Heading(f"RTE of {full_title(subject)}", 3, new_page=bool(blocks)))
        if control := control_subject(draft.spec, subject):
            blocks.append(Text(f"The control is {full_title(control)}."))
        blocks += [*summaries.rte_blocks(relative, 4), *evidence.rte_figure(relative)]
    for subject, one in found.indices.items():
        new_page = bool(blocks) and one.index.ti is not None
        blocks.append(Heading(f"TI of {full_title(subject)}", 3, new_page))
        blocks += _index(draft, subject, one)
    return blocks


def _index(draft: Draft, subject: Subject, one: Estimate) -> list[Block]:
    headline, *rest = summaries.index_blocks(one.shown, 4, subject.property.unit)
    blocks = [headline, *outcome.basis(one)]
    if unaged := one.data.unaged:
        mean = f"{fmean(unaged):.5g} {subject.property.unit}".strip()
        blocks.append(Text(f"The initial value is {mean}, the mean of {len(unaged)}."))
    if one.flags:
        blocks.append(Text("\n".join(one.flags), "warning"))
    label = subject.property.label()
    figures = evidence.index_figures(one.index, label, 4)
    blocks += [*rest, *(block for block in figures if isinstance(block, Figure))]
    blocks += with_model([], one.model, 4)
    if len(draft.found.indices) <= _FEW_INDICES or draft.found.is_lowest(subject):
        blocks += evidence.model_figure(one.index, label, one.model)
    return blocks
