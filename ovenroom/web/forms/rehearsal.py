"""Runs an action and takes it all back, so that a preview has the warnings of saving."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from sqlalchemy.orm import Session

from ovenroom.lab import Lab
from ovenroom.store.database import Store
from ovenroom.web.context import lab


class _OneTransaction(Store):
    """Every read and write uses the one session, so each sees what the others did."""

    def __init__(self, session: Session) -> None:
        self._session = session

    @contextmanager
    def read(self) -> Iterator[Session]:
        yield self._session

    @contextmanager
    def write(self, *, trial: bool = False) -> Iterator[Session]:
        yield self._session
        self._session.flush()


@contextmanager
def rehearsal() -> Iterator[Lab]:
    """A room that stores nothing. It is for brief actions that change only the database."""
    with lab().store.write(trial=True) as session:
        yield replace(lab(), store=_OneTransaction(session))
