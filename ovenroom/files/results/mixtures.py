"""Finds the unused columns that show a table to hold two tests, which must not be pooled."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf, log

from analysis.data import LARGEST_VALUE
from ovenroom.errors import listing, quoted
from ovenroom.files.results import words
from ovenroom.files.results.methods import tests_in
from ovenroom.files.results.model import Column, naming, title_of
from ovenroom.files.results.options import typed
from ovenroom.files.results.records import INITIAL_HOURS
from ovenroom.files.results.separation import Separation, separation
from ovenroom.files.results.table import Record, Table
from ovenroom.files.results.topics import Topic, topic_of
from ovenroom.files.sheets.grid import Cell
from ovenroom.files.sheets.numbers import written

Group = Sequence[Record]  # the rows of one time and temperature

_MOST_LEVELS = 8
_OTHER_SIZE = 1.2  # Measured sizes scatter by less than this ratio.
_GAUGE_STEP = 0.0101  # A film's thicknesses may differ by that ratio in their last digit alone.
_CLIMATE = re.compile(r"[12]\d([.,]\d)? ?(°? ?C\b|/)")  # of the test room, as in "23 °C / 50 %"
_ROOM = re.compile(r"(?i)lab\w*|room|ambient|rt|raum\w*|norm\w*klima")
_FEWEST_OF_A_SIZE = 3  # Fewer are a slip of the hand.


@dataclass(frozen=True)
class Mixture:
    """A column that divides the specimens."""

    column: Column
    levels: dict[int, str]  # by row
    is_titled_so: bool  # If not, the values show it.
    is_refused: bool

    def __str__(self) -> str:
        names = listing(map(quoted, dict.fromkeys(self.levels.values())))
        if self.is_titled_so:
            return f"{self.column} holds {names}, which cannot be pooled"
        return f"{self.column} holds {names}, whose values differ at the same time and temperature"

    @property
    def way_to_pool(self) -> str:
        """The end of a refusal, unless the title leaves no doubt."""
        if self.is_titled_so:
            return ""
        return f". If they are all of one test, add {typed(naming('ignore', self.column))}"

    @property
    def refusal(self) -> str:
        return f"{self}; keep each in a file of its own{self.way_to_pool}"

    @property
    def warning(self) -> str:
        return f"The values were pooled, though {self}. Check that they are all of one test."


def mixtures(table: Table, groups: Sequence[Group], *, are_placed: bool = False) -> list[Mixture]:
    """Groups that `are_placed` in a programme may differ from each other in anything."""
    found = []
    rows = {record.row for group in groups for record in group}
    for column, cells in table.asides.items():
        topic = topic_of(column.title)
        if topic in (Topic.NAME, Topic.OUTCOME):
            continue
        levels = {row: one for row, one in _levels(cells, topic, groups).items() if row in rows}
        names = set(levels.values())
        if len(names) < 2:
            continue
        compared = groups if are_placed else [[one for group in groups for one in group]]
        differs = any(len(_parts(group, levels, table)) > 1 for group in compared)
        is_of_tests = topic is Topic.UNKNOWN and _are_tests(names)
        is_climate = all(map(_CLIMATE.match, names))
        is_titled_so = topic in (Topic.VARIANT, Topic.THICKNESS) or is_of_tests
        if differs and is_titled_so and not is_climate:
            found.append(Mixture(column, levels, is_titled_so=True, is_refused=True))
        elif len(names) <= _MOST_LEVELS:
            how_far = separation(_parts(group, levels, table) for group in groups)
            is_refused = how_far is Separation.CLEAR and topic not in (Topic.RECORD, Topic.REMARK)
            if how_far:
                found.append(Mixture(column, levels, is_titled_so=False, is_refused=is_refused))
    return sorted(found, key=lambda one: not one.is_titled_so)


def _are_tests(names: set[str]) -> bool:
    named = [frozenset(tests_in(name)) for name in names]
    return all(named) and len(set(named)) > 1


def _parts(group: Group, levels: dict[int, str], table: Table) -> list[list[float]]:
    """A group's values by level. Times to end-point scatter evenly in their logarithm."""
    parts: dict[str, list[float]] = defaultdict(list)
    for record in group:
        if record.row in levels:
            hours = record.numbers.get("hours", 0) if "value" not in table.roles else 0
            figures = [log(hours)] if hours > 0 else record.values
            parts[levels[record.row]] += [one for one in figures if abs(one) <= LARGEST_VALUE]
    return list(parts.values())


def _levels(cells: dict[int, Cell], topic: Topic, groups: Sequence[Group]) -> dict[int, str]:
    """Each row's level. An unaged specimen has none if it is marked "-" or "initial"."""
    texts = {row: title_of(cell).removeprefix("'") for row, cell in cells.items()}
    if topic is not Topic.REMARK and _is_written_once(list(texts.values())):
        for above, row in pairwise(texts):
            texts[row] = texts[row] or texts[above]
    initial = {r.row for group in groups for r in group if r.numbers.get("hours") in INITIAL_HOURS}
    spellings: dict[str, str] = {}
    levels = {}
    for row, text in texts.items():
        is_blank = not text or text.lower() in words.NO_VALUE
        if row in initial and (
            is_blank or words.plain(text) in words.UNAGED or _ROOM.fullmatch(text)
        ):
            continue
        if not is_blank:
            levels[row] = spellings.setdefault(re.sub(r"[ _-]", "", text.casefold()), text)
        elif topic in (Topic.UNKNOWN, Topic.REMARK):  # Only one kind may have been marked.
            levels[row] = ""
    return _by_size(levels) if topic in (Topic.THICKNESS, Topic.SIZE) else levels


def _is_written_once(texts: list[str]) -> bool:
    return bool(texts[0]) and not any(above and above == text for above, text in pairwise(texts))


def _by_size(levels: dict[int, str]) -> dict[int, str]:
    """Measured sizes in classes, each under the name of its commonest one."""
    sizes = {}
    counts = Counter(levels.values())
    for text in counts:
        number = written(text)
        if number and (size := number.as_decimal()):
            sizes[text] = size
    classes: list[list[str]] = []
    for text in sorted(sizes, key=sizes.__getitem__):
        last = sizes[classes[-1][-1]] if classes else -inf
        if sizes[text] > max(_OTHER_SIZE * last, last + _GAUGE_STEP):
            classes.append([])
        classes[-1].append(text)
    names: dict[str, str] = {}
    for texts in classes:
        if sum(counts[text] for text in texts) >= _FEWEST_OF_A_SIZE:
            names |= dict.fromkeys(texts, max(texts, key=counts.__getitem__))
    return {row: names[text] for row, text in levels.items() if text in names}
