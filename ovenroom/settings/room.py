"""The room as the rest of the application sees it: checked, with every name resolved."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from zoneinfo import ZoneInfo

from daq.sensor import Sensor
from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.toml_file import load_toml
from ovenroom.settings.room_file import ChamberKeys, Reference, RoomFile, Site
from ovenroom.settings.wiring import Wire, Wiring
from scheduler.calendar import Calendar


@dataclass(frozen=True)
class Chamber:
    """A space with one temperature. `sensor` is its controller's, if that is on a bus."""

    keys: ChamberKeys
    sensor: Sensor | None
    references: tuple[Sensor, ...]

    @property
    def name(self) -> str:
        return self.keys.name

    @property
    def celsius(self) -> float | None:
        """Its fixed target, or None where the target comes from the groups inside."""
        return self.keys.celsius

    @property
    def tolerance(self) -> float:
        return self.keys.tolerance

    @property
    def max_celsius(self) -> float | None:
        return self.keys.max_celsius

    @cached_property
    def sensors(self) -> dict[str, bool]:
        """Each sensor's name, and whether it decides the chamber's temperature."""
        own = {self.name: not self.references} if self.sensor else {}
        return own | {reference.name: True for reference in self.references}


@dataclass(frozen=True)
class Room:
    path: Path
    file: RoomFile
    chambers: dict[str, Chamber]
    buses: dict[str, Wire]

    @property
    def site(self) -> Site:
        return self.file.site

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.site.timezone)

    @property
    def folder(self) -> Path:
        return self.path.absolute().parent

    @property
    def backup_folder(self) -> Path:
        return self.folder / self.file.backups.folder

    @cached_property
    def calendar(self) -> Calendar:
        return self.file.staff.calendar(self.zone)

    @cached_property
    def owners(self) -> dict[str, Chamber]:
        """Each sensor's chamber."""
        return {name: chamber for chamber in self.chambers.values() for name in chamber.sensors}

    @cached_property
    def wires(self) -> list[Wire]:
        """The buses that are polled. Two names for one bus give it once."""
        return [wire for name, wire in self.buses.items() if wire.name == name and wire.sensors]

    @cached_property
    def wire_of(self) -> dict[str, Wire]:
        """Each sensor's bus."""
        return {sensor.name: wire for wire in self.wires for sensor in wire.sensors}

    @property
    def url(self) -> str:
        """Where people reach the page."""
        return (self.file.web.public_url or f"http://{self.file.web.listen}").rstrip("/")

    def wire(self, name: str) -> Wire:
        if name not in self.buses:
            raise InputError(f"{self.path} has no bus {quoted(name)}; {suggest(name, self.buses)}")
        return self.buses[name]

    def chamber(self, name: str) -> Chamber:
        if name not in self.chambers:
            hint = suggest(name, self.chambers)
            raise InputError(f"{self.path} has no chamber {quoted(name)}; {hint}")
        return self.chambers[name]


def load_room(path: Path) -> Room:
    return resolve_room(path, load_toml(path, RoomFile))


def resolve_room(path: Path, file: RoomFile) -> Room:
    """Connects every chamber of a checked file to its sensors."""
    chambers = {}
    place = ""
    try:
        wiring = Wiring(file.buses, path.absolute().parent)
        for oven in file.ovens:
            for keys in oven.each_chamber():
                place = f"ovens {quoted(keys.name)}: "
                chambers[keys.name] = _chamber(keys, wiring)
    except InputError as error:
        raise InputError(f"{path}: {place}{error}") from None
    return Room(path, file, chambers, wiring.buses)


def _chamber(keys: ChamberKeys, wiring: Wiring) -> Chamber:
    target = keys.celsius
    highest = keys.max_celsius
    if target is not None and highest is not None and target > highest:
        raise InputError(f"celsius is {target:g}, above max_celsius ({highest:g})")
    sensor = wiring.connect(keys)
    if keys.allow_writes:
        if highest is None:
            raise InputError("allow_writes needs max_celsius, the most that may be written")
        if sensor is None or not wiring.has_setpoint(sensor):
            raise InputError("allow_writes is set, but no setpoint that can be written is known")
    references = tuple(_reference(keys.name, source, wiring) for source in keys.references)
    return Chamber(keys, sensor, references)


def _reference(chamber: str, source: Reference, wiring: Wiring) -> Sensor:
    place = f"references {quoted(source.name)}"
    try:
        sensor = wiring.connect(source.model_copy(update={"name": f"{chamber}:{source.name}"}))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if sensor is None:
        raise InputError(f"{place}: bus is missing")
    return sensor
