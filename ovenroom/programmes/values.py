"""A group's series, and the values that count for each of its properties."""

from collections.abc import Sequence
from statistics import median

from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from ovenroom.settings.programme import stored_programme
from ovenroom.settings.series import Property, Series
from ovenroom.store.schema import Fate, GroupRow, ProgrammeRow, ResultRow

# A value stands apart if it is this far from its group's median, by both measures.
_APART_DEVIATIONS = 7
_APART_SHARE = 0.3


def series_of(group: GroupRow) -> Series:
    every = stored_programme(group.programme.spec).series
    return next(series for series in every if series.letter == group.letter)


def groups_of(programme: ProgrammeRow, series: Series) -> list[GroupRow]:
    return [group for group in programme.groups if group.letter == series.letter]


def load_values(session: Session, programme: ProgrammeRow) -> None:
    """For speed: reads every group's results and mishaps in one query each."""
    query = select(GroupRow).filter_by(programme_id=programme.id)
    loading = selectinload(GroupRow.results), selectinload(GroupRow.mishaps)
    if programme.groups:  # This keeps the groups in the session, and what is loaded with them.
        session.scalars(query.options(*loading)).all()


def results_of(group: GroupRow, measured: Property) -> list[ResultRow]:
    """Those that are struck out too. Only a programme with one property has unnamed ones."""
    return [row for row in group.results if row.property_name in (None, measured.name)]


def fates(group: GroupRow) -> dict[str, Fate]:
    """What became of each specimen that is lost or broken."""
    newest = {row.specimen: row.fate for row in group.mishaps}
    return {specimen: fate for specimen, fate in newest.items() if fate}


def expected_count(group: GroupRow) -> int:
    """How many values each property should get."""
    left_out = [fate for fate in fates(group).values() if fate != Fate.BROKEN_BY_AGEING]
    return group.specimens - len(left_out)


def values_of(group: GroupRow, measured: Property) -> list[float]:
    """The values that a calculation uses.

    A specimen that ageing broke counts as 0, since to leave out the weakest would overstate the
    group. That 0 waits for the other specimens' values, so that it never stands for them all.
    """
    gone = fates(group)
    values = [
        row.value
        for row in results_of(group, measured)
        if row.value is not None and (row.cycle is not None or row.specimen not in gone)
    ]
    zeros = [0.0 for fate in gone.values() if fate == Fate.BROKEN_BY_AGEING]
    if values or len(gone) >= group.specimens:
        return values + zeros
    return []


def standing_apart(values: Sequence[float]) -> list[float]:
    """The values of one group that look like a slip of the hand, such as 1497 for 149.7."""
    if len(values) < 3:
        return []
    middle = median(values)
    deviation = median(abs(value - middle) for value in values)
    limit = max(_APART_DEVIATIONS * deviation, _APART_SHARE * abs(middle))
    return [value for value in values if abs(value - middle) > limit]


def may_be_zero(group: GroupRow, measured: Property) -> bool:
    """An initial 0 would lower an end-point that the property falls to, and so raise TI."""
    is_base = all(end_point.number < 100 for end_point in measured.parsed_end_points())
    return not (group.kind == "initial" and is_base)


def has_all_properties(group: GroupRow) -> bool:
    return all(values_of(group, measured) for measured in series_of(group).properties)
