"""A programme's TI and RTE, from the results so far."""

from dataclasses import dataclass
from statistics import fmean

from analysis import DataError, Index, Rte, rte, ti_fixed_time
from ovenroom.groups import is_complete, spec_of
from ovenroom.settings.programme import Material, Programme
from ovenroom.store.schema import ProgrammeRow


@dataclass(frozen=True)
class Estimates:
    indices: dict[str, Index]
    rte: Rte | None
    final: bool

    def headlines(self) -> list[str]:
        lines = [f"{name}: {index.statement}" for name, index in self.indices.items()]
        return [self.rte.statement, *lines] if self.rte else lines


def estimate(programme: ProgrammeRow) -> Estimates:
    spec, indices = spec_of(programme), {}
    for material in spec.materials:
        try:
            indices[material.name] = index_of(programme, spec, material)
        except DataError as error:
            indices[material.name] = _nothing(spec, f"No estimate: {error}.")
    relative = None
    if (control := spec.control()) and control.ate is not None:
        [candidate] = [index for name, index in indices.items() if name != control.name]
        relative = rte(indices[control.name], candidate, control.ate)
    return Estimates(indices, relative, is_complete(programme))


def index_of(programme: ProgrammeRow, spec: Programme, material: Material) -> Index:
    groups = [group for group in programme.groups if group.material == material.name]
    unaged = [r.value for group in groups if group.kind == "initial" for r in group.results]
    rows = [
        (group.hours, group.celsius, result.value)
        for group in groups
        if group.kind == "ageing" and group.hours and group.celsius is not None
        for result in group.results
    ]
    if not rows:
        return _nothing(spec, "No aged group has results yet.")
    if (level := spec.end_point().level(fmean(unaged) if unaged else None)) is None:
        return _nothing(spec, "The end-point is a percentage and waits for the initial values.")
    chosen = {row.at: row.levels for row in programme.selections if row.material == material.name}
    return ti_fixed_time(
        rows,
        level,
        index_hours=spec.index_hours,
        selections={at: levels for at, levels in chosen.items() if levels is not None},
        expected_hic=material.expected_hic,
    )


def _nothing(spec: Programme, why: str) -> Index:
    return Index(spec.method, spec.index_hours, notes=(why,))
