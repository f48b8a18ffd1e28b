"""The shape of a logger's table: where its readings begin, its time columns and its titles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ovenroom.errors import quoted
from ovenroom.files.loggers.titles import (
    Cells,
    cell,
    joined,
)
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import column_letter
from ovenroom.files.sheets.numbers import is_number

_CHAMBER = {"chamber", "oven", "kammer", "ofen"}
_FEWEST_COUNTED = 5  # rows, to tell a counter that does not begin at 1 from an oven that heats up


@dataclass(frozen=True)
class LogLayout:
    """The shape of a logger's table."""

    skip: int  # the number of rows before the first reading
    time: tuple[int, ...]  # one column, or the date's and the clock's; then AM or PM, and a zone
    parts: list[list[str]]  # for each column, what each row of the header says
    preamble: Sequence[Cells]  # the rows above the header
    samples: Sequence[Cells]  # the first rows of readings
    is_elapsed: bool = False  # whether its times count from a start
    is_calendar: bool = False  # whether year, month, day, hour and minute have a column each
    zone_column: int | None = None  # the last of `time`, if that holds zones
    clock_digits: int = 0  # 6 if the clock is written as 143005, and 4 if as 1430

    @cached_property
    def titles(self) -> list[str]:
        """One for each column; empty where it has none."""
        return [joined(parts) for parts in self.parts]

    @property
    def heading(self) -> str:
        """All the text above the readings."""
        return "\n".join(" ".join(row) for row in [*self.preamble, self.titles])

    def column_named(self, *names: str) -> int | None:
        for column, title in enumerate(self.titles):
            if " ".join(headers.split(title)) in names:
                return column
        return None

    def texts(self, column: int) -> list[str]:
        """A column's first cells, without the empty ones."""
        return [text for row in self.samples if (text := cell(row, column))]

    def holds_numbers(self, column: int) -> bool:
        return any(map(is_number, self.texts(column)))

    @cached_property
    def counter_column(self) -> int | None:
        """The column before the time that numbers the rows. Its title may be the logger's name."""
        numeric = [
            n for n in range(len(self.titles)) if n not in self.time and self.holds_numbers(n)
        ]
        if len(numeric) < 2 or numeric[0] > min(self.time):
            return None
        texts = self.texts(numeric[0])
        times = {tuple(cell(row, n) for n in self.time) for row in self.samples}
        if not all(re.fullmatch("[0-9]{1,15}", text) for text in texts):
            return None
        if len(set(texts)) < len(texts) or 2 * len(times) <= len(texts):
            return None
        steps = [int(after) - int(before) for before, after in pairwise(texts)]
        # A record may be missing, and the newest may come first.
        is_even = max(steps.count(1), steps.count(-1)) >= 0.8 * len(steps)
        is_enough = len(texts) >= _FEWEST_COUNTED or min(map(int, texts)) <= 1
        return numeric[0] if is_even and is_enough else None

    @cached_property
    def chamber_column(self) -> int | None:
        """The column in which each row names its chamber, if there is one."""
        column = self.column_named(*_CHAMBER)
        if column is None or column == self.counter_column:
            return None
        texts = self.texts(column)
        has_decimals = any(re.fullmatch(r"\d{2,}[.,]\d+", text) for text in texts)
        if has_decimals or (self.holds_numbers(column) and len(self.titles) < 3):
            return None  # "Oven" heads the temperatures.
        return column

    def describe(self, column: int) -> str:
        place = f"column {column_letter(column)}"
        title = self.titles[column]
        return f"{place} ({quoted(title)})" if title else place
