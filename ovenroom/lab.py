"""What every action and view needs: the room, its database and a clock."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from sqlalchemy.orm import Session

from daq.clock import Clock, SystemClock
from ovenroom import times
from ovenroom.settings.room import Room
from ovenroom.store.database import Store, database_url
from ovenroom.store.schema import AuditRow, ProgrammeRow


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
    ) -> None:
        """Call it in the transaction that makes the change."""
        session.flush()
        owner = programme.id if programme else None
        session.add(
            AuditRow(
                at=self.clock.now(),
                who=who,
                action=action,
                text=text,
                programme_id=owner,
                chamber=chamber,
            )
        )


@contextmanager
def open_lab(room: Room, clock: Clock | None = None) -> Iterator[Lab]:
    with closing(Store(database_url(room))) as store:
        yield Lab(room, store, clock or SystemClock())
