"""A group's series, and the values that count for each of its properties."""

from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from ovenroom.settings.programme import stored_programme
from ovenroom.settings.series import Property, Series
from ovenroom.store.schema import Fate, GroupRow, ProgrammeRow, ResultRow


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


def has_all_properties(group: GroupRow) -> bool:
    return all(values_of(group, measured) for measured in series_of(group).properties)
