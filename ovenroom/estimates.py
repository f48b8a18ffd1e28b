"""A programme's TI and RTE, from the results so far."""

from dataclasses import dataclass, replace
from statistics import fmean

from analysis import DataError, Index, Rte, rte, ti_fixed_time
from ovenroom.groups import is_complete, spec_of
from ovenroom.settings.programme import Material, Programme
from ovenroom.store.schema import GroupRow, ProgrammeRow


@dataclass(frozen=True)
class Estimates:
    indices: dict[str, Index]
    initial: dict[str, float | None]
    rte: Rte | None
    final: bool

    def headlines(self) -> list[str]:
        lines = [f"{name}: {index.statement}" for name, index in self.indices.items()]
        return [self.rte.statement, *lines] if self.rte else lines


def estimate(programme: ProgrammeRow) -> Estimates:
    spec = spec_of(programme)
    indices, initial = {}, {}
    for material in spec.materials:
        groups = [group for group in programme.groups if group.material == material.name]
        unaged = [r.value for group in groups if group.kind == "initial" for r in group.results]
        initial[material.name] = fmean(unaged) if unaged else None
        indices[material.name] = _index(spec, material, groups, initial[material.name])
    relative = None
    if (control := spec.control()) and control.ate is not None:
        [candidate] = [index for name, index in indices.items() if name != control.name]
        relative = rte(indices[control.name], candidate, control.ate)
    return Estimates(indices, initial, relative, is_complete(programme))


def _index(
    spec: Programme, material: Material, groups: list[GroupRow], initial: float | None
) -> Index:
    empty = Index(spec.method, spec.index_hours)
    rows = [
        (group.hours, group.celsius, result.value)
        for group in groups
        if group.kind == "ageing" and group.hours and group.celsius is not None
        for result in group.results
    ]
    if not rows:
        return replace(empty, notes=("No aged group has results yet.",))
    if (level := spec.end_point().level(initial)) is None:
        return replace(
            empty, notes=("The end-point is a percentage and waits for the initial values.",)
        )
    try:
        return ti_fixed_time(
            rows, level, index_hours=spec.index_hours, expected_hic=material.expected_hic
        )
    except DataError as error:
        return replace(empty, notes=(f"No estimate: {error}.",))
