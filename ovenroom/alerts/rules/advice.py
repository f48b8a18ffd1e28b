"""Advice to add groups, which staff get as an alert when new results call for it."""

from ovenroom.alerts import notices
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.lab import Lab
from ovenroom.programmes.advice import Piece, advise
from ovenroom.programmes.estimates import Estimates, estimate
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme


def review_results(lab: Lab, name: str, *, tell: bool = False) -> tuple[Estimates, list[Piece]]:
    """If `tell`, staff get an alert with any advice to add groups that they have not had."""
    with lab.store.read() as session:
        programme = find_programme(session, name)
        found = estimate(Ledgers(lab, session), programme)
        advised = advise(lab, programme, found)
    urgent = {
        _key(programme.id, piece): piece.advice.text for piece in advised if piece.adds_groups
    }
    if tell and urgent:
        action = (
            "What to do: Have an engineer decide soon. To add these groups, press “Follow the "
            "advice” on the programme's page."
        )
        lines = [*urgent.values(), action]
        body = "\n".join([*lines, "", *found.headlines()])
        message = Message(Tone.REMINDER, f"Advice: add groups to {name}", body)
        with lab.store.write() as session:
            if keys := notices.untold(session, urgent):
                notices.post(lab, session, message, keys)
    return found, advised


def _key(programme_id: int, piece: Piece) -> str:
    """What staff are told of only once."""
    series = piece.series.title if piece.series else None
    one = piece.advice
    return f"advice:{programme_id}:{series}:{one.action}:{one.celsius}:{one.hours}"
