"""The record of excursions: those that the service stored, and those in imported readings."""

from math import inf

from sqlalchemy import or_, select

from ovenroom.chambers.imported_excursions import imported_excursions
from ovenroom.programmes.exposures import Ledgers
from ovenroom.store.schema import ExcursionRow


def every_excursion(ledgers: Ledgers) -> list[ExcursionRow]:
    """Those of all chambers, the oldest first."""
    query = select(ExcursionRow).order_by(ExcursionRow.id)
    stored = list(ledgers.session.scalars(query))
    imported = []
    for chamber in ledgers.history.sources:
        imported += imported_excursions(ledgers, chamber, -inf, inf)
        ledgers.history.release()
    return _together(stored, imported)


def excursions_of(ledgers: Ledgers, chamber: str, start: float, end: float) -> list[ExcursionRow]:
    """Those of one chamber that touch a period, the oldest first."""
    query = select(ExcursionRow).where(
        ExcursionRow.chamber == chamber,
        ExcursionRow.start < end,
        or_(ExcursionRow.end.is_(None), ExcursionRow.end > start),
    )
    stored = list(ledgers.session.scalars(query.order_by(ExcursionRow.id)))
    return _together(stored, imported_excursions(ledgers, chamber, start, end))


def _together(stored: list[ExcursionRow], imported: list[ExcursionRow]) -> list[ExcursionRow]:
    """A stored excursion stays open across a gap, so an import of that gap may show it again."""
    new = [row for row in imported if not any(_is_same(row, other) for other in stored)]
    return sorted([*stored, *new], key=lambda row: row.start)


def _is_same(one: ExcursionRow, other: ExcursionRow) -> bool:
    if one.chamber != other.chamber or one.kind != other.kind:
        return False
    return one.start < (other.end or inf) and other.start < (one.end or inf)
