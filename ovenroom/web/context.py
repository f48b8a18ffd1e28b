"""What every view needs."""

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


def lab() -> Lab:
    found: Lab = current_app.extensions["lab"]
    return found


@contextmanager
def reading() -> Iterator[Ledgers]:
    with lab().store.read() as session:
        yield Ledgers(lab(), session)


def row_or_404(session: Session, table: type[R], number: int) -> R:
    return (session.get(table, number) if number < 2**31 else None) or abort(404)


def who() -> str:
    return str(g.account.name)


def line(field: str, title: str) -> str:
    text = request.form.get(field, "").strip()
    if not is_one_line(text) or len(text) > 1000:
        raise InputError(f"{title} must be one line of text")
    return text
