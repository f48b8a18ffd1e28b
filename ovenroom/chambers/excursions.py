"""The record of excursions: those that the service stored, and those in imported readings."""

from math import inf

from sqlalchemy import Select, or_, select

from ovenroom.chambers.imported_excursions import imported_excursions
from ovenroom.programmes.exposures import Ledgers
from ovenroom.store.schema import ExcursionRow


def every_excursion(
    ledgers: Ledgers, start: float | None = None, end: float | None = None
) -> list[ExcursionRow]:
    """Those of all chambers that touch a period, the oldest first. A None sets no limit."""
    stored = list(ledgers.session.scalars(stored_excursions(start, end)))
    first = -inf if start is None else start
    last = inf if end is None else end
    imported = []
    for chamber in ledgers.history.sources:
        imported += imported_excursions(ledgers, chamber, first, last)
        ledgers.history.release()
    return _together(stored, imported)


def excursions_of(ledgers: Ledgers, chamber: str, start: float, end: float) -> list[ExcursionRow]:
    """Those of one chamber that touch a period, the oldest first."""
    stored = list(ledgers.session.scalars(stored_excursions(start, end).filter_by(chamber=chamber)))
    return _together(stored, imported_excursions(ledgers, chamber, start, end))


def stored_excursions(start: float | None, end: float | None) -> Select[ExcursionRow]:
    query = select(ExcursionRow).order_by(ExcursionRow.start, ExcursionRow.id)
    if start is not None:
        query = query.where(or_(ExcursionRow.end.is_(None), ExcursionRow.end > start))
    if end is not None:
        query = query.where(ExcursionRow.start < end)
    return query


def _together(stored: list[ExcursionRow], imported: list[ExcursionRow]) -> list[ExcursionRow]:
    """A stored excursion stays open across a gap, so an import of that gap may show it again."""
    new = [row for row in imported if not any(_is_same(row, other) for other in stored)]
    return sorted([*stored, *new], key=lambda row: row.start)


def _is_same(one: ExcursionRow, other: ExcursionRow) -> bool:
    if one.chamber != other.chamber or one.kind != other.kind:
        return False
    return one.start < (other.end or inf) and other.start < (one.end or inf)
