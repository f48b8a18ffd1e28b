"""Lays a table out: which rows are specimens, and what each column is for."""

from dataclasses import replace

from ovenroom.errors import InputError
from ovenroom.files.results import body, unfinished, words
from ovenroom.files.results.columns import assign_columns
from ovenroom.files.results.commas import join_decimals
from ovenroom.files.results.model import Column, Layout, columns_of, naming, title_of
from ovenroom.files.results.options import Doubt, ReadOptions, Wanted
from ovenroom.files.results.preamble import apply_scales, stated_in
from ovenroom.files.results.remarks import take_notes_on_units
from ovenroom.files.results.row_subjects import pass_over_other_tests
from ovenroom.files.results.search import Place, Rank, meanings_at, missing_role, names_keys
from ovenroom.files.results.spread import Spread
from ovenroom.files.results.topics import Topic, topic_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.numbers import is_number

__all__ = ["Wanted", "lay_out"]


def lay_out(place: Place, wanted: Wanted, options: ReadOptions) -> Layout:
    """Sorts out a table's rows and columns. Raises InputError if that leaves a doubt."""
    if place.rank == Rank.CURVE:
        raise InputError(
            f"row {place.header[0].number} begins a specimen's curve, and there is no table of "
            "results; export the results, with one row for each specimen"
        )
    titles = place.titles
    meanings = meanings_at(place, options.namings, wanted)
    layout = Layout(place.grid.rows[: place.top], place.header, place.rows)
    layout.needs = set.intersection(*map(set, wanted.keys))
    ignoring = [one for one in options.namings if one.role == "ignore"]
    layout.ignored = {index for one in ignoring for index in one.find(titles)}
    if wanted.needs_value:
        layout.needs.add("value")
    has_keys = bool(place.spread) or names_keys({one.role for one in meanings.values()}, wanted)
    body.Body(layout, titles, meanings, has_keys).sort_out()
    if not layout.rows:
        raise InputError("there are no values below the header")
    if place.grid.delimiter == "," and place.header:
        join_decimals(layout, titles, meanings, options)
    if "failed" in wanted.roles:
        times = [index for index, meaning in meanings.items() if meaning.role == "hours"]
        unfinished.take_bounds(layout, [*times, *(place.spread.indices if place.spread else ())])
    columns = columns_of(titles, layout.rows)
    if place.spread:
        columns = [_placed(column, place.spread, layout) for column in columns]
    assign_columns(layout, columns, meanings, wanted, options)
    missing = missing_role(place)
    if missing and missing not in layout.roles and meanings[0].role is None:
        is_numbering = [title_of(row.cells[0]) for row in layout.rows[:3]] == ["1", "2", "3"]
        if wanted.needs_value or not is_numbering:
            choices = [naming(missing, columns[0])]
            raise Doubt(f"{columns[0]} does not say what it holds", choices)
    if place.spread and not wanted.needs_value and "hours" not in _given(layout):
        _take_values_as_times(layout)
    if "failed" in wanted.roles:
        unfinished.settle(layout, options)
    pass_over_other_tests(layout, wanted.quantities)
    take_notes_on_units(layout)
    apply_scales(layout, options)
    _check_values(layout, wanted, options)
    return layout


def _given(layout: Layout) -> set[str]:
    return {*layout.roles, *(role for column in layout.values for role, _ in column.numbers)}


def _placed(column: Column, spread: Spread, layout: Layout) -> Column:
    numbers = spread.numbers.get(column.index, {})
    if column.index in spread.bare:
        stated = stated_in(layout.preamble, layout.footer).scales[spread.bare_role]
        if spread.bare_unit is None and len(stated) > 1:
            raise InputError(f"{column} has no unit, and the notes on the table give several")
        usual = headers.CELSIUS if spread.bare_role == "celsius" else headers.HOURS
        unit = spread.bare_unit or next(iter(stated), usual)
        numbers = {spread.bare_role: unit.convert(spread.bare[column.index])}
    group = spread.groups.get(column.index, "")
    return replace(column, numbers=tuple(numbers.items()), group=group)


def _take_values_as_times(layout: Layout) -> None:
    """Under temperatures, and with no times beside them, the numbers are times to end-point."""
    times = []
    for column in layout.values:
        units = [headers.TIME_UNITS.get(word) for word in headers.split(column.title)]
        times.append(replace(column, unit=next(filter(None, units), None)))
    if len(times) < 2:
        raise InputError("no column gives the times")
    layout.roles["hours"], *layout.more_times = times
    layout.values = []


def _check_values(layout: Layout, wanted: Wanted, options: ReadOptions) -> None:
    if wanted.needs_value and not layout.values:
        raise _no_values(layout, wanted)
    if not layout.header and not options.columns and min(len(layout.values), len(layout.rows)) > 1:
        choices = [naming("value", column) for column in layout.values]
        raise Doubt(
            f"row {layout.rows[0].number}: several columns, and no header to say which holds the "
            "values",
            [("--decimal", "comma"), *choices],
        )


def _no_values(layout: Layout, wanted: Wanted) -> Doubt:
    """A mean can give an estimate, but a programme stores specimens. No other statistic serves."""
    text = "no column holds the measured values"
    choices = []
    for column in layout.asides:
        if not any(map(is_number, layout.texts(column))):
            continue
        named = {words.statistic(word) for word in words.plain(column.title).split()}
        named |= {words.statistic(column.title), words.statistic_letter(column.title)}
        is_mean = "mean" in named or "median" in words.plain(column.title)
        is_other = "spread" in named or (words.statistic(column.title) and not is_mean)
        role = headers.meaning(column.title[:200]).role
        is_free = topic_of(column.title) in (Topic.UNKNOWN, Topic.OUTCOME)
        if is_mean and wanted.quantities:
            text = "no column holds the measured values: give each specimen's value, not a mean"
        elif is_free and not is_other and role in (None, "aside", "value"):
            choices.append(naming("value", column))
    return Doubt(text, choices)
