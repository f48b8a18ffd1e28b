"""Shelved alarms on record. A silence outlasts its alarm, and passes to each return of it.

Such a return has no number until staff are told of it. Until then it answers to the number of the
alert that was shelved, so that its silence can be ended.
"""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ovenroom.alerts.alarms import LONGEST_SHELF_HOURS
from ovenroom.store.schema import AlarmRow
from scheduler.units import HOUR


def is_shelved(row: AlarmRow, now: float) -> bool:
    return now < (row.shelved_until or 0)


def number_of(session: Session, row: AlarmRow) -> int | None:
    """The number by which staff answer it."""
    if row.number is not None or row.shelved_until is None:
        return row.number
    earlier = select(AlarmRow.number).where(
        AlarmRow.key == row.key, AlarmRow.id < row.id, AlarmRow.number.is_not(None)
    )
    return session.scalar(earlier.order_by(AlarmRow.id.desc()).limit(1))


def newest_of_each(session: Session, now: float) -> list[AlarmRow]:
    """Each key's newest alarm, open or over, if it has lately been shelved."""
    lately = AlarmRow.closed.is_(None) | (AlarmRow.closed > now - LONGEST_SHELF_HOURS * HOUR)
    newest = select(func.max(AlarmRow.id)).where(lately).group_by(AlarmRow.key).correlate(None)
    query = select(AlarmRow).where(AlarmRow.id.in_(newest), AlarmRow.shelved_until.is_not(None))
    return list(session.scalars(query.order_by(AlarmRow.id)))


def silenced(session: Session, now: float) -> list[AlarmRow]:
    """The alarms that are silent now, or would be if they came back."""
    return [row for row in newest_of_each(session, now) if is_shelved(row, now)]
