"""Chooses the columns that hold the measured values."""

import re
from dataclasses import dataclass, field
from statistics import median

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.results import words
from ovenroom.files.results.conditions import says_unaged
from ovenroom.files.results.measures import clashes, name_and_unit
from ovenroom.files.results.model import Column, Layout, naming, title_of
from ovenroom.files.results.options import Doubt, Wanted
from ovenroom.files.results.qualifiers import derivation
from ovenroom.files.results.quantities import Fit, Quantity, fit, is_rival_at_yield, kind_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Row
from ovenroom.files.sheets.numbers import is_number, written

_AGED = re.compile(r"\b(aged|after|gealtert|nach|apres|vieilli|despues|dopo|после)\b|老化后")
_ALIKE = 1.3  # the ratio within which the medians of specimens side by side lie


@dataclass
class Candidates:
    """The columns that might hold the measured values, likeliest first."""

    named: list[Column] = field(default_factory=list)  # as values, by a title or an option
    unknown: list[Column] = field(default_factory=list)  # numbers under some other title
    untitled: list[Column] = field(default_factory=list)  # numbers under no title
    broken: list[Column] = field(default_factory=list)  # nothing but the word "broken"


def choose_values(
    layout: Layout, candidates: Candidates, wanted: Wanted, *, by_option: bool
) -> None:
    """Fills in the layout's values, and adds the other candidates to its unused columns."""
    every = candidates.named + candidates.unknown + candidates.untitled + candidates.broken
    _take_numbering(layout, candidates, wanted, by_option=by_option)
    if by_option:
        layout.values = candidates.named
    elif placed := [column for column in every if column.is_placed]:
        layout.values = sorted(placed, key=lambda column: column.index)
        if strays := [c for c in candidates.untitled if c.index > layout.values[0].index]:
            raise _stray_cell(strays[0], layout)
    else:
        if wanted.is_aged:
            aged = [column for column in candidates.unknown if not says_unaged(column.title)]
            candidates.unknown = aged if _name_the_aged(aged) else candidates.unknown
        values = _by_name(layout, candidates, wanted.quantities) or _one_series(
            layout, candidates, wanted
        )
        layout.values = values + _untitled_beside(values, candidates, layout)
    taken = [*layout.values, *layout.roles.values()]
    layout.unused += [column for column in every if column not in taken]


def _name_the_aged(columns: list[Column]) -> bool:
    return any(_AGED.search(words.plain(column.title)) for column in columns)


def _take_numbering(
    layout: Layout, candidates: Candidates, wanted: Wanted, *, by_option: bool
) -> None:
    """A first column that counts 1, 2, 3 numbers the specimens, whatever its title."""
    lists = [candidates.untitled] if by_option else [candidates.untitled, candidates.named]
    cells = [words.plain(row.cell(0)) for row in layout.rows if is_number(row.cell(0))]
    is_alone = len(candidates.named + candidates.unknown + candidates.untitled) < 2
    if is_alone or len(cells) < 2 or not all(cell.isdecimal() for cell in cells):
        return
    numbers = [int(cell) for cell in cells]
    if numbers[0] > 2 or numbers != sorted(set(numbers)) or numbers[-1] > len(numbers) + 2:
        return
    for columns in lists:
        if columns and columns[0].index == 0 and not re.search(r"\d", columns[0].title):
            numbering = columns.pop(0)
            layout.names = layout.names or numbering
            if "specimen" in wanted.optional:
                layout.roles.setdefault("specimen", numbering)


def _series(columns: list[Column]) -> list[list[Column]]:
    """Columns by what their titles have in common, as `Value 1` and `Value 2` do."""
    series: dict[tuple[str, ...], list[Column]] = {}
    for column in columns:
        name = name_and_unit(column.title)[0]
        levels = re.findall(r"[\d.,]+ ?%", name)  # Stress at 100 % and at 300 % are no series.
        unit = name_and_unit(column.title)[1]
        twins = series.get((*headers.stem(name), *levels), [])
        if any(
            name_and_unit(twin.title)[0] == name and twin.title != column.title for twin in twins
        ):
            levels.append(unit)  # the same specimens again, in another unit
        series.setdefault((*headers.stem(name), *levels), []).append(column)
    return list(series.values())


def _by_name(
    layout: Layout, candidates: Candidates, quantities: tuple[Quantity, ...]
) -> list[Column]:
    """The columns that are headed with the properties' names."""
    if candidates.named and (len(quantities) == 1 or "property" in layout.roles):
        return []
    series = _series(candidates.unknown + candidates.broken)
    best = {quantity: _best(series, quantity, quantities) for quantity in quantities}
    for quantity, rivals in best.items():
        if len(rivals) > 1:
            others = [c for found in best.values() if len(found) == 1 for c in found[0]]
            raise Doubt(
                f"{listing(rival[0] for rival in rivals)} could each be {quoted(quantity.name)}",
                [naming("value", *rival) + naming("value", *others) for rival in rivals],
            )
    chosen = {column for found in best.values() for one in found for column in one}
    return sorted(chosen, key=lambda column: column.index)


