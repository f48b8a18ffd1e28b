"""What a programme tests: its properties and materials, and the series and subjects that they make.

material x thickness x property with specimens of its own  ->  a series, with a letter
series x property measured on it x end-point               ->  a subject, with an index
"""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, Field, field_validator, model_validator

from daq.model import Model
from ovenroom.settings.end_point import EndPoint
from ovenroom.settings.fields import Celsius, Name, Text, require_distinct
from ovenroom.settings.loading import Later
from ovenroom.settings.report import Day

Millimetres = Annotated[float, Field(gt=0, le=1000)]

# What the report says of the item that was received: ISO/IEC 17025, 7.8.2.1 g), h) and k).
OF_THE_ITEM = {
    "identification": "Identification",
    "received": "Date of receipt",
    "condition": "Condition on receipt",
    "sampling": "Sampling",
    "from_customer": "Stated by the customer",
}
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


class Property(Model):
    name: Name
    unit: Name | Literal[""] = ""
    end_point: float | str | None = None
    end_points: list[float | str] = Field(default_factory=list, max_length=10)
    proof_test: bool = False
    test_method: Text = ""
    same_specimens_as: Name | None = None
    initial_values: bool | None = None

    @field_validator("end_point", mode="before")
    @classmethod
    def _is_an_end_point(cls, given: Any) -> Any:
        if given is not None:
            EndPoint.parse(given)
        return given

    @field_validator("end_points", mode="before")
    @classmethod
    def _are_end_points(cls, given: Any) -> Any:
        if isinstance(given, list):
            require_distinct("end-points", (str(EndPoint.parse(one)) for one in given))
        return given

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.end_point is not None and self.end_points:
            raise ValueError("give end_point or end_points, not both")
        if self.proof_test and len(self.end_points) > 1:
            raise ValueError("end_points: a proof test has one end-point, its test level")
        if self.initial_values is False and self.has_percent_end_point():
            raise ValueError("initial_values: an end-point in per cent needs them")
        return self

    def written_end_points(self) -> list[float | str]:
        return self.end_points if self.end_point is None else [self.end_point]

    def parsed_end_points(self) -> list[EndPoint]:
        return [EndPoint.parse(written) for written in self.written_end_points()]

    def has_percent_end_point(self) -> bool:
        return any(end_point.is_percent for end_point in self.parsed_end_points())

    def label(self) -> str:
        """The name, with the unit if there is one."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def spoken(self, end_point: EndPoint) -> str:
        """An end-point of this property, briefly: "50 %" or "12 MPa"."""
        unit = "%" if end_point.is_percent else self.unit
        if unit == "%" and not end_point.is_percent:
            unit = "% absolute"
        return f"{end_point.number:.10g} {unit}".strip()


class OwnAte(Model):
    """The control's ATE for one property or thickness, where that differs from its `ate`."""

    ate: Celsius
    property: Name | None = None
    thickness: Millimetres | None = None


class Material(Later):
    name: Name
    expected_ti: float | None = Field(default=None, ge=20, le=900)
    expected_hic: float = Field(default=10, ge=1, le=50)
    ate: Celsius | None = Field(default=None, validation_alias=AliasChoices("ate", "ati"))
    ates: list[OwnAte] = Field(default_factory=list, max_length=100)
    thicknesses: list[Millimetres] = Field(default_factory=list, max_length=10)
    identification: Name | None = None
    received: Day | None = None
    condition: Text = ""
    sampling: Text = ""
    from_customer: Text = ""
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

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require_distinct("thicknesses", (f"{mm:g} mm" for mm in self.thicknesses))
        require_distinct("ates", (f"{own.property} {own.thickness}" for own in self.ates))
        if self.ates and self.ate is None:
            raise ValueError(
                "ates: give the control an ate too, which holds where none of these do"
            )
        for own in self.ates:
            if own.thickness not in (None, *self.thicknesses):
                raise ValueError(f"ates: {own.thickness:g} mm is not one of its thicknesses")
        return self

    def ate_for(self, property_name: str, thickness: float | None) -> float | None:
        """The entry that names both holds. Of two that each name one, the lower holds."""
        fitting = [
            own
            for own in self.ates
            if own.property in (None, property_name) and own.thickness in (None, thickness)
        ]
        exact = [own for own in fitting if own.property and own.thickness]
        return min((own.ate for own in exact or fitting), default=self.ate)


@dataclass(frozen=True)
class Series:
    """Specimens that are alike. The ids of their groups begin with `letter`.

    `properties` are all that are measured on them. `title` names what tells this series from the
    programme's others.
    """

    letter: str
    material: Material = field(compare=False)
    thickness: float | None
    properties: tuple[Property, ...] = field(compare=False)
    title: str

    def measures(self, property_name: str) -> bool:
        return any(one.name == property_name for one in self.properties)


@dataclass(frozen=True)
class Subject:
    """What one index is about. `written` is its end-point as the programme file has it."""

    series: Series
    property: Property = field(compare=False)
    written: float | str
    end_point: EndPoint
    title: str

    def ate(self) -> float | None:
        """None unless it is the control's."""
        return self.series.material.ate_for(self.property.name, self.series.thickness)
