"""What the ovens did."""

from typing import Any, Literal

from sqlalchemy import JSON, BigInteger, ForeignKey, Index, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from daq import excursions
from ovenroom.store.schema.base import Base, Id, Instant, Time


class ImportRow(Base):
    """A logger's file. Its readings count only while its state is `done`."""

    __tablename__ = "imports"
    id: Mapped[Id]
    at: Mapped[Time]
    file: Mapped[str]
    state: Mapped[Literal["pending", "done", "void"]] = mapped_column(Text)
    sealed: Mapped[bool] = mapped_column(default=False)


class SensorRow(Base):
    """A source of readings, as it was set up at the time: a change of settings makes a new row.

    `decides` marks those that give the chamber's temperature, and `hold` is the longest gap, in
    seconds, that one of its readings may bridge. `last` is kept for imports only.
    """

    __tablename__ = "sensors"
    id: Mapped[Id]
    name: Mapped[str]
    chamber: Mapped[str]
    decides: Mapped[bool]
    hold: Mapped[float]
    first: Mapped[Time]
    last: Mapped[Time | None]
    import_id: Mapped[int | None] = mapped_column(ForeignKey("imports.id"))
    already_corrected: Mapped[bool] = mapped_column(default=False)


class ReasonRow(Base):
    __tablename__ = "reasons"
    __table_args__ = (UniqueConstraint("text", "state"),)
    id: Mapped[Id]
    state: Mapped[str]
    text: Mapped[str]


class ReadingRow(Base):
    """A reading that is not packed yet.

    These are kept in order of time, with no other index, so that a sweep dirties one page of the
    disk. `sensor_id` is no foreign key, since removing a failed import's sensor would scan
    them all.
    """

    __tablename__ = "readings"
    __table_args__ = ({"sqlite_with_rowid": False},)
    at: Mapped[float] = mapped_column(Instant, primary_key=True)
    sensor_id: Mapped[int] = mapped_column(primary_key=True)
    millicelsius: Mapped[int | None]
    reason_id: Mapped[int | None] = mapped_column(ForeignKey("reasons.id"))


class BlockRow(Base):
    """Packed readings of one sensor, within one day (UTC). `first` and `last` are in ms.

    It is `vouched` once the audit trail has the digest of its bytes.
    """

    __tablename__ = "blocks"
    __table_args__ = (Index(None, "day", "sensor_id"),)
    id: Mapped[Id]
    day: Mapped[int]
    sensor_id: Mapped[int]
    first: Mapped[int] = mapped_column(BigInteger)
    last: Mapped[int] = mapped_column(BigInteger)
    count_of_readings: Mapped[int]
    vouched: Mapped[bool] = mapped_column(default=False, index=True)
    digest: Mapped[str]
    data: Mapped[bytes]


class LatestRow(Base):
    """Each chamber's newest reading, so that nothing scans the log for it."""

    __tablename__ = "latest"
    __table_args__ = ({"sqlite_with_rowid": False},)
    chamber: Mapped[str] = mapped_column(primary_key=True)
    at: Mapped[Time]
    state: Mapped[str]
    celsius: Mapped[float | None]
    reason: Mapped[str | None]
    setpoint: Mapped[float | None]
    output: Mapped[float | None]
    spread: Mapped[float | None]
    skipped: Mapped[int] = mapped_column(default=0)


class ExcursionRow(Base):
    __tablename__ = "excursions"
    id: Mapped[Id]
    chamber: Mapped[str]
    kind: Mapped[excursions.Kind] = mapped_column(Text)
    start: Mapped[Time]
    end: Mapped[Time | None] = mapped_column(index=True)
    peak: Mapped[float | None]
    target: Mapped[float]
    tolerance: Mapped[float]
    reason: Mapped[str | None]


class OutageRow(Base):
    """A time in which the service was not running, or the clock before and after a step."""

    __tablename__ = "outages"
    id: Mapped[Id]
    start: Mapped[Time]
    end: Mapped[Time]
    clock_step: Mapped[bool] = mapped_column(default=False)


class SummaryRow(Base):
    """An hour or a day of one chamber. It can always be made again from the readings.

    `histogram` is the bins and then their times, as deflated 32-bit integers. `gaps` is JSON.
    A finished day's hours share one row, which `store.packed_hours` describes.
    """

    __tablename__ = "summaries"
    chamber: Mapped[str] = mapped_column(primary_key=True)
    seconds: Mapped[int] = mapped_column(primary_key=True)
    end: Mapped[float] = mapped_column(Instant, primary_key=True, index=True)
    low: Mapped[float | None]
    high: Mapped[float | None]
    opening: Mapped[float | None]
    histogram: Mapped[bytes]
    gaps: Mapped[str | None]


class CalibrationRow(Base):
    """`points` are pairs of the sensor's reading and the true temperature.

    `uncertainty` is the certificate's expanded uncertainty (k = 2) in K, where it was given.
    """

    __tablename__ = "calibrations"
    id: Mapped[Id]
    sensor: Mapped[str]
    chamber: Mapped[str]
    certificate: Mapped[str]
    start: Mapped[Time]
    expires: Mapped[Time | None]
    points: Mapped[list[list[float]]] = mapped_column(JSON)
    void: Mapped[bool] = mapped_column(default=False)
    uncertainty: Mapped[float | None]


class QualificationRow(Base):
    """What a chamber was found to do at `celsius`: in K, K, air changes an hour and seconds.

    `oven` is the maker, model and serial number that the settings gave when it was `entered`.
    `basis` says how the fluctuation and the difference were worked out, if ovenroom did that.
    """

    __tablename__ = "qualifications"
    id: Mapped[Id]
    chamber: Mapped[str]
    oven: Mapped[list[str | None]] = mapped_column(JSON)
    certificate: Mapped[str]
    made: Mapped[Time]
    due: Mapped[Time]
    entered: Mapped[Time]
    celsius: Mapped[float]
    fluctuation: Mapped[float | None]
    difference: Mapped[float | None]
    ventilation: Mapped[float | None]
    time_constant: Mapped[float | None]
    basis: Mapped[str | None]
    void: Mapped[bool] = mapped_column(default=False)


class RulingRow(Base):
    """A person's word on whether an oven held its temperature during a gap. The newest holds."""

    __tablename__ = "rulings"
    id: Mapped[Id]
    chamber: Mapped[str]
    start: Mapped[Time]
    end: Mapped[Time]
    held: Mapped[bool]


class RestRow(Base):
    """A time in which a chamber was out of service."""

    __tablename__ = "rests"
    id: Mapped[Id]
    chamber: Mapped[str]
    start: Mapped[Time]
    end: Mapped[Time | None]


class BusRequestRow(Base):
    """A command's request to the running service, which alone may use the buses."""

    __tablename__ = "errands"
    __table_args__ = ({"sqlite_autoincrement": True},)
    id: Mapped[Id]
    at: Mapped[Time]
    request: Mapped[dict[str, Any]]
    taken: Mapped[bool] = mapped_column(default=False)
    answer: Mapped[str | None]
