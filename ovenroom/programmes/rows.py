"""A material's stored results, as the rows of a calculation."""

from collections.abc import Mapping
from statistics import fmean

from analysis import DataError, Index
from ovenroom.programmes import methods
from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.exposures import Ledgers
from ovenroom.settings.programme import Material, Programme
from ovenroom.store.schema import GroupRow

_COLDEST = -50.0  # An equivalent temperature below this means that the group was never aged.


Chosen = Mapping[float, list[float]]  # the levels that a person has selected for each group


class Data:
    """A material's results as the rows of a calculation: as planned, or with `ledgers` as received.

    A fixed-temperature calculation needs common temperatures, so there the time is adjusted
    instead.
    """

    def __init__(self, spec: Programme, groups: list[GroupRow], ledgers: Ledgers | None) -> None:
        self._spec = spec
        self._ledgers = ledgers
        self._aged = [group for group in groups if group.kind == "ageing"]
        self.unaged = [
            value for group in groups if group.kind == "initial" for value in group.values
        ]

    def cells(self) -> dict[GroupRow, tuple[float, float]]:
        """Each aged group's hours and °C."""
        cells = {}
        for group in self._aged:
            hours, celsius, _ = group.placement
            if self._spec.method == "fixed-temperature":
                hours = self._hours(group, max(1, group.cycle))
            elif self._ledgers and (exposure := self._ledgers.exposure(group)):
                celsius = round(exposure.equivalent_celsius or _COLDEST, 3)
            if hours > 0 and celsius > _COLDEST:
                cells[group] = hours, celsius
        return cells

    def translated(self, selections: Chosen) -> dict[float, list[float]]:
        """From planned levels to these rows' own. One whose groups have since gone is dropped."""
        method = self._spec.method
        found = {}
        for at, chosen in selections.items():
            own_levels = [
                (planned_place(method, group)[1], place(method, *cell)[1])
                for group, cell in self.cells().items()
                if planned_place(method, group)[0] == at
            ]
            if own_levels and not chosen:
                found[at] = list[float]()
            elif chosen:
                inside = [
                    own for planned, own in own_levels if min(chosen) <= planned <= max(chosen)
                ]
                if len(inside) >= 3:
                    found[at] = [min(inside), max(inside)]
        return found

    def index(self, material: Material, selections: Chosen) -> Index:
        spec = self._spec
        end_point = spec.end_point()
        results: methods.Results
        if spec.property.proof_test:
            results = methods.Times(self.proof_times())
        elif spec.cycles:
            results = methods.Repeated(self.repeated(), end_point.number)
        else:
            rows = [
                (*cell, value) for group, cell in self.cells().items() for value in group.values
            ]
            level = end_point.level(fmean(self.unaged) if self.unaged else None)
            if rows and level is None:
                why = "The end-point is a percentage and waits for the initial values."
                return no_index(spec, why)
            results = methods.Destructive(rows, level or 0, selections)
        if not results.rows:
            return no_index(spec, "No aged group has results yet.")
        return methods.index_of(results, spec.method, spec.index_hours, material.expected_hic)

    def proof_times(self) -> list[tuple[float, float, bool]]:
        """The middle of the time since the last pass; for a specimen that still passes, its age."""
        rows = []
        for group in self._aged:
            for curve in curves(group).values():
                failure = next((cycle for cycle, failed in curve.items() if failed), None)
                passes = [cycle for cycle in curve if failure is None or cycle < failure]
                passed = max(passes, default=0)
                hours = (self._hours(group, passed) + self._hours(group, failure or passed)) / 2
                if hours > 0:
                    rows.append((group.placement.celsius, hours, failure is not None))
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
                        (group.placement.celsius, name, self._hours(group, n), value / base)
                        for n, value in curve.items()
                    ]
        return rows

    def _hours(self, group: GroupRow, cycles: int) -> float:
        exposure = self._ledgers.exposure(group, cycles) if self._ledgers else None
        return round(exposure.tally.aged, 3) if exposure else cycles * group.placement.hours


def place(method: str, hours: float, celsius: float) -> tuple[float, float]:
    """The calculation's group, and the level within it."""
    return (hours, celsius) if method == "fixed-time" else (celsius, hours)


def planned_place(method: str, group: GroupRow) -> tuple[float, float]:
    return place(method, group.placement.hours, group.placement.celsius)


def no_index(spec: Programme, why: str) -> Index:
    return Index(spec.method, spec.index_hours, notes=(why,))
