"""What every action and view needs: the room, its database and a clock."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from sqlalchemy.orm import Session

from daq.clock import Clock, SystemClock
from ovenroom import times
from ovenroom.settings.room import Room
from ovenroom.store import chain, equipment, limits, lock
from ovenroom.store.database import Store
from ovenroom.store.location import location_of
from ovenroom.store.schema import AuditRow, ProgrammeRow

SERVICE = "ovenroom"  # who, in the audit trail


@dataclass(frozen=True)
class Lab:
    room: Room
    store: Store
    clock: Clock

    def spoken(self, moment: float | None) -> str:
        return times.spoken(moment, self.room.zone)

    def iso(self, moment: float | None) -> str | None:
        return times.iso(moment, self.room.zone)

    def audit(
        self,
        session: Session,
        who: str,
        action: str,
        text: str,
        programme: ProgrammeRow | None = None,
        chamber: str | None = None,
        covers: chain.Covers | None = None,
    ) -> None:
        """Call it in the transaction that makes the change, after the change."""
        session.flush()
        covers = dict(covers or {})
        if not lock.is_running(self.room):  # If it is, it alone knows which settings are in force.
            covers |= limits.record_change(self.room, session, self.clock.now())
            covers |= equipment.record_change(self.room, session, self.clock.now())
        owner = programme.id if programme else None
        entry = AuditRow(
            at=self.clock.now(),
            who=who,
            action=action,
            text=text,
            programme_id=owner,
            chamber=chamber,
        )
        chain.append(session, entry, covers)


@contextmanager
def open_lab(
    room: Room, clock: Clock | None = None, *, patient: bool = False, must_not_wait: bool = False
) -> Iterator[Lab]:
    with closing(Store(location_of(room), patient=patient, must_not_wait=must_not_wait)) as store:
        yield Lab(room, store, clock or SystemClock())
