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
        """Reads a number, or text such as "12.5" or "50%". Raises ValueError."""
        if isinstance(given, int | float) and not isinstance(given, bool) and isfinite(given):
            return cls(float(given))
        text = written(" ".join(given.split())) if isinstance(given, str) else None
        number = text.value(".") if text else None
        if text is None or number is None or text.unit not in ("", "%"):
            raise ValueError(f'{quoted(given)} is neither a number nor a percentage such as "50%"')
        if text.is_ambiguous and "," in text.digits:
            raise ValueError(f"{quoted(given)} is ambiguous; write it without a comma")
        is_percent = text.unit == "%"
        if is_percent and (number <= 0 or number == 100):
            raise ValueError(
                f"{quoted(given)} cannot be an end-point. A percentage is the share of the initial "
                "value that remains: 50% for a fall by half, 150% for a rise by half"
            )
        return cls(number, is_percent)

    def level(self, initial: float | None) -> float | None:
        """The end-point in the property's unit; None while a percentage has no initial value."""
        if not self.is_percent:
            return self.number
        return None if initial is None else initial * self.number / 100

    def __str__(self) -> str:
        number = f"{self.number:.10g}"
        return f"{number} % of the initial value" if self.is_percent else number
