"""Programmes, their groups and their results."""

from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import JSON, ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from ovenroom.store.schema.base import Base, EnumText, Id, Time
from scheduler.plan import Kind, letter_of


class ProgrammeState(StrEnum):
    RUNNING = "running"
    CLOSED = "closed"
    ABANDONED = "abandoned"


class GroupState(StrEnum):
    """`programmes.life_cycle` says what each means, and is the only code that sets one."""

    PLANNED = "planned"
    AGEING = "ageing"
    WITHDRAWN = "withdrawn"
    TESTED = "tested"
    VOID = "void"


class Placement(NamedTuple):
    """For how long, how hot and where a group is to be aged."""

    hours: float
    celsius: float
    chamber: str


class ProgrammeRow(Base):
    __tablename__ = "programmes"
    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    spec: Mapped[dict[str, Any]]
    started: Mapped[Time]
    state: Mapped[ProgrammeState] = mapped_column(
        EnumText(ProgrammeState), default=ProgrammeState.RUNNING
    )
    groups: Mapped[list["GroupRow"]] = relationship(
        back_populates="programme", order_by="GroupRow.id"
    )
    selections: Mapped[list["SelectionRow"]] = relationship(order_by="SelectionRow.id")


class GroupRow(Base):
    """`told_due` is the due time that staff know. Overheating up to `kept_until` is accepted.

    `load_on` and `load_after_hours` plan its loading; see `settings.loading.Loading`.
    """

    __tablename__ = "groups"
    __table_args__ = (UniqueConstraint("programme_id", "label"),)
    id: Mapped[Id]
    programme_id: Mapped[int] = mapped_column(ForeignKey("programmes.id"))
    label: Mapped[str]
    kind: Mapped[Kind] = mapped_column(Text)
    material: Mapped[str]
    specimens: Mapped[int]
    numbers: Mapped[list[int]] = mapped_column(JSON)
    hours: Mapped[float | None]
    celsius: Mapped[float | None]
    chamber: Mapped[str | None]
    state: Mapped[GroupState] = mapped_column(
        EnumText(GroupState), index=True, default=GroupState.PLANNED
    )
    told_due: Mapped[Time | None]
    kept_until: Mapped[Time | None]
    load_on: Mapped[Time | None]
    load_after_hours: Mapped[float | None]
    programme: Mapped[ProgrammeRow] = relationship(back_populates="groups")
    stays: Mapped[list["StayRow"]] = relationship(
        back_populates="group", order_by="StayRow.id", lazy="selectin"
    )
    results: Mapped[list["ResultRow"]] = relationship(
        primaryjoin="and_(GroupRow.id == ResultRow.group_id, ResultRow.taken_back.is_(None))",
        order_by="ResultRow.id",
    )
    mishaps: Mapped[list["MishapRow"]] = relationship(order_by="MishapRow.id")

    @property
    def letter(self) -> str:
        """That of its series."""
        return letter_of(self.label)

    @property
    def is_placed(self) -> bool:
        """Whether it has an oven. Spares have none, and nor have unaged specimens."""
        return self.celsius is not None

    @property
    def is_spare(self) -> bool:
        return self.kind == "spare"

    @property
    def is_void(self) -> bool:
        return self.state == GroupState.VOID

    @property
    def placement(self) -> Placement:
        """Only for a group that `is_placed`."""
        if self.hours is None or self.celsius is None or self.chamber is None:
            raise ValueError(f"{self.label} has no oven")
        return Placement(self.hours, self.celsius, self.chamber)

    @property
    def loaded(self) -> float | None:
        return self.stays[0].loaded if self.stays else None

    @property
    def withdrawn(self) -> float | None:
        return self.stays[-1].withdrawn if self.stays else None

    @property
    def cycle(self) -> int:
        return self.stays[-1].cycle if self.stays else 0


class StayRow(Base):
    """A group's time in a chamber. A move begins another stay of the same cycle."""

    __tablename__ = "stays"
    id: Mapped[Id]
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), index=True)
    chamber: Mapped[str]
    tolerance: Mapped[float]
    cycle: Mapped[int] = mapped_column(default=1)
    loaded: Mapped[Time]
    withdrawn: Mapped[Time | None] = mapped_column(index=True)
    group: Mapped[GroupRow] = relationship(back_populates="stays")


class ResultRow(Base):
    """`entered` never changes; `value` is None once struck out. A proof test has 1 for a failure.

    `cycle` is for groups that are tested and put back; cycle 0 is before ageing. No `property_name`
    means the first property. A result that was `taken_back`, with its file, is not its group's.
    """

    __tablename__ = "results"
    id: Mapped[Id]
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), index=True)
    entered: Mapped[float]
    value: Mapped[float | None]
    cycle: Mapped[int | None]
    specimen: Mapped[str | None]
    source: Mapped[str]
    property_name: Mapped[str | None]
    taken_back: Mapped[Time | None]


class Fate(StrEnum):
    """What became of a specimen."""

    LOST = "lost"
    BROKEN_IN_HANDLING = "broken in handling"
    BROKEN_BY_AGEING = "broken by ageing"


class MishapRow(Base):
    """A specimen that gives no value of its own. The newest row holds; no `fate` takes it back."""

    __tablename__ = "mishaps"
    id: Mapped[Id]
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), index=True)
    specimen: Mapped[str]
    fate: Mapped[Fate | None] = mapped_column(EnumText(Fate))


class SelectionRow(Base):
    """A person's choice of a linear region. The newest for a group holds; None is automatic.

    Without `letter`, `property_name` and `end_point` it is about the material's first index.
    """

    __tablename__ = "selections"
    id: Mapped[Id]
    programme_id: Mapped[int] = mapped_column(ForeignKey("programmes.id"))
    material: Mapped[str]
    at: Mapped[float]
    levels: Mapped[list[float] | None] = mapped_column(JSON)
    letter: Mapped[str | None]
    property_name: Mapped[str | None]
    end_point: Mapped[str | None]
