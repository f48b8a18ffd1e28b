"""What a report says that ovenroom cannot know: who tested, for whom, and under which number."""

import re
from datetime import date, datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from daq.model import Model
from ovenroom.settings.fields import Name, Text

_USUAL_NUMBERS = "TR-{year}-{serial}"


def _day(given: Any) -> Any:
    """A date as text, which is how a stored programme keeps it."""
    if isinstance(given, date) and not isinstance(given, datetime):
        return given.isoformat()
    try:
        return date.fromisoformat(given).isoformat()
    except (TypeError, ValueError):
        raise ValueError("must be a date such as 2027-03-01") from None


Day = Annotated[str, BeforeValidator(_day)]
Address = Annotated[str, Field(max_length=500)]
Number = Annotated[Name, Field(max_length=60)]


class Laboratory(Model):
    """The section [laboratory] of ovenroom.toml."""

    name: Name | None = None
    address: Address | None = None
    logo: str | None = Field(default=None, pattern=r"^[^\x00]+$")
    report_numbers: Number | None = None

    @field_validator("report_numbers")
    @classmethod
    def _is_a_pattern(cls, pattern: str | None) -> str | None:
        if pattern is None:
            return None
        if "{serial}" not in pattern or re.search(r"[{}]", _filled(pattern, 0, 0)):
            raise ValueError(f'must hold {{serial}}, and may hold {{year}}: "{_USUAL_NUMBERS}"')
        return pattern

    def report_number(self, year: int, serial: int) -> str:
        return _filled(self.report_numbers or _USUAL_NUMBERS, year, serial)


def _filled(pattern: str, year: int, serial: int) -> str:
    return pattern.replace("{year}", str(year)).replace("{serial}", f"{serial:04}")


class Customer(Model):
    """The section [customer] of a programme file."""

    name: Name | None = None
    address: Address = ""
    order: Name | None = None


class ReportNotes(Model):
    """The section [report] of a programme file."""

    number: Number | None = None
    tested: Text = ""
    uncertainty: Text = ""
    deviations: Text = ""
    opinions: Text = ""
