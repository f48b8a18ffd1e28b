"""What the user can say about a logger's file."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo

from ovenroom.files.sheets.headers import TEMPERATURE_UNITS, Unit


@dataclass(frozen=True)
class LogOptions:
    """The options of `readings import`."""

    chamber: str | None = None
    columns: Sequence[str] = ()
    sensors: Sequence[str] = ()
    units: str | None = None
    dates: str | None = None
    zone: tzinfo | None = None
    start: str | None = None
    elapsed: str | None = None
    sheet: str | None = None
    encoding: str | None = None

    @property
    def unit(self) -> Unit | None:
        return TEMPERATURE_UNITS[self.units.lower()] if self.units else None
