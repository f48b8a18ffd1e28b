"""Following the advice to add groups, in one step."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy.orm import Session

from ovenroom.errors import InputError, quoted
from ovenroom.lab import Lab
from ovenroom.programmes import spares
from ovenroom.programmes.advice import Piece, advise
from ovenroom.programmes.estimates import estimate
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import running_programme, spec_of
from ovenroom.programmes.values import groups_of
from ovenroom.settings.loading import Loading
from ovenroom.settings.series import Series
from ovenroom.store.schema import GroupRow, ProgrammeRow
from scheduler.plan import LONGEST_HOURS


class Addition(NamedTuple):
    """What is to become of one spare."""

    spare: GroupRow
    hours: float
    celsius: float
    chamber: str | None


def open_advice(ledgers: Ledgers, name: str) -> list[Piece]:
    """The advice that adds groups. There is at least one piece."""
    programme = running_programme(ledgers.session, name)
    pieces = [
        piece
        for piece in advise(ledgers.lab, programme, estimate(ledgers, programme))
        if piece.adds_groups and max(piece.advice.hours) <= LONGEST_HOURS
    ]
    if not pieces:
        raise InputError(f"There is no advice to add groups to {quoted(name)}.")
    return pieces


def additions(
    lab: Lab, session: Session, programme: ProgrammeRow, pieces: Sequence[Piece]
) -> list[Addition]:
    """What following would do. A series' control or candidates get the same groups as it does."""
    spec = spec_of(programme)
    wanted: dict[Series, set[tuple[float, float]]] = defaultdict(set)
    for piece in pieces:
        celsius = piece.advice.celsius
        cells = spares.cells_for(
            programme, piece.advice.hours, [] if celsius is None else [celsius]
        )
        together = [piece.series, *spec.partners_of(piece.series)] if piece.series else spec.series
        for series in together:
            wanted[series] |= cells
    taken: list[tuple[GroupRow, tuple[float, float]]] = []
    for series in spec.series:
        own = groups_of(programme, series)
        new = sorted(wanted[series] - {(g.hours, g.celsius) for g in own if not g.is_void})
        taken += zip(spares.first_spares(own, len(new)), new, strict=True)
    if not taken:
        raise InputError(f"{quoted(programme.name)} already has those groups")
    places = spares.chambers_for(lab, session, {celsius for _, (_, celsius) in taken}, None)
    return [Addition(spare, hours, celsius, places[celsius]) for spare, (hours, celsius) in taken]


def follow_advice(
    lab: Lab,
    name: str,
    pieces: Sequence[Piece],
    why: str,
    who: str,
    loading: Loading | None = None,
) -> list[GroupRow]:
    """Adds the groups for all these pieces of `open_advice`, or none."""
    with lab.store.write() as session:
        programme = running_programme(session, name)
        added = []
        for spare, hours, celsius, chamber in additions(lab, session, programme, pieces):
            spare.kind = "ageing"
            spare.hours = hours
            spare.celsius = celsius
            spare.chamber = chamber
            added.append(spare)
        spares.record(lab, session, added, loading, why, who)
    return added
