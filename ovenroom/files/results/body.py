"""Which rows below a header hold specimens, and which hold statistics, remarks or curves."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise, takewhile

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.results import words
from ovenroom.files.results.broken import is_broken
from ovenroom.files.results.conditions import amounts_in
from ovenroom.files.results.model import Layout, line_of, title_of
from ovenroom.files.results.preamble import is_on_values, states_units
from ovenroom.files.results.quantities import CURVE_KINDS, kind_of
from ovenroom.files.results.topics import Topic, topic_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Row
from ovenroom.files.sheets.headers import Meaning
from ovenroom.files.sheets.numbers import is_number, written

STATISTICS = "of statistics"
_SECTION = re.compile(
    r"(results? table|ergebnistabelle|raw data|rohdaten|curves?|kurven?|courbes?|donnees brutes)"
    r"( \w+){0,2}"
)
_SIGN_OFF = re.compile(
    r"\w+ (by|von|durch|par|por)|date|datum|fecha|signature|signed|unterschrift|firma|visa"
    r"|operator|operateur|operario|technician|prufer|bearbeiter|approved|checked|gepruft"
    r"|freigegeben"
)
_ERROR = re.compile(r"#N/A|#NV|#[A-Z/0]+[!?]")  # what a spreadsheet shows for a faulty cell
_LABEL_ROLES = ("specimen", "hours", "celsius", "group")
_CODE_ROLES = ("failed", "censored", "status", "unit", "material")
_FEWEST_CURVE_POINTS = 20


def has_results(row: Row) -> bool:
    return any(is_number(cell) or is_broken(cell) for cell in row.cells)


def _is_sentence(row: Row) -> bool:
    """Whether a row is a note, and not the titles of some other table."""
    line = line_of(row)
    return not has_results(row) and (" in " in line or is_on_values(line)) and states_units(row)


def _is_heading(row: Row) -> bool:
    """Whether a line among the specimens gives a unit or an ageing for those below it."""
    line = line_of(row)
    is_ageing = words.plain(line) in words.UNAGED or len(amounts_in(line)) == 2
    return not has_results(row) and (is_ageing or _is_sentence(row))


def is_curve(titles: list[str], rows: list[Row]) -> bool:
    """Whether a table is one specimen's curve: force or stress, against time or travel."""
    meanings = [headers.meaning(title[:200]) for title in titles]
    kinds = [kind_of(title) for title in titles]
    if not any(kind in CURVE_KINDS for kind in kinds) or any(m.role == "group" for m in meanings):
        return False
    is_aged = any(meaning.role == "celsius" for meaning in meanings)
    is_running = all(kind in (None, *CURVE_KINDS) for kind in kinds)
    for index, meaning in enumerate(meanings):
        numbers = [_number(row.cell(index)) for row in rows[:200] if is_number(row.cell(index))]
        rises = sum(a <= b for a, b in pairwise(numbers)) >= 0.9 * (len(numbers) - 1)
        if not numbers or not rises:
            continue
        starts_at_rest = abs(numbers[0]) <= 0.05 * abs(numbers[-1])
        if meaning.unit == headers.TIME_UNITS["s"] and is_running and starts_at_rest:
            return True
        is_travel = kinds[index] in ("travel", "strain?") and is_running and not is_aged
        if is_travel and (starts_at_rest or len(numbers) >= _FEWEST_CURVE_POINTS):
            return True
    return False


def _number(cell: Cell) -> float:
    number = cell if isinstance(cell, float) else written(cell)
    if isinstance(number, float):
        return number
    return (number.value(".") if number else None) or 0.0


