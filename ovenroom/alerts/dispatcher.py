"""The job that asks the database what needs attention, and tells staff."""

import time
from collections import defaultdict
from collections.abc import Sequence
from math import inf

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ovenroom.alerts import alarms, messages, outbox
from ovenroom.alerts.alarms import Family
from ovenroom.alerts.emergency import Emergency
from ovenroom.alerts.policy import Policy, Scene, Step
from ovenroom.alerts.rules import to_do
from ovenroom.alerts.rules.withdrawals import Withdrawals
from ovenroom.chambers.status import statuses
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import exposed_groups
from ovenroom.store.schema import AlarmRow, AuditRow, StayRow

_REVIEW_SECONDS = 60


class Attendant:
    def __init__(self, lab: Lab, emergency: Emergency, rest: float = 10) -> None:
        """After a review it rests for `rest` times as long as that took."""
        self._lab, self._emergency, self._rest = lab, emergency, rest
        self._action: int | None = -1
        self._reviewed_at = self._rest_until = -inf
        self._due_times: Sequence[tuple[str, float]] = ()

    def attend(self) -> None:
        self._review()
        with self._lab.store.read() as session:
            if not self._steps(session):
                return
        with self._lab.store.write() as session:
            for (step, _), some in self._steps(session).items():
                self._take(session, step, some)
        self._action = -1  # Some notices wait for an all-clear.

    def is_current(self, action: int | None) -> bool:
        """Ledgers take time, so they are drawn up after an action, when a group falls due, and
        otherwise once a minute, if that leaves the box most of its time."""
        now = self._lab.clock.now()
        if action != self._action or any(
            self._reviewed_at < at <= now for _, at in self._due_times
        ):
            return False
        is_recent = 0 <= now - self._reviewed_at < _REVIEW_SECONDS
        return is_recent or time.monotonic() < self._rest_until

    def _review(self) -> None:
        lab, began = self._lab, time.monotonic()
        with lab.store.read() as session:
            if self.is_current(newest := session.scalar(select(func.max(AuditRow.id)))):
                return
            ledgers = Ledgers(lab, session)
            ledgers.draw_up(exposed_groups(session))
            withdrawals = Withdrawals(ledgers)
            self._emergency.expect(withdrawals.untold())
            concerns = withdrawals.concerns() | to_do.concerns(ledgers)
            kinds, notices = ("due", *to_do.KINDS), withdrawals.notices()
            changed = notices or alarms.differ(session, kinds, concerns)
            due_times = [(g.chamber or "", w.due) for g, w in withdrawals.windows.items()]
        if changed:
            with lab.store.write() as session:
                if session.scalar(select(func.max(AuditRow.id))) != newest:
                    return  # Somebody has just acted, so look again.
                alarms.keep_only(session, kinds, concerns, ledgers.now)
                for notice in notices:
                    notice.post(lab, session)
        self._action, self._reviewed_at, self._due_times = newest, ledgers.now, due_times
        self._rest_until = time.monotonic() + self._rest * (time.monotonic() - began)

    def _steps(self, session: Session) -> dict[tuple[Step, Family], list[AlarmRow]]:
        if not (unclosed := alarms.unclosed(session)):
            return {}
        return Policy(self._lab.room, unclosed, self._scene(session, unclosed)).steps()

    def _scene(self, session: Session, unclosed: Sequence[AlarmRow]) -> Scene:
        now = self._lab.clock.now()
        if not any(alarms.family(a).flaps and (a.cleared or not a.last_told) for a in unclosed):
            return Scene(now, {}, {}, {})
        watched = [s for s in statuses(self._lab, session) if s.band and s.read_at is not None]
        visits = defaultdict(list)
        for chamber, due in self._due_times:
            visits[chamber].append(due)
        cold = [alarm.subject for alarm in unclosed if alarm.kind == "below"]
        for stay in session.scalars(select(StayRow).where(StayRow.chamber.in_(cold))):
            visits[stay.chamber] += filter(None, [stay.loaded, stay.withdrawn])
        read_at = {s.chamber: s.read_at or 0 for s in watched}
        return Scene(now, read_at, {s.chamber: s.trouble for s in watched if s.trouble}, visits)

    def _take(self, session: Session, step: Step, some: list[AlarmRow]) -> None:
        lab, now = self._lab, self._lab.clock.now()
        if step in ("drop", "all-clear"):
            for alarm in some:
                alarm.closed = now
        if step == "drop":
            return
        for alarm in some:
            # The first list may be the one that is dead.
            alarm.escalated = alarm.escalated or step == "escalate" or alarm.kind == "channel"
        escalated = any(alarm.escalated for alarm in some)
        message = messages.about(lab, step, some, statuses(lab, session))
        alert = outbox.post(lab, session, message, escalated=escalated)
        if step == "all-clear":
            return
        for alarm in some:
            alarm.alert_id, alarm.last_told = alarm.alert_id or alert.id, now
            alarm.first_told = alarm.first_told or now
        if numbers := sorted({a.alert_id or 0 for a in some if not a.acknowledged_by}):
            alert.body += f"\n{messages.how_to_acknowledge(numbers)}"
