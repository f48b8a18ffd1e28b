"""The log of readings."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import insert, select, tuple_
from sqlalchemy.orm import Session

from daq.reading import Reading, State
from ovenroom.store.database import Store
from ovenroom.store.schema import ReadingRow, ReasonRow, SensorRow

_PAGE = 20_000


class Logged(NamedTuple):
    at: float
    chamber: str
    sensor: str
    celsius: float | None
    state: str
    reason: str | None


class Log:
    """Appends readings. It remembers ids, so make a new one after a transaction fails."""

    def __init__(self, session: Session, chambers: Mapping[str, str]) -> None:
        """`chambers` gives each sensor's chamber."""
        known = {row.name: row for row in session.scalars(select(SensorRow))}
        new = [SensorRow(name=n, chamber=c) for n, c in chambers.items() if n not in known]
        session.add_all(new)
        session.flush()
        self._sensors = {row.name: row.id for row in [*known.values(), *new]}
        self._reasons = {(r.state, r.text): r.id for r in session.scalars(select(ReasonRow))}

    def append(self, session: Session, readings: Sequence[Reading]) -> None:
        times = [reading.at for reading in readings]
        near = ReadingRow.at.between(min(times) - 0.001, max(times) + 1)
        taken = {
            (round(at * 1000), sensor)
            for at, sensor in session.execute(
                select(ReadingRow.at, ReadingRow.sensor_id).where(near)
            )
        }
        rows = []
        for reading in readings:
            moment, sensor = round(reading.at * 1000), self._sensors[reading.sensor]
            while (moment, sensor) in taken:  # The clock stepped back; keep both readings.
                moment += 1
            taken.add((moment, sensor))
            rows.append(
                {"at": moment / 1000, "sensor_id": sensor, **self._outcome(session, reading)}
            )
        session.connection().execute(insert(ReadingRow), rows)

    def _outcome(self, session: Session, reading: Reading) -> dict[str, Any]:
        if (celsius := reading.celsius) is not None:
            return {"millicelsius": round(celsius * 1000), "reason_id": None}
        key = (reading.state.value, str(reading.reason))
        if key not in self._reasons:
            session.add(row := ReasonRow(state=key[0], text=key[1]))
            session.flush()
            self._reasons[key] = row.id
        return {"millicelsius": None, "reason_id": self._reasons[key]}


def logged(
    store: Store,
    chambers: Collection[str] | None = None,
    start: float | None = None,
    end: float | None = None,
) -> Iterator[Logged]:
    """In order of time, both ends included. Each page is a short read, to let the WAL shrink."""
    row, after = ReadingRow, None
    query = (
        select(row.at, row.sensor_id, row.millicelsius, row.reason_id)
        .order_by(row.at, row.sensor_id)
        .limit(_PAGE)
    )
    if start is not None:
        query = query.where(row.at >= start)
    if end is not None:
        query = query.where(row.at <= end)
    if chambers is not None:
        wanted = select(SensorRow.id).where(SensorRow.chamber.in_(chambers))
        query = query.where((row.sensor_id + 0).in_(wanted))
    while True:
        with store.read() as session:
            rest = query if after is None else query.where(tuple_(row.at, row.sensor_id) > after)
            page = session.connection().execute(rest).all()
            sensors = {s.id: (s.chamber, s.name) for s in session.scalars(select(SensorRow))}
            reasons = {r.id: (r.state, r.text) for r in session.scalars(select(ReasonRow))}
        for at, sensor, milli, reason in page:
            if milli is not None:
                yield Logged(at, *sensors[sensor], milli / 1000, State.OK, None)
            elif reason is not None:
                yield Logged(at, *sensors[sensor], None, *reasons[reason])
        if len(page) < _PAGE:
            return
        after = (page[-1].at, page[-1].sensor_id)
