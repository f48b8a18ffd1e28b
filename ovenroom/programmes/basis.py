"""All that a programme's estimates, ledgers and flags rest on, once nothing of it is in an oven."""

import hashlib
import pickle
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from sqlalchemy import Select, select

from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.memo import remembered_as
from ovenroom.store.schema import (
    CalibrationRow,
    GroupRow,
    MishapRow,
    ProgrammeRow,
    ResultRow,
    RulingRow,
    SelectionRow,
    SensorRow,
    StayRow,
)

T = TypeVar("T")


class Basis:
    """Spares the page the weighing of months of log. It reads the record anew for each request."""

    def __init__(self, ledgers: Ledgers, programme: ProgrammeRow) -> None:
        self._ledgers = ledgers
        self._programme = programme
        self._stays = [stay for group in programme.groups for stay in group.stays]

    def kept(self, what: object, work: Callable[[], T]) -> T:
        """What `work` gives, which `what` names. It must not depend on the time of day.

        While a group is in an oven its ledger grows with every second, so `work` is done each time.
        The calculations in it are remembered by their own rows all the same.
        """
        now = self._ledgers.now
        if any(stay.withdrawn is None or stay.withdrawn > now for stay in self._stays):
            return work()
        return remembered_as((what, self._digest), work)

    @cached_property
    def _digest(self) -> bytes:
        ledgers = self._ledgers
        digest = hashlib.sha256(str(ledgers.lab.room.zone).encode())
        for query in self._queries():
            digest.update(ascii(ledgers.session.connection().execute(query).all()).encode())
        periods = {(stay.chamber, stay.loaded, stay.withdrawn or 0) for stay in self._stays}
        if periods:
            first = min(start for _, start, _ in periods)
            last = max(end for _, _, end in periods)
            digest.update(ascii(list(ledgers.limits.between(first, last))).encode())
        for chamber, start, end in sorted(periods):
            summaries = ledgers.history.summaries(chamber, start, end)
            digest.update(repr(ledgers.next_temperature(chamber, summaries, end)).encode())
            for one in summaries:
                outline = (one.start, one.end, one.gaps, one.low, one.high, one.opening)
                digest.update(repr(outline).encode())
                digest.update(pickle.dumps((one.bins, one.millis)))  # For speed: `repr` is slow.
        return digest.digest()

    def _queries(self) -> list[Select[Any]]:
        """Whole rows, so that a column which is added later is covered too."""
        number = self._programme.id
        groups = select(GroupRow.id).filter_by(programme_id=number)
        chambers = {stay.chamber for stay in self._stays}
        sources = self._ledgers.history.sources
        sensors = [row.id for chamber in chambers for row in sources.get(chamber, ())]
        wanted = {
            ProgrammeRow: ProgrammeRow.id == number,
            GroupRow: GroupRow.programme_id == number,
            SelectionRow: SelectionRow.programme_id == number,
            StayRow: StayRow.group_id.in_(groups),
            ResultRow: ResultRow.group_id.in_(groups),
            MishapRow: MishapRow.group_id.in_(groups),
            SensorRow: SensorRow.id.in_(sensors),
            RulingRow: RulingRow.chamber.in_(chambers),
            CalibrationRow: CalibrationRow.void.is_(False),  # A sensor may have changed chambers.
        }
        return [
            select(table.__table__).where(condition).order_by(table.__table__.c.id)
            for table, condition in wanted.items()
        ]
