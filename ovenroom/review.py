"""What `check` finds in settings that are valid but unwise."""

from ovenroom.alerts.channels import channels_of
from ovenroom.chambers import mismatches
from ovenroom.lab import open_lab
from ovenroom.settings.room import Room
from ovenroom.store.database import has_database


def review(room: Room) -> tuple[list[str], list[str]]:
    """Problems, which put a running test at risk, and warnings."""
    problems, warnings = [], []
    if not channels_of(room):
        warnings.append(
            "[alerts] has no urls, so nobody will be told of an excursion or a due group."
        )
    if not room.chambers:
        warnings.append("There are no [[ovens]].")
    if has_database(room):
        with open_lab(room) as lab, lab.store.read() as session:
            problems += mismatches(room, session)
    return problems, warnings
