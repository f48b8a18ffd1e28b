"""What `check` finds in settings that are valid but unwise."""

import re
from collections import defaultdict
from collections.abc import Iterator

from ovenroom.alerts.channels import channels_of
from ovenroom.errors import listing
from ovenroom.keeping.backups import backup_folder, same_disk_warning
from ovenroom.lab import open_lab
from ovenroom.settings.room import Room
from ovenroom.state.chambers import mismatches
from ovenroom.store.location import has_database


def review(room: Room) -> tuple[list[str], list[str]]:
    """Problems, which put a running test at risk, and warnings."""
    problems, warnings = [], []
    if not channels_of(room):
        warnings.append(
            "[alerts] has no urls, so nobody will be told of an excursion or a due group."
        )
    if not room.chambers:
        warnings.append("There are no [[ovens]].")
    warnings += _wiring(room)
    if not room.file.backups.every_hours:
        warnings.append("[backups] are switched off.")
    elif same_disk := same_disk_warning(room, backup_folder(room)):
        warnings.append(f"{same_disk} Set folder under [backups].")
    if has_database(room):
        with open_lab(room) as lab, lab.store.read() as session:
            problems += mismatches(room, session)
    return problems, warnings


def _wiring(room: Room) -> Iterator[str]:
    for wire in room.wires:
        if re.fullmatch(r"/dev/tty(USB|ACM)\d+", wire.bus.device or ""):
            yield (
                f"Bus {wire.name} is on {wire.bus.device}, a name that another adapter may get at "
                "the next boot. Use the adapter's name in /dev/serial/by-id/ or "
                "/dev/serial/by-path/."
            )
    blind, assumed = defaultdict(list), []
    for name, chamber in room.chambers.items():
        for sensor in filter(None, [chamber.sensor, *chamber.references]):
            profile = sensor.profile
            if profile and not profile.shows_sensor_fault and not chamber.references:
                blind[chamber.keys.profile or "a register without faults"].append(name)
            if not (profile.units if profile else sensor.units):
                assumed.append(sensor.name)
    for source, names in blind.items():
        yield (
            f"{listing(names)}: with {source} there is no way to see a sensor fault, so a dead "
            "sensor may pass for a temperature. A reference sensor is recommended."
        )
    if assumed:
        yield (
            f"{listing(assumed)}: the units cannot be read from the device, and are taken to be "
            "°C. "
            'Compare `ovenroom probe` with the display, then state units = "C" or "F".'
        )
