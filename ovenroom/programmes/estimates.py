"""A programme's TIs and RTEs, from the results so far and from what each group really received."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import analysis
from analysis import DataError, Index, Rte
from ovenroom.programmes.company import was_aged_apart
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.flags import flagged
from ovenroom.programmes.groups import is_complete, spec_of
from ovenroom.programmes.memo import remembered
from ovenroom.programmes.models import ModelInput, model_input
from ovenroom.programmes.real_times import as_really_aged
from ovenroom.programmes.retention import Retention, retentions
from ovenroom.programmes.rows import Chosen, Data, no_index, place, planned_place
from ovenroom.programmes.values import groups_of, load_values, values_of
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import Subject
from ovenroom.store.schema import GroupRow, ProgrammeRow, SelectionRow

_SETTLED_KELVIN = 0.0005
_MOST_ROUNDS = 20
_FEWEST_SHARED_OVENS = 3
_HIC_RANGE = (1.0, 50.0)  # as for `expected_hic`


@dataclass(frozen=True)
class Estimate:
    """One subject's. `index` is the one of the other two that the programme reports.

    `data` is what `index` was computed from, and `used` each group's hours and °C in that.
    `flags` are about the groups that the line rests on, and `other_flags` about the rest.
    """

    index: Index
    equivalent: Index
    nominal: Index
    data: Data
    used: Mapping[GroupRow, tuple[float, float]] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    other_flags: tuple[str, ...] = ()
    to_fit: ModelInput | None = None

    @cached_property
    def model(self) -> analysis.Model | None:
        """The fit to all the data behind `index`, worked out when it is first asked for."""
        return self.to_fit.fitted(self.index) if self.to_fit else None

    @property
    def selected(self) -> list[GroupRow]:
        return self.data.selected(self.index)

    @property
    def planned_at(self) -> dict[float, float]:
        """The planned time, or temperature, of each of the index's groups."""
        method = self.index.method
        return {
            place(method, *cell)[0]: planned_place(method, group)[0]
            for group, cell in self.used.items()
        }

    @property
    def shown(self) -> Index:
        """With each selection in planned temperatures, or planned times."""
        method = self.index.method
        cells = [
            (place(method, *self.used[group])[0], planned_place(method, group)[1])
            for group in self.selected
        ]
        groups = tuple(
            replace(g, selected=tuple(sorted(level for at, level in cells if at == g.at)))
            for g in self.index.groups
        )
        return replace(self.index, groups=groups)


class Standing(NamedTuple):
    """The figure by which an index is ranked. It is only an estimate unless `is_result`."""

    celsius: float | None
    is_result: bool


@dataclass(frozen=True)
class Estimates:
    """`rtes` has the candidates' subjects. Plain ageing has only `retentions`."""

    indices: dict[Subject, Estimate]
    rtes: dict[Subject, Rte]
    retentions: list[Retention]
    final: bool

    @property
    def materials(self) -> dict[str, Estimate]:
        """Each material's first index."""
        first: dict[str, Estimate] = {}
        for subject, found in self.indices.items():
            first.setdefault(subject.series.material.name, found)
        return first

    @property
    def rte(self) -> Rte | None:
        """The first candidate's first."""
        return next(iter(self.rtes.values()), None)

    def standing(self, subject: Subject) -> Standing:
        """A candidate stands by its RTE, and any other material by its TI."""
        if relative := self.rtes.get(subject):
            celsius = relative.rte if relative.reported is None else relative.reported
            return Standing(celsius, relative.validated)
        index = self.indices[subject].index
        if index.reported is None:
            return Standing(index.ti, False)
        return Standing(index.reported, True)

    def siblings(self, subject: Subject) -> list[Subject]:
        """All the subjects of its material."""
        name = subject.series.material.name
        return [other for other in self.indices if other.series.material.name == name]

    def is_lowest(self, subject: Subject) -> bool:
        """Among its material's, estimates included: an estimate that is lower must not hide."""
        figures = [self.standing(other).celsius for other in self.siblings(subject)]
        own = self.standing(subject).celsius
        return own is not None and own == min(one for one in figures if one is not None)

    def headlines(self) -> list[str]:
        if len(self.rtes) == 1:
            lines = [relative.statement for relative in self.rtes.values()]
        else:
            lines = [f"{subject.title}: {one.statement}" for subject, one in self.rtes.items()]
        lines += [
            f"{subject.title}: {one.index.statement}" for subject, one in self.indices.items()
        ]
        return lines + [one.statement for one in self.retentions]

    @property
    def flags(self) -> list[str]:
        of_indices = [text for one in self.indices.values() for text in one.flags]
        of_retentions = [text for one in self.retentions for text in one.flags]
        return list(dict.fromkeys(of_indices + of_retentions))


def estimate(ledgers: Ledgers, programme: ProgrammeRow) -> Estimates:
    spec = spec_of(programme)
    load_values(ledgers.session, programme)
    found = {subject: estimate_subject(ledgers, programme, subject) for subject in spec.subjects}
    rtes = {}
    for subject in spec.subjects:
        control = control_subject(spec, subject)
        if control and (ate := control.ate()) is not None:
            relative = _rte(ledgers, found[control], found[subject], ate)
            rtes[subject] = replace(relative, objection=_apart(ledgers, found[subject]))
    kept = retentions(ledgers, programme) if spec.is_plain() else []
    return Estimates(found, rtes, kept, is_complete(programme))


