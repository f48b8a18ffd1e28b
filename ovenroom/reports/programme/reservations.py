"""What keeps a report from being complete. To approve one that has any, a person must say why."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ovenroom.errors import counted
from ovenroom.programmes import life_cycle
from ovenroom.programmes.estimates import Estimates
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.flags import flagged, flags
from ovenroom.programmes.groups import spec_of
from ovenroom.programmes.values import expected_count, series_of, values_of
from ovenroom.reports import history
from ovenroom.reports.equipment import equipment_doubts
from ovenroom.settings.programme import Programme
from ovenroom.settings.room import Room
from ovenroom.settings.series import OF_ANY_MATERIAL, OF_THE_CONTROL, OF_THE_ITEM, Material
from ovenroom.store.schema import GroupState, ProgrammeRow, ProgrammeState

_IF_AVAILABLE = ("application", "service_experience", "limits_of_use")
_UNFINISHED = {
    GroupState.PLANNED: "Not loaded, or not measured",
    GroupState.AGEING: "Still in an oven",
    GroupState.WITHDRAWN: "Withdrawn, with results to come or missing",
}


class Reservation(NamedTuple):
    """`brief` is for page 1, and `details` for the section on deviations."""

    brief: str
    details: Sequence[str] = ()

    def lines(self) -> list[str]:
        return [self.brief, *self.details]


def reservations(
    ledgers: Ledgers, row: ProgrammeRow, found: Estimates, used: list[history.Use]
) -> list[Reservation]:
    """None of them changes with the clock alone, so that a draft keeps its code."""
    return [
        *_unfinished(row),
        *_missing_values(row),
        *_invalid_results(found),
        *_lower_limits(found),
        *_flags(ledgers, row),
        *_equipment(ledgers, used),
        *_absent_items(ledgers.lab.room, spec_of(row)),
        *_received_too_late(ledgers, row),
    ]


def _unfinished(row: ProgrammeRow) -> Iterator[Reservation]:
    if row.state == ProgrammeState.ABANDONED:
        yield Reservation("The test was abandoned.")
    left = [group for group in row.groups if not life_cycle.is_finished(group)]
    details = [
        f"{title}: {', '.join(labels)}."
        for state, title in _UNFINISHED.items()
        if (labels := [group.label for group in left if group.state == state])
    ]
    if left:
        planned = sum(not group.is_spare and not group.is_void for group in row.groups)
        brief = f"Not all results are in: testing is unfinished in {len(left)} of {planned} groups."
        yield Reservation(brief, details)


def _missing_values(row: ProgrammeRow) -> Iterator[Reservation]:
    """In cycles no number of values is planned, and flags tell of those that were skipped."""
    if spec_of(row).cycles:
        return
    planned = 0
    measured = 0
    for group in row.groups:
        if group.is_spare or group.is_void:
            continue
        for one in series_of(group).properties:
            planned += expected_count(group)
            measured += min(len(values_of(group, one)), expected_count(group))
    if measured < planned:
        yield Reservation(f"Values are missing: only {measured} of {planned} were recorded.")


def _invalid_results(found: Estimates) -> Iterator[Reservation]:
    invalid = [one.title for one in found.indices if not found.standing(one).is_result]
    if invalid:
        brief = f"There is no valid result for {len(invalid)} of {len(found.indices)} indices."
        if len(found.indices) == 1:
            brief = "The data give no valid index."
        yield Reservation(brief, [f"No valid result: {'; '.join(invalid)}."])
    elif not found.indices and not found.retentions:
        yield Reservation("No aged group has a result.")


def _lower_limits(found: Estimates) -> Iterator[Reservation]:
    details = [
        f"{subject.title}: the criterion of {check.name} is not met. {check.text}"
        for subject, rte in found.rtes.items()
        if rte.verdict == "lower-limit"
        for check in rte.checks
        if not check.passed
    ]
    if details:
        brief = f"Only a lower limit is given for {counted(len(details), 'RTE')}."
        yield Reservation(brief, details)


def _flags(ledgers: Ledgers, row: ProgrammeRow) -> Iterator[Reservation]:
    # A group that is still in its oven counts as unfinished, and its flags change by the minute.
    out = [group for group in row.groups if group.state != GroupState.AGEING]
    if groups := [group for group in out if flags(ledgers, group)]:
        brief = (
            f"The ageing or testing of {counted(len(groups), 'group')} departed from the plan, or "
            "is not fully on record."
        )
        yield Reservation(brief, flagged(ledgers, groups))


def _equipment(ledgers: Ledgers, used: list[history.Use]) -> Iterator[Reservation]:
    doubts = history.calibration_doubts(ledgers, used) + equipment_doubts(ledgers, used)
    if doubts:
        yield Reservation(
            "The equipment's identity, calibration or qualification is incomplete or in doubt.",
            doubts,
        )


def described(spec: Programme, material: Material) -> dict[str, str]:
    """The descriptions to print, as titles by key: those given, and those that are required."""
    needed = {"identification", "received", *OF_ANY_MATERIAL}
    is_control = material.ate is not None
    if is_control and spec.method == "fixed-time":
        needed.add("ate_basis")
    elif is_control:
        needed |= set(OF_THE_CONTROL) - set(_IF_AVAILABLE)
    titles = OF_THE_ITEM | OF_ANY_MATERIAL | OF_THE_CONTROL
    return {key: title for key, title in titles.items() if key in needed or given(material, key)}


def given(material: Material, key: str) -> str:
    return str(getattr(material, key) or "").strip()


def _absent_items(room: Room, spec: Programme) -> Iterator[Reservation]:
    laboratory = room.file.laboratory
    items = {
        "the laboratory's name": laboratory.name,
        "the laboratory's address": laboratory.address,
        "the customer's name": spec.customer.name,
        "the customer's address": spec.customer.address,
        "the ageing procedure": spec.procedure,
    }
    items |= {f"the test method for {one.name}": one.test_method for one in spec.measured()}
    absent = [title for title, text in items.items() if not (text or "").strip()]
    details = [f"Not given: {'; '.join(absent)}."] if absent else []
    count = len(absent)
    for material in spec.materials:
        titles = described(spec, material)
        lacking = [title for key, title in titles.items() if not given(material, key)]
        count += len(lacking)
        if lacking:
            listed = "; ".join(title[0].lower() + title[1:] for title in lacking)
            details.append(f"Not given for {material.name}: {listed}.")
    if details:
        brief = f"The report lacks {counted(count, 'item')} that the standards require."
        yield Reservation(brief, details)


def _received_too_late(ledgers: Ledgers, row: ProgrammeRow) -> Iterator[Reservation]:
    for material in spec_of(row).materials:
        loaded = [g.loaded for g in row.groups if g.material == material.name and g.loaded]
        first_day = (ledgers.lab.iso(min(loaded, default=None)) or "").partition("T")[0]
        if material.received and first_day and material.received > first_day:
            yield Reservation(
                f"{material.name} is on record as received on {material.received}, after its "
                f"ageing began on {first_day}."
            )
