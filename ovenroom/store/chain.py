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
    "mishaps",
    "selections",
    "calibrations",
    "qualifications",
    "rulings",
    "rests",
    "accounts",
    "reports",
)
_WATCHED = (*GUARDED, "imports", "sensors")
_NOT_RECORD = ("told_due", "secret", "sealed")

# What an entry vouches for: a digest for each key such as "groups:7", or None once it is gone.
Covers = Mapping[str, str | None]


@event.listens_for(Session, "after_flush")
def _remember_changes(session: Session, _: object) -> None:
    """Collects the ids of changed records, by table, for the transaction's next entry."""
    for row in (*session.new, *session.dirty, *session.deleted):
        if row.__tablename__ in _WATCHED:
            changed = session.info.setdefault("changed", {})
            changed.setdefault(row.__tablename__, set()).add(row.id)


def append(session: Session, entry: AuditRow, more: Covers) -> None:
    """Adds an entry that covers the changed records, and `more`.

    Call it after the changes that it tells of, in their transaction.
    """
    session.flush()
    covers = dict(more)
    for table, ids in session.info.pop("changed", {}).items():
        covers |= {f"{table}:{number}": None for number in ids}  # Deleted records stay None.
        covers |= digests(session, table, ids)
    entry.covers = covers
    entry.at = round(entry.at * 1000) / 1000
    before = session.scalar(select(AuditRow.digest).order_by(AuditRow.id.desc()).limit(1))
    entry.digest = link(before or "", entry)
    session.add(entry)
    set_note(session, "head", entry.digest)


def link(before: str, entry: AuditRow) -> str:
    """An entry's digest, given the digest of the entry `before` it."""
    said = [entry.who, entry.action, entry.programme_id, entry.chamber, entry.text, entry.covers]
    return digest_of([before, round(entry.at * 1000), *said])


def digests(session: Session, name: str, ids: Iterable[int] | None = None) -> dict[str, str]:
    """The digest of each record in a table, or of those with `ids`.

    Empty columns are left out, so that a later version can add some.
    """
    table = Base.metadata.tables[name]
    query: Select[Any] = select(table)
    if ids is not None:
        query = query.where(table.c.id.in_(ids))
    if name == "reports":  # Its rows are large.
        query = query.execution_options(yield_per=1)
    found = {}
    for row in session.connection().execute(query).mappings():
        record = {k: v for k, v in row.items() if v is not None and k not in _NOT_RECORD}
        found[f"{name}:{row['id']}"] = digest_of(record)[:32]
    return found


def digest_of(content: Any) -> str:
    text = json.dumps(content, sort_keys=True, default=_digest_of_bytes)
    return hashlib.sha256(text.encode()).hexdigest()


def _digest_of_bytes(data: bytes) -> list[str]:
    """In a list, so that no text can pass for the bytes."""
    return [hashlib.sha256(data).hexdigest()]


def fate(key: str, actual: Mapping[str, str], expected: Mapping[str, str]) -> str:
    """What became of a record that does not fit the trail."""
    if key not in actual:
        return "was removed"
    return "was altered" if key in expected else "was added without a record"
