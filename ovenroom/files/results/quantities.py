"""The properties that a programme takes from a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    """A property as the programme names it. The unit may be empty."""

    name: str
    unit: str
