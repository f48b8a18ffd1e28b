"""Approved reports."""

from typing import Any

from sqlalchemy import JSON, ForeignKey, LargeBinary, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from ovenroom.store.schema.base import Base, Id, Time

APPROVAL = "approve"  # the action, in the audit trail


class ReportRow(Base):
    """One revision of a programme's report, exactly as it was issued. It never changes.

    `last_entry` is the newest audit entry that it took into account. `results` and `reservations`
    are what it stated, for the next revision to compare. `digests` has the SHA-256 of `pdf` and of
    `html`, and `file` is the name of the PDF's copy in the reports folder.
    """

    __tablename__ = "reports"
    __table_args__ = (UniqueConstraint("programme_id", "revision"),)
    id: Mapped[Id]
    programme_id: Mapped[int] = mapped_column(ForeignKey("programmes.id"))
    number: Mapped[str]
    revision: Mapped[int]
    file: Mapped[str]
    approved_by: Mapped[str]
    approved_at: Mapped[Time]
    why: Mapped[str | None]
    last_entry: Mapped[int]
    results: Mapped[dict[str, Any]]
    reservations: Mapped[list[str]] = mapped_column(JSON)
    digests: Mapped[dict[str, Any]]
    pdf: Mapped[bytes] = mapped_column(LargeBinary, deferred=True)
    html: Mapped[bytes] = mapped_column(LargeBinary, deferred=True)