def _best(
    series: list[list[Column]], quantity: Quantity, quantities: tuple[Quantity, ...]
) -> list[list[Column]]:
    """Those series that fit a property best. One in the wrong unit serves only to be refused."""
    ranked = []
    for one in series:
        title = one[0].title
        how_well = fit(title, quantity)
        unit = name_and_unit(title)[1]
        is_usable = not clashes(unit, quantity.unit)
        is_anothers = any(fit(title, other) > how_well for other in quantities)
        if how_well >= (Fit.LOOSE if is_usable else Fit.SYNONYM) and not is_anothers:
            ranked.append(((is_usable, how_well), one))
    top = max((rank for rank, _ in ranked), default=None)
    rivals = [one for rank, one in ranked if rank == top]
    if len(rivals) == 1:
        rivals += [s for s in series if is_rival_at_yield(s[0].title, rivals[0][0].title, quantity)]
    if len({name_and_unit(one[0].title)[0] for one in rivals}) == 1:  # one name, in several units
        return [one for one in rivals if name_and_unit(one[0].title)[1] == quantity.unit] or rivals
    return rivals


def _one_series(layout: Layout, candidates: Candidates, wanted: Wanted) -> list[Column]:
    """The one column, or the one numbered series, that can be the property."""
    values = candidates.named or candidates.unknown
    values = [column for column in values if kind_of(column.title) != "size"] or values
    # Such a column is a remark, unless it is one of the series or there is no other.
    stems = {headers.stem(column.title) for column in values}
    values = values + [c for c in candidates.broken if not stems or headers.stem(c.title) in stems]
    series = _series(values)
    if len(series) > 1:
        choices = [naming("value", *one) for one in series if not _counts_rows(one[0], layout)]
        if _may_be_specimens(values, layout):
            choices.append(naming("value", *values))
        text = f"{listing(values)} could each be the measured value"
        if wanted.quantities:
            text += f", as none is called {' or '.join(quoted(q.name) for q in wanted.quantities)}"
        raise Doubt(text, choices)
    if values and not candidates.named and _is_yes_or_no(values[0], layout.rows):
        roles = ["value"] if "value" in layout.needs else ["failed", "censored", "ignore"]
        raise Doubt(f"{values[0]} holds only 0 and 1", [naming(role, values[0]) for role in roles])
    return values


def _counts_rows(column: Column, layout: Layout) -> bool:
    cells = [title_of(row.cell(column.index)) for row in layout.rows]
    return len(cells) > 2 and cells == [str(n + 1) for n in range(len(cells))]


def _may_be_specimens(columns: list[Column], layout: Layout) -> bool:
    """Whether columns may hold the same thing: no title says otherwise, and they are of a size."""
    titles = [column.title for column in columns]
    if any(kind_of(title) or derivation(title) for title in titles):
        return False
    sizes = []
    for column in columns:
        numbers = filter(None, map(written, layout.texts(column)))
        sizes.append(median([abs(one.value(".") or 0) for one in numbers] or [0]))
    are_alike = max(sizes) <= _ALIKE * min(sizes)
    return are_alike and len({name_and_unit(title)[1] for title in titles}) == 1


def _untitled_beside(values: list[Column], candidates: Candidates, layout: Layout) -> list[Column]:
    """Columns with no header after the last one that has one go on with the values."""
    last_used = max((column.index for column in [*values, *layout.roles.values()]), default=-1)
    more = [column for column in candidates.untitled if column.index > last_used]
    is_last = bool(values) and values[-1].index >= last_used and len(_series(values)) == 1
    passed_over = [c for c in layout.unused + candidates.unknown if c.index > last_used]
    if more and layout.header and (passed_over or not is_last):
        raise _stray_cell(more[0], layout, values, more)
    return more


def _is_yes_or_no(column: Column, data: list[Row]) -> bool:
    return all(row.cell(column.index) in ("0", "1", 0.0, 1.0) for row in data)


def _stray_cell(column: Column, layout: Layout, *values: list[Column]) -> InputError:
    row = next(row for row in layout.rows if row.cell(column.index) != "")
    return Doubt(
        f"row {row.number}: {quoted(title_of(row.cell(column.index)))} stands in {column}, "
        "which has no header",
        [naming("value", *columns) for columns in values if columns],
    )
