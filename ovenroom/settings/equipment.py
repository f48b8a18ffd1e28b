"""The keys that say which oven a chamber is in, and what the laboratory asks of it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from daq.model import Model

Limit = Annotated[float, Field(gt=0, le=100_000)]


class Requirements(Model):
    """The limits are the laboratory's own, so none has a default.

    `max_distance` is how far the temperature of use may be from that of a qualification, or
    outside the points of a calibration, in K.
    """

    max_fluctuation: Limit | None = None
    max_difference: Limit | None = None
    min_ventilation: Limit | None = None
    max_ventilation: Limit | None = None
    max_time_constant: Limit | None = None
    max_distance: float = Field(default=25, ge=0, le=1000)

    @model_validator(mode="after")
    def _ventilation_can_be_met(self) -> Self:
        least = self.min_ventilation
        most = self.max_ventilation
        if least is not None and most is not None and least > most:
            raise ValueError(f"min_ventilation is {least:g}, above max_ventilation ({most:g})")
        return self

    def overridden_by(self, other: "Requirements") -> "Requirements":
        return self.model_copy(update=other.model_dump(exclude_unset=True))
