"""Checks a room's whole record: its database, that it is the right one, and the issued reports."""

from collections.abc import Callable
from contextlib import closing, suppress

from ovenroom.errors import counted
from ovenroom.maintenance.identity import missing_record
from ovenroom.maintenance.verification import Findings, verify
from ovenroom.reports import issued
from ovenroom.reports.blocks import Block, Text
from ovenroom.settings.room import Room
from ovenroom.store.database import Store, StoreError
from ovenroom.store.location import has_database, location_of


def findings(room: Room, progress: Callable[[float], None]) -> Findings:
    found = Findings()
    missing = None
    if has_database(room):
        with closing(Store(location_of(room), patient=True)) as store:
            found = verify(store, progress)
            with suppress(StoreError):  # That is among the problems already.
                missing = missing_record(room, store)
            with suppress(StoreError, ValueError, AttributeError), store.read() as session:
                found.problems += issued.altered_copies(room, session)
    else:
        missing = missing_record(room, None)
    if missing:
        found.problems.append(missing)
    found.problems += [loss.text for loss in found.losses if not loss.is_confirmed]
    return found


def blocks_of(found: Findings) -> list[Block]:
    sound = (
        f"Sound. Checked: {counted(found.entries, 'audit record')}, and "
        f"{counted(found.days, 'day')} of readings."
    )
    blocks = [Text(text, "warning") for text in found.problems] or [Text(sound)]
    blocks += [
        Text(f"{loss.text} This is confirmed.") for loss in found.losses if loss.is_confirmed
    ]
    if found.head:
        blocks.append(Text(f"The newest entry's digest is {found.head}"))
    return [*blocks]
