"""Notices that a form, or an Undo button, was left open while its records changed.

Each carries a bookmark: the newest audit entry when it was drawn. A form says which records it
`rests_on`, and the entries after the bookmark say which records have changed, and by whom. So a
change is noticed even if a later one has made things look as they did.
"""

import textwrap
from collections.abc import Collection, Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from ovenroom.store.schema import AuditRow, Base
from ovenroom.web.context import lab

_LONGEST_QUOTE = 300


def bookmark(session: Session) -> str:
    return _bookmark_of(session.scalar(select(AuditRow).order_by(AuditRow.id.desc()).limit(1)))


def keys_of(rows: Iterable[Base]) -> set[str]:
    """As the audit trail names them."""
    return {f"{row.__tablename__}:{row.id}" for row in rows}  # type: ignore[attr-defined]


def change_since(session: Session, mark: str, keys: Collection[str]) -> str | None:
    """The latest change to any of these records after the bookmark, in words."""
    digits = mark.partition("-")[0]
    number = int(digits) if digits.isdecimal() and len(digits) < 10 else 0
    if _bookmark_of(session.get(AuditRow, number)) != mark:
        return "The database was restored or replaced."
    query = select(AuditRow).options(undefer(AuditRow.covers)).where(AuditRow.id > number)
    later = session.scalars(query.order_by(AuditRow.id)).all()
    covered = {key for entry in later for key in entry.covers if key in keys}
    # An entry also covers records that its action only went over, so the digests must decide.
    digests = _digests_at(session, number, covered)
    latest = None
    for entry in later:
        for key in covered & entry.covers.keys():
            if digests.get(key) != entry.covers[key]:
                digests[key] = entry.covers[key]
                latest = entry
    if latest is None:
        return None
    text = textwrap.shorten(latest.text, _LONGEST_QUOTE, placeholder=" …")
    return f"On {lab().spoken(latest.at)}, {latest.who} recorded: “{text}”"


def _bookmark_of(entry: AuditRow | None) -> str:
    return f"{entry.id}-{entry.digest[:16]}" if entry else "0"


def _digests_at(session: Session, number: int, keys: set[str]) -> dict[str, str | None]:
    """Each record's digest as of an entry. A record that came later has none."""
    found: dict[str, str | None] = {}
    if keys:
        query = select(AuditRow.covers).where(AuditRow.id <= number).order_by(AuditRow.id)
        for covers in session.scalars(query):
            found |= {key: covers[key] for key in keys & covers.keys()}
    return found
