"""Turns readings into stored excursions and their alerts."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf

from sqlalchemy import select
from sqlalchemy.orm import Session

from daq.excursions import Band, Excursion, Watch
from daq.reading import Reading
from ovenroom.alerts import messages, outbox
from ovenroom.chambers import Targets
from ovenroom.lab import Lab
from ovenroom.store.readings import logged
from ovenroom.store.schema import ExcursionRow


class Watcher:
    """Built from the database, so that a restart neither forgets nor repeats an excursion."""

    def __init__(self, lab: Lab, session: Session, now: float) -> None:
        self._lab = lab
        self._open: dict[tuple[str, str], int] = {}
        polled = [name for name, chamber in lab.room.chambers.items() if chamber.sensor]
        going: dict[str, list[Excursion]] = defaultdict(list)
        dropped = {}
        for row in session.scalars(select(ExcursionRow).where(ExcursionRow.end.is_(None))):
            if row.chamber in polled:
                self._open[row.chamber, row.kind] = row.id
                going[row.chamber].append(Excursion(row.kind, row.start, row.peak))
            else:
                row.end, dropped[row] = now, "is on no bus in the settings, so it is not watched"
        if dropped:
            outbox.post(lab, session, messages.excursions_ended(lab, dropped))
        delay = lab.room.site.excursion_delay_seconds
        self._watches = {name: Watch(delay, going[name]) for name in polled}
        self._replay(session, now - delay - 3 * lab.room.site.poll_seconds, now)

    def see(self, session: Session, sweep: Sequence[Reading], targets: Targets) -> None:
        """One sweep gives at most one alert of each sort, however many chambers it concerns."""
        began: list[ExcursionRow] = []
        ended: dict[ExcursionRow, str] = {}
        for reading in sweep:
            name, band = reading.sensor, targets.band(reading.sensor, reading.at)
            for change in self._watches[name].feed(reading.at, reading.celsius, band):
                key = (name, change.kind)
                if key in self._open:
                    row = session.get_one(ExcursionRow, self._open[key])
                    row.peak, row.end = change.peak, change.end
                    if change.end is not None:
                        del self._open[key]
                        ended[row] = _condition(reading, band)
                elif band and change.end is None:
                    began.append(self._begin(session, reading, change, band))
        if ended:
            outbox.post(self._lab, session, messages.excursions_ended(self._lab, ended))
        if began:
            outbox.post(self._lab, session, messages.excursions_began(self._lab, began))

    def _begin(
        self, session: Session, reading: Reading, change: Excursion, band: Band
    ) -> ExcursionRow:
        row = ExcursionRow(
            chamber=reading.sensor,
            kind=change.kind,
            start=change.start,
            peak=change.peak,
            target=band.celsius,
            tolerance=band.tolerance,
            reason=reading.reason,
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
            if past.chamber in self._watches and past.at > after.get(past.chamber, 0):
                band = targets.band(past.chamber, past.at)
                self._watches[past.chamber].recall(past.at, past.celsius, band)


def _condition(reading: Reading, band: Band | None) -> str:
    if band is None or reading.celsius is None:
        return "is empty and has no target"
    if side := band.side(reading.celsius):
        return f"reads {reading.celsius:.1f} °C, which is {side} its band"
    return f"is back in its band, at {reading.celsius:.1f} °C"
