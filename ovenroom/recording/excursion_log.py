"""Keeps the record of excursions, by the same rule that raises their alarms."""

from collections import defaultdict
from math import inf

from sqlalchemy import select
from sqlalchemy.orm import Session

from daq.excursions import WINDOW_DELAYS, Band, Excursion, Watch
from daq.measurement import Measurement
from ovenroom.chambers.targets import Targets
from ovenroom.lab import Lab
from ovenroom.store.limits import LimitHistory
from ovenroom.store.readings import logged
from ovenroom.store.schema import ExcursionRow
from scheduler.units import HOUR


class ExcursionLog:
    """It is built from the database, so that a restart neither forgets nor repeats an excursion."""

    def __init__(self, lab: Lab, session: Session, now: float) -> None:
        self._open: dict[tuple[str, str], int] = {}
        polled = [name for name, chamber in lab.room.chambers.items() if chamber.sensors]
        going: dict[str, list[Excursion]] = defaultdict(list)
        for row in session.scalars(select(ExcursionRow).where(ExcursionRow.end.is_(None))).all():
            if row.chamber in polled:
                self._open[row.chamber, row.kind] = row.id
                going[row.chamber].append(Excursion(row.kind, row.start, row.peak))
            else:
                row.end = max(now, row.start)
        site = lab.room.site
        self._watches = {name: Watch(site.excursion_delay_seconds, going[name]) for name in polled}
        # Trouble that began under a longer delay keeps its start when the delay is shortened.
        recent = LimitHistory(lab.room, session, now).between(now - HOUR, now)
        delay = max([site.excursion_delay_seconds, *(limits.delay for _, _, limits in recent)])
        reach = WINDOW_DELAYS * delay + 3 * site.poll_seconds
        self._replay(lab, session, now - reach, now)

    def see(self, session: Session, found: Measurement, band: Band | None) -> None:
        for change in self._watches[found.chamber].feed(found.at, found.celsius, band):
            key = (found.chamber, change.kind)
            if key in self._open:
                row = session.get_one(ExcursionRow, self._open[key])
                row.peak = change.peak
                row.end = change.end
                if change.end is not None:
                    del self._open[key]
            elif band and change.end is None:
                self._open[key] = _begin(session, found, change, band)

    def is_quiet(self, chamber: str) -> bool:
        return self._watches[chamber].is_quiet

    def _replay(self, lab: Lab, session: Session, since: float, now: float) -> None:
        """The delay goes on counting across a restart, from the latest readings."""
        ends = select(ExcursionRow.chamber, ExcursionRow.end).where(ExcursionRow.end >= since)
        after = {name: end or 0 for name, end in session.execute(ends.order_by(ExcursionRow.end))}
        after |= {name: inf for name, _ in self._open}
        targets = Targets.since(lab, session, since)
        for past in logged(lab.store, None, since, now):
            is_news = past.chamber in self._watches and past.at > after.get(past.chamber, 0)
            if is_news and past.measured and not past.imported:
                band = targets.band(past.chamber, past.at)
                self._watches[past.chamber].recall(past.at, past.measured.celsius, band)


def _begin(session: Session, found: Measurement, change: Excursion, band: Band) -> int:
    row = ExcursionRow(
        chamber=found.chamber,
        kind=change.kind,
        start=change.start,
        peak=change.peak,
        target=band.celsius,
        tolerance=band.tolerance,
        reason=found.reason,
    )
    session.add(row)
    session.flush()
    return row.id
