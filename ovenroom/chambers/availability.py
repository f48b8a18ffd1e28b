"""Taking a chamber out of service, and putting it back."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, listing
from ovenroom.lab import Lab
from ovenroom.programmes.groups import holders
from ovenroom.programmes.stays import past_moment
from ovenroom.store.schema import RestRow


def set_service(lab: Lab, name: str, in_service: bool, why: str, who: str) -> None:
    """Takes an empty chamber out of service, or puts it back.

    Out of service, a chamber is still logged, but has no target and gets no groups.
    """
    lab.room.chamber(name)
    now = past_moment(lab, None)
    with lab.store.write() as session:
        rest = session.scalar(select(RestRow).filter_by(chamber=name, end=None))
        words = "in service" if in_service else "out of service"
        was_in_service = rest is None
        if was_in_service == in_service:
            raise InputError(f"{name} is already {words}")
        if rest:
            rest.end = now
        else:
            _require_empty(session, name)
            session.add(RestRow(chamber=name, start=now))
        text = f"{name} is {words}."
        if why:
            text += f" Why: {why}"
        lab.audit(session, who, "service", text, chamber=name)


def _require_empty(session: Session, name: str) -> None:
    labels = [group.label for group in holders(session) if group.chamber == name]
    if labels:
        raise InputError(
            f"{name} is not empty: it holds, or is reserved for, {listing(labels)}. Use "
            "`ovenroom move`"
        )
