"""The audit trail. Each entry holds digests of the records it changed, and of the entry before."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import Select, event, select
from sqlalchemy.orm import Session

from ovenroom.store.notes import set_note
from ovenroom.store.schema import AuditRow, Base

# Tables that only a recorded action may change.
GUARDED = (
    "programmes",
    "groups",
    "stays",
    "results",
    "selections",
    "calibrations",
    "rulings",
    "rests",
    "accounts",
)
_WATCHED = (*GUARDED, "imports", "sensors")
_NOT_RECORD = ("told_due", "secret", "sealed")

Covers = Mapping[str, str | None]


@event.listens_for(Session, "after_flush")
def _remember_changes(session: Session, _: object) -> None:
    for row in (*session.new, *session.dirty, *session.deleted):
        if row.__tablename__ in _WATCHED:
            session.info.setdefault("changed", {}).setdefault(row.__tablename__, set()).add(row.id)


def append(session: Session, entry: AuditRow, more: Covers) -> None:
    """Call it after the changes that it tells of, in their transaction."""
    session.flush()
    covers = dict(more)
    for table, ids in session.info.pop("changed", {}).items():
        covers |= dict.fromkeys(f"{table}:{number}" for number in ids) | digests(
            session, table, ids
        )
    entry.at, entry.covers = round(entry.at * 1000) / 1000, covers
    before = session.scalar(select(AuditRow.digest).order_by(AuditRow.id.desc()).limit(1))
    entry.digest = link(before or "", entry)
    session.add(entry)
    set_note(session, "head", entry.digest)


def link(before: str, entry: AuditRow) -> str:
    said = [entry.who, entry.action, entry.programme_id, entry.chamber, entry.text, entry.covers]
    return _digest([before, round(entry.at * 1000), *said])


def digests(session: Session, name: str, ids: Iterable[int] | None = None) -> dict[str, str]:
    """Empty columns are left out, so that a later version can add some."""
    table = Base.metadata.tables[name]
    query: Select[Any] = select(table) if ids is None else select(table).where(table.c.id.in_(ids))
    return {
        f"{name}:{row['id']}": _digest(
            {k: v for k, v in row.items() if v is not None and k not in _NOT_RECORD}
        )[:32]
        for row in session.connection().execute(query).mappings()
    }


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
