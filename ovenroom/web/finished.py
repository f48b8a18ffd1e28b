"""For speed: what is drawn for a finished programme is kept until the record changes."""

from collections.abc import Callable
from typing import TypeVar

from ovenroom.programmes.exposures import SETTLING_SECONDS, Ledgers
from ovenroom.programmes.groups import is_complete
from ovenroom.programmes.memo import Memo
from ovenroom.store.notes import note
from ovenroom.store.schema import ProgrammeRow

T = TypeVar("T")

_drawn = Memo(60)


def kept_if_finished(
    ledgers: Ledgers, programme: ProgrammeRow, key: object, draw: Callable[[], T]
) -> T:
    """`key` must hold all that `draw` depends on, besides the record and the settings."""
    ends = [stay.withdrawn for group in programme.groups for stay in group.stays]
    is_settled = all(end and end < ledgers.now - SETTLING_SECONDS for end in ends)
    if not (is_settled and is_complete(programme)):
        return draw()
    # Only an action, or a reading that is stored late, changes the past.
    record = note(ledgers.session, "head", ""), note(ledgers.session, "late-polls", 0)
    return _drawn.answer((key, programme.id, record, ledgers.lab.room.file), draw)
