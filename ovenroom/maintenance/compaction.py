"""Packs every finished day at once, and gives the space back."""

from collections.abc import Callable
from typing import NamedTuple

from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.maintenance import packing, seals, summaries
from ovenroom.store.location import beside_database


class Compacted(NamedTuple):
    readings: int
    days: int
    bytes_before: int
    bytes_after: int
    warnings: list[str]

    @property
    def in_words(self) -> str:
        return (
            f"Packed {counted(self.readings, 'reading')} of {counted(self.days, 'day')}. The "
            f"database took {self.bytes_before / 1e6:.1f} MB, and takes "
            f"{self.bytes_after / 1e6:.1f} MB."
        )


def compact(lab: Lab, progress: Callable[[float], None]) -> Compacted:
    before = sum(lab.store.bytes_used_and_free())
    summaries.catch_up(lab)  # These three are quicker before the readings are packed.
    if not beside_database(lab.room, "spool").exists():  # The service may be adding to those days.
        seals.seal_days(lab)
    seals.seal_imports(lab)
    done = packing.Packed()
    for done in packing.pack_finished_days(lab):
        progress(done.share)
    why_not = packing.shrink(lab)
    after = sum(lab.store.bytes_used_and_free())
    return Compacted(done.readings, done.days, before, after, [why_not] if why_not else [])
