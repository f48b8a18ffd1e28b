"""The [staff] and [alerts] sections of ovenroom.toml."""

import re
from collections.abc import Callable, Container
from datetime import date
from typing import Annotated, Any, Literal, get_args
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field

from daq.model import Model
from ovenroom.errors import quoted
from scheduler.calendar import Calendar, Shift

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAYS: tuple[Day, ...] = get_args(Day)


def parse_shift(text: str) -> Shift:
    """Reads a span such as "08:00-17:00", in minutes from midnight. Raises ValueError."""
    if found := re.fullmatch(r" *(\d\d?):([0-5]\d) *[-–] *(\d\d?):([0-5]\d) *", text):
        start = 60 * int(found[1]) + int(found[2])
        end = 60 * int(found[3]) + int(found[4])
        if start < 1440 and end <= 1440 and start != end:
            return Shift(start, end)
    raise ValueError(f'{quoted(text)} is not a span of the day such as "08:00-17:00"')


def _closure(text: str) -> tuple[date, date]:
    """The first and last day of a closure."""
    try:
        days = [date.fromisoformat(part.strip()) for part in text.split("/", 1)]
    except ValueError:
        raise ValueError(
            f'{quoted(text)} is neither a date nor a range such as "2027-12-24/2028-01-02"'
        ) from None
    if days[0] > days[-1]:
        raise ValueError(f"{quoted(text)} ends before it begins")
    return days[0], days[-1]


def _holidays(code: str) -> Container[date]:
    import holidays  # Slow to load.

    country, _, region = code.upper().partition("-")
    try:
        return holidays.country_holidays(country, subdiv=region or None)
    except (NotImplementedError, AttributeError, TypeError):
        raise ValueError(
            f'{quoted(code)} is not an ISO 3166 country or region such as "GB" or "DE-BY"'
        ) from None


def _parsed_by(parse: Callable[[str], object]) -> AfterValidator:
    """A validator that keeps the text, provided that `parse` accepts it."""

    def check(text: str) -> str:
        parse(text)
        return text

    return AfterValidator(check)


def _date_as_text(given: Any) -> Any:
    """Lets a date be written without quotes."""
    return given.isoformat() if type(given) is date else given


Span = Annotated[str, _parsed_by(parse_shift)]
Closure = Annotated[str, BeforeValidator(_date_as_text), _parsed_by(_closure)]


class Staff(Model):
    hours: Span = "00:00-24:00"
    days: list[Day] = Field(default=list(DAYS[:5]), min_length=1)
    other_hours: dict[Day, Span] = Field(default_factory=dict)
    holidays: Annotated[str, _parsed_by(_holidays)] | None = None
    closures: list[Closure] = Field(default_factory=list, max_length=1000)

    def calendar(self, zone: ZoneInfo) -> Calendar:
        """When staff are in. With no [staff] section, they always are."""
        if not self.model_fields_set:
            return Calendar(zone)
        spans = dict.fromkeys(self.days, self.hours) | self.other_hours
        return Calendar(
            zone,
            tuple(parse_shift(spans[day]) if day in spans else None for day in DAYS),
            _holidays(self.holidays) if self.holidays else (),
            tuple(map(_closure, self.closures)),
        )


class Alerts(Model):
    urls: list[str] = Field(default_factory=list, max_length=20, repr=False)
    escalation_urls: list[str] = Field(default_factory=list, max_length=20, repr=False)
    escalate_after_minutes: float = Field(default=30, gt=0, le=10_080)
    quiet_hours: Span | None = None
    remind_hours: list[Annotated[float, Field(gt=0, le=1000)]] = Field(default=[24], max_length=10)
    repeat_hours: float = Field(default=4, gt=0, le=168)
    results_days: float = Field(default=7, gt=0, le=365)
    door_minutes: float = Field(default=30, ge=0, le=240)

    def quiet_span(self, moment: float, zone: ZoneInfo) -> tuple[float, float] | None:
        """The quiet hours within which `moment` lies."""
        return parse_shift(self.quiet_hours).around(moment, zone) if self.quiet_hours else None
