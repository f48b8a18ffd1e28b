"""The log of readings: appending to it, and reading it back."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from sqlalchemy import Select, or_, select
from sqlalchemy.orm import Session

from daq.calibration import Corrections
from daq.measurement import Measurement, Part, Poll, measure
from daq.reading import State, Value
from ovenroom.settings.room import Room
from ovenroom.store import scans
from ovenroom.store.blocks import StoredReading
from ovenroom.store.database import Store, insert_rows
from ovenroom.store.schema import CalibrationRow, ImportRow, ReasonRow, SensorRow
from scheduler.summary import hold_seconds


class Reasons:
    """Numbers the reasons for missing temperatures. Make a new one after a transaction fails."""

    def __init__(self, session: Session) -> None:
        self._ids = {(row.state, row.text): row.id for row in session.scalars(select(ReasonRow))}

    def id_of(self, session: Session, state: str, text: str) -> int:
        if (state, text) not in self._ids:
            row = session.scalar(select(ReasonRow).filter_by(state=state, text=text))
            if row is None:
                row = ReasonRow(state=state, text=text)
                session.add(row)
            session.flush()
            self._ids[state, text] = row.id
        return self._ids[state, text]


class Log:
    """Appends polls. It remembers ids, so make a new one after a transaction fails."""

    def __init__(self, session: Session, room: Room, now: float) -> None:
        self._sensor_ids = _register_sensors(session, room, now)
        self._reasons = Reasons(session)
        newest = scans.newest_time(session)
        self._newest_of = dict.fromkeys(self._sensor_ids.values(), newest)

    @property
    def newest(self) -> float:
        """The time of the newest reading."""
        return max(self._newest_of.values(), default=0) / 1000

    def append(self, session: Session, polls: Sequence[Poll], *, again: bool = False) -> None:
        """Stores polls. One whose time is taken moves on by a millisecond, to keep both.

        If `again`, a time that is taken means that the poll is already stored.
        """
        # For speed: local names, and no look at stored times unless the clock has stepped back.
        ids = self._sensor_ids
        newest_of = self._newest_of
        taken: set[tuple[int, int]] | None = None
        rows: list[StoredReading] = []
        for _, readings in polls:
            first = readings[0]
            moment = round(first.at * 1000)
            if taken is None and moment <= newest_of[ids[first.sensor]]:
                taken = _taken(session, polls, rows)
            if taken is not None:
                while not again and any((moment, ids[r.sensor]) in taken for r in readings):
                    moment += 1
                taken.update((moment, ids[reading.sensor]) for reading in readings)
            for name, _at, outcome, _seconds in readings:
                sensor = ids[name]
                if moment > newest_of[sensor]:
                    newest_of[sensor] = moment
                if isinstance(outcome, Value):
                    rows.append((moment, sensor, round(outcome.celsius * 1000), None))
                else:
                    reason = self._reasons.id_of(session, outcome.cause.state.value, outcome.reason)
                    rows.append((moment, sensor, None, reason))
        insert_new(session, rows)


def _register_sensors(session: Session, room: Room, now: float) -> dict[str, int]:
    """Each sensor's id. A sensor whose settings have changed gets a new one."""
    hold = hold_seconds(room.site.poll_seconds)
    polled = select(SensorRow).filter_by(import_id=None, hold=hold)
    known = {(row.name, row.chamber, row.decides): row for row in session.scalars(polled)}
    rows = []
    for chamber in room.chambers.values():
        for name, decides in chamber.sensors.items():
            row = known.get((name, chamber.name, decides))
            if row is None:
                row = SensorRow(
                    name=name, chamber=chamber.name, decides=decides, hold=hold, first=now
                )
            rows.append(row)
    session.add_all(rows)
    session.flush()
    return {row.name: row.id for row in rows}


def _taken(
    session: Session, polls: Sequence[Poll], pending: list[StoredReading]
) -> set[tuple[int, int]]:
    """The (time in ms, sensor) of each reading near these polls, stored or about to be."""
    times = [poll.at for poll in polls]
    stored = scans.between(
        session, None, round(1000 * min(times)) - 1, round(1000 * max(times)) + 1000
    )
    return {(at, sensor) for at, sensor, *_ in (*stored, *pending)}


def insert_new(session: Session, rows: list[StoredReading]) -> None:
    """Stores the rows, but for those whose sensor already has a reading at that time."""
    into = "readings (at, sensor_id, millicelsius, reason_id)"
    insert_rows(session, into, rows, "DO NOTHING")


def corrections_in(session: Session) -> Corrections:
    """The corrections from all calibrations that are not void."""
    rows = select(CalibrationRow).filter_by(void=False).order_by(CalibrationRow.id)
    return Corrections((row.sensor, row.start, row.points) for row in session.scalars(rows))


def sources(chambers: Collection[str] | None = None) -> Select[SensorRow]:
    """The sensors whose readings count."""
    counts = or_(SensorRow.import_id.is_(None), ImportRow.state == "done")
    query = select(SensorRow).outerjoin(ImportRow).where(counts)
    return query if chambers is None else query.where(SensorRow.chamber.in_(chambers))


class Logged(NamedTuple):
    """One poll of a chamber. `measured` is None if no sensor that decides was in it."""

    at: float
    chamber: str
    parts: list[Part]
    measured: Measurement | None
    imported: bool


def logged(
    store: Store,
    chambers: Collection[str] | None = None,
    start: float | None = None,
    end: float | None = None,
) -> Iterator[Logged]:
    """The polls in the log, with corrections applied, in order of time. Both ends count."""
    with store.read() as session:
        corrections = corrections_in(session)
    no_corrections = Corrections()
    for millis, rows in groupby(_pages(store, chambers, start, end), lambda row: row[0]):
        polls: dict[tuple[str, int | None, bool], list[Part]] = {}
        for _, sensor, part in rows:
            key = (sensor.chamber, sensor.import_id, sensor.already_corrected)
            polls.setdefault(key, []).append(part)
        at = millis / 1000
        for (chamber, import_id, is_corrected), parts in polls.items():
            measured = measure(at, chamber, parts, no_corrections if is_corrected else corrections)
            yield Logged(at, chamber, parts, measured, imported=import_id is not None)


def _pages(
    store: Store, chambers: Collection[str] | None, start: float | None, end: float | None
) -> Iterator[tuple[int, SensorRow, Part]]:
    """Each reading with its time in ms and its sensor."""
    with store.read() as session:
        sensors = {row.id: row for row in session.scalars(sources(chambers))}
    first = scans.EARLIEST if start is None else round(start * 1000)
    last = scans.LATEST if end is None else round(end * 1000)
    for page in scans.pages(store, sensors, first, last):
        with store.read() as session:  # After the page, so that each of its reasons is there.
            reasons = {r.id: (r.state, r.text) for r in session.scalars(select(ReasonRow))}
        for millis, number, milli, reason in page:
            sensor = sensors[number]
            celsius = None if milli is None else milli / 1000
            state, why = (State.OK, None) if reason is None else reasons[reason]
            yield millis, sensor, Part(sensor.name, sensor.decides, celsius, state, why)
