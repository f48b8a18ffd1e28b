"""Sending stored messages through apprise."""

import hashlib
import logging
import re
import time

from apprise import Apprise, NotifyType
from sqlalchemy import func, select, update

from ovenroom.errors import InputError
from ovenroom.lab import Lab
from ovenroom.settings.room import Room
from ovenroom.store.schema import AlertRow, DeliveryRow

log = logging.getLogger(__name__)

# Its log lines quote URLs, which hold passwords.
logging.getLogger("apprise").disabled = True

_TYPES = {
    "excursion": NotifyType.FAILURE,
    "trouble": NotifyType.FAILURE,
    "due": NotifyType.WARNING,
    "excursion-ended": NotifyType.SUCCESS,
}
_LONGEST_WAIT_SECONDS = 300


class Channel:
    def __init__(self, room: Room, number: int, url: str) -> None:
        self._apprise = Apprise()
        scheme = re.match(r"\w{1,20}(?=://)", url)
        self.name = f"channel {number}" + (f" ({scheme[0]})" if scheme else "")
        self.key = hashlib.sha256(url.encode()).hexdigest()[:16]
        if not self._apprise.add(url) or len(self._apprise) != 1:
            raise InputError(f"{room.path}: alerts, urls: {self.name} is not a valid apprise URL")

    def send(self, kind: str, title: str, body: str) -> bool:
        level = _TYPES.get(kind, NotifyType.INFO)
        return bool(self._apprise.notify(body, title, level, body_format="text", timeout=30))


def channels_of(room: Room) -> list[Channel]:
    urls = dict.fromkeys(url.strip() for url in room.file.alerts.urls)
    return [Channel(room, number, url) for number, url in enumerate(urls, 1)]


class Courier:
    """Serves one channel, in order, so that a dead channel holds up no other."""

    def __init__(self, lab: Lab, channel: Channel, everyone: list[Channel]) -> None:
        self._lab, self._channel = lab, channel
        self._keys = [other.key for other in everyone]
        self._failures, self._retry_at = 0, 0.0

    def deliver(self) -> None:
        if time.monotonic() < self._retry_at:
            return
        taken = select(DeliveryRow.alert_id).filter_by(channel=self._channel.key)
        waiting = select(AlertRow).where(~AlertRow.done, AlertRow.id.not_in(taken))
        with self._lab.store.read() as session:
            alerts = session.scalars(waiting.order_by(AlertRow.id).limit(10)).all()
        for alert in alerts:
            if not self._channel.send(alert.kind, alert.title, alert.body):
                if not self._failures:
                    log.error("%s does not take alerts; they are kept for it", self._channel.name)
                self._failures = min(self._failures + 1, 20)
                self._retry_at = time.monotonic() + min(2**self._failures, _LONGEST_WAIT_SECONDS)
                return
            if self._failures:
                log.info("%s takes alerts again", self._channel.name)
            self._failures = 0
            self._record(alert.id)

    def _record(self, alert: int) -> None:
        with self._lab.store.write() as session:
            now = self._lab.clock.now()
            session.add(DeliveryRow(alert_id=alert, channel=self._channel.key, at=now))
            served = select(func.count()).where(
                DeliveryRow.alert_id == alert, DeliveryRow.channel.in_(self._keys)
            )
            if session.scalar(served) == len(self._keys):
                session.execute(update(AlertRow).filter_by(id=alert).values(done=True))
