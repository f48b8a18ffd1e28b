"""From what the settings say of a temperature to a sensor on a bus."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from daq import profile as profiles
from daq.bus import Bus
from daq.devices import Sensor
from daq.profile import Profile
from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.toml_file import load_toml
from ovenroom.settings.room_file import NamedBus, Source

_WIRING_KEYS = {"unit", "profile", "channel", "temperature", "units", "word_order"}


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
        self._wires: dict[str, Wire] = {}
        self._profiles: dict[str, Profile] = {}
        self._taken: dict[tuple[object, ...], str] = {}
        ends: dict[str, Wire] = {}
        for named in buses:
            bus = named.model_copy(update={"device": named.device and str(folder / named.device)})
            end = os.path.realpath(bus.device) if bus.device else bus.where.lower()
            # A gateway may accept only one connection, so two names for it share one.
            wire = self._wires[named.name] = ends.setdefault(end, Wire(named.name, bus))
            differ = {"name", "device", "host", "port"}
            if wire.bus.model_dump(exclude=differ) != bus.model_dump(exclude=differ):
                raise InputError(
                    f"buses {quoted(wire.name)} and {quoted(named.name)} are both {bus.where}, "
                    "with different settings; make them one bus"
                )

    @property
    def wires(self) -> list[Wire]:
        return [w for name, w in self._wires.items() if w.name == name and w.sensors]

    def connect(self, source: Source) -> Sensor | None:
        """None for a source on no bus."""
        if source.bus is None:
            if keys := sorted(_WIRING_KEYS & source.model_fields_set):
                raise InputError(f"{keys[0]} is set, but bus is missing")
            return None
        if source.bus not in self._wires:
            hint = suggest(source.bus, self._wires)
            raise InputError(f"bus: there is no bus {quoted(source.bus)}; {hint}")
        wire = self._wires[source.bus]
        lowest, highest = wire.bus.traits.units
        if not lowest <= source.unit <= highest:
            raise InputError(
                f"unit: must be {lowest} to {highest} on {wire.bus.protocol}, not {source.unit}"
            )
        sensor = Sensor(source.name, source.unit, self._profile(source, wire.bus))
        register = sensor.profile.temperature
        place = (wire.name, source.unit, register.table, register.address)
        if self._taken.setdefault(place, source.name) != source.name:
            raise InputError(
                f"it would read the same temperature as {quoted(self._taken[place])}; "
                "give it its own unit, channel or address"
            )
        wire.sensors.append(sensor)
        return sensor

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
        return profile.model_copy(update=stated).channel(
            source.channel, tcp=bus.protocol == "modbus-tcp"
        )


def load_profile(name: str, folder: Path) -> Profile:
    if name in profiles.shipped_names():
        return profiles.shipped(name)
    if "/" in name or name.endswith(".toml") or (folder / name[:200]).is_file():
        return load_toml(folder / name, Profile)
    raise InputError(
        f"profile: there is no profile {quoted(name)}; {suggest(name, profiles.shipped_names())}"
    )
