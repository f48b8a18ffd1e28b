"""Storing a message, in the same transaction as the event that it tells of."""

import logging
from collections.abc import Collection, Iterable
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.lab import Lab
from ovenroom.store.schema import AlertRow, AnnouncementRow

log = logging.getLogger(__name__)


class Message(NamedTuple):
    kind: str
    title: str
    body: str


def post(
    lab: Lab,
    session: Session,
    message: Message,
    keys: Iterable[str] = (),
    *,
    escalated: bool = False,
) -> AlertRow:
    """`keys` name what the message covers, for `untold`. `escalated` adds the second list."""
    settings = lab.room.file.alerts
    alert = AlertRow(
        at=lab.clock.now(),
        kind=message.kind,
        title=message.title,
        body=f"{message.body}\n\n{lab.room.site.name}",
        escalated=escalated,
        done=not (settings.urls or (escalated and settings.escalation_urls)),
    )
    session.add(alert)
    session.flush()
    session.add_all(AnnouncementRow(key=key, alert_id=alert.id) for key in keys)
    log.info("alert: %s", message.title)
    return alert


def untold(session: Session, keys: Collection[str]) -> set[str]:
    told = select(AnnouncementRow.key).where(AnnouncementRow.key.in_(keys))
    return set(keys) - set(session.scalars(told)) if keys else set()
