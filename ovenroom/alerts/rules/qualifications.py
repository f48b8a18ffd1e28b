"""Qualifications that are soon due, or have lapsed."""

from collections.abc import Iterator

from ovenroom.alerts.kinds import Concern, Key, Kind
from ovenroom.chambers.qualifications import current
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.fitness import Fitness, every_qualification, title
from ovenroom.programmes.occupancy import resting
from scheduler.units import DAY

_NOTICE_DAYS = 30


def concerns(ledgers: Ledgers) -> Iterator[Concern]:
    lab = ledgers.lab
    session = ledgers.session
    horizon = ledgers.now + _NOTICE_DAYS * DAY
    if all(row.due > horizon for row in every_qualification(session)):
        return
    out_of_service = resting(session)
    fitness = Fitness(lab, session)
    for row, uses in current(fitness, session).items():
        # An older one that is merely nearer needs no repeat: a newer one takes over when it lapses.
        is_newest = any(fitness.in_force(row.chamber, one, ledgers.now)[0] is row for one in uses)
        if is_newest and row.due <= horizon and row.chamber not in out_of_service:
            kind = Kind.QUALIFICATION_DUE if row.due > ledgers.now else Kind.QUALIFICATION_LAPSED
            text = f"{title(row)} is valid until {lab.spoken(row.due)}."
            yield Concern(Key(kind, str(row.id)), row.chamber, text)
