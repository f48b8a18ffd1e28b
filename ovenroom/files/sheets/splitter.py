"""Splits lines of text into cells, for results tables and loggers' files alike.

`splitters_for` gives the ways in which a file might be split, and a reader tries each in turn.
Lines are taken one at a time, so a file need not fit in memory.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ovenroom.errors import InputError

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
HEAD_CHARACTERS = 64_000
MOST_LINES_A_ROW = 200

_SEP_LINE = re.compile(r'"?sep=([^"\n])"?\n', re.IGNORECASE)
_ANY_GAP = re.compile(" +")
_WIDE_GAP = re.compile("  +")
_WORD_BEFORE_WIDE_GAP = re.compile(r"(?:[^\W\d]|[)\]])  +\S")
_CLOCK = re.compile(r"\d:\d\d")
_CLOCK_THEN_NUMBER = re.compile(r"\d:\d\d.{0,100} -?\d")
_DATE = re.compile(r"\d[-./]\w+[-./]\d|\d{4}")

# A row's first line number and its cells. A plain tuple, for speed: a log has millions.
SplitRow = tuple[int, list[str]]


class SplitError(InputError):
    """The row that begins on `line` cannot be split."""

    def __init__(self, line: int, fault: str) -> None:
        super().__init__(f"line {line} has {fault}")
        self.line = line


@dataclass(frozen=True)
class Splitter:
    """One way to split a file.

    `aligned_columns` is the number of columns, if they stand two or more spaces apart.
    """

    delimiter: str
    has_sep_line: bool = False
    aligned_columns: int | None = None

    def rows(self, lines: Iterable[str]) -> Iterator[SplitRow]:
        """The rows that are not empty. Cells may have spaces around them."""
        delimiter = self.delimiter
        numbered = enumerate(lines, 1)
        if self.has_sep_line:
            next(numbered, None)
        for number, line in numbered:
            if delimiter == " ":
                cells = self._split_at_spaces(line.strip())
            elif '"' in line:
                cells = self._split_quoted(number, line, numbered)
            else:
                cells = line.split(delimiter)  # Far faster than the csv module.
            # For speed, the first cell is asked first: it nearly always settles the matter.
            if cells[0].strip() or "".join(cells).strip():
                yield number, cells

    def _split_at_spaces(self, line: str) -> list[str]:
        """Wide gaps part the cells where one could hold a space, as "Time (h)" and a stamp do."""
        if "  " in line:
            if self.aligned_columns or _CLOCK.search(line) or _WORD_BEFORE_WIDE_GAP.search(line):
                return _WIDE_GAP.split(line)
            return _ANY_GAP.split(line)
        words = line.split(" ")
        if not self.aligned_columns:
            return words
        # In an aligned table, this is a remark, or else a row whose long numbers fill the gaps.
        is_full_row = len(words) == self.aligned_columns and re.search(r"\d", words[0])
        if is_full_row or _CLOCK_THEN_NUMBER.search(line):
            return words
        return [line]

    def _split_quoted(self, number: int, line: str, later: Iterator[tuple[int, str]]) -> list[str]:
        """Splits a line that has quotation marks. A quoted cell may run on to `later` lines."""

        def lines_of_row() -> Iterator[str]:
            # The csv reader asks for another line only while a quotation is open.
            yield f"{line} "
            for later_number, more in later:
                if self._looks_like_data(more) or later_number - number > MOST_LINES_A_ROW:
                    break
                yield f"{more} "
            raise SplitError(number, "a quotation mark that is not closed")

        reader = csv.reader(lines_of_row(), delimiter=self.delimiter, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error:
            raise SplitError(number, "a cell that is far too long") from None
        cells[-1] = cells[-1].rstrip()
        return cells

    def _looks_like_data(self, line: str) -> bool:
        """Whether a line holds a result or a reading, which a stray quotation must not swallow."""
        text = line.partition('"')[0]
        if self.delimiter not in text:
            return False
        then_a_number = rf"{re.escape(self.delimiter)}\s*-?\d"
        start = text[:200]  # Bounds the time that the patterns take.
        if re.match(rf"\s*[-\d.,]*\s*{then_a_number}", start):
            return True
        if not _CLOCK.search(text):
            return False
        return bool(_DATE.search(text) or re.search(then_a_number, start))


def splitters_for(text: str) -> list[Splitter]:
    """The ways to try, in order, for a file that begins with `text`.

    A first line such as `sep=;`, which spreadsheets understand, leaves only one.
    """
    head = text[:HEAD_CHARACTERS]
    sep_line = _SEP_LINE.match(head)
    delimiters = [sep_line[1]] if sep_line else list(DELIMITERS)
    return [
        Splitter(
            delimiter,
            has_sep_line=sep_line is not None,
            aligned_columns=_aligned_columns(head) if delimiter == " " else None,
        )
        for delimiter in delimiters
    ]


def _aligned_columns(head: str) -> int | None:
    """The number of columns, if a header and most lines of numbers have wide gaps."""
    lines = [line.strip() for line in head.split("\n")]
    if not any(_WORD_BEFORE_WIDE_GAP.search(line) for line in lines if not line[:1].isdigit()):
        return None
    with_numbers = [line for line in lines if re.search(r"\d", line)]
    widths = [len(_WIDE_GAP.split(line)) for line in with_numbers if "  " in line]
    if not widths or 2 * len(widths) < len(with_numbers):
        return None
    return Counter(widths).most_common(1)[0][0]
