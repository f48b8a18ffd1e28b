"""Takes stored messages to one channel, and tries again until it has them."""

import time

from sqlalchemy import func, select, update

from ovenroom.alerts import alarms
from ovenroom.alerts.channels import Channel, log
from ovenroom.lab import Lab
from ovenroom.store.schema import AlertRow, DeliveryRow

_LONGEST_WAIT_SECONDS = _LATE_SECONDS = 300


_FAILURES_TO_REPORT, _BATCH = 4, 10


class Courier:
    """Serves one channel, in order, so that a dead channel holds up no other."""

    def __init__(self, lab: Lab, channel: Channel, everyone: list[Channel]) -> None:
        self._lab, self._channel, self._everyone = lab, channel, everyone
        self._failures, self._retry_at, self._seen = 0, 0.0, 0
        self._sent: set[int] = set()  # but not recorded, as on a full disk

    def has_work(self, newest_unsent: int | None) -> bool:
        return (newest_unsent or 0) > self._seen and time.monotonic() >= self._retry_at

    def deliver(self) -> None:
        if time.monotonic() < self._retry_at:
            return
        taken = select(DeliveryRow.alert_id).filter_by(channel=self._channel.key)
        waiting = select(AlertRow).where(~AlertRow.done, AlertRow.id.not_in(taken))
        if self._channel.second_list:
            waiting = waiting.where(AlertRow.escalated)
        with self._lab.store.read() as session:
            newest = session.scalar(select(func.max(AlertRow.id))) or 0
            alerts = session.scalars(waiting.order_by(AlertRow.id).limit(_BATCH)).all()
        for alert in alerts:
            is_late = self._lab.clock.now() - alert.at > _LATE_SECONDS and self._failures
            note = (
                f"Delayed: this was raised on {self._lab.spoken(alert.at)}.\n\n" if is_late else ""
            )
            body = note + alert.body
            if alert.id not in self._sent and not self._channel.send(alert.kind, alert.title, body):
                self._failed()
                return
            self._sent.add(alert.id)
            self._record(alert)
            self._sent.remove(alert.id)
        self._seen = newest if len(alerts) < _BATCH else self._seen
        if alerts and self._failures:
            log.info("%s takes alerts again", self._channel.name)
            self._failures = 0

    def _failed(self) -> None:
        name, now = self._channel.name, self._lab.clock.now()
        if not self._failures:
            log.error("%s does not take alerts; they are kept for it", name)
        self._failures = min(self._failures + 1, 20)
        self._retry_at = time.monotonic() + min(2**self._failures, _LONGEST_WAIT_SECONDS)
        if self._failures == _FAILURES_TO_REPORT:
            text = f"Sending to {name} keeps failing. Its alerts are kept, and tried again."
            with self._lab.store.write() as session:
                concern = alarms.Concern("channel", name, text, now)
                alarms.raise_alarm(session, f"channel:{self._channel.key}", concern, now)

    def _record(self, alert: AlertRow) -> None:
        keys = [other.key for other in self._everyone if alert.escalated or not other.second_list]
        channel, now = self._channel, self._lab.clock.now()
        with self._lab.store.write() as session:
            session.add(DeliveryRow(alert_id=alert.id, channel=channel.key, at=now))
            alarms.clear(
                session, f"channel:{channel.key}", f"{channel.name} takes alerts again.", now
            )
            served = select(func.count()).where(
                DeliveryRow.alert_id == alert.id, DeliveryRow.channel.in_(keys)
            )
            if session.scalar(served) == len(keys):
                session.execute(update(AlertRow).filter_by(id=alert.id).values(done=True))