@dataclass
class Body:
    """Sorts out the rows of a layout, and notes in it each row that is passed over."""

    layout: Layout
    titles: list[str]
    meanings: dict[int, Meaning]
    has_keys: bool  # Whether the rows or the titles say which group a value belongs to.

    def sort_out(self) -> None:
        self._end_table()
        self._drop_text()
        self._drop({row.number for row in self._statistics()}, STATISTICS)
        self._drop({row.number for row in self._excluded()}, "marked as lost or invalid")
        self._drop(self._rejected(), "that a remark rejects")

    def _columns(self, *roles: str) -> list[int]:
        return [index for index, meaning in self.meanings.items() if meaning.role in roles]

    def _end_table(self) -> None:
        """A machine's export goes on with other tables and with curves."""
        rows = self.layout.rows
        end = next((n for n, row in enumerate(rows) if n and self._begins_section(row)), len(rows))
        self.layout.rows = rows[:end]
        if rest := rows[end:]:
            last_lines = list(takewhile(lambda row: not has_results(row), reversed(rest)))
            self.layout.footer += [row for row in reversed(last_lines) if _is_sentence(row)]
            self.layout.remarks.append(
                f"Passed over rows {rest[0].number} to {rest[-1].number}: "
                "other tables or curves below the results."
            )
        if self.layout.header:
            self._refuse_second_table(rows, end)

    def _begins_section(self, row: Row) -> bool:
        if any(map(is_number, row.cells[1:])) or self._repeats_header(row):
            return False
        if _SECTION.fullmatch(words.plain(line_of(row))):
            return True
        if self.has_keys:
            return False
        if words.plain(line_of(row)).startswith(("statisti", "summary")):
            return True
        names = [cell for cell in map(title_of, row.cells) if len(cell) > 1 and not is_number(cell)]
        known = [n for n in names if kind_of(n) or headers.meaning(n[:200]).role == "hours"]
        return len(set(known)) > 1

    def _repeats_header(self, row: Row) -> bool:
        return any(row.cells == line.cells for line in self.layout.header)

    def _refuse_second_table(self, rows: list[Row], end: int) -> None:
        """The same header again, over other specimens, may begin another group."""
        header = self.layout.header
        for place, row in enumerate(rows):
            if place == 0 or row.cells != header[0].cells or (self.has_keys and place < end):
                continue
            below = rows[place + len(header) : place + len(header) + 1]
            if not below or not has_results(below[0]) or self._label(below[0]):
                continue
            if below[0].cells != rows[0].cells and len(row.cells) > 1:
                raise InputError(
                    f"row {row.number} begins a second table of specimens, which may be of "
                    "another group; keep each table in a file of its own"
                )

    def _drop_text(self) -> None:
        layout = self.layout
        filled = [row for row in layout.rows if has_results(row)]
        end = filled[-1].number if filled else 0
        last_specimen = next((row.number for row in reversed(filled) if not self._label(row)), end)
        kept = []
        for row in layout.rows:
            first = str(row.cells[0])
            is_text = len(row.cells) == 1 and not first[0].isdigit()
            is_last_text = row.number > end and (is_text or _SIGN_OFF.fullmatch(words.plain(first)))
            if self._repeats_header(row):
                layout.skipped["repeating the header"].append(row.number)
            elif first.startswith("#") and not is_number(first[1:]) and not _ERROR.fullmatch(first):
                layout.skipped["marked as a comment"].append(row.number)
                layout.footer.append(row)
            elif (is_last_text and words.plain(first) not in words.LOST) or (
                row.number > last_specimen and _is_sentence(row)
            ):
                layout.skipped["of text below the table"].append(row.number)
                layout.footer.append(row)
            elif len(row.cells) == 1 and row.number < last_specimen and _is_heading(row):
                raise InputError(
                    f"row {row.number} reads {quoted(first)}, which may hold for only some of "
                    "the rows; say it in a column, or keep each part in a file of its own"
                )
            else:
                kept.append(row)
        layout.rows = kept

    @cached_property
    def _numbered_columns(self) -> list[int]:
        """The columns of labels that hold mostly numbers, so that a letter names no specimen."""
        rows = self.layout.rows
        return [
            index
            for index in (0, *self._columns(*_LABEL_ROLES))
            if 2 * sum(is_number(row.cell(index)) for row in rows) > len(rows)
        ]

    def _label(self, row: Row) -> tuple[str, bool] | None:
        """The statistic that a row's label names, and whether the label can mean nothing else."""
        if all(map(is_number, row.cells)):
            return None
        codes = self._columns(*_CODE_ROLES)
        labels = [0, *self._columns(*_LABEL_ROLES)]
        found = None
        for index, cell in enumerate(row.cells):
            if not isinstance(cell, str) or not cell or index in codes or is_number(cell):
                continue
            is_label = index in labels or not any(self.titles[index : index + 1])
            if is_label and words.begins_as_statistic(cell):
                return words.statistic(cell) or "mean", True
            if kind := words.statistic(cell):
                has_name = any(row.cell(n) != "" for n in self._columns("specimen"))
                is_short = len(cell.strip(".")) == 3 and kind == "other"  # Max may be the operator.
                if is_label or not (has_name or is_short):
                    return kind, True
                found = (kind, False)
            elif (kind := words.statistic_letter(cell)) and cell[0].islower():
                found = (kind, index in self._numbered_columns)
        return found

    def _statistics(self) -> list[Row]:
        """A label such as "s" counts only beside another, as in the rows x, s and ν."""
        rows = self.layout.rows
        labels = [self._label(row) for row in rows]
        if self.has_keys and all(label and label[0] == "mean" for label in labels):
            return []  # The means are all that the table has.
        found = []
        pairs = zip(rows, labels, strict=True)
        for _, run in groupby(pairs, key=lambda pair: pair[1] is None):
            labelled = [(row, *label) for row, label in run if label]
            kinds = [kind for _, kind, _ in labelled]
            is_block = "mean" in kinds and len(set(kinds)) > 1 and kinds.count("mean") < 3
            found += [row for row, _, is_plain in labelled if is_plain or is_block]
        return found

    def _excluded(self) -> list[Row]:
        """Rows that a remark, a column of validity or a machine's X marks as not to be used."""
        remarks = self._columns("status", "failed", "aside")
        titles = {n: words.plain(title) for n, title in enumerate(self.titles) if n in remarks}
        rows = self.layout.rows
        is_numbered = 0 in self._numbered_columns

        def is_excluded(row: Row) -> bool:
            for index, title in titles.items():
                word = words.plain(row.cell(index))
                if title in words.VALID_TITLES and word in words.NO:
                    return True
                if title in words.EXCLUDED_TITLES and word in (*words.YES, "x"):
                    return True
                if word in words.LOST and not words.statistic(title):
                    return True
            return is_numbered and bool(re.fullmatch(r"X ?\d+|\d+ X", str(row.cells[0])))

        return [row for row in rows if is_excluded(row)]

    def _rejected(self) -> set[int]:
        """Rows with a remark such as "slipped, do not use". A warning quotes each."""
        cells = {cell for row in self.layout.rows for cell in row.cells if not is_number(cell)}
        rejections = {cell for cell in cells if words.rejects(str(cell))}
        if not rejections:
            return set()
        found = {}
        for row in self.layout.rows:
            for index, cell in enumerate(row.cells):
                if cell not in rejections:
                    continue
                title = self.titles[index] if index < len(self.titles) else ""
                is_remark = topic_of(title) is Topic.REMARK or words.plain(cell) not in words.LOST
                if is_remark and index not in self.layout.ignored:
                    found[row.number] = f"row {row.number} {quoted(cell)}"
        if found:
            self.layout.warnings.append(f"Left out for its remark: {listing(found.values(), 5)}.")
        return set(found)

    def _drop(self, numbers: set[int], why: str) -> None:
        """A time or a temperature that only a dropped row gives goes to the row below it."""
        if not numbers:
            return
        keys = self._columns("hours", "celsius", "group", "material")
        kept = []
        carried: dict[int, Cell] = {}
        last: dict[int, Cell] = {}
        for row in self.layout.rows:
            given = {index: row.cell(index) for index in keys if row.cell(index) != ""}
            if row.number in numbers:
                self.layout.skipped[why].append(row.number)
                for index, cell in given.items():
                    is_label = words.statistic(str(cell)) or words.statistic_letter(str(cell))
                    is_label_too = words.begins_as_statistic(str(cell))
                    if not is_label and not is_label_too and cell != last.get(index):
                        carried[index] = cell
                continue
            given = carried | given
            if carried:
                width = max(len(row.cells), max(carried) + 1)
                row = Row(row.number, tuple(given.get(n, row.cell(n)) for n in range(width)))
            kept.append(row)
            last |= given
            carried = {}
        self.layout.rows = kept
