"""From what the settings say of a temperature to a sensor on a bus."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from daq import profile as profiles
from daq.bus import Bus
from daq.profile import Profile
from daq.protocols import scpi
from daq.sensor import Sensor
from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.toml_file import load_toml
from ovenroom.settings.room_file import ChamberKeys, NamedBus, Source

_MODBUS_KEYS = (
    "profile",
    "temperature",
    "setpoint",
    "word_order",
    "comms_port",
    "max_gap",
    "max_read",
)
_WIRING_KEYS = {"unit", "channel", "units", "thermocouple", *_MODBUS_KEYS}


@dataclass(frozen=True)
class Wire:
    """A bus, with the sensors that are read over it."""

    name: str
    bus: Bus
    sensors: list[Sensor] = field(default_factory=list)


class Wiring:
    """Collects sensors on their buses, and refuses what would log one oven as another."""

    def __init__(self, buses: Iterable[NamedBus], folder: Path) -> None:
        self.buses = _wires(buses, folder)
        self._folder = folder
        self._profiles: dict[str, Profile] = {}
        self._sensor_at: dict[tuple[object, ...], str] = {}
        self._wire_of: dict[str, Wire] = {}

    def connect(self, source: Source) -> Sensor | None:
        """Adds a source's sensor to its bus, and returns it. None for a source on no bus."""
        if source.bus is None:
            if keys := sorted(_WIRING_KEYS & source.model_fields_set):
                raise InputError(f"{keys[0]} is set, but bus is missing")
            return None
        if source.bus not in self.buses:
            hint = suggest(source.bus, self.buses)
            raise InputError(f"bus: there is no bus {quoted(source.bus)}; {hint}")
        wire = self.buses[source.bus]
        _check_unit(source, wire.bus)
        if source.name in self._wire_of:
            raise InputError(
                f"two sensors are called {quoted(source.name)}; give each its own name"
            )
        sensor = self._sensor(source, wire.bus)
        place = (wire.name, *_place(sensor, wire.bus))
        if place in self._sensor_at:
            raise InputError(
                f"it would read the same temperature as {quoted(self._sensor_at[place])}; "
                "give it its own unit, channel or address"
            )
        wire.sensors.append(sensor)
        self._sensor_at[place] = sensor.name
        self._wire_of[sensor.name] = wire
        return sensor

    def has_setpoint(self, sensor: Sensor) -> bool:
        """Whether a setpoint can be written to a sensor's controller."""
        if sensor.profile:
            return bool(sensor.profile.write)
        return self._wire_of[sensor.name].bus.traits.has_setpoint

    def _sensor(self, source: Source, bus: Bus) -> Sensor:
        if source.thermocouple and not bus.traits.needs_thermocouple:
            raise InputError(f"thermocouple: on {bus.protocol} it is set in the device itself")
        if bus.is_modbus:
            profile = self._profile(source)
            _check_modbus_keys(source, profile)
            return Sensor(
                source.name, source.unit, _adapted(profile, source, bus), units=source.units
            )
        _check_text_keys(source, bus)
        return Sensor(
            source.name, source.unit, None, source.channel, source.units, source.thermocouple
        )

    def _profile(self, source: Source) -> Profile:
        """The profile that a source names, or one made from its temperature register."""
        if source.temperature:
            channels = min(source.channel, 256) if source.temperature.step else 1
            try:
                return Profile(temperature=source.temperature, max_read=120, channels=channels)
            except ValueError:
                raise InputError(f"channel: {source.channel} lies past the last address") from None
        if not source.profile:
            raise InputError("it is on a bus, so it needs a profile or a temperature register")
        if source.profile not in self._profiles:
            self._profiles[source.profile] = load_profile(source.profile, self._folder)
        return self._profiles[source.profile]


