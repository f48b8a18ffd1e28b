"""The stored results behind one index, as the rows of a calculation."""

from collections.abc import Mapping
from functools import cached_property
from statistics import fmean, median

from analysis import DataError, Index
from ovenroom.files.results.specimens import Lifetime
from ovenroom.programmes import methods
from ovenroom.programmes.cycle_ends import curves
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.values import values_of
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import Subject
from ovenroom.store.schema import GroupRow
from scheduler.ledger import equivalent_celsius

_COLDEST = -50.0  # An equivalent temperature below this means that the group was never aged.


Chosen = Mapping[float, list[float]]  # the levels that a person has selected for each group


class Data:
    """A subject's results as the rows of a calculation: as planned, or with `ledgers` as received.

    A fixed-temperature calculation needs common temperatures, so there the time is adjusted
    instead. `hics` gives H by planned temperature; without it H is the material's expected HIC.
    """

    def __init__(
        self,
        spec: Programme,
        subject: Subject,
        groups: list[GroupRow],
        ledgers: Ledgers | None,
        hics: Mapping[float, float] | None = None,
    ) -> None:
        self._spec = spec
        self.subject = subject
        self._ledgers = ledgers
        self.hics = hics
        self._aged = [group for group in groups if group.kind == "ageing"]
        self._hours: dict[tuple[GroupRow, int], float] = {}
        self.values = {group: values_of(group, subject.property) for group in groups}
        self.unaged = [
            value for group in groups if group.kind == "initial" for value in self.values[group]
        ]

    def hic(self, group: GroupRow) -> float | None:
        """The H that the group's log is weighed by. None for planned conditions."""
        if self._ledgers is None:
            return None
        if self.hics:
            return self.hics[group.placement.celsius]
        return self.subject.series.material.expected_hic

    def cells(self) -> dict[GroupRow, tuple[float, float]]:
        """Each aged group's hours and °C."""
        return self._cells

    def selected(self, index: Index) -> list[GroupRow]:
        """The groups in the linear regions of an index of these rows."""
        places = {(g.at, level) for g in index.groups for level in g.selected}
        return [g for g, cell in self._cells.items() if place(index.method, *cell) in places]

    def last_cycle(self, group: GroupRow) -> int:
        """The last one that has results."""
        if not self._spec.cycles:
            return 1
        return max(max(curve) for curve in curves(group, self.subject.property).values())

    def hours(self, group: GroupRow, cycles: int) -> float:
        """The time at the planned temperature that does what the first `cycles` cycles did."""
        if (group, cycles) not in self._hours:
            stays = [stay for stay in group.stays if stay.cycle <= cycles]
            hic = self.hic(group)
            hours = cycles * group.placement.hours
            if self._ledgers and hic and stays:
                hours = round(sum(self._ledgers.aged_hours(stay, hic) for stay in stays), 3)
            self._hours[group, cycles] = hours
        return self._hours[group, cycles]

    def translated(self, selections: Chosen) -> dict[float, list[float]]:
        """From planned levels to these rows' own. One whose groups have since gone is dropped."""
        method = self._spec.method
        found = {}
        for planned_at, chosen in selections.items():
            places = [
                (planned_place(method, group)[1], *place(method, *cell))
                for group, cell in self._cells.items()
                if planned_place(method, group)[0] == planned_at
            ]
            if not places:
                continue
            at = places[0][1]
            if not chosen:
                found[at] = list[float]()
                continue
            inside = [own for planned, _, own in places if min(chosen) <= planned <= max(chosen)]
            if len(inside) >= 3:
                found[at] = [min(inside), max(inside)]
        return found

    def index(self, selections: Chosen) -> Index:
        spec = self._spec
        end_point = self.subject.end_point
        results: methods.Results
        if self.subject.property.proof_test:
            results = self.proof_times()
        elif spec.cycles:
            results = methods.Repeated(self.repeated(), end_point.number)
        else:
            rows = self.destructive()
            level = end_point.level(fmean(self.unaged) if self.unaged else None)
            if rows and level is None:
                why = "The end-point is a percentage and waits for the initial values."
                return no_index(spec, why)
            rising = end_point.number > 100 if end_point.is_percent else None
            results = methods.Destructive(rows, level or 0, selections, rising=rising)
        has_left_out = isinstance(results, methods.Times) and results.left_out
        if not results.rows and not has_left_out:
            return no_index(spec, "No aged group has results yet.")
        expected_hic = self.subject.series.material.expected_hic
        return methods.index_of(results, spec.method, spec.index_hours, expected_hic)

    def destructive(self) -> list[tuple[float, float, float]]:
        """Each aged specimen's hours, °C and value."""
        return [(*cell, v) for group, cell in self.cells().items() for v in self.values[group]]

    def proof_times(self) -> methods.Times:
        """The middle of the time since the last pass; for a specimen that still passes, its age."""
        rows = []
        for group in self._aged:
            for curve in curves(group, self.subject.property).values():
                failure = next((cycle for cycle, failed in curve.items() if failed), None)
                passes = [cycle for cycle in curve if failure is None or cycle < failure]
                passed = max(passes, default=0)
                hours = (self.hours(group, passed) + self.hours(group, failure or passed)) / 2
                if hours > 0:
                    failed = failure is not None
                    celsius = group.placement.celsius
                    rows.append(Lifetime(celsius, hours, failed, failed and not passed))
        return methods.times_of(rows)

    def repeated(self) -> list[tuple[float, str, float, float]]:
        """For a percentage end-point, in per cent of each specimen's own value before ageing."""
        rows = []
        for group in self._aged:
            for specimen, curve in curves(group, self.subject.property).items():
                base = curve.get(0, 0) / 100 if self.subject.end_point.is_percent else 1
                if not base:
                    raise DataError(f"specimen {specimen} of {group.label} has no value at 0 h")
                name = f"{group.label}/{specimen}"
                if max(curve):
                    rows += [
                        (group.placement.celsius, name, self.hours(group, n), value / base)
                        for n, value in curve.items()
                    ]
        return rows

    @cached_property
    def _cells(self) -> dict[GroupRow, tuple[float, float]]:
        cells = {}
        for group in self._aged:
            hours, celsius, _ = group.placement
            aged = self.hours(group, self.last_cycle(group))
            if self._spec.method == "fixed-temperature":
                hours = aged
            elif hic := self.hic(group):
                hours = self._group_times[hours]
                equivalent = equivalent_celsius(celsius, hic, aged, hours)
                celsius = _COLDEST if equivalent is None else round(equivalent, 3)
            if hours > 0 and celsius > _COLDEST:
                cells[group] = hours, celsius
        return cells

    @cached_property
    def _group_times(self) -> dict[float, float]:
        """Each time group's time: the planned one, unless a withdrawal missed its window."""
        times = {group.placement.hours: group.placement.hours for group in self._aged}
        ledgers = self._ledgers
        for planned in times:
            groups = [group for group in self._aged if group.hours == planned]
            if ledgers and any(map(ledgers.missed_windows, groups)):
                real = [hours for hours in map(ledgers.real_hours, groups) if hours > 0]
                times[planned] = round(median(real), 2) if real else 0.0
        return times


def place(method: str, hours: float, celsius: float) -> tuple[float, float]:
    """The calculation's group, and the level within it."""
    return (hours, celsius) if method == "fixed-time" else (celsius, hours)


def planned_place(method: str, group: GroupRow) -> tuple[float, float]:
    return place(method, group.placement.hours, group.placement.celsius)


def no_index(spec: Programme, why: str) -> Index:
    return Index(spec.method, spec.index_hours, notes=(why,))
