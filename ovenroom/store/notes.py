"""Small facts that ovenroom keeps about itself."""

from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.store.schema import NoteRow


def note(session: Session, key: str, usual: Any = None) -> Any:
    """The value of a note, or `usual` if it was never set."""
    found = session.scalar(select(NoteRow.value).filter_by(key=key))
    return usual if found is None else found


def set_note(session: Session, key: str, value: Any) -> None:
    session.merge(NoteRow(key=key, value=value))
