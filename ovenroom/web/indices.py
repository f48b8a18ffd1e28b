"""A programme's indices as its page shows them. Importing this loads the statistics."""

from dataclasses import dataclass

from ovenroom.programmes.estimates import Estimate, Estimates
from ovenroom.reports import outcome, summaries
from ovenroom.reports.blocks import Block
from ovenroom.reports.model import model_line
from ovenroom.settings.series import Subject


@dataclass(frozen=True)
class ShownIndex:
    """`place` counts from 0. `graphs` has what each kind shows, the most telling first."""

    place: int
    subject: Subject
    statement: str
    blocks: list[Block]
    model: list[Block]
    graphs: dict[str, str]
    has_values: bool


def shown(found: Estimates) -> list[ShownIndex]:
    return [_shown(found, place, subject) for place, subject in enumerate(found.indices)]


def featured(found: Estimates, indices: list[ShownIndex]) -> ShownIndex | None:
    """The one whose graph heads the page: the first candidate's lowest, if it has a graph."""
    drawn = [one for one in indices if one.graphs]

    def rank(one: ShownIndex) -> tuple[bool, bool]:
        is_control = one.subject.ate() is not None
        return is_control, not found.is_lowest(one.subject)

    return min(drawn, key=rank, default=None)


def _shown(found: Estimates, place: int, subject: Subject) -> ShownIndex:
    one = found.indices[subject]
    statement = one.index.statement
    blocks = outcome.material_blocks(subject, one, 3)
    graphs = _graphs(subject, one)
    if relative := found.rtes.get(subject):
        statement = relative.statement
        blocks = [*summaries.rte_blocks(relative, 3), *blocks]
        if relative.rte is not None:
            graphs = {"rte": "Both materials' thermal endurance lines", **graphs}
    return ShownIndex(
        place, subject, statement, blocks, model_line(one.model), graphs, bool(one.used)
    )


def _graphs(subject: Subject, one: Estimate) -> dict[str, str]:
    graphs = {}
    if one.index.ti is not None:
        graphs["endurance"] = "Thermal endurance graph"
    if any(group.values for group in one.index.groups) and not subject.property.proof_test:
        graphs["property"] = "The property in each group"
    if one.model and one.model.ti is not None:
        graphs["model"] = "Every value, and the curves of the fit to all the data"
    return graphs
