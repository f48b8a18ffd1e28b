"""From what the settings say of a temperature to a sensor on a bus."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from daq import profile as profiles
from daq.bus import Bus
from daq.profile import Profile
from daq.sensor import Sensor
from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.toml_file import load_toml
from ovenroom.settings.room_file import ChamberKeys, NamedBus, Source

_WIRING_KEYS = {"unit", "profile", "channel", "temperature", "setpoint", "units", "word_order"}


@dataclass(frozen=True)
class Wire:
    """A bus, with the sensors that are read over it."""

    name: str
    bus: Bus
    sensors: list[Sensor] = field(default_factory=list)


class Wiring:
    """Collects sensors on their buses, and refuses what would log one oven as another."""

    def __init__(self, buses: Iterable[NamedBus], folder: Path) -> None:
        self._folder = folder
        self.buses: dict[str, Wire] = {}
        self._profiles: dict[str, Profile] = {}
        self._taken: dict[tuple[object, ...], str] = {}
        self._wire_of: dict[str, Wire] = {}
        ends: dict[str, Wire] = {}
        for named in buses:
            bus = named.model_copy(update={"device": named.device and str(folder / named.device)})
            end = os.path.realpath(bus.device) if bus.device else bus.where.lower()
            # A gateway may accept only one connection, so two names for it share one.
            wire = self.buses[named.name] = ends.setdefault(end, Wire(named.name, bus))
            differ = {"name", "device", "host", "port"}
            if wire.bus.model_dump(exclude=differ) != bus.model_dump(exclude=differ):
                raise InputError(
                    f"buses {quoted(wire.name)} and {quoted(named.name)} are both {bus.where}, "
                    "with different settings; make them one bus"
                )

    def connect(self, source: Source) -> Sensor | None:
        """None for a source on no bus."""
        if source.bus is None:
            if keys := sorted(_WIRING_KEYS & source.model_fields_set):
                raise InputError(f"{keys[0]} is set, but bus is missing")
            return None
        if source.bus not in self.buses:
            hint = suggest(source.bus, self.buses)
            raise InputError(f"bus: there is no bus {quoted(source.bus)}; {hint}")
        wire = self.buses[source.bus]
        lowest, highest = wire.bus.traits.units
        if not lowest <= source.unit <= highest:
            raise InputError(
                f"unit: must be {lowest} to {highest} on {wire.bus.protocol}, not {source.unit}"
            )
        if source.name in self._wire_of:
            raise InputError(
                f"two sensors are called {quoted(source.name)}; give each its own name"
            )
        if wire.bus.is_modbus:
            profile = self._profile(source, wire.bus)
            sensor = Sensor(source.name, source.unit, profile)
            place: tuple[object, ...] = (profile.temperature.table, profile.temperature.address)
        else:
            _check_text_keys(source, wire.bus)
            sensor = Sensor(source.name, source.unit, None, source.channel, source.units)
            place = (source.channel,)
        if (
            first := self._taken.setdefault((wire.name, source.unit, *place), source.name)
        ) != source.name:
            raise InputError(
                f"it would read the same temperature as {quoted(first)}; "
                "give it its own unit, channel or address"
            )
        wire.sensors.append(sensor)
        self._wire_of[sensor.name] = wire
        return sensor

    def has_setpoint(self, sensor: Sensor) -> bool:
        if sensor.profile:
            return bool(sensor.profile.write)
        return self._wire_of[sensor.name].bus.protocol != "adam-ascii"

    def _profile(self, source: Source, bus: Bus) -> Profile:
        if source.temperature:
            step = source.temperature.step
            channels = min(source.channel, 256) if step else 1
            try:
                profile = Profile(temperature=source.temperature, max_read=120, channels=channels)
            except ValueError:
                raise InputError(f"channel: {source.channel} lies past the last address") from None
        elif source.profile:
            if source.profile not in self._profiles:
                self._profiles[source.profile] = load_profile(source.profile, self._folder)
            profile = self._profiles[source.profile]
        else:
            raise InputError("it is on a bus, so it needs a profile or a temperature register")
        if source.channel > profile.channels:
            raise InputError(
                f"channel: must be at most {profile.channels} for "
                f"{source.profile or 'a register with no step'}, not {source.channel}"
            )
        stated = {key: value for key in ("units", "word_order") if (value := getattr(source, key))}
        tcp = bus.protocol == "modbus-tcp"
        profile = profile.model_copy(update=stated).channel(source.channel, tcp=tcp)
        if isinstance(source, ChamberKeys) and (own := source.setpoint):
            return profile.model_copy(update={"setpoint": own, "write": [own]})
        return profile


def _check_text_keys(source: Source, bus: Bus) -> None:
    for key in ("profile", "temperature", "setpoint", "word_order"):
        if getattr(source, key, None):
            raise InputError(f"{key} is for Modbus; {bus.protocol} needs only unit and channel")
    if source.channel > (most := bus.traits.channels or 1):
        raise InputError(f"channel: must be at most {most} on {bus.protocol}, not {source.channel}")


def load_profile(name: str, folder: Path) -> Profile:
    if name in profiles.shipped_names():
        return profiles.shipped(name)
    if "/" in name or name.endswith(".toml") or (folder / name[:200]).is_file():
        return load_toml(folder / name, Profile)
    raise InputError(
        f"profile: there is no profile {quoted(name)}; {suggest(name, profiles.shipped_names())}"
    )
