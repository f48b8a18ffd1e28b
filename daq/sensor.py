"""One temperature on a bus, as the settings describe it."""

from dataclasses import dataclass
from typing import Literal

from daq.bus import Bus
from daq.caveats import Caveat, Caveats
from daq.profile import Profile, Units

Thermocouple = Literal["B", "E", "J", "K", "N", "R", "S", "T"]


@dataclass(frozen=True)
class Sensor:
    """On Modbus, `profile` has this channel's addresses. `units` are those that were stated."""

    name: str
    unit: int
    profile: Profile | None = None
    channel: int = 1
    units: Units | None = None
    thermocouple: Thermocouple | None = None

    @property
    def title(self) -> str:
        if self.profile is None:
            return f"channel {self.channel}"
        register = self.profile.temperature
        return f"{self.profile.title or register.type} at {register.table} {register.address}"

    def caveats(self, bus: Bus) -> Caveats:
        """Those that follow from the settings alone. A reading may add more."""
        if self.profile:
            shows_faults = self.profile.shows_sensor_fault
            knows_units = self.profile.units is not None
        else:
            shows_faults = bus.traits.shows_faults
            knows_units = bus.traits.knows_units
        found = []
        if not shows_faults:
            found.append(Caveat.FAULTS_UNSEEN)
        if not knows_units and self.units is None:
            found.append(Caveat.UNITS_ASSUMED)
        if bus.traits.needs_thermocouple and self.thermocouple is None:
            found.append(Caveat.TYPE_ASSUMED)
        return tuple(found)
