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
            allowed = str(lowest) if lowest == highest else f"{lowest} to {highest}"
            raise InputError(f"unit: must be {allowed} on {wire.bus.protocol}, not {source.unit}")
        if source.name in self._wire_of:
            raise InputError(
                f"two sensors are called {quoted(source.name)}; give each its own name"
            )
        if source.thermocouple and not wire.bus.traits.needs_thermocouple:
            raise InputError(f"thermocouple: on {wire.bus.protocol} it is set in the device itself")
        if wire.bus.is_modbus:
            profile = self._profile(source, wire.bus)
            sensor = Sensor(source.name, source.unit, profile, units=source.units)
        else:
            _check_text_keys(source, wire.bus)
            sensor = Sensor(
                source.name, source.unit, None, source.channel, source.units, source.thermocouple
            )
        first = self._taken.setdefault((wire.name, *_place(sensor, wire.bus)), source.name)
        if first != source.name:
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
        return self._wire_of[sensor.name].bus.traits.has_setpoint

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
        if not profile.has_channel(source.channel):
            raise InputError(
                f"channel: {source.profile} has inputs 1 to {profile.channels_per_slot} in each "
                f"slot, so there is no {source.channel}; 102 is input 2 in slot 1"
            )
        if source.comms_port and not profile.has_two_ports:
            raise InputError("comms_port: this controller has no settings for a second port")
        if source.comms_port:
            profile = profile.on_port(source.comms_port)
        keys = {key: getattr(source, key) for key in ("word_order", "max_gap", "max_read")}
        stated = {key: value for key, value in keys.items() if value is not None}
        tcp = bus.protocol == "modbus-tcp"
        profile = profile.model_copy(update=stated).channel(source.channel, tcp=tcp)
        if isinstance(source, ChamberKeys) and (own := source.setpoint):
            return profile.model_copy(update={"setpoint": own, "write": [own]})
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
    if source.channel > (most := bus.traits.channels or 1):
        raise InputError(f"channel: must be at most {most} on {bus.protocol}, not {source.channel}")
    if bus.protocol == "scpi-34970a" and not 1 <= source.channel % 100 <= scpi.INPUTS:
        raise InputError(
            f"channel: the logger has inputs 1 to {scpi.INPUTS} in each slot, so there is no "
            f"{source.channel}; 203 is input 3 in slot 2"
        )


def load_profile(name: str, folder: Path) -> Profile:
    if name in profiles.shipped_names():
        return profiles.shipped(name)
    if "/" in name or name.endswith(".toml") or (folder / name[:200]).is_file():
        return load_toml(folder / name, Profile)
    raise InputError(
        f"profile: there is no profile {quoted(name)}; {suggest(name, profiles.shipped_names())}"
    )
