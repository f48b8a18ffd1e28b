"""The keys of a programme file. `docs/programmes.md` describes them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, Field, field_validator, model_validator

from daq.model import Model
from ovenroom.files.toml_file import load_toml
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.fields import Celsius, Name, Text, require_distinct
from scheduler import plan

Hours = Annotated[float, Field(gt=0, le=plan.LONGEST_HOURS)]


# What the report says of a material: IEC 60216-6, 8 a) and 13.3 b), and IEC 60216-5, Annex D.
OF_ANY_MATERIAL = {
    "description": "Description",
    "dimensions": "Dimensions of the specimens",
    "conditioning": "Conditioning of the specimens",
}
OF_THE_CONTROL = {
    "ate_basis": "Basis of the ATE",
    "manufacturer": "Manufacturer",
    "product": "Product name, brand and symbol",
    "generic_type": "Generic type",
    "composition": "Composition",
    "processing": "Type of processing",
    "end_point_criteria": "Why this property and end-point",
    "application": "Application",
    "service_experience": "Service experience and running conditions",
    "limits_of_use": "Limits of use",
}
# The keys that may change after the start.
WORDING = ("temperatures", "procedure", "test_method", *OF_ANY_MATERIAL, *OF_THE_CONTROL)


class Property(Model):
    name: Name
    unit: Name | Literal[""] = ""
    end_point: float | str
    proof_test: bool = False
    test_method: Text = ""

    @field_validator("end_point", mode="before")
    @classmethod
    def _is_an_end_point(cls, given: Any) -> Any:
        EndPoint.parse(given)
        return given


class Material(Model):
    name: Name
    expected_ti: float = Field(ge=20, le=900)
    expected_hic: float = Field(default=10, ge=1, le=50)
    ate: Celsius | None = Field(default=None, validation_alias=AliasChoices("ate", "ati"))
    description: Text = ""
    dimensions: Text = ""
    conditioning: Text = ""
    ate_basis: Text = ""
    manufacturer: Text = ""
    product: Text = ""
    generic_type: Text = ""
    composition: Text = ""
    processing: Text = ""
    end_point_criteria: Text = ""
    application: Text = ""
    service_experience: Text = ""
    limits_of_use: Text = ""


class ScheduleRow(Model):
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
    chambers: dict[str, Celsius] = Field(default_factory=dict)
    property: Property
    materials: list[Material] = Field(min_length=1, max_length=26)
    schedule: list[ScheduleRow] = Field(default_factory=list, max_length=30)
    cycles: list[Cycle] = Field(default_factory=list, max_length=30)

    @model_validator(mode="after")
    def _makes_a_plan(self) -> Self:
        require_distinct("materials", (material.name for material in self.materials))
        require_distinct("schedule times", (f"{row.hours:g} h" for row in self.schedule))
        controls = sum(material.ate is not None for material in self.materials)
        is_rte_pair = controls == 1 and len(self.materials) == 2
        if controls and not is_rte_pair:
            raise ValueError(
                "materials: an RTE test has two, the control with an ate and the candidate without"
            )
        require_distinct("cycle temperatures", (f"{row.celsius:g}" for row in self.cycles))
        require_distinct("chambers' temperatures", (f"{c:g}" for c in self.chambers.values()))
        if self.cycles and (self.schedule or self.method == "fixed-time"):
            raise ValueError('cycles: they need method = "fixed-temperature", and no [[schedule]]')
        if self.property.proof_test and not self.cycles:
            raise ValueError("property, proof_test: a proof test needs [[cycles]]")
        # Our own fixed-temperature layout may not be the one that a stored programme started with,
        # so that one is checked only when a plan is made.
        if self.method == "fixed-time" or self.schedule or self.cycles:
            self.groups()
        return self

    def end_point(self) -> EndPoint:
        return EndPoint.parse(self.property.end_point)

    def control(self) -> Material | None:
        """The material whose ATE is known, in an RTE test."""
        return next((material for material in self.materials if material.ate is not None), None)

    def guesses(self) -> list[plan.Material]:
        """What is expected of each material."""
        return [plan.Material(m.name, m.expected_ti, m.expected_hic, m.ate) for m in self.materials]

    def groups(self) -> list[plan.PlannedGroup]:
        """The groups of specimens that the programme needs, spares included. Raises PlanError."""
        materials = self.guesses()
        layout = self._layout(materials)
        if unused := set(self.chambers.values()).difference(*layout.values()):
            raise plan.PlanError(f"chambers: no group is aged at {min(unused):g} °C")
        spares = self._spares(layout)
        initial = self.end_point().is_percent and not self.cycles
        return plan.groups_for(layout, materials, self.specimens, spares, initial=initial)

    def _layout(self, materials: list[plan.Material]) -> Mapping[float, Sequence[float]]:
        """The temperatures at each ageing time: the file's own, or else the method's."""
        schedule = {row.hours: list(row.celsius) for row in self.schedule}
        for cycle in self.cycles:
            schedule.setdefault(cycle.hours, []).append(cycle.celsius)
        if schedule:
            return schedule
        if self.method == "fixed-time":
            return plan.annex_d(materials, self.index_hours)
        return plan.fixed_temperatures(materials, self.index_hours)

    def _spares(self, layout: Mapping[float, Sequence[float]]) -> int:
        """The number of spare groups."""
        if self.spare_groups is not None:
            return self.spare_groups
        if self.method == "fixed-time":
            return 2 * len(layout)  # Enough for two more ovens at every time.
        groups_at = Counter(celsius for row in layout.values() for celsius in row)
        return max(groups_at.values())  # Enough for one more temperature.


def load_programme(path: Path) -> Programme:
    return load_toml(path, Programme)