def _wires(buses: Iterable[NamedBus], folder: Path) -> dict[str, Wire]:
    """Each name's wire. A gateway may accept only one connection, so two names for it share one."""
    by_name = {}
    by_end: dict[str, Wire] = {}
    for named in buses:
        device = str(folder / named.device) if named.device else named.device
        bus = named.model_copy(update={"device": device})
        end = os.path.realpath(bus.device) if bus.device else bus.where.lower()
        wire = by_end.setdefault(end, Wire(named.name, bus))
        may_differ = {"name", "device", "host", "port"}
        if wire.bus.model_dump(exclude=may_differ) != bus.model_dump(exclude=may_differ):
            raise InputError(
                f"buses {quoted(wire.name)} and {quoted(named.name)} are both {bus.where}, "
                "with different settings; make them one bus"
            )
        by_name[named.name] = wire
    return by_name


def _check_unit(source: Source, bus: Bus) -> None:
    lowest, highest = bus.traits.units
    if not lowest <= source.unit <= highest:
        allowed = str(lowest) if lowest == highest else f"{lowest} to {highest}"
        raise InputError(f"unit: must be {allowed} on {bus.protocol}, not {source.unit}")


def _check_modbus_keys(source: Source, profile: Profile) -> None:
    is_fixed = source.profile in profiles.shipped_names() and isinstance(profile.units, str)
    if is_fixed and source.units not in (None, profile.units):
        raise InputError(f"units: {source.profile} always sends °{profile.units}")
    if source.channel > profile.channels:
        raise InputError(
            f"channel: must be at most {profile.channels} for "
            f"{source.profile or 'a register with no step'}, not {source.channel}"
        )
    if not profile.has_channel(source.channel):
        raise InputError(
            f"channel: {source.profile} has inputs 1 to {profile.channels_per_slot} in each "
            f"slot, so there is no {source.channel}; 102 is input 2 in slot 1"
        )
    if source.comms_port and not profile.has_two_ports:
        raise InputError("comms_port: this controller has no settings for a second port")


def _adapted(profile: Profile, source: Source, bus: Bus) -> Profile:
    """The profile for a source's own port and channel, with the keys that the source overrides."""
    if source.comms_port:
        profile = profile.on_port(source.comms_port)
    overrides = source.model_dump(include={"word_order", "max_gap", "max_read"}, exclude_none=True)
    profile = profile.model_copy(update=overrides)
    profile = profile.channel(source.channel, tcp=bus.protocol == "modbus-tcp")
    if isinstance(source, ChamberKeys) and source.setpoint:
        return profile.model_copy(update={"setpoint": source.setpoint, "write": [source.setpoint]})
    return profile


def _place(sensor: Sensor, bus: Bus) -> tuple[object, ...]:
    """Where on its bus a temperature is read."""
    if sensor.profile:
        return sensor.unit, sensor.profile.temperature.table, sensor.profile.temperature.address
    if bus.protocol == "scpi-34970a":
        return (scpi.channel_number(sensor.unit, sensor.channel),)
    return sensor.unit, sensor.channel


def _check_text_keys(source: Source, bus: Bus) -> None:
    for key in _MODBUS_KEYS:
        if getattr(source, key, None) is not None:
            raise InputError(f"{key} is for Modbus; {bus.protocol} needs only unit and channel")
    most = bus.traits.channels or 1
    if source.channel > most:
        raise InputError(f"channel: must be at most {most} on {bus.protocol}, not {source.channel}")
    if bus.protocol == "scpi-34970a" and not 1 <= source.channel % 100 <= scpi.INPUTS:
        raise InputError(
            f"channel: the logger has inputs 1 to {scpi.INPUTS} in each slot, so there is no "
            f"{source.channel}; 203 is input 3 in slot 2"
        )
    if bus.protocol == "scpi-34970a":
        slot = source.channel // 100
        if slot and source.unit not in (1, slot):
            raise InputError(
                f"channel {source.channel} is in slot {slot}, but unit is {source.unit}"
            )
        if source.units not in (None, "C"):
            raise InputError("units: ovenroom sets this logger to °C, so remove the setting")


def load_profile(name: str, folder: Path) -> Profile:
    """A shipped profile by its name, or a file by its path from `folder`."""
    if name in profiles.shipped_names():
        return profiles.shipped(name)
    if "/" in name or name.endswith(".toml") or (folder / name[:200]).is_file():
        return load_toml(folder / name, Profile)
    raise InputError(
        f"profile: there is no profile {quoted(name)}; {suggest(name, profiles.shipped_names())}"
    )
