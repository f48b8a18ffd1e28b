"""Stores the summaries that are missing."""

import threading
import time
from collections.abc import Iterator
from math import floor, inf

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from ovenroom.lab import Lab
from ovenroom.store.history import History, stored_form
from ovenroom.store.schema import LatestRow, SummaryRow
from scheduler.summary import SHORTEST_HOLD, merged, summarise
from scheduler.units import DAY, HOUR

_MOST_READINGS = 200_000  # in one transaction, so that the recorder is not kept waiting
_FEW_READINGS = 200
# A poll that takes longer to be stored must delete the summaries that it touches.
LATE_SECONDS = 60


class Summariser:
    """The service's job."""

    def __init__(self, lab: Lab, stop: threading.Event) -> None:
        self._lab, self._stop = lab, stop
        self._done_at = self._rest_until = -inf

    def run(self) -> None:
        began = time.monotonic()
        if (
            self._lab.clock.monotonic() - self._done_at >= SHORTEST_HOLD
            and began >= self._rest_until
        ):
            for _ in summarise_missing(self._lab):
                if self._stop.wait(0.002):  # Other writers get their turn.
                    return
            self._done_at = self._lab.clock.monotonic()
            self._rest_until = time.monotonic() + 10 * (time.monotonic() - began)


def catch_up(lab: Lab) -> None:
    for _ in summarise_missing(lab):
        pass


def summarise_missing(lab: Lab) -> Iterator[float]:
    """Yields the share that is done after each transaction. It may be stopped at any of them."""
    store, now, poll_seconds = lab.store, lab.clock.now(), lab.room.site.poll_seconds
    with store.read() as session:
        days = _unfinished_days(session, now)
    for done, (day, chambers) in enumerate(sorted(days.items())):
        step = int(min(24, max(1, _MOST_READINGS * poll_seconds / HOUR / len(chambers)))) * HOUR
        for start in range(day, day + DAY, step):
            with store.write() as session:
                _fill(session, chambers, day, start, min(start + step, day + DAY), now)
            yield (done + 1) / len(days)


def _unfinished_days(session: Session, now: float) -> dict[int, list[str]]:
    polled_until = {row.chamber: row.at for row in session.scalars(select(LatestRow))}
    days: dict[int, list[str]] = {}
    for chamber, sensors in History(session).sources.items():
        wanted: set[int] = set()
        for sensor in sensors:
            last = min(now, sensor.last or polled_until.get(chamber, 0))
            # A box that once booted in 1970 must not summarise the decades since.
            first = max(sensor.first, last - 7300 * DAY)
            wanted.update(range(floor(first / DAY) * DAY, floor(last) + 1, DAY))
        whole = session.scalars(select(SummaryRow.end).filter_by(chamber=chamber, seconds=DAY))
        for day in wanted - {end - DAY for end in whole}:
            days.setdefault(day, []).append(chamber)
    return days


def _fill(
    session: Session, chambers: list[str], day: int, start: int, end: int, now: float
) -> None:
    history, row = History(session), SummaryRow
    there = select(row.chamber, row.seconds, row.end).where(row.end.between(day + HOUR, day + DAY))
    stored = set(map(tuple, session.execute(there)))
    settled = {name: now - LATE_SECONDS - history.reach(name, day, day + DAY) for name in chambers}
    wanted = [name for name in chambers if (name, DAY, day + DAY) not in stored]
    missing = {
        name: ends
        for name in wanted
        if (
            ends := [
                at
                for at in range(start + HOUR, end + 1, HOUR)
                if at <= settled[name] and (name, HOUR, at) not in stored
            ]
        )
    }
    known, rows = {}, []
    if missing:
        first, last = (
            min(ends[0] for ends in missing.values()),
            max(ends[-1] for ends in missing.values()),
        )
        known = history.known(missing, first - HOUR, last, now)
    for name in wanted:
        ends = missing.get(name, [])
        if len(ends) == 24 and len(known[name]) < _FEW_READINGS:
            # Its hours are as quickly made afresh.
            rows.append(stored_form(name, summarise(known[name], day, end)))
            continue
        hours = [summarise(known[name], at - HOUR, at) for at in ends]
        rows += [stored_form(name, hour) for hour in hours if hour.bins]
        if end == day + DAY <= settled[name]:
            hours = hours if len(hours) == 24 else history.summaries(name, day, end, now, HOUR)
            rows.append(stored_form(name, merged(hours)))
    if rows:
        session.connection().execute(insert(SummaryRow), rows)
