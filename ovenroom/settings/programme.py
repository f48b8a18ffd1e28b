"""The keys of a programme file. `docs/programmes.md` describes them."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, Field, field_validator, model_validator

from daq.model import Model
from ovenroom.files.toml_file import load_toml
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.fields import Celsius, Name, Text, require_distinct
from scheduler import plan

Hours = Annotated[float, Field(gt=0, le=plan.LONGEST_HOURS)]


class Property(Model):
    name: Name
    unit: Name | Literal[""] = ""
    end_point: float | str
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
    ate_basis: Text = ""


class ScheduleRow(Model):
    hours: Hours
    celsius: list[Celsius] = Field(min_length=1, max_length=30)

    @model_validator(mode="after")
    def _temperatures_differ(self) -> Self:
        require_distinct("temperatures", (f"{celsius:g}" for celsius in self.celsius))
        return self


class Programme(Model):
    name: Name
    method: Literal["fixed-time"] = "fixed-time"
    specimens: int = Field(default=5, ge=1, le=100)
    index_hours: float = Field(default=20_000, ge=1, le=4 * plan.LONGEST_HOURS)
    spare_groups: int | None = Field(default=None, ge=0, le=100)
    procedure: Text = ""
    property: Property
    materials: list[Material] = Field(min_length=1, max_length=26)
    schedule: list[ScheduleRow] = Field(default_factory=list, max_length=30)

    @model_validator(mode="after")
    def _makes_a_plan(self) -> Self:
        require_distinct("materials", (material.name for material in self.materials))
        require_distinct("schedule times", (f"{row.hours:g} h" for row in self.schedule))
        controls = sum(material.ate is not None for material in self.materials)
        if controls and (controls, len(self.materials)) != (1, 2):
            raise ValueError(
                "materials: an RTE test has two, the control with an ate and the candidate without"
            )
        self.groups()
        return self

    def end_point(self) -> EndPoint:
        return EndPoint.parse(self.property.end_point)

    def control(self) -> Material | None:
        return next((material for material in self.materials if material.ate is not None), None)

    def groups(self) -> list[plan.PlannedGroup]:
        materials = [
            plan.Material(m.name, m.expected_ti, m.expected_hic, m.ate) for m in self.materials
        ]
        own = {row.hours: row.celsius for row in self.schedule}
        schedule = own or plan.annex_d(materials, self.index_hours)
        # Enough for two more ovens at every time.
        spares = 2 * len(schedule) if self.spare_groups is None else self.spare_groups
        return plan.groups_for(
            schedule, materials, self.specimens, spares, initial=self.end_point().is_percent
        )


def load_programme(path: Path) -> Programme:
    return load_toml(path, Programme)
