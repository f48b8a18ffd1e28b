"""The job that asks the database which groups are due."""

from sqlalchemy.orm import Session

from ovenroom.alerts import messages, outbox
from ovenroom.groups import ageing
from ovenroom.lab import Lab
from ovenroom.store.schema import GroupRow
from scheduler.due import Window, visit


def announce_due(lab: Lab) -> None:
    with lab.store.read() as session:
        if not _next_visit(lab, session):
            return
    with lab.store.write() as session:
        if groups := _next_visit(lab, session):
            outbox.post(lab, session, messages.visit_due(lab, groups), map(_key, groups))


def _next_visit(lab: Lab, session: Session) -> dict[GroupRow, Window]:
    now = lab.clock.now()
    ready = {group: w for group, w in ageing(lab, session).items() if w.opens <= now}
    new = outbox.untold(session, [_key(group) for group in ready])
    waiting = {group: window for group, window in ready.items() if _key(group) in new}
    return {group: waiting[group] for group in visit(waiting, now)}


def _key(group: GroupRow) -> str:
    return f"due:{group.stays[-1].id}"
