"""What staff were told, and what people did."""

from typing import Any

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from ovenroom.store.schema.base import Base, Id, Time


class AlarmRow(Base):
    """Something that needs attention, from when it is raised until its all-clear.

    It is a copy of the alert engine's `Alarm`, but for people's answers, which begin here.
    """

    __tablename__ = "alarms"
    id: Mapped[Id]
    key: Mapped[str] = mapped_column(index=True)
    kind: Mapped[str]
    subject: Mapped[str]
    text: Mapped[str]
    since: Mapped[Time]
    deadline: Mapped[Time | None]
    raised: Mapped[Time]
    returns: Mapped[int] = mapped_column(default=0)
    level: Mapped[int] = mapped_column(server_default="0")
    celsius: Mapped[float | None]
    number: Mapped[int | None]
    first_told: Mapped[Time | None]
    last_told: Mapped[Time | None]
    acknowledged_by: Mapped[str | None]
    escalated: Mapped[bool] = mapped_column(default=False)
    shelved_until: Mapped[Time | None]
    cleared: Mapped[Time | None]
    all_clear: Mapped[str | None]
    closed: Mapped[Time | None] = mapped_column(index=True)


class AlertRow(Base):
    """A message. The alert engine knows it by `serial`. It is `done` once no channel is owed it."""

    __tablename__ = "alerts"
    id: Mapped[Id]
    at: Mapped[Time]
    kind: Mapped[str]
    title: Mapped[str]
    body: Mapped[str]
    escalated: Mapped[bool] = mapped_column(default=False)
    done: Mapped[bool] = mapped_column(default=False, index=True)
    serial: Mapped[str | None] = mapped_column(index=True)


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


class AccountRow(Base):
    """`role` is staff, read-only or token. `secret` is a hash. A right is None until granted."""

    __tablename__ = "accounts"
    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[str]
    secret: Mapped[str]
    may_approve: Mapped[bool | None]
    may_manage_accounts: Mapped[bool | None]


class LoginRow(Base):
    __tablename__ = "logins"
    digest: Mapped[str] = mapped_column(primary_key=True)
    account_id: Mapped[int] = mapped_column(ForeignKey("accounts.id"))
    expires: Mapped[Time]


class NoteRow(Base):
    """Small facts that ovenroom keeps about itself, such as whether it stopped cleanly."""

    __tablename__ = "notes"
    key: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[Any] = mapped_column(JSON)


class AuditRow(Base):
    """`covers` has a digest of each record that it changed; `digest` chains the entries."""

    __tablename__ = "audit"
    id: Mapped[Id]
    at: Mapped[Time]
    who: Mapped[str]
    action: Mapped[str]
    programme_id: Mapped[int | None] = mapped_column(ForeignKey("programmes.id"), index=True)
    chamber: Mapped[str | None]
    text: Mapped[str]
    covers: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    digest: Mapped[str]
