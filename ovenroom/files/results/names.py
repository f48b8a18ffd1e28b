"""Tells specimens from other rows by the pattern of their names, whatever the language.

Once a block's statistics begin, only a row that carries on that pattern is a specimen. Elsewhere,
a row that breaks it is asked about, or kept with a remark if all else speaks for a specimen.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import fmean

from ovenroom.errors import listing, quoted
from ovenroom.files.results import words
from ovenroom.files.results.body import STATISTICS
from ovenroom.files.results.model import Column, Layout, title_of
from ovenroom.files.sheets.grid import Cell, Row
from ovenroom.files.sheets.numbers import is_number

Block = Sequence[Row]  # rows of one time, temperature and so on

# A second try of a numbered specimen, such as 5a, 5* or 5 (2). "3s" is three deviations.
_RETEST = re.compile(r"(.*\d) ?(?:[a-rA-R*']|\*\*|[.-]\d|\(.*\)|re-?test|repeat|bis)")
_SHORT_WORD = re.compile(r"(?<![a-z])[a-z]{1,2}(?![a-z])")
_FEWEST_OF_A_SERIES = 3


class Names:
    """`figures` gives a row's results, with None where it has none."""

    def __init__(self, layout: Layout, figures: Callable[[Row], list[float | None]]) -> None:
        self._layout = layout
        self._figures = figures
        first = next((column for column in layout.unused if column.index == 0), None)
        self._column = layout.names or first

    def of(self, row: Row) -> str:
        return title_of(row.cell(self._column.index))[:200] if self._column else ""

    def described(self, rows: Sequence[Row]) -> str:
        return listing(
            f"row {row.number} {quoted(self.of(row))}" if self.of(row) else f"row {row.number}"
            for row in rows
        )

    def among_statistics(self) -> tuple[list[Row], list[Row]]:
        """The rows that go on with a block's statistics, and those that may."""
        skipped = self._layout.skipped.items()
        statistics = {n for why, rows in skipped if why.startswith(STATISTICS) for n in rows}
        certain: list[Row] = []
        doubtful: list[Row] = []
        for block in blocks_of(self._layout) if statistics else ():
            end = _first_after(block, statistics)
            specimens = block[:end]
            shapes = {_shape(self.of(row)) for row in specimens}
            labelled = {index for row in specimens for index in _text_columns(row)}
            later = Counter(_shape(self.of(row)) for row in block[end:])
            for row in block[end:]:
                name = self.of(row)
                shape = _shape(name)
                if shape not in shapes:
                    is_series = shape.endswith("#") and later[shape] >= _FEWEST_OF_A_SERIES
                    is_retest = _is_retest(name, shapes) and self._is_like(row, specimens)
                    (doubtful if is_series or is_retest else certain).append(row)
                elif not name and (
                    _text_columns(row) - labelled or not self._is_like(row, specimens)
                ):
                    doubtful.append(row)
        return certain, doubtful

    def breaking_the_pattern(self) -> tuple[list[Row], list[Row]]:
        """The rows with names unlike the rest: those that seem specimens, and the others."""
        patterns = self._patterns()
        kept: list[Row] = []
        doubtful: list[Row] = []
        for block in blocks_of(self._layout) if patterns else ():
            specimens = [row for row in block if _loose(self.of(row)) in patterns]
            if len(specimens) in (0, len(block)):
                continue
            shapes = {_shape(self.of(row)) for row in specimens}
            for row in block:
                name = self.of(row)
                if not name or _loose(name) in patterns:
                    continue
                if all(figure is None for figure in self._figures(row)):
                    continue
                is_vouched = _is_retest(name, shapes) or self._has_own_keys(row)
                is_specimen = is_vouched and self._is_like(row, specimens)
                (kept if is_specimen else doubtful).append(row)
        return kept, doubtful

    def _patterns(self) -> set[str]:
        """The shapes of numbered or lettered names, if the table begins so or mostly has them."""
        shapes = [_loose(name) for row in self._layout.rows if (name := self.of(row))]
        counts = Counter(shape for shape in shapes if shape.endswith("#") or shape == "A")
        patterns = {shape for shape, count in counts.items() if count > 1}
        is_usual = 2 * sum(counts[shape] for shape in patterns) > len(shapes)
        if set(shapes) <= patterns:
            return set()  # No name breaks them.
        return patterns if is_usual or patterns.issuperset(shapes[:2]) else set()

    def _has_own_keys(self, row: Row) -> bool:
        roles = self._layout.roles
        keys = [roles[role] for role in ("celsius", "hours", "group") if role in roles]
        is_keyed = bool(keys) and all(row.cell(column.index) != "" for column in keys)
        return is_keyed and not words.is_limit(self.of(row))

    def _is_like(self, row: Row, specimens: Block) -> bool:
        """Whether a row's results lie about where the specimens' do."""
        sample = [self._figures(one) for one in specimens[:20]]
        for place, figure in enumerate(self._figures(row)):
            values = [value for one in sample if (value := one[place]) is not None]
            if figure is None or len(values) < 2:
                continue
            margin = max(2 * (max(values) - min(values)), 0.3 * abs(fmean(values)))
            if not min(values) - margin <= figure <= max(values) + margin:
                return False
        return True


def result_columns(layout: Layout) -> list[Column]:
    return layout.values or layout.times or [layout.roles.get("hours") or layout.roles["cycles"]]


def blocks_of(layout: Layout) -> list[list[Row]]:
    """Runs of rows in which no time, temperature or other key changes."""
    keys = [
        column.index
        for name, column in layout.roles.items()
        if name in ("hours", "celsius", "group", "material", "property")
        if column not in result_columns(layout)
    ]
    blocks: list[list[Row]] = [[]]
    current: dict[int, Cell] = {}
    for row in layout.rows:
        given = {index: row.cell(index) for index in keys if row.cell(index) != ""}
        if any(current.get(index, cell) != cell for index, cell in given.items()):
            blocks.append([])
        current |= given
        blocks[-1].append(row)
    return blocks


def _first_after(block: Block, statistics: set[int]) -> int:
    """The place of the first row with statistics between it and the row before."""
    for place, (above, row) in enumerate(pairwise(block), 1):
        if not statistics.isdisjoint(range(above.number + 1, row.number)):
            return place
    return len(block)


def _shape(name: str) -> str:
    """What names of one series share: "s #" for "S 12", and "A" for any single capital."""
    if name.isdecimal():  # For speed.
        return "#"
    if re.fullmatch("[A-Z]", name):
        return "A"
    return re.sub(r"\d+\.?$|\d+", "#", name.casefold().removeprefix("'"))


def _loose(name: str) -> str:
    """The same, but A1 and B1 are of one series."""
    shape = _shape(name)
    return _SHORT_WORD.sub("a", shape) if "#" in shape and len(shape) > 1 else shape


def _is_retest(name: str, shapes: set[str]) -> bool:
    found = _RETEST.fullmatch(name)
    return found is not None and _shape(found[1]) in shapes


def _text_columns(row: Row) -> set[int]:
    return {index for index, cell in enumerate(row.cells) if cell != "" and not is_number(cell)}
