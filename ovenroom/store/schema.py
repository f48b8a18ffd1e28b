"""The tables. Times are whole milliseconds since 1970 on disk, and seconds in the code."""

from typing import Annotated, Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Dialect,
    Double,
    ForeignKey,
    MetaData,
    Text,
    TypeDecorator,
    UniqueConstraint,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

from daq import excursions
from scheduler.plan import Kind


class Instant(TypeDecorator[float]):
    impl = BigInteger
    cache_ok = True

    def process_bind_param(self, value: float | None, dialect: Dialect) -> int | None:
        return None if value is None else round(value * 1000)

    def process_result_value(self, value: int | None, dialect: Dialect) -> float | None:
        return None if value is None else value / 1000


Id = Annotated[int, mapped_column(primary_key=True)]
Time = Annotated[float, mapped_column(Instant)]


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map = {str: Text, float: Double, dict[str, Any]: JSON}  # noqa: RUF012


class SensorRow(Base):
    __tablename__ = "sensors"
    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    chamber: Mapped[str]


class ReasonRow(Base):
    __tablename__ = "reasons"
    __table_args__ = (UniqueConstraint("text", "state"),)
    id: Mapped[Id]
    state: Mapped[str]
    text: Mapped[str]


class ReadingRow(Base):
    """Kept in order of time, with no other index, so that a sweep dirties one page of the disk."""

    __tablename__ = "readings"
    __table_args__ = ({"sqlite_with_rowid": False},)
    at: Mapped[float] = mapped_column(Instant, primary_key=True)
    sensor_id: Mapped[int] = mapped_column(ForeignKey("sensors.id"), primary_key=True)
    millicelsius: Mapped[int | None]
    reason_id: Mapped[int | None] = mapped_column(ForeignKey("reasons.id"))


class LatestRow(Base):
    """Each chamber's newest reading, so that nothing scans the log for it."""

    __tablename__ = "latest"
    __table_args__ = ({"sqlite_with_rowid": False},)
    chamber: Mapped[str] = mapped_column(primary_key=True)
    since: Mapped[Time]
    at: Mapped[Time]
    state: Mapped[str]
    celsius: Mapped[float | None]
    reason: Mapped[str | None]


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
    """A time in which the service was not running."""

    __tablename__ = "outages"
    id: Mapped[Id]
    start: Mapped[Time]
    end: Mapped[Time]


class ProgrammeRow(Base):
    __tablename__ = "programmes"
    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    spec: Mapped[dict[str, Any]]
    started: Mapped[Time]
    groups: Mapped[list["GroupRow"]] = relationship(
        back_populates="programme", order_by="GroupRow.id"
    )
    selections: Mapped[list["SelectionRow"]] = relationship(order_by="SelectionRow.id")


class GroupRow(Base):
    __tablename__ = "groups"
    __table_args__ = (UniqueConstraint("programme_id", "label"),)
    id: Mapped[Id]
    programme_id: Mapped[int] = mapped_column(ForeignKey("programmes.id"))
    label: Mapped[str]
    kind: Mapped[Kind] = mapped_column(Text)
    material: Mapped[str]
    specimens: Mapped[int]
    hours: Mapped[float | None]
    celsius: Mapped[float | None]
    chamber: Mapped[str | None]
    state: Mapped[str] = mapped_column(index=True)
    programme: Mapped[ProgrammeRow] = relationship(back_populates="groups")
    stays: Mapped[list["StayRow"]] = relationship(
        back_populates="group", order_by="StayRow.id", lazy="selectin"
    )
    results: Mapped[list["ResultRow"]] = relationship(order_by="ResultRow.id")

    @property
    def loaded(self) -> float | None:
        return self.stays[0].loaded if self.stays else None

    @property
    def withdrawn(self) -> float | None:
        return self.stays[-1].withdrawn if self.stays else None


class StayRow(Base):
    """A group's time in a chamber."""

    __tablename__ = "stays"
    id: Mapped[Id]
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), index=True)
    chamber: Mapped[str]
    loaded: Mapped[Time]
    withdrawn: Mapped[Time | None] = mapped_column(index=True)
    group: Mapped[GroupRow] = relationship(back_populates="stays")


class ResultRow(Base):
    __tablename__ = "results"
    id: Mapped[Id]
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), index=True)
    value: Mapped[float]
    source: Mapped[str]


class SelectionRow(Base):
    """A person's choice of a linear region. The newest for a group holds; None is automatic."""

    __tablename__ = "selections"
    id: Mapped[Id]
    programme_id: Mapped[int] = mapped_column(ForeignKey("programmes.id"))
    material: Mapped[str]
    at: Mapped[float]
    levels: Mapped[list[float] | None] = mapped_column(JSON)


class AlertRow(Base):
    """The outbox. `done` is set once every channel has taken the message."""

    __tablename__ = "alerts"
    id: Mapped[Id]
    at: Mapped[Time]
    kind: Mapped[str]
    title: Mapped[str]
    body: Mapped[str]
    done: Mapped[bool] = mapped_column(default=False, index=True)


class DeliveryRow(Base):
    """`channel` is a digest of the channel's URL, which is itself a secret."""

    __tablename__ = "deliveries"
    alert_id: Mapped[int] = mapped_column(ForeignKey("alerts.id"), primary_key=True)
    channel: Mapped[str] = mapped_column(primary_key=True)
    at: Mapped[Time]


class AnnouncementRow(Base):
    """What staff have been told of, so that a restart neither repeats nor forgets it."""

    __tablename__ = "announcements"
    key: Mapped[str] = mapped_column(primary_key=True)
    alert_id: Mapped[int] = mapped_column(ForeignKey("alerts.id"))


class AuditRow(Base):
    __tablename__ = "audit"
    id: Mapped[Id]
    at: Mapped[Time]
    who: Mapped[str]
    action: Mapped[str]
    programme_id: Mapped[int | None] = mapped_column(ForeignKey("programmes.id"), index=True)
    text: Mapped[str]
