"""Turns a chamber's temperatures into stored excursions and their alarms."""

from collections import defaultdict
from math import inf

from sqlalchemy import select
from sqlalchemy.orm import Session

from daq.excursions import Band, Excursion, Watch
from daq.measurement import Measurement
from ovenroom.alerts import alarms
from ovenroom.alerts.alarms import KINDS
from ovenroom.chambers.targets import Targets
from ovenroom.lab import Lab
from ovenroom.store.readings import logged
from ovenroom.store.schema import ExcursionRow
from ovenroom.times import duration


class Watcher:
    """Built from the database, so that a restart neither forgets nor repeats an excursion."""

    def __init__(self, lab: Lab, session: Session, now: float) -> None:
        self._lab = lab
        self._open: dict[tuple[str, str], int] = {}
        polled = [name for name, chamber in lab.room.chambers.items() if chamber.sensors]
        going: dict[str, list[Excursion]] = defaultdict(list)
        for row in session.scalars(select(ExcursionRow).where(ExcursionRow.end.is_(None))).all():
            if row.chamber in polled:
                self._open[row.chamber, row.kind] = row.id
                going[row.chamber].append(Excursion(row.kind, row.start, row.peak))
            else:
                row.end = now
                self._clear(session, row, now)
        delay = lab.room.site.excursion_delay_seconds
        self._watches = {name: Watch(delay, going[name]) for name in polled}
        self._replay(session, now - delay - 3 * lab.room.site.poll_seconds, now)

    def see(self, session: Session, found: Measurement, band: Band | None) -> None:
        for change in self._watches[found.chamber].feed(found.at, found.celsius, band):
            key = (found.chamber, change.kind)
            if key in self._open:
                row = session.get_one(ExcursionRow, self._open[key])
                row.peak, row.end = change.peak, change.end
            elif band and change.end is None:
                row = self._begin(session, found, change, band)
            else:
                continue
            if change.end is None:
                text = excursion_began(self._lab, row)
                concern = alarms.Concern(row.kind, row.chamber, text, row.start)
                alarms.raise_alarm(session, _key(row), concern, found.at)
            else:
                del self._open[key]
                self._clear(session, row, found.at)

    def is_quiet(self, chamber: str) -> bool:
        return self._watches[chamber].is_quiet

    def _clear(self, session: Session, row: ExcursionRow, now: float) -> None:
        alarms.clear(session, _key(row), excursion_ended(self._lab, row), now)

    def _begin(
        self, session: Session, found: Measurement, change: Excursion, band: Band
    ) -> ExcursionRow:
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
        self._open[row.chamber, row.kind] = row.id
        return row

    def _replay(self, session: Session, since: float, now: float) -> None:
        """The delay goes on counting across a restart, from the latest readings."""
        ends = select(ExcursionRow.chamber, ExcursionRow.end).where(ExcursionRow.end >= since)
        after = {name: end or 0 for name, end in session.execute(ends.order_by(ExcursionRow.end))}
        after |= {name: inf for name, _ in self._open}
        targets = Targets(self._lab.room, session, since)
        for past in logged(self._lab.store, None, since, now):
            is_news = past.chamber in self._watches and past.at > after.get(past.chamber, 0)
            if is_news and past.measured and not past.imported:
                band = targets.band(past.chamber, past.at)
                self._watches[past.chamber].recall(past.at, past.measured.celsius, band)


def _key(row: ExcursionRow) -> str:
    return f"{row.kind}:{row.chamber}"


def excursion_began(lab: Lab, row: ExcursionRow) -> str:
    since = f"since {lab.spoken(row.start)}"
    if row.kind == "no-data":
        return f"{row.chamber} has given no data {since}: {row.reason}."
    return (
        f"{row.chamber} is {row.kind} its band of {row.target:g} ± {row.tolerance:g} °C "
        f"{since}, and has reached {row.peak:.1f} °C."
    )


def excursion_ended(lab: Lab, row: ExcursionRow) -> str:
    peak = "" if row.peak is None else f", with a peak of {row.peak:.1f} °C"
    return (
        f"{row.chamber} had {'been ' * (row.peak is not None)}{KINDS[row.kind][1]} "
        f"for {duration((row.end or row.start) - row.start)}, until {lab.spoken(row.end)}{peak}."
    )
