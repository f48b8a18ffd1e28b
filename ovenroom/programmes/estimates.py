"""A programme's TI and RTE, from the results so far and from what each group really received."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import fmean

import analysis
from analysis import DataError, Index, Rte
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import curves, flagged, is_complete, spec_of
from ovenroom.settings.programme import Material, Programme
from ovenroom.store.schema import GroupRow, ProgrammeRow

_COLDEST = -50.0  # An equivalent temperature below this means that the group was never aged.


@dataclass(frozen=True)
class Estimate:
    """One material's. `index` is the one of the other two that the programme reports.

    `data` is what `index` was computed from, and `used` each group's hours and °C in that.
    """

    index: Index
    equivalent: Index
    nominal: Index
    data: "Data"
    used: Mapping[GroupRow, tuple[float, float]] = field(default_factory=dict)
    flags: tuple[str, ...] = ()

    @property
    def selected(self) -> list[GroupRow]:
        places = {(g.at, level) for g in self.index.groups for level in g.selected}
        return [g for g, cell in self.used.items() if _place(self.index.method, *cell) in places]

    @property
    def shown(self) -> Index:
        """With each selection in planned temperatures, or planned times."""
        cells = [_place(self.index.method, g.hours, g.celsius) for g in self.selected]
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
    groups = [
        g
        for g in programme.groups
        if g.material == material.name and g.state != "void" and g.values
    ]
    chosen = {row.at: row.levels for row in programme.selections if row.material == material.name}
    selections = {at: levels for at, levels in chosen.items() if levels is not None}
    indices, rows, cells = {}, {}, {}
    for basis in ("nominal", "equivalent"):
        data = rows[basis] = Data(spec, groups, ledgers if basis == "equivalent" else None)
        cells[basis] = data.cells()
        try:
            if strict and basis == "nominal":
                data.index(material, selections)
            indices[basis] = data.index(material, data.translated(selections))
        except DataError as error:
            if strict:
                raise
            indices[basis] = _nothing(spec, f"No estimate: {error}.")
    found = Estimate(
        indices[spec.temperatures],
        indices["equivalent"],
        indices["nominal"],
        rows[spec.temperatures],
        cells[spec.temperatures],
    )
    selected = found.selected
    counting = [g for g in groups if spec.cycles or g.kind == "initial" or g in selected]
    remarks = [f"This result uses {text}" for text in flagged(ledgers, counting)]
    if unaged := [group.label for group in cells["nominal"] if group not in found.used]:
        remarks.append(f"Left out, since by the ledger they were never aged: {', '.join(unaged)}.")
    return replace(found, flags=tuple(remarks))


class Data:
    """A material's results as the rows of a calculation: as planned, or with `ledgers` as received.

    A fixed-temperature calculation needs common temperatures, so there the time is adjusted
    instead.
    """

    def __init__(self, spec: Programme, groups: list[GroupRow], ledgers: Ledgers | None) -> None:
        self._spec, self._ledgers = spec, ledgers
        self._aged = [group for group in groups if group.kind == "ageing"]
        self.unaged = [
            value for group in groups if group.kind == "initial" for value in group.values
        ]

    def cells(self) -> dict[GroupRow, tuple[float, float]]:
        cells = {}
        for group in self._aged:
            hours, celsius = group.hours or 0, group.celsius or 0
            if self._spec.method == "fixed-temperature":
                hours = self._hours(group, max(1, group.cycle))
            elif self._ledgers and (exposure := self._ledgers.exposure(group)):
                celsius = round(exposure.equivalent_celsius or _COLDEST, 3)
            if hours > 0 and celsius > _COLDEST:
                cells[group] = hours, celsius
        return cells

    def translated(self, selections: Mapping[float, list[float]]) -> dict[float, list[float]]:
        """From planned levels to these rows' own. One whose groups have since gone is dropped."""
        method = self._spec.method
        pairs = [
            (_place(method, g.hours, g.celsius), _place(method, *cell)[1])
            for g, cell in self.cells().items()
        ]
        found = {}
        for at, chosen in selections.items():
            own = [(planned[1], level) for planned, level in pairs if planned[0] == at]
            levels = [
                level for planned, level in own if chosen and min(chosen) <= planned <= max(chosen)
            ]
            if len(levels) >= 3 or (own and not chosen):
                found[at] = [min(levels), max(levels)] if levels else []
        return found

    def index(self, material: Material, selections: Mapping[float, list[float]]) -> Index:
        spec, hours, hic = self._spec, self._spec.index_hours, material.expected_hic
        if spec.property.proof_test and (times := self.proof_times()):
            return analysis.ti_from_times(times, index_hours=hours, expected_hic=hic)
        if spec.cycles and not spec.property.proof_test and (repeated := self.repeated()):
            return analysis.ti_non_destructive(
                repeated, spec.end_point().number, index_hours=hours, expected_hic=hic
            )
        rows = [(*cell, value) for group, cell in self.cells().items() for value in group.values]
        if spec.cycles or not rows:
            return _nothing(spec, "No aged group has results yet.")
        if (level := spec.end_point().level(fmean(self.unaged) if self.unaged else None)) is None:
            return _nothing(spec, "The end-point is a percentage and waits for the initial values.")
        calculate = (
            analysis.ti_fixed_time if spec.method == "fixed-time" else analysis.ti_destructive
        )
        return calculate(rows, level, index_hours=hours, selections=selections, expected_hic=hic)

    def proof_times(self) -> list[tuple[float, float, bool]]:
        """The middle of the time since the last pass; for a specimen that still passes, its age."""
        rows = []
        for group in self._aged:
            for curve in curves(group).values():
                failure = next((cycle for cycle, failed in curve.items() if failed), None)
                passed = max(
                    (cycle for cycle in curve if failure is None or cycle < failure), default=0
                )
                hours = (self._hours(group, passed) + self._hours(group, failure or passed)) / 2
                rows += [(group.celsius or 0, hours, failure is not None)] * (hours > 0)
        return rows

    def repeated(self) -> list[tuple[float, str, float, float]]:
        """For a percentage end-point, in per cent of each specimen's own value before ageing."""
        rows = []
        for group in self._aged:
            for specimen, curve in curves(group).items():
                base = curve.get(0, 0) / 100 if self._spec.end_point().is_percent else 1
                if not base:
                    raise DataError(f"specimen {specimen} of {group.label} has no value at 0 h")
                name = f"{group.label}/{specimen}"
                if max(curve):
                    rows += [
                        (group.celsius or 0, name, self._hours(group, n), value / base)
                        for n, value in curve.items()
                    ]
        return rows

    def _hours(self, group: GroupRow, cycles: int) -> float:
        exposure = self._ledgers.exposure(group, cycles) if self._ledgers else None
        return round(exposure.tally.aged, 3) if exposure else cycles * (group.hours or 0)


def _place(method: str, hours: float | None, celsius: float | None) -> tuple[float, float]:
    """The calculation's group, and the level within it."""
    return (hours or 0, celsius or 0) if method == "fixed-time" else (celsius or 0, hours or 0)


def _nothing(spec: Programme, why: str) -> Index:
    return Index(spec.method, spec.index_hours, notes=(why,))
