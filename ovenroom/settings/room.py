"""The room as the rest of the application sees it: checked, with every name resolved."""

from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from daq.devices import Sensor
from ovenroom.errors import InputError, quoted, suggest
from ovenroom.files.toml_file import load_toml
from ovenroom.settings.room_file import ChamberKeys, RoomFile, Site
from ovenroom.settings.wiring import Wire, Wiring


@dataclass(frozen=True)
class Chamber:
    """`celsius` is None where the target comes from the groups inside; `sensor` on no bus."""

    name: str
    celsius: float | None
    tolerance: float
    max_celsius: float | None
    sensor: Sensor | None


@dataclass(frozen=True)
class Room:
    path: Path
    file: RoomFile
    chambers: dict[str, Chamber]
    wires: list[Wire]

    @property
    def site(self) -> Site:
        return self.file.site

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.site.timezone)

    @property
    def folder(self) -> Path:
        return self.path.absolute().parent

    def chamber(self, name: str) -> Chamber:
        if name not in self.chambers:
            hint = suggest(name, self.chambers)
            raise InputError(f"{self.path} has no chamber {quoted(name)}; {hint}")
        return self.chambers[name]


def load_room(path: Path) -> Room:
    file = load_toml(path, RoomFile)
    chambers, place = {}, ""
    try:
        wiring = Wiring(file.buses, path.absolute().parent)
        for oven in file.ovens:
            for keys in oven.each_chamber():
                place = f"ovens {quoted(keys.name)}: "
                chambers[keys.name] = _chamber(keys, wiring)
    except InputError as error:
        raise InputError(f"{path}: {place}{error}") from None
    return Room(path, file, chambers, wiring.wires)


def _chamber(keys: ChamberKeys, wiring: Wiring) -> Chamber:
    if (
        keys.celsius is not None
        and keys.max_celsius is not None
        and keys.celsius > keys.max_celsius
    ):
        raise InputError(f"celsius is {keys.celsius:g}, above max_celsius ({keys.max_celsius:g})")
    return Chamber(keys.name, keys.celsius, keys.tolerance, keys.max_celsius, wiring.connect(keys))
