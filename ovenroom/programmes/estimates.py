"""A programme's TI and RTE, from the results so far and from what each group really received."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import analysis
from analysis import DataError, Index, Rte
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import flagged, is_complete, spec_of
from ovenroom.programmes.rows import Chosen, Data, no_index, place, planned_place
from ovenroom.settings.programme import Material, Programme
from ovenroom.store.schema import GroupRow, ProgrammeRow


@dataclass(frozen=True)
class Estimate:
    """One material's. `index` is the one of the other two that the programme reports.

    `data` is what `index` was computed from, and `used` each group's hours and °C in that.
    """

    index: Index
    equivalent: Index
    nominal: Index
    data: Data
    used: Mapping[GroupRow, tuple[float, float]] = field(default_factory=dict)
    flags: tuple[str, ...] = ()

    @property
    def selected(self) -> list[GroupRow]:
        places = {(g.at, level) for g in self.index.groups for level in g.selected}
        return [g for g, cell in self.used.items() if place(self.index.method, *cell) in places]

    @property
    def shown(self) -> Index:
        """With each selection in planned temperatures, or planned times."""
        cells = [planned_place(self.index.method, g) for g in self.selected]
        groups = tuple(
            replace(g, selected=tuple(sorted(level for at, level in cells if at == g.at)))
            for g in self.index.groups
        )
        return replace(self.index, groups=groups)


@dataclass(frozen=True)
class Estimates:
    materials: dict[str, Estimate]
    rte: Rte | None
    final: bool

    def headlines(self) -> list[str]:
        lines = [f"{name}: {found.index.statement}" for name, found in self.materials.items()]
        return [self.rte.statement, *lines] if self.rte else lines

    @property
    def flags(self) -> list[str]:
        return [text for found in self.materials.values() for text in found.flags]


def estimate(ledgers: Ledgers, programme: ProgrammeRow) -> Estimates:
    spec = spec_of(programme)
    found = {m.name: estimate_material(ledgers, programme, m) for m in spec.materials}
    relative = None
    if (control := spec.control()) and control.ate is not None:
        [candidate] = [one for name, one in found.items() if name != control.name]
        relative = analysis.rte(found[control.name].index, candidate.index, control.ate)
    return Estimates(found, relative, is_complete(programme))


def estimate_material(
    ledgers: Ledgers, programme: ProgrammeRow, material: Material, *, strict: bool = False
) -> Estimate:
    """If `strict`, a selection that does not fit the planned levels raises DataError."""
    spec = spec_of(programme)
    own = [group for group in programme.groups if group.material == material.name]
    groups = [group for group in own if group.values and not group.is_void]
    chosen = {row.at: row.levels for row in programme.selections if row.material == material.name}
    selections = {at: levels for at, levels in chosen.items() if levels is not None}
    planned = Data(spec, groups, None)
    received = Data(spec, groups, ledgers)
    if strict:
        planned.index(material, selections)
    nominal = _index(spec, planned, material, selections, strict)
    equivalent = _index(spec, received, material, selections, strict)
    if spec.temperatures == "nominal":
        found = Estimate(nominal, equivalent, nominal, planned, planned.cells())
    else:
        found = Estimate(equivalent, equivalent, nominal, received, received.cells())
    selected = found.selected
    counting = [g for g in groups if spec.cycles or g.kind == "initial" or g in selected]
    remarks = [f"This result uses {text}" for text in flagged(ledgers, counting)]
    if unaged := [group.label for group in planned.cells() if group not in found.used]:
        remarks.append(f"Left out, since by the ledger they were never aged: {', '.join(unaged)}.")
    return replace(found, flags=tuple(remarks))


def _index(
    spec: Programme, data: Data, material: Material, selections: Chosen, strict: bool
) -> Index:
    try:
        return data.index(material, data.translated(selections))
    except DataError as error:
        if strict:
            raise
        return no_index(spec, f"No estimate: {error}.")
