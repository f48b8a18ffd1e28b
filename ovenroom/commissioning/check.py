"""What `check` finds in settings that are valid but unwise."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ovenroom.alerts.channels import channels_of
from ovenroom.chambers import caveats
from ovenroom.chambers.qualifications import room_doubts
from ovenroom.chambers.targets import mismatches
from ovenroom.lab import open_lab
from ovenroom.maintenance.backups import same_disk_warning
from ovenroom.maintenance.identity import missing_record
from ovenroom.programmes.groups import holders
from ovenroom.reports.logo import load_logo
from ovenroom.settings.room import Room
from ovenroom.store.location import has_database
from scheduler.units import DAY

_RELAY_SECONDS = 10


class Review(NamedTuple):
    """`problems` put a running test at risk; `warnings` do not."""

    problems: list[str]
    warnings: list[str]


def review(room: Room) -> Review:
    """Checks a room's settings, also against its running programmes. It touches no oven."""
    load_logo(room)
    problems: list[str] = []
    warnings = [*basic_warnings(room), *_wiring(room)]
    if has_database(room):
        with open_lab(room) as lab, lab.store.read() as session:
            problems += mismatches(room, holders(session))
            warnings += room_doubts(lab, session)
            missing = missing_record(room, lab.store)
    else:
        missing = missing_record(room, None)
    if missing:
        problems.append(missing)
    return Review(problems, warnings)


def basic_warnings(room: Room) -> Iterator[str]:
    """Of a room that lacks a channel, an oven or a safe place for backups."""
    if not channels_of(room):
        yield "[alerts] has no urls, so nobody will be told of an excursion or a due group."
    if not room.chambers:
        yield "There are no [[ovens]]."
    if not room.file.backups.every_hours:
        yield "[backups] are switched off."
    elif same_disk := same_disk_warning(room, room.backup_folder):
        yield f"{same_disk} Set folder under [backups]."


def _wiring(room: Room) -> Iterator[str]:
    """Warnings about the buses, and about what their sensors cannot vouch for."""
    for wire in room.wires:
        if re.fullmatch(r"/dev/tty(USB|ACM)\d+", wire.bus.device or ""):
            yield (
                f"Bus {wire.name} is on {wire.bus.device}, a name that another adapter may get at "
                "the next boot. Use the adapter's name in /dev/serial/by-id/ or "
                "/dev/serial/by-path/."
            )
        if wire.bus.protocol == "scpi-34970a" and room.site.poll_seconds < _RELAY_SECONDS:
            scans = round(365 * DAY / room.site.poll_seconds / 1e6, 1)
            yield (
                f"Bus {wire.name} is a logger whose relays wear with each scan, and poll_seconds "
                f"gives {scans:g} million scans a year. Poll every {_RELAY_SECONDS} s or slower."
            )
        for sensor in wire.sensors:
            for doubt in sensor.profile.doubts() if sensor.profile else ():
                yield f"In the profile of {sensor.name}, {doubt}."
    yield from caveats.sentences(
        (sensor, caveat)
        for sensor in room.owners
        for caveat in caveats.expected(room, sensor)
        if caveats.matters(room, sensor, caveat)
    )
