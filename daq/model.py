"""The base of everything that is read from a settings or profile file."""

from pydantic import BaseModel, ConfigDict


class Model(BaseModel):
    """Nothing is coerced, clamped or ignored: a wrong type or an unknown key is an error."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True
    )
