"""The log of readings: appending to it, and reading it back."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, BindParameter, Select, func, or_, select, type_coerce
from sqlalchemy.orm import Session

from daq.calibration import Corrections
from daq.measurement import Measurement, Part, Poll, measure
from daq.reading import State, Value
from ovenroom.settings.room import Room
from ovenroom.store.database import Store, insert_rows
from ovenroom.store.schema import CalibrationRow, ImportRow, ReadingRow, ReasonRow, SensorRow
from scheduler.summary import hold_seconds

_PAGE = 20_000

MILLIS = type_coerce(ReadingRow.at, BigInteger)


class Reasons:
    """Numbers for the reasons. Make a new one after a transaction fails."""

    def __init__(self, session: Session) -> None:
        self._ids = {(row.state, row.text): row.id for row in session.scalars(select(ReasonRow))}

    def id_of(self, session: Session, state: str, text: str) -> int:
        if (state, text) not in self._ids:
            row = session.scalar(select(ReasonRow).filter_by(state=state, text=text))
            session.add(row := row or ReasonRow(state=state, text=text))
            session.flush()
            self._ids[state, text] = row.id
        return self._ids[state, text]


class Log:
    """Appends polls. It remembers ids, so make a new one after a transaction fails."""

    def __init__(self, session: Session, room: Room, now: float) -> None:
        hold = hold_seconds(room.site.poll_seconds)
        polled = select(SensorRow).filter_by(import_id=None, hold=hold)
        known = {(row.name, row.chamber, row.decides): row for row in session.scalars(polled)}
        rows = [
            known.get((name, chamber.name, decides))
            or SensorRow(name=name, chamber=chamber.name, decides=decides, hold=hold, first=now)
            for chamber in room.chambers.values()
            for name, decides in chamber.sensors.items()
        ]
        session.add_all(rows)
        session.flush()
        self._sensors = {row.name: row.id for row in rows}
        self._reasons = Reasons(session)
        self._last = dict.fromkeys(
            self._sensors.values(), session.scalar(select(func.max(MILLIS))) or 0
        )

    @property
    def newest(self) -> float:
        return max(self._last.values(), default=0) / 1000

    def append(self, session: Session, polls: Sequence[Poll], *, again: bool = False) -> None:
        """If `again`, a time that is taken means that the poll is already stored."""
        rows: list[tuple[int, int, int | None, int | None]] = []
        ids, last, taken = self._sensors, self._last, None
        for _, readings in polls:
            first = readings[0]
            moment = round(first[1] * 1000)
            if moment <= last[ids[first[0]]] or taken is not None:
                taken = self._taken(session, polls, rows) if taken is None else taken
                while not again and any((moment, ids[r.sensor]) in taken for r in readings):
                    moment += 1  # The clock stepped back; keep both readings.
                taken.update((moment, ids[reading.sensor]) for reading in readings)
            for name, _at, outcome, _seconds in readings:
                if moment > last[sensor := ids[name]]:
                    last[sensor] = moment
                if isinstance(outcome, Value):
                    rows.append((moment, sensor, round(outcome[0] * 1000), None))
                else:
                    reason = self._reasons.id_of(session, outcome.cause.state.value, outcome.reason)
                    rows.append((moment, sensor, None, reason))
        insert_new(session, rows)

    def _taken(
        self, session: Session, polls: Sequence[Poll], rows: Sequence[tuple[int, int, Any, Any]]
    ) -> set[tuple[int, int]]:
        near = ReadingRow.at.between(min(p.at for p in polls) - 0.001, max(p.at for p in polls) + 1)
        stored = session.execute(select(MILLIS, ReadingRow.sensor_id).where(near))
        return {(row[0], row[1]) for row in (*stored, *rows)}


def insert_new(session: Session, rows: list[tuple[int, int, int | None, int | None]]) -> None:
    """Rows as `rows_of` gives them."""
    into = "readings (at, sensor_id, millicelsius, reason_id)"
    insert_rows(session, into, rows, "DO NOTHING")


def corrections_in(session: Session) -> Corrections:
    rows = select(CalibrationRow).filter_by(void=False).order_by(CalibrationRow.id)
    return Corrections((row.sensor, row.start, row.points) for row in session.scalars(rows))


def sources(chambers: Collection[str] | None = None) -> Select[SensorRow]:
    """The sensors whose readings count."""
    counts = or_(SensorRow.import_id.is_(None), ImportRow.state == "done")
    query = select(SensorRow).outerjoin(ImportRow).where(counts)
    return query if chambers is None else query.where(SensorRow.chamber.in_(chambers))


def rows_of(
    sensors: Collection[int] | BindParameter[Any] | None,
) -> Select[int, int, int | None, int | None]:
    """Time in ms, sensor, temperature in mK and reason, in order."""
    row = ReadingRow
    query = select(MILLIS, row.sensor_id, row.millicelsius, row.reason_id).order_by(
        row.at, row.sensor_id
    )
    return query if sensors is None else query.where((row.sensor_id + 0).in_(sensors))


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
    """In order of time, both ends included."""
    with store.read() as session:
        corrections, none = corrections_in(session), Corrections()
    for millis, rows in groupby(_pages(store, chambers, start, end), lambda row: row[0]):
        polls: dict[tuple[str, int | None, bool], list[Part]] = {}
        for _, sensor, part in rows:
            key = (sensor.chamber, sensor.import_id, sensor.already_corrected)
            polls.setdefault(key, []).append(part)
        for (chamber, file, is_corrected), parts in polls.items():
            found = measure(millis / 1000, chamber, parts, none if is_corrected else corrections)
            yield Logged(millis / 1000, chamber, parts, found, file is not None)


def _pages(
    store: Store, chambers: Collection[str] | None, start: float | None, end: float | None
) -> Iterator[tuple[int, SensorRow, Part]]:
    """Each page is a short read, to let the WAL shrink."""
    after = (-(2**62) if start is None else round(start * 1000), -1)
    while True:
        with store.read() as session:
            sensors = {row.id: row for row in session.scalars(sources(chambers))}
            reasons = {r.id: (r.state, r.text) for r in session.scalars(select(ReasonRow))}
            query = rows_of(sensors).where(
                after[0] <= MILLIS, or_(after[0] < MILLIS, ReadingRow.sensor_id > after[1])
            )
            query = query if end is None else query.where(ReadingRow.at <= end)
            page = session.connection().execute(query.limit(_PAGE)).all()
        for millis, number, milli, reason in page:
            sensor, celsius = sensors[number], None if milli is None else milli / 1000
            state, why = (State.OK, None) if reason is None else reasons[reason]
            yield millis, sensor, Part(sensor.name, sensor.decides, celsius, state, why)
        if len(page) < _PAGE:
            return
        after = (page[-1][0], page[-1][1])
