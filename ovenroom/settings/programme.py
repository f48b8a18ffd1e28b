"""The keys of a programme file. `docs/programmes.md` describes them."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from daq.model import Model
from ovenroom.errors import quoted, suggest
from ovenroom.files.toml_file import load_toml
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.fields import Celsius, Name, Text, require_distinct
from ovenroom.settings.loading import Later
from ovenroom.settings.report import Customer, ReportNotes
from ovenroom.settings.series import Material, Property, Series, Subject
from scheduler import plan

Hours = Annotated[float, Field(gt=0, le=plan.LONGEST_HOURS)]

MOST_SERIES = 100
MOST_INDICES = 300


class ScheduleRow(Later):
    hours: Hours
    celsius: list[Celsius] = Field(min_length=1, max_length=30)

    @model_validator(mode="after")
    def _temperatures_differ(self) -> Self:
        require_distinct("temperatures", (f"{celsius:g}" for celsius in self.celsius))
        return self


class Cycle(Model):
    celsius: Celsius
    hours: Hours


class Programme(Model):
    name: Name
    method: Literal["fixed-time", "fixed-temperature"] = "fixed-time"
    specimens: int = Field(default=5, ge=1, le=100)
    index_hours: float = Field(default=20_000, ge=1, le=4 * plan.LONGEST_HOURS)
    spare_groups: int | None = Field(default=None, ge=0, le=100)
    seed: int | None = Field(default=None, ge=0, lt=2**53)
    temperatures: Literal["equivalent", "nominal"] = "equivalent"
    procedure: Text = ""
    customer: Customer = Customer()
    report: ReportNotes = ReportNotes()
    chambers: dict[str, Celsius] = Field(default_factory=dict)
    property: Property | None = None
    properties: list[Property] = Field(default_factory=list, max_length=20)
    materials: list[Material] = Field(min_length=1, max_length=MOST_SERIES)
    schedule: list[ScheduleRow] = Field(default_factory=list, max_length=30)
    cycles: list[Cycle] = Field(default_factory=list, max_length=30)

    @model_validator(mode="after")
    def _makes_a_plan(self) -> Self:
        self._check_schedule()
        require_distinct("cycle temperatures", (f"{row.celsius:g}" for row in self.cycles))
        require_distinct("chambers' temperatures", (f"{c:g}" for c in self.chambers.values()))
        if self.cycles and (self.schedule or self.method == "fixed-time"):
            raise ValueError('cycles: they need method = "fixed-temperature", and no [[schedule]]')
        self._check_materials()
        self._check_properties()
        self._check_control()
        if len(self.series) > MOST_SERIES or len(self.subjects) > MOST_INDICES:
            raise ValueError(
                f"materials: that makes {len(self.series)} series and {len(self.subjects)} "
                f"indices; a programme may have {MOST_SERIES} and {MOST_INDICES}"
            )
        # Our own fixed-temperature layout may not be the one that a stored programme started with,
        # so that one is checked only when a plan is made.
        if self.method == "fixed-time" or self.schedule or self.cycles:
            self.groups()
        return self

    def _check_schedule(self) -> None:
        """A time may have several rows only if they go in at different times."""
        for loading in {(row.load_on, row.load_after_hours) for row in self.schedule}:
            rows = [row for row in self.schedule if (row.load_on, row.load_after_hours) == loading]
            require_distinct("schedule times", (f"{row.hours:g} h" for row in rows))
        cells = (f"{row.hours:g} h at {c:g} °C" for row in self.schedule for c in row.celsius)
        require_distinct("schedule groups", cells)
        for place, some in (("schedule", self.schedule), ("materials", self.materials)):
            if some and all(one.load_after_hours for one in some):
                raise ValueError(
                    f"{place}, load_after_hours: it counts from the first loading, so one of "
                    "them must go without it"
                )

    def _check_materials(self) -> None:
        require_distinct("materials", (material.name for material in self.materials))
        if self.is_plain() and self.schedule and not self.control():
            return
        for material in self.materials:
            if material.expected_ti is None:
                raise ValueError(
                    f"materials {quoted(material.name)}, expected_ti: missing. Only plain ageing "
                    "goes without it, with a [[schedule]], no ate and no expected_ti at all"
                )

    def _check_properties(self) -> None:
        if not self.measured():
            raise ValueError("property: missing; give one [property], or several [[properties]]")
        if self.property and self.properties:
            raise ValueError("property: give [property] or [[properties]], not both")
        require_distinct("properties", (one.name.casefold() for one in self.measured()))
        owners = [one.name for one in self.measured() if one.same_specimens_as is None]
        for one in self.measured():
            place = "property" if self.property else f"properties {quoted(one.name)}"
            if not one.written_end_points() and not self.is_plain():
                raise ValueError(f"{place}, end_point: missing")
            if one.proof_test and not self.cycles:
                raise ValueError(f"{place}, proof_test: a proof test needs [[cycles]]")
            if (shared := one.same_specimens_as) and shared not in owners:
                raise ValueError(
                    f"{place}, same_specimens_as: {quoted(shared)} is not a property with "
                    f"specimens of its own; {suggest(shared, owners)}"
                )

    def _check_control(self) -> None:
        controls = [material for material in self.materials if material.ate is not None]
        if not controls:
            return
        if len(controls) > 1 or len(self.materials) < 2:
            raise ValueError(
                "materials: an RTE test has one control, with an ate, and candidates without"
            )
        [control] = controls
        names = [one.name for one in self.measured()]
        for own in control.ates:
            if own.property and own.property not in names:
                hint = suggest(own.property, names)
                raise ValueError(f"materials, ates: no property {quoted(own.property)}; {hint}")
        for material in self.materials:
            is_matched = material.thicknesses and {*material.thicknesses} <= {*control.thicknesses}
            if len(control.thicknesses) > 1 and not is_matched:
                raise ValueError(
                    f"materials, thicknesses: the control has several, so {quoted(material.name)} "
                    "must name its own, and each must be one of the control's"
                )

    def measured(self) -> list[Property]:
        """Every property, whichever way the file gives them."""
        return [self.property] if self.property else self.properties

    def is_plain(self) -> bool:
        """Whether it is plain ageing, which gives retentions and no index."""
        return all(material.expected_ti is None for material in self.materials)

    def control(self) -> Material | None:
        """The material whose ATE is known, in an RTE test."""
        return next((material for material in self.materials if material.ate is not None), None)

    @cached_property
    def series(self) -> list[Series]:
        owners = [one for one in self.measured() if one.same_specimens_as is None]
        found: list[Series] = []
        for material in self.materials:
            for thickness in material.thicknesses or (None,):
                for owner in owners:
                    sharing = [
                        one for one in self.measured() if one.same_specimens_as == owner.name
                    ]
                    title = _title(material, thickness, owner.name if len(owners) > 1 else "")
                    letter = plan.letter(len(found))
                    found.append(Series(letter, material, thickness, (owner, *sharing), title))
        return found

    @cached_property
    def subjects(self) -> list[Subject]:
        """One for each index: by material and thickness, then as the file lists the properties."""
        found = []
        for series in () if self.is_plain() else self.series:
            for one in series.properties:
                for written in one.written_end_points():
                    end_point = EndPoint.parse(written)
                    what = one.name if len(self.measured()) > 1 else ""
                    if len(one.written_end_points()) > 1:
                        what = f"{one.name} to {one.spoken(end_point)}"
                    title = _title(series.material, series.thickness, what)
                    found.append(Subject(series, one, written, end_point, title))
        return sorted(found, key=self._place_in_file)

    def _place_in_file(self, subject: Subject) -> tuple[int, int, int]:
        material = subject.series.material
        thickness = subject.series.thickness
        return (
            self.materials.index(material),
            material.thicknesses.index(thickness) if thickness else 0,
            self.measured().index(subject.property),
        )

    def control_of(self, series: Series) -> Series | None:
        """The control's series that a candidate's is compared with."""
        control = self.control()
        if control is None or series.material is control:
            return None
        alike = [
            other
            for other in self.series
            if other.material is control and other.properties == series.properties
        ]
        return next((other for other in alike if other.thickness == series.thickness), alike[0])

    def partners_of(self, series: Series) -> list[Series]:
        """The series that must be aged together with it: its control, or its candidates."""
        if control := self.control_of(series):
            return [control]
        return [other for other in self.series if self.control_of(other) == series]

    def guesses(self) -> list[plan.Material]:
        """What is expected of each material. The control's lowest ATE needs the longest times."""
        return [
            plan.Material(m.name, m.expected_ti, m.expected_hic, _lowest_ate(m))
            for m in self.materials
            if m.expected_ti is not None
        ]

    def groups(self) -> list[plan.PlannedGroup]:
        """The groups of specimens that the programme needs, spares included. Raises PlanError."""
        layout = self._layout()
        if unused := set(self.chambers.values()).difference(*layout.values()):
            raise plan.PlanError(f"chambers: no group is aged at {min(unused):g} °C")
        spares = self._spares(layout)
        return [
            group
            for one in self.series
            for group in plan.groups_for(
                layout, one.letter, one.material.name, self.specimens, spares, self.initial(one)
            )
        ]

    def initial(self, series: Series) -> plan.Initial:
        """How a series' initial values are taken. In cycles, each specimen has its own."""
        if self.cycles:
            return plan.Initial.NONE
        if self.is_plain():
            is_wanted = any(one.initial_values is not False for one in series.properties)
            return plan.Initial.UNAGED if is_wanted else plan.Initial.NONE
        is_wanted = any(p.initial_values or p.has_percent_end_point() for p in series.properties)
        return plan.Initial.CONDITIONED if is_wanted else plan.Initial.NONE

    def _layout(self) -> Mapping[float, Sequence[float]]:
        """The temperatures at each ageing time: the file's own, or else the method's."""
        schedule: dict[float, list[float]] = {}
        for row in self.schedule:
            schedule.setdefault(row.hours, []).extend(row.celsius)
        for cycle in self.cycles:
            schedule.setdefault(cycle.hours, []).append(cycle.celsius)
        if schedule:
            return schedule
        if self.method == "fixed-time":
            return plan.annex_d(self.guesses(), self.index_hours)
        return plan.fixed_temperatures(self.guesses(), self.index_hours)

    def _spares(self, layout: Mapping[float, Sequence[float]]) -> int:
        """The number of spare groups in each series."""
        if self.spare_groups is not None:
            return self.spare_groups
        if self.is_plain():
            return 0
        if self.method == "fixed-time":
            return 2 * len(layout)  # Enough for two more ovens at every time.
        groups_at = Counter(celsius for row in layout.values() for celsius in row)
        return max(groups_at.values())  # Enough for one more temperature.


def _title(material: Material, thickness: float | None, what: str) -> str:
    parts = (material.name, f"{thickness:g} mm" if thickness else "", what)
    return ", ".join(part for part in parts if part)


def _lowest_ate(material: Material) -> float | None:
    if material.ate is None:
        return None
    return min([material.ate, *(own.ate for own in material.ates)])


def load_programme(path: Path) -> Programme:
    return load_toml(path, Programme)


def stored_programme(spec: Mapping[str, Any]) -> Programme:
    """A programme from its record. Equal records give one object, as checking one is slow."""
    return _from_json(json.dumps(spec))


@lru_cache(maxsize=64)
def _from_json(text: str) -> Programme:
    return Programme.model_validate(json.loads(text))
