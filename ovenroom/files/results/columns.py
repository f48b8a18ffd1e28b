"""Decides which column of a results table holds what. It never picks between two."""

from dataclasses import replace

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.results import words
from ovenroom.files.results.across import names_several_properties
from ovenroom.files.results.broken import is_broken
from ovenroom.files.results.measures import measure
from ovenroom.files.results.model import Column, Layout, naming
from ovenroom.files.results.options import (
    TEMPERATURE_OPTIONS,
    Doubt,
    ReadOptions,
    Wanted,
    time_options_for,
)
from ovenroom.files.results.row_subjects import take_property_column
from ovenroom.files.results.value_columns import Candidates, choose_values
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Row
from ovenroom.files.sheets.headers import Meaning
from ovenroom.files.sheets.numbers import is_number

_STATUS_WORDS = words.FAILED | words.UNFINISHED


def assign_columns(
    layout: Layout,
    columns: list[Column],
    meanings: dict[int, Meaning],
    wanted: Wanted,
    options: ReadOptions,
) -> None:
    """Fills in the layout's columns, or raises InputError if that leaves a doubt."""
    candidates = Candidates()
    statuses = []
    counts = []
    units = []
    is_of_lives = any(one.role in ("failed", "censored", "status") for one in meanings.values())
    is_of_lives = is_of_lives and not wanted.needs_value
    for column in columns:
        meaning = meanings.get(column.index, Meaning(None))
        role = meaning.role
        cells = {row.cell(column.index) for row in layout.rows} - {"", column.title}
        has_numbers = any(map(is_number, cells))
        is_free = role in (None, "value") and not has_numbers and bool(cells)
        is_remark = role in (None, "aside") and _mentions_censoring(column, cells, options)
        has_statuses = is_remark or (is_free and _are_statuses(cells))
        is_weight = role is None and is_of_lives and words.plain(column.title) == "weight"
        is_count = has_numbers and (role == "count" or is_weight)
        if role == "specimen" and layout.names is None:
            layout.names = column
        is_label = column.index == 0 and role in (None, "specimen") and not has_numbers
        is_titled = words.plain(column.title) in words.PROPERTY_TITLES
        if (is_titled and cells and not has_numbers) or (
            is_label and names_several_properties(cells)
        ):
            layout.roles["property"] = column
        elif (role == "unit" and not has_numbers) or (is_free and _are_units(column, cells)):
            units.append(column)
        elif role == "status" or has_statuses:
            statuses.append(column)
        elif is_count:
            counts.append(column)
        elif role == "value" and (options.names("value") or not _is_verdict(column, cells)):
            candidates.named.append(column)
        elif role in wanted.roles - {"value"}:
            _claim(layout, meaning, replace(column, unit=meaning.unit))
        elif role is None and has_numbers:
            (candidates.unknown if column.title else candidates.untitled).append(column)
        elif role in (None, "value") and cells and all(map(is_broken, cells)):
            (candidates.broken if column.title else candidates.untitled).append(column)
        elif cells:
            layout.unused.append(column)
    choose_values(layout, candidates, wanted, by_option=options.names("value"))
    take_property_column(layout, wanted.quantities)
    for column in statuses:
        _take_status(layout, column, wanted)
    if not layout.values and not counts and not options.names("specimen"):
        _doubt_number(layout)
    for column in counts:
        _take_count(layout, column, by_option=options.names("count"))
    for column in units:
        _take_units(layout, column, wanted)
    layout.unused.sort(key=lambda column: column.index)
    # Times may stand side by side only in a table of nothing but temperatures and times.
    if layout.more_times and (layout.values or len(layout.roles) > 2):
        raise _two_meanings(layout.roles["hours"], layout.more_times[0], "hours")


def _claim(layout: Layout, meaning: Meaning, column: Column) -> None:
    """Gives a role to a column. Only a numbered series of times may share one."""
    role = str(meaning.role)
    if meaning.odd_unit:
        names = {
            "celsius": ("celsius", *TEMPERATURE_OPTIONS),
            "hours": time_options_for(meaning.odd_unit),
        }.get(role, (role,))
        raise Doubt(
            f"{column}: the unit {quoted(meaning.odd_unit)} cannot be used",
            [naming(name, column) for name in names],
        )
    first = layout.roles.get(role)
    if first is None:
        layout.roles[role] = column
    elif role == "hours" and headers.stem(first.title) == headers.stem(column.title):
        layout.more_times.append(column)
    elif role == "specimen" and "value" in layout.needs and "specimen" not in layout.needs:
        layout.unused.append(column)  # A machine gives both a number and a label.
    else:
        raise _two_meanings(first, column, role)


def _two_meanings(first: Column, second: Column, role: str) -> Doubt:
    return Doubt(
        f"{first} and {second} could both be the {role}",
        [naming(role, first), naming(role, second)],
    )


def _is_verdict(column: Column, cells: set[Cell]) -> bool:
    """Whether a column such as "Result" holds words, and is none of a series of values."""
    are_words = all(str(cell)[0].isalpha() and not is_broken(cell) for cell in cells)
    return bool(cells) and are_words and not column.title[-1:].isdigit()


def _are_units(column: Column, cells: set[Cell]) -> bool:
    texts = [str(cell) for cell in cells]
    if column.title and min(map(len, texts)) < 2:  # Such letters may be codes of anything.
        return False
    return all(
        measure(text) or headers.unit_named(text, "hours") or headers.unit_named(text, "celsius")
        for text in texts
    ) and not _are_statuses(cells)


