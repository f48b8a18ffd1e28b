"""Advice on a running programme, with what following it would take."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from analysis import Index, advice, sudden
from analysis.advice import Advice
from ovenroom.errors import counted
from ovenroom.lab import Lab
from ovenroom.programmes.estimates import Estimate, Estimates
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.values import groups_of
from ovenroom.settings.series import Series, Subject
from ovenroom.store.schema import GroupRow, ProgrammeRow, ProgrammeState
from scheduler.plan import LONGEST_HOURS
from scheduler.units import HOUR


@dataclass(frozen=True)
class Piece:
    """One piece of advice. With no `series` it is about them all."""

    series: Series | None
    advice: Advice

    @property
    def material(self) -> str | None:
        return self.series.material.name if self.series else None

    @property
    def adds_groups(self) -> bool:
        return self.advice.action.startswith("add-")


def advise(lab: Lab, programme: ProgrammeRow, found: Estimates) -> list[Piece]:
    return with_dates(lab, programme, undated_advice(programme, found))


def undated_advice(programme: ProgrammeRow, found: Estimates) -> list[Piece]:
    """Weighs every index. What several indices of one series call for is said once."""
    spec = spec_of(programme)
    alike: dict[tuple[object, ...], list[tuple[Subject, Piece]]] = {}
    for subject, estimate in found.indices.items():
        for piece in _for_subject(programme, subject, _at_planned_times(estimate)):
            one = piece.advice
            about = None if piece.adds_groups else (subject.property.name, one.text)
            key = (piece.series, one.action, one.celsius, one.hours, about)
            alike.setdefault(key, []).append((subject, piece))
    advised = []
    for some in alike.values():
        _, piece = some[0]
        text = piece.advice.text
        if len(spec.subjects) > (1 if piece.series else 2):
            text = f"{'; '.join(subject.title for subject, _ in some)}: {text}"
        advised.append(Piece(piece.series, replace(piece.advice, text=text)))
    return advised


def with_dates(lab: Lab, programme: ProgrammeRow, pieces: Iterable[Piece]) -> list[Piece]:
    dated = []
    for piece in pieces:
        text = piece.advice.text + _in_practice(lab, programme, piece)
        dated.append(Piece(piece.series, replace(piece.advice, text=text)))
    return dated


def _for_subject(programme: ProgrammeRow, subject: Subject, index: Index) -> Iterator[Piece]:
    spec = spec_of(programme)
    series = subject.series
    hic = series.material.expected_hic
    own = groups_of(programme, series)
    layout = _layout(group for group in own if group.kind == "ageing" and not group.is_void)
    is_running = programme.state == ProgrammeState.RUNNING
    can_add = is_running and spec.method == "fixed-time" and bool(layout)
    pieces = []
    if can_add:
        pieces += advice.ovens_to_add(index, layout, hic)
        pieces += sudden.closer_ovens(index, layout, hic)
    if not spec.cycles:
        pieces += advice.doubts(index)
    yield from (Piece(series, piece) for piece in pieces)
    if can_add and (ate := subject.ate()) is not None:
        yield from (Piece(None, one) for one in advice.extrapolation(index, ate, max(layout), hic))


def _at_planned_times(estimate: Estimate) -> Index:
    """Advice names time groups as they were planned, even those that came out late."""
    planned = estimate.planned_at
    groups = (replace(group, at=planned.get(group.at, group.at)) for group in estimate.index.groups)
    return replace(estimate.index, groups=tuple(groups))


def _layout(groups: Iterable[GroupRow]) -> dict[float, list[float]]:
    """The temperatures of each time."""
    layout: dict[float, list[float]] = {}
    for group in groups:
        layout.setdefault(group.placement.hours, []).append(group.placement.celsius)
    return layout


def _in_practice(lab: Lab, programme: ProgrammeRow, piece: Piece) -> str:
    """When the advised groups would finish, and how many spares are left."""
    if not piece.adds_groups or max(piece.advice.hours) > LONGEST_HOURS:
        return ""
    groups = groups_of(programme, piece.series) if piece.series else programme.groups
    left = counted(sum(group.is_spare for group in groups), "spare group")
    finish = lab.spoken(lab.clock.now() + max(piece.advice.hours) * HOUR)
    return f" Loaded now, that would finish on {finish}. {left} left."
