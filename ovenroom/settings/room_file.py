"""The keys of ovenroom.toml. `docs/settings.md` describes them."""

import re
from ipaddress import ip_address
from typing import Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, field_validator, model_validator
from tzlocal import get_localzone_name

from daq.bus import Bus
from daq.model import Model
from daq.profile import Port, Units, Write
from daq.registers import Order, Register
from daq.sensor import Thermocouple
from ovenroom.errors import quoted, suggest
from ovenroom.settings.equipment import Requirements
from ovenroom.settings.fields import Celsius, Name, require_distinct
from ovenroom.settings.report import Laboratory
from ovenroom.settings.staff import Alerts, Staff

MOST_CHAMBERS = 5000


def _system_zone() -> str:
    try:
        return get_localzone_name() or "UTC"
    except (LookupError, ValueError, OSError):
        return "UTC"


class Site(Model):
    name: Name = "Oven room"
    timezone: str = Field(default_factory=_system_zone)
    database: str = Field(default="ovenroom.db", pattern=r"^[^\x00]+$")
    reports: str = Field(default="reports", pattern=r"^[^\x00]+$")
    room: str | None = Field(default=None, pattern=r"^[a-z0-9_]{1,40}$")
    heartbeat_url: str | None = Field(default=None, pattern=r"^https?://\S+$", repr=False)
    poll_seconds: float = Field(default=10, ge=0.1, le=3600)
    excursion_delay_seconds: float = Field(default=300, ge=0, le=86_400)
    withdrawal_window_percent: float = Field(default=1, gt=0, le=10)

    @field_validator("timezone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (LookupError, ValueError, OSError):
            hint = suggest(name, sorted(available_timezones()))
            if not hint.startswith("did you mean"):
                hint = 'write it like "Europe/Berlin"'
            raise ValueError(f"{quoted(name)} is not a time zone; {hint}") from None
        return name


class Web(Model):
    listen: str = "127.0.0.1:8216"
    public_url: str | None = Field(default=None, pattern=r"^https?://[\w.:\[\]-]+/?$")
    hosts: list[str] = Field(default_factory=list, max_length=20)
    proxy: str | None = None

    @field_validator("proxy")
    @classmethod
    def _is_an_ip_address(cls, text: str | None) -> str | None:
        try:
            return None if text is None else str(ip_address(text))
        except ValueError:
            raise ValueError('must be the IP address of the proxy, like "192.0.2.10"') from None

    @field_validator("listen")
    @classmethod
    def _is_an_address(cls, text: str) -> str:
        found = re.fullmatch(r"(?:\[[0-9a-fA-F:]+\]|[\w.-]+):([0-9]{1,5})", text)
        if not found or int(found[1]) > 65535:
            raise ValueError('must be an address and a port, like "127.0.0.1:8216"')
        return text

    @property
    def address(self) -> tuple[str, int]:
        host, _, port = self.listen.rpartition(":")
        return host.strip("[]"), int(port)


class Backups(Model):
    folder: str = Field(default="backups", pattern=r"^[^\x00]+$")
    every_hours: float = Field(default=24, ge=0, le=8760)
    keep: int = Field(default=7, ge=1, le=1000)


class NamedBus(Bus):
    name: Name


class Source(Model):
    """Where a temperature comes from. A chamber inherits from its oven what it does not set."""

    name: Name
    bus: str | None = None
    unit: int = 1
    profile: str | None = Field(default=None, pattern=r"^[^\x00]+$")
    channel: int = Field(default=1, ge=1)
    temperature: Register | None = None
    units: Units | None = None
    word_order: Order | None = None
    comms_port: Port | None = None
    max_gap: int | None = Field(default=None, ge=0, le=123)
    max_read: int | None = Field(default=None, ge=1, le=125)
    thermocouple: Thermocouple | None = None

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        if self.profile and self.temperature:
            raise ValueError("give profile or temperature, not both")
        return self


class Reference(Source):
    name: Name = "reference"


class ChamberKeys(Source):
    celsius: Celsius | None = None
    tolerance: float = Field(default=2.0, gt=0, le=50)
    max_celsius: Celsius | None = None
    setpoint: Write | None = None
    setpoint_tolerance: float = Field(default=0.5, gt=0, le=50)
    allow_writes: bool = False
    references: list[Reference] = Field(default_factory=list, max_length=16)
    max_disagreement: float | None = Field(default=None, gt=0, le=100)
    max_spread: float | None = Field(default=None, gt=0, le=100)
    maker: Name | None = None
    model: Name | None = None
    serial_number: Name | None = None
    qualification: Requirements = Field(default_factory=Requirements)


class Oven(ChamberKeys):
    chambers: list[ChamberKeys] = Field(default_factory=list)

    @model_validator(mode="after")
    def _references_have_a_chamber(self) -> Self:
        if self.chambers and (self.references or self.setpoint):
            key = "references" if self.references else "setpoint"
            raise ValueError(f"{key} must be set on each chamber, not on the oven")
        return self

    def each_chamber(self) -> list[ChamberKeys]:
        """Its chambers, with full names and with the oven's keys filled in."""
        if not self.chambers:
            return [self]
        return [self._filled_in(chamber) for chamber in self.chambers]

    def _filled_in(self, chamber: ChamberKeys) -> ChamberKeys:
        inherited = self.model_fields_set - chamber.model_fields_set - {"chambers"}
        alternatives = {"profile", "temperature"}
        if chamber.model_fields_set & alternatives:  # Either one overrides both.
            inherited -= alternatives
        update = {key: getattr(self, key) for key in inherited}
        update["qualification"] = self.qualification.overridden_by(chamber.qualification)
        update["name"] = f"{self.name}/{chamber.name}"
        return chamber.model_copy(update=update)


class RoomFile(Model):
    site: Site = Field(default_factory=Site)
    laboratory: Laboratory = Field(default_factory=Laboratory)
    web: Web = Field(default_factory=Web)
    alerts: Alerts = Field(default_factory=Alerts)
    backups: Backups = Field(default_factory=Backups)
    staff: Staff = Field(default_factory=Staff)
    qualification: Requirements = Field(default_factory=Requirements)
    buses: list[NamedBus] = Field(default_factory=list, max_length=500)
    ovens: list[Oven] = Field(default_factory=list)

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        chambers = [chamber.name for oven in self.ovens for chamber in oven.each_chamber()]
        if len(chambers) > MOST_CHAMBERS:
            raise ValueError(f"a room can have at most {MOST_CHAMBERS} chambers")
        require_distinct("buses", (bus.name for bus in self.buses))
        require_distinct("ovens", (oven.name for oven in self.ovens))
        require_distinct("chambers", chambers)
        return self