def _are_statuses(cells: set[Cell]) -> bool:
    found = {words.plain(cell) for cell in cells} - words.LOST
    is_plain = any(len(word) > 2 for word in found) or found in ({"f", "s"}, {"f", "c"})
    return found <= _STATUS_WORDS and is_plain and not all(map(is_broken, cells))


def _mentions_censoring(column: Column, cells: set[Cell], options: ReadOptions) -> bool:
    """A remark such as "suspended" must not leave its specimen counted as failed."""
    titles = [*[""] * column.index, column.title]
    if any(column.index in one.find(titles) for one in options.namings):
        return False
    return any(words.plain(cell) in words.CENSORED for cell in cells)


def _take_status(layout: Layout, column: Column, wanted: Wanted) -> None:
    """Beside measured values, such a column is only a remark."""
    is_known = bool(layout.roles.keys() & {"failed", "censored"})
    if "failed" not in wanted.roles or layout.values or is_known:
        layout.unused.append(column)
        return
    found = {words.plain(row.cell(column.index)) for row in layout.rows}
    title = words.plain(column.title)
    if title == "zensiert" and "censored" in wanted.roles:
        layout.roles["censored"] = column
    elif found & (words.YES | words.NO) and not title.startswith("aus"):
        raise Doubt(
            f"{column} does not say whether 1 or yes marks a failed specimen or an unfinished one",
            [naming(role, column) for role in ("failed", "censored", "ignore")],
        )
    else:
        layout.roles["failed"] = column


def _doubt_number(layout: Layout) -> None:
    """Beside times to end-point, a column "Number" may be a count as well as a name."""
    column = layout.roles.get("specimen")
    if column is None or words.plain(column.title) != "number":
        return
    groups = [[words.plain(row.cell(column.index)) for row in rows] for rows in _groups(layout)]
    is_distinct = len({name for group in groups for name in group}) == len(layout.rows)
    if not is_distinct and not all(map(_counts_up, groups)):
        raise Doubt(
            f"{column} may count specimens, or name them",
            [naming("count", column), naming("specimen", column)],
        )


def _take_count(layout: Layout, column: Column, *, by_option: bool) -> None:
    """Takes a column as the number of specimens for which each row stands, if it is that."""
    if by_option:
        layout.roles["count"] = column
        return
    groups = [[words.plain(row.cell(column.index)) for row in rows] for rows in _groups(layout)]
    counts = [count for group in groups for count in group]
    is_size = all({*group} - {""} <= {str(len(group))} for group in groups)
    is_index = _counts_up(counts) or all(map(_counts_up, groups))
    is_beside_series = len(layout.values) > 1 and not any(c.is_placed for c in layout.values)
    is_of_mean = any(words.begins_as_statistic(value.title) for value in layout.values)
    is_numbering = is_index and words.plain(column.title) == "n"
    describes_values = is_beside_series or is_of_mean or (is_size and layout.values)
    if describes_values or is_numbering or layout.more_times or {*counts} <= {"1"}:
        layout.unused.append(column)
    elif is_size or is_index or (layout.values and max(map(len, groups)) == 1):
        # The mean of five specimens, taken five times, would hide their scatter.
        raise Doubt(
            f"{column} may count specimens that all gave the row's result, or may only describe "
            "the group",
            [naming("count", column), naming("ignore", column)],
        )
    elif "count" in layout.roles:
        raise _two_meanings(layout.roles["count"], column, "count")
    else:
        layout.roles["count"] = column


def _groups(layout: Layout) -> list[list[Row]]:
    roles = ("hours", "celsius", "group", "material") if layout.values else ("celsius", "material")
    indices = [layout.roles[role].index for role in roles if role in layout.roles]
    groups: dict[tuple[Cell, ...], list[Row]] = {}
    key: tuple[Cell, ...] = ("",) * len(indices)
    for row in layout.rows:
        cells = (row.cell(index) for index in indices)
        key = tuple(above if cell == "" else cell for cell, above in zip(cells, key, strict=True))
        groups.setdefault(key, []).append(row)
    return list(groups.values())


def _counts_up(counts: list[str]) -> bool:
    return counts == [str(n + 1) for n in range(len(counts))]


def _take_units(layout: Layout, column: Column, wanted: Wanted) -> None:
    role = _whose_units(layout, column)
    units = {str(row.cell(column.index)) for row in layout.rows} - {"", column.title}
    if role == "value" and not wanted.quantities and len({measure(u) or u for u in units}) > 1:
        mixed = listing(sorted(map(quoted, units)))
        raise InputError(f"{column} mixes {mixed}; keep one in a file")
    if role in layout.unit_columns:
        raise InputError(f"{layout.unit_columns[role]} and {column} both give units; keep one")
    layout.unit_columns[role] = column


def _whose_units(layout: Layout, column: Column) -> str:
    """The role whose units a column gives: as its title says, or its place, or else its cells."""
    titled = headers.meaning(column.title).role
    if titled in ("hours", "celsius"):
        return titled
    follows_value = any(value.index == column.index - 1 for value in layout.values)
    cells = {str(row.cell(column.index)) for row in layout.rows} - {""}
    for role in ("celsius", "hours"):
        if cells and role in layout.roles and all(headers.unit_named(c, role) for c in cells):
            has_own_unit = layout.roles[role].unit is not None
            if not follows_value or not (has_own_unit or all(map(measure, cells))):
                return role
    return "value"
