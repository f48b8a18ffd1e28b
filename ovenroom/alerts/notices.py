"""Messages that tell of an event, and are stored in its transaction. Any process may leave one.

The service finds them in the database, and sends them.
"""

from collections.abc import Collection, Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.alerts.outbox import Message, new_serial
from ovenroom.lab import Lab
from ovenroom.store.schema import AlertRow, AnnouncementRow

_MARK = "notice-"


def is_notice(row: AlertRow) -> bool:
    """Other rows are the engine's own messages."""
    return (row.serial or "").startswith(_MARK)


def post(lab: Lab, session: Session, message: Message, keys: Iterable[str] = ()) -> None:
    """`keys` name what the message covers, for `untold`."""
    row = AlertRow(
        at=lab.clock.now(),
        kind=str(message.tone),
        title=message.title,
        body=message.body,
        serial=_MARK + new_serial(),
    )
    session.add(row)
    session.flush()
    session.add_all(AnnouncementRow(key=key, alert_id=row.id) for key in keys)


def untold(session: Session, keys: Collection[str]) -> set[str]:
    """Those of the keys that no notice has covered."""
    if not keys:
        return set()
    told = select(AnnouncementRow.key).where(AnnouncementRow.key.in_(keys))
    return set(keys) - set(session.scalars(told))
