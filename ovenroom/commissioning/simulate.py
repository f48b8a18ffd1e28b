"""Simulated ovens for a room's settings, and a copy of those settings that reaches them."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from daq import profile as profiles
from daq.bus import Bus
from daq.clock import SystemClock
from daq.simulator.chamber import AMBIENT, Chamber, Probe, Trouble
from daq.simulator.ovens import ovens_on
from daq.simulator.server import Server
from ovenroom.errors import InputError, listing, quoted, suggest
from ovenroom.files.disk import write_whole
from ovenroom.files.sheets.numbers import written
from ovenroom.settings.room import Room, resolve_room
from ovenroom.settings.room_file import RoomFile

_MARK = "# Written by `ovenroom simulate`. Its ovens are simulated, and exist only while it runs.\n"
_HOTTEST = 800
TROUBLES = listing(Trouble)


def one_oven(protocol: Any, profile: str | None, serial: bool) -> Room:
    """A room of one oven at 180 °C."""
    place = {"device": "line"} if serial else {"host": "127.0.0.1", "port": 1}
    oven = {"name": "oven-1", "bus": "line", "celsius": 180}
    if profile:
        oven["profile"] = profile
    file = {
        "site": {"poll_seconds": 1},
        "buses": [{"name": "line", "protocol": protocol, **place}],
        "ovens": [oven],
    }
    return resolve_room(Path("simulate"), RoomFile.model_validate(file))


@dataclass(frozen=True)
class Rehearsal:
    """Simulated ovens that are being served. `places` says where each bus is."""

    settings: Path
    places: dict[str, str]
    chambers: dict[str, Chamber]

    def command(self, name: str, what: str) -> None:
        """Gives a simulated sensor's chamber a trouble, or a setpoint."""
        if name not in self.chambers:
            raise InputError(f"no sensor {quoted(name)}; {suggest(name, self.chambers)}")
        if what in list(Trouble):
            self.chambers[name].trouble = Trouble(what)
            return
        number = written(what)
        celsius = number.value(".") if number and number.unit in ("", "C", "°C") else None
        if celsius is None or not 0 <= celsius <= _HOTTEST:
            raise InputError(f"{quoted(what)} is neither 0 to {_HOTTEST} °C nor one of {TROUBLES}")
        self.chambers[name].setpoint = celsius

    def listen(
        self, lines: Iterable[str], say: Callable[[str], None], stop: threading.Event
    ) -> None:
        """Obeys each line until `stop` is set, even if the lines end sooner."""

        def obey() -> None:
            for line in filter(str.strip, lines):
                name, _, what = line.strip().rpartition(" ")
                try:
                    self.command(name, what)
                    say("Done.")
                except InputError as error:
                    say(str(error))

        threading.Thread(target=obey, daemon=True).start()
        stop.wait()


@contextmanager
def rehearse(room: Room, folder: Path, setpoints: dict[str, float]) -> Iterator[Rehearsal]:
    """Serves a simulated oven for each of the room's, and writes settings that reach them."""
    settings = folder / "ovenroom.toml"
    if settings.exists() and not settings.read_bytes().startswith(_MARK.encode()):
        raise InputError(
            f"{settings} is not a rehearsal's, and was left alone; choose another --out"
        )
    if not room.wires:
        raise InputError(f"{room.path}: no oven is on a bus, so there is nothing to simulate")
    folder.mkdir(parents=True, exist_ok=True)
    chambers = _simulated_chambers(room, setpoints)
    buses = {}
    places = {}
    with ExitStack() as stack:
        for number, wire in enumerate(room.wires, 1):
            sensors = [(sensor, chambers[sensor.name]) for sensor in wire.sensors]
            answer = ovens_on(wire.bus, sensors)
            server = stack.enter_context(Server(answer, serial=bool(wire.bus.device)))
            keys = _portable(wire.bus)
            if server.device:
                link = folder / f"line-{number}"
                stack.enter_context(_linked(link, server.device))
                keys["device"] = link.name
                place = server.device
            else:
                keys |= {"host": "127.0.0.1", "port": server.port}
                place = f"127.0.0.1:{server.port}"
            buses[wire.name] = keys
            places[wire.name] = f"{wire.bus.protocol} on {place}"
        write_whole(settings, _MARK + tomli_w.dumps(_copy(room, buses)))
        yield Rehearsal(settings, places, chambers)


def _simulated_chambers(room: Room, setpoints: dict[str, float]) -> dict[str, Chamber]:
    """What each sensor measures, by its name. A reference sensor is a probe in its chamber."""
    chambers: dict[str, Chamber] = {}
    for name, chamber in room.chambers.items():
        celsius = setpoints.get(name, chamber.celsius) or AMBIENT
        chambers[name] = Chamber(min(celsius, _HOTTEST), SystemClock(), seed=len(chambers))
        for reference in chamber.references:
            chambers[reference.name] = Probe(chambers[name], seed=len(chambers))
    return chambers


@contextmanager
def _linked(link: Path, device: str) -> Iterator[None]:
    """A link to a terminal. It goes afterwards, since the terminal's number will be reused."""
    if link.is_symlink():
        link.unlink()
    link.symlink_to(device)
    try:
        yield
    finally:
        link.unlink(missing_ok=True)


def _portable(bus: Bus) -> dict[str, Any]:
    """A bus's settings, less its name and those that suit only its real wiring."""
    wiring = {"name", "echo", "rs485", "rs485_rts"}
    return bus.model_dump(exclude_unset=True, exclude_none=True, exclude=wiring)


def _copy(room: Room, buses: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """The room's settings, on the simulated buses.

    The copy has a database of its own and nobody to alert, so it cannot pass for the real room.
    """
    hidden = {
        "site": {"database", "reports", "room", "heartbeat_url"},
        "alerts": {"urls", "escalation_urls"},
        "web": True,
        "backups": True,
    }
    file = room.file.model_dump(mode="json", exclude_unset=True, exclude=hidden)  # type: ignore[arg-type]
    file["site"] = {**file.get("site", {}), "name": f"SIMULATED: {room.site.name}"[:200]}
    file["web"] = {"listen": "127.0.0.1:8217"}
    file["backups"] = {"every_hours": 0}
    file["buses"] = [
        {"name": name, **buses[wire.name]} for name, wire in room.buses.items() if wire.sensors
    ]
    chambers = [keys for oven in file["ovens"] for keys in (oven, *oven.get("chambers", ()))]
    references = [one for keys in chambers for one in keys.get("references", ())]
    # The copy is in another folder, so the room's own profiles need their whole paths.
    for keys in chambers + references:
        if keys.get("profile") not in (None, *profiles.shipped_names()):
            keys["profile"] = str(room.folder / keys["profile"])
    return file
