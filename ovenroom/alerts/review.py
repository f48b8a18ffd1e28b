"""Asks the database what the engine must know, and applies the rules that need the ledgers."""

from math import inf

from sqlalchemy import func, select

from ovenroom.alerts.engine import Engine
from ovenroom.alerts.findings import Finder
from ovenroom.alerts.kinds import Kind
from ovenroom.alerts.knowledge import Knowledge
from ovenroom.alerts.rules import loadings, reminders, storage, to_do, withdrawals
from ovenroom.chambers.calibrations import every_calibration
from ovenroom.chambers.targets import Use
from ovenroom.chambers.waiting import waiting_sets
from ovenroom.lab import Lab
from ovenroom.maintenance import losses
from ovenroom.maintenance.identity import missing_groups, missing_record
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import ageing
from ovenroom.store.schema import AuditRow
from scheduler.units import DAY

_NEWEST_ACTION = select(func.max(AuditRow.id))


class Review:
    """Ledgers take time. So they are drawn up after an action, when a group falls due, and
    otherwise every `seconds`, if that leaves `rest` times as long for other work."""

    def __init__(self, engine: Engine, seconds: float, rest: float) -> None:
        self._engine = engine
        self._seconds = seconds
        self._rest = rest
        self._finder = Finder()
        self._action: int | None = None
        self._done_at: float | None = None
        self._rest_until = -inf

    def is_due(self, lab: Lab, action: int | None) -> bool:
        """`action` is the number of the newest audit entry."""
        now = lab.clock.now()
        knowledge = self._engine.knowledge
        done_at = self._done_at  # Another thread may ask again meanwhile.
        if done_at is None or knowledge is None or action != self._action:
            return True
        if any(done_at < group.window.due <= now for group in knowledge.groups):
            return True
        is_recent = 0 <= now - done_at < self._seconds
        return not is_recent and lab.clock.uptime() >= self._rest_until

    def ask_again(self) -> None:
        self._done_at = None

    def run(self, lab: Lab) -> bool:
        """True if it has left reminders in the database."""
        engine = self._engine
        began = lab.clock.uptime()
        known = engine.knowledge or Knowledge()
        missing = missing_record(lab.room, lab.store) or missing_groups(lab, known.loadings())
        with lab.store.read() as session:
            action = session.scalar(_NEWEST_ACTION)
            ledgers = Ledgers(lab, session)
            findings = self._finder.find(ledgers)
            windows = ageing(ledgers)
            knowledge = Knowledge(
                Use.since(session, ledgers.now - DAY),
                [withdrawals.inside(lab, group, window) for group, window in windows.items()],
                [(row.sensor, row.start, row.points) for row in every_calibration(session)],
            )
            sets = waiting_sets(lab, session)
            waiting = [*to_do.concerns(ledgers, findings), *loadings.concerns(ledgers, sets)]
            lost = losses.unconfirmed(session)
            due_reminders = reminders.reminders(ledgers, windows)
            due_reminders += loadings.reminders(ledgers, sets)
        if missing:
            knowledge = knowledge.filled_from(known)
            engine.report([Kind.RECORD], [storage.missing(missing, knowledge)])
        else:
            engine.report([Kind.RECORD, Kind.LOSS, *to_do.KINDS], [*storage.lost(lost), *waiting])
        engine.learn(knowledge)
        if due_reminders and not self._post(lab, action, due_reminders):
            return False
        self._action = action
        self._done_at = ledgers.now
        ended = lab.clock.uptime()
        self._rest_until = ended + self._rest * (ended - began)
        return bool(due_reminders)

    def _post(self, lab: Lab, action: int | None, found: list[reminders.Reminder]) -> bool:
        """False if somebody has acted meanwhile, so that they may be out of date."""
        with lab.store.write() as session:
            if session.scalar(_NEWEST_ACTION) != action:
                return False
            for reminder in found:
                reminder.post(lab, session)
        return True
