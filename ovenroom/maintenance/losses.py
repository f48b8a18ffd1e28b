"""Data that damage has destroyed. Each loss stays on record, and `verify` names it."""

from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError
from ovenroom.lab import SERVICE, Lab
from ovenroom.store.schema import AuditRow

_LOSS, _CONFIRMED = "loss", "loss-confirmed"


class Loss(NamedTuple):
    text: str
    is_confirmed: bool


def record(lab: Lab, session: Session, text: str) -> None:
    lab.audit(session, SERVICE, _LOSS, text)


def losses(session: Session) -> list[Loss]:
    """A confirmation covers all the losses before it."""
    entries = select(AuditRow).where(AuditRow.action.in_((_LOSS, _CONFIRMED)))
    found: list[Loss] = []
    for entry in session.scalars(entries.order_by(AuditRow.id)):
        if entry.action == _LOSS:
            found.append(Loss(entry.text, is_confirmed=False))
        else:
            found = [loss._replace(is_confirmed=True) for loss in found]
    return found


def unconfirmed(session: Session) -> list[str]:
    return [loss.text for loss in losses(session) if not loss.is_confirmed]


def confirm(lab: Lab, why: str, who: str) -> None:
    with lab.store.write() as session:
        if not unconfirmed(session):
            raise InputError("no loss of data is waiting to be confirmed")
        lab.audit(session, who, _CONFIRMED, f"Took note of the loss of data. Why: {why}")
