"""What every view needs."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from flask import abort, current_app, g, request
from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.lab import Lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.settings.fields import is_one_line
from ovenroom.store.schema import Base

R = TypeVar("R", bound=Base)

drawing_lock = threading.Lock()  # matplotlib's settings are global


def lab() -> Lab:
    found: Lab = current_app.extensions["lab"]
    return found


@contextmanager
def reading() -> Iterator[Ledgers]:
    """The room's ledgers, in a session that only reads."""
    with lab().store.read() as session:
        yield Ledgers(lab(), session)


def row_or_404(session: Session, table: type[R], number: int) -> R:
    row = session.get(table, number) if number < 2**31 else None  # A larger id would overflow.
    if row is None:
        abort(404)
    return row


def who() -> str:
    """The name of the account that is logged in, for the audit trail."""
    return str(g.account.name)


def line(field: str, title: str) -> str:
    """A field of the form that must be one line of text. `title` names it in the error."""
    text = request.form.get(field, "").strip()
    if not is_one_line(text) or len(text) > 1000:
        raise InputError(f"{title} must be one line of text")
    return text
