"""Unused columns that name, row by row, the property or the test that a value is of."""

import re

from ovenroom.files.results import words
from ovenroom.files.results.methods import is_of_other_test, tests_in
from ovenroom.files.results.model import Column, Layout, title_of
from ovenroom.files.results.quantities import Fit, Quantity, fit, kind_of
from ovenroom.files.results.topics import Topic, topic_of
from ovenroom.files.sheets.grid import Row
from ovenroom.files.sheets.numbers import is_number

_MOST_NAMES = 60
_OF_TESTS = re.compile(
    r"test|analy|method|procedure|standard|norm|mode\b|type|determin|measure|item|component|pruf"
    r"|versuch|verfahren|essai|ensa[yi]o|prova|испытан|метод|项目|項目|試験|试验"
)
_NOUNS = re.compile(r"strength|stress|modul|elongation|strain|festigkeit|dehnung|resist|強|强")
_TESTS_ALONE = ("tensile", "tension", "impact", "charpy", "izod", "tear", "peel", "shear")


def take_property_column(layout: Layout, quantities: tuple[Quantity, ...]) -> None:
    """Beside values with a neutral title, a column that names properties says which they are."""
    is_told = "property" in layout.roles or any(kind_of(one.title) for one in layout.values)
    if is_told or not layout.values:
        return
    for column, texts in _text_columns(layout).items():
        named = [text for text in texts if _is_property(text, quantities)]
        is_titled = _OF_TESTS.search(words.plain(column.title))
        if not is_titled and len(set(map(kind_of, named))) < 2:  # "Impact Ltd" is no property.
            named = [text for text in named if _is_beyond_doubt(text, quantities)]
        if 2 * len(named) >= len(texts) and layout.rows[0].cell(column.index) != "":
            layout.roles["property"] = column
            layout.unused.remove(column)
            return


def pass_over_other_tests(layout: Layout, quantities: tuple[Quantity, ...]) -> None:
    """Where some rows are of a wanted test, those of other tests are left out."""
    if not quantities:
        return
    for column, texts in _test_columns(layout).items():
        others = {t for t in texts if all(is_of_other_test(t, one.name) for one in quantities)}
        if len(others) == len(texts):
            continue
        rows = []
        test = ""
        for row in layout.rows:
            test = title_of(row.cell(column.index)) or test
            if test in others:
                rows.append(row)
        layout.pass_over(rows, f"of other tests, as {column} says")


def lines_on_tests(layout: Layout) -> list[Row]:
    """What the columns say of the test, as if it stood above the table."""
    return [
        Row(row.number, (column.title, text))
        for column, texts in _test_columns(layout).items()
        for text, row in texts.items()
    ]


def _test_columns(layout: Layout) -> dict[Column, dict[str, Row]]:
    columns = _text_columns(layout).items()
    found = {}
    for column, texts in columns:
        is_titled = _OF_TESTS.search(words.plain(column.title))
        # Under another title, "Flex bar" is not enough.
        tests = [t for t in texts if tests_in(t) and (is_titled or _is_only_a_test(t))]
        if 2 * len(tests) >= len(texts):
            found[column] = texts
    return found


def _text_columns(layout: Layout) -> dict[Column, dict[str, Row]]:
    """Not those of remarks or of the kind of failure, where "shear" names no test."""
    columns = (one for one in layout.asides if topic_of(one.title) is Topic.UNKNOWN)
    found = {column: layout.texts(column) for column in columns}
    return {
        column: texts
        for column, texts in found.items()
        if 0 < len(texts) <= _MOST_NAMES and not any(map(is_number, texts))
    }


def _is_only_a_test(text: str) -> bool:
    return " " not in text or bool(_NOUNS.search(text)) or bool(re.search(r"\d\d|test", text))


def _is_beyond_doubt(text: str, quantities: tuple[Quantity, ...]) -> bool:
    is_whole = _NOUNS.search(words.plain(text)) and not (kind_of(text) or "?").endswith("?")
    return bool(is_whole) or any(fit(text, one) == Fit.SAME for one in quantities)


def _is_property(text: str, quantities: tuple[Quantity, ...]) -> bool:
    """A test, such as "Tensile", measures several properties."""
    if any(fit(text, one) == Fit.SAME for one in quantities):
        return True
    is_test_alone = text.lower().removesuffix(" test") in _TESTS_ALONE
    return kind_of(text) is not None and not is_test_alone
