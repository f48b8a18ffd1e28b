"""The keys with which a row of the schedule, or a material, goes in later than the rest."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple, Self
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator, model_validator

from daq.model import Model
from ovenroom.errors import InputError
from ovenroom.times import parse_time
from scheduler.calendar import Calendar
from scheduler.plan import LONGEST_HOURS
from scheduler.units import HOUR


class Later(Model):
    load_on: str | None = None
    load_after_hours: float | None = Field(default=None, gt=0, le=LONGEST_HOURS)

    @field_validator("load_on", mode="before")
    @classmethod
    def _is_a_date(cls, given: Any) -> Any:
        """It may be written without quotes."""
        text = given.isoformat() if isinstance(given, date) else given
        if isinstance(text, str):
            try:
                parse_time(text, ZoneInfo("UTC"), whole_day_ok=True)
            except InputError as error:
                raise ValueError(str(error)) from None
        return text

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if self.load_on and self.load_after_hours:
            raise ValueError("give load_on or load_after_hours, not both")
        return self


class Loading(NamedTuple):
    """When a group is to go in: not before `on`, nor until `after_hours` past the first loading."""

    on: float | None = None
    after_hours: float | None = None

    @classmethod
    def of(cls, keys: Sequence[Later], calendar: Calendar) -> "Loading":
        """The loading that keeps to all of the keys."""
        dates = [loading_time(one.load_on, calendar) for one in keys if one.load_on]
        waits = [one.load_after_hours for one in keys if one.load_after_hours]
        return cls(max(dates, default=None), max(waits, default=None))

    @property
    def is_planned(self) -> bool:
        return self != Loading()

    def moment(self, first_loading: float | None) -> float | None:
        """None if it has no date, or counts from a first loading that has yet to be made."""
        if self.after_hours is None:
            return self.on
        if first_loading is None:
            return None
        return max(first_loading + self.after_hours * HOUR, self.on or 0)


def loading_time(text: str, calendar: Calendar) -> float:
    """A date with no time of day means when work begins, on that day or the next working one."""
    moment = parse_time(text, calendar.zone, whole_day_ok=True)
    try:
        date.fromisoformat(text.strip())
    except ValueError:
        return moment
    return calendar.nearest(moment, not_before=moment)
