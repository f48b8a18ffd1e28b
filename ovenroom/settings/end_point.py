"""An end-point: a value of the property, or a percentage of its initial value."""

from dataclasses import dataclass
from math import isfinite

from ovenroom.errors import quoted
from ovenroom.files.sheets.numbers import written


@dataclass(frozen=True)
class EndPoint:
    number: float
    is_percent: bool = False

    @classmethod
    def parse(cls, given: object) -> "EndPoint":
        """Raises ValueError."""
        if isinstance(given, int | float) and not isinstance(given, bool) and isfinite(given):
            return cls(float(given))
        text = written(" ".join(given.split())) if isinstance(given, str) else None
        number = text.value(".") if text and text.unit in ("", "%") else None
        if text is None or number is None:
            raise ValueError(f'{quoted(given)} is neither a number nor a percentage such as "50%"')
        if text.is_ambiguous and "," in text.digits:
            raise ValueError(f"{quoted(given)} is ambiguous; write it without a comma")
        if text.unit and (number <= 0 or number == 100):
            raise ValueError(
                f"{quoted(given)} cannot be an end-point. A percentage is the share of the initial "
                "value that remains: 50% for a fall by half, 150% for a rise by half"
            )
        return cls(number, bool(text.unit))

    def level(self, initial: float | None) -> float | None:
        """In the property's unit. A percentage waits for the initial value."""
        if not self.is_percent:
            return self.number
        return None if initial is None else initial * self.number / 100

    def __str__(self) -> str:
        return f"{self.number:.10g}" + " % of the initial value" * self.is_percent