def control_subject(spec: Programme, subject: Subject) -> Subject | None:
    """What a candidate's subject is compared with: the same property and end-point."""
    series = spec.control_of(subject.series)
    for other in spec.subjects:
        is_alike = other.property == subject.property and other.end_point == subject.end_point
        if is_alike and other.series == series:
            return other
    return None


def is_about(row: SelectionRow, spec: Programme, subject: Subject) -> bool:
    if row.letter is None:
        return subject == next(s for s in spec.subjects if s.series.material.name == row.material)
    about = (subject.series.letter, subject.property.name, str(subject.end_point))
    return (row.letter, row.property_name, row.end_point) == about


def estimate_subject(
    ledgers: Ledgers, programme: ProgrammeRow, subject: Subject, *, strict: bool = False
) -> Estimate:
    """If `strict`, a selection that does not fit the planned levels raises DataError."""
    spec = spec_of(programme)
    own = groups_of(programme, subject.series)
    groups = [group for group in own if not group.is_void and values_of(group, subject.property)]
    chosen = {row.at: row.levels for row in programme.selections if is_about(row, spec, subject)}
    selections = {at: levels for at, levels in chosen.items() if levels is not None}
    planned = Data(spec, subject, groups, None)
    if strict:
        planned.index(selections)
    nominal = _index(spec, planned, selections, strict)
    nominal = as_really_aged(nominal, planned, ledgers)
    received, equivalent = _by_own_hic(spec, subject, groups, ledgers, selections, strict)
    equivalent = as_really_aged(equivalent, received, ledgers)
    if spec.temperatures == "nominal":
        found = Estimate(nominal, equivalent, nominal, planned, planned.cells())
    else:
        found = Estimate(equivalent, equivalent, nominal, received, received.cells())
    found = replace(found, to_fit=model_input(ledgers, spec, found.data))
    selected = found.selected
    counting = [g for g in groups if spec.cycles or g.kind == "initial" or g in selected]
    remarks = [f"This result uses {text}" for text in flagged(ledgers, counting)]
    if unaged := [group.label for group in planned.cells() if group not in found.used]:
        remarks.append(f"Left out, since by the ledger they were never aged: {', '.join(unaged)}.")
    others = flagged(ledgers, (group for group in groups if group not in counting))
    other_flags = tuple(f"Outside the selected regions, {text}" for text in others)
    return replace(found, flags=tuple(remarks), other_flags=other_flags)


def _rte(ledgers: Ledgers, control: Estimate, candidate: Estimate, ate: float) -> Rte:
    first = remembered(analysis.rte, control.index, candidate.index, ate)
    if first.control == control.index and first.candidate == candidate.index:
        return first
    # The lines were drawn again, through the common temperatures, so real times apply again.
    again = remembered(
        analysis.rte,
        as_really_aged(first.control, control.data, ledgers),
        as_really_aged(first.candidate, candidate.data, ledgers),
        ate,
    )
    return replace(again, notes=tuple(dict.fromkeys([*first.notes, *again.notes])))


def _apart(ledgers: Ledgers, candidate: Estimate) -> str | None:
    """Only ageing side by side lets the ovens' errors cancel: Part 5, 4.3."""
    groups = candidate.selected or list(candidate.used)
    together = {group.celsius for group in groups if not was_aged_apart(ledgers, group)}
    if len(together) >= _FEWEST_SHARED_OVENS or together == {group.celsius for group in groups}:
        return None
    return "control and candidate were not aged together at three temperatures"


def _by_own_hic(
    spec: Programme,
    subject: Subject,
    groups: list[GroupRow],
    ledgers: Ledgers,
    selections: Chosen,
    strict: bool,
) -> tuple[Data, Index]:
    """Starts from the expected HIC, then takes H from the line until TI settles."""
    data = Data(spec, subject, groups, ledgers)
    index = _index(spec, data, selections, strict)
    rounds = []
    for _ in range(_MOST_ROUNDS):
        hics = _halving_intervals(index, {group.placement.celsius for group in groups})
        if hics is None or index.ti is None:
            return data, index
        before = index.ti
        data = Data(spec, subject, groups, ledgers, hics)
        index = _index(spec, data, selections, strict)
        if index.ti is None or abs(index.ti - before) < _SETTLED_KELVIN:
            return data, index
        rounds.append((index.ti, data, index))
    # A linear region can flip back and forth with H.
    last = rounds[_MOST_ROUNDS // 2 :]
    lowest, data, index = min(last, key=lambda one: one[0])
    spread = max(ti for ti, _, _ in last) - lowest
    if spread < 0.05:
        return data, index
    note = f"TI does not settle as H is taken from the line: it varies by {spread:.1f} K."
    return data, replace(index, notes=(*index.notes, f"{note} The lowest is given."))


def _halving_intervals(index: Index, temperatures: set[float]) -> dict[float, float] | None:
    """The line's HIC at each temperature. None unless three groups give the line."""
    line = index.endurance
    if line is None or any(check.name == "groups" and not check.passed for check in index.checks):
        return None
    found = {}
    for celsius in temperatures:
        hours = line.hours_at(celsius)
        hic = (line.hic_at(hours) if hours else None) or index.hic
        if hic is None:
            return None
        found[celsius] = min(max(hic, _HIC_RANGE[0]), _HIC_RANGE[1])
    return found


def _index(spec: Programme, data: Data, selections: Chosen, strict: bool) -> Index:
    try:
        return data.index(data.translated(selections))
    except DataError as error:
        if strict:
            raise
        return no_index(spec, f"No estimate: {error}.")
