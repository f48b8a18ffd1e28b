"""Turns the rows of a results table into records, and notes what it passes over."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from ovenroom.errors import InputError, counted, listing, quoted
from ovenroom.files.results import words
from ovenroom.files.results.broken import is_broken
from ovenroom.files.results.cell_numbers import NUMERIC_ROLES, NumberReader
from ovenroom.files.results.conversion import Converter
from ovenroom.files.results.model import Column, Layout, naming, title_of
from ovenroom.files.results.notes import ROLE_NOUNS, layout_notes
from ovenroom.files.results.options import Doubt, ReadOptions, Wanted
from ovenroom.files.results.unfinished import verdict
from ovenroom.files.results.unlabelled import drop_statistics
from ovenroom.files.sheets.grid import MOST_ROWS, Grid, Row
from ovenroom.files.sheets.numbers import is_number

INITIAL_HOURS = (0, 48)  # the times that a file may give for initial values

_WRITTEN_ONCE = ("hours", "celsius", "group", "material", "thickness", "property", "specimen")
_NO_TEMPERATURE = {*words.NO_VALUE, "rt"}  # Unaged specimens are at room temperature.


@dataclass
class Record:
    """One row, or its part for one group and property.

    It has numbers in hours and °C, and labels, by role. What is absent has no entry.
    """

    row: int
    numbers: dict[str, float] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    values: list[float] = field(default_factory=list)
    broken: bool = False  # Whether a value of 0 was written as "broken".

    def entry(self, role: str) -> float | str | None:
        return self.numbers.get(role, self.labels.get(role))


class RecordReader:
    """Reads one table. Call `records`, and then `notes` for how it went."""

    def __init__(self, grid: Grid, layout: Layout, wanted: Wanted, options: ReadOptions) -> None:
        self._grid = grid
        self._layout = layout
        self._wanted = wanted
        self._options = options
        self._filled_roles: list[str] = []
        self._broken: list[int] = []
        self._numbers = NumberReader(layout.rows, layout, grid.delimiter, options.decimal)
        self._converter = Converter(layout, wanted.quantities, options.names("value"))

    def records(self) -> list[Record]:
        layout = self._layout
        self._pass_over_preamble()
        drop_statistics(layout, self._numbers, self._wanted, self._options.statistics)
        keys = [self._keys(row) for row in layout.rows]
        pairs = list(zip(layout.rows, keys, strict=True))
        headings = {row.number for row, record in pairs if self._is_heading(row, record)}
        for role in _WRITTEN_ONCE:
            if role in layout.roles:
                self._fill_down(keys, role, headings)
        self._require_one_property(keys)
        records = []
        for row, record in pairs:
            if layout.values:
                records += self._with_values(row, record)
            elif row.number in headings:
                self._skip("with no value", row)
            else:
                records += self._with_times(row, record)
        if not records:
            raise InputError(self._why_empty())
        self._refuse_uneven_rows(records)
        return self._weighted(records) if "count" in layout.roles else records

    def notes(self) -> list[str]:
        notes = layout_notes(self._grid, self._layout, self._numbers.has_decimal_commas)
        notes += self._converter.notes()
        for role in self._filled_roles:
            notes.append(f"An empty {ROLE_NOUNS.get(role, role)} cell repeats the one above it.")
        if self._broken:
            count = counted(len(self._broken), "row")
            notes.append(f'"Broken" was read as 0 in {count}: {listing(self._broken, 20)}.')
        for why, rows in sorted(self._layout.skipped.items(), key=lambda item: item[1][0]):
            notes.append(f"Passed over {counted(len(rows), 'row')} {why}: {listing(rows, 20)}.")
        return notes

    def _skip(self, why: str, row: Row) -> None:
        rows = self._layout.skipped[why]
        if rows[-1:] != [row.number]:
            rows.append(row.number)

    def _why_empty(self) -> str:
        if "of other properties" in self._layout.skipped:
            names = " or ".join(quoted(quantity.name) for quantity in self._wanted.quantities)
            return f"{self._layout.roles['property']} does not name {names} in any row"
        return "there are no values below the header"

    def _pass_over_preamble(self) -> None:
        layout = self._layout
        width = len(layout.roles)
        if layout.values:
            width += 1
        for row in layout.preamble:
            if len(row.cells) >= max(2, width) and all(map(is_number, row.cells)):
                raise InputError(f"row {row.number} holds data, but stands above the header")
            self._skip("above the header", row)

    def _keys(self, row: Row) -> Record:
        """All that a row gives but its values."""
        record = Record(row.number)
        for role, column in self._layout.roles.items():
            cell = row.cell(column.index)
            if cell == "" or (role == "celsius" and str(cell).lower() in _NO_TEMPERATURE):
                continue
            if role == "hours" and self._layout.more_times:
                continue
            if role in NUMERIC_ROLES:
                record.numbers[role] = self._numbers.read(row, column, role)
            else:
                record.labels[role] = title_of(cell).removeprefix("'")
        return record

    def _is_heading(self, row: Row, keys: Record) -> bool:
        """Whether a row holds just one time, temperature or label, for the rows below it."""
        cells = [row.cell(column.index) for column in self._layout.values or self._layout.times]
        has_results = any(is_number(cell) or is_broken(cell) for cell in cells)
        return len(keys.numbers) + len(keys.labels) == 1 and not has_results

    def _require_one_property(self, records: list[Record]) -> None:
        names = {record.labels.get("property", "") for record in records} - {""}
        if len(names) > 1 and not self._wanted.quantities:
            mixed = listing(sorted(map(quoted, names)))
            raise InputError(f"{self._layout.roles['property']} mixes {mixed}; keep one in a file")

    def _is_empty(self, row: Row, column: Column) -> bool:
        cell = row.cell(column.index)
        if str(cell).lower() in words.NO_VALUE:
            self._skip("in part, where a value is marked as missing", row)
        elif not is_number(cell) and words.plain(cell) in words.LOST:
            self._skip("in part, where a value is marked as lost or invalid", row)
        else:
            return cell == ""
        return True

    def _with_values(self, row: Row, keys: Record) -> list[Record]:
        """One record for each group and property of which the row has values."""
        name = keys.labels.pop("property", "")
        records: dict[object, Record] = {}
        columns = [column for column in self._layout.values if not self._is_empty(row, column)]
        if not columns:
            self._skip("with no value", row)
        elif "property" in self._layout.roles and not name and self._wanted.quantities:
            raise InputError(f"row {row.number}: the property is missing")
        for column in columns:
            broken = is_broken(row.cell(column.index))
            number, unit = (0.0, "") if broken else self._numbers.value(row, column)
            reading = self._converter.reading(column, name, unit)
            if reading is None:
                self._skip("of other properties", row)
                continue
            labels = {"group": column.group, "property": reading.property}
            part = Record(
                row.number,
                keys.numbers | dict(column.numbers),
                keys.labels | {role: text for role, text in labels.items() if text},
            )
            record = records.setdefault((column.numbers, column.group, reading.property), part)
            record.values.append(reading.convert(number))
            record.broken |= broken
        if any(record.broken for record in records.values()):
            self._broken.append(row.number)
        return list(records.values())

    def _with_times(self, row: Row, keys: Record) -> list[Record]:
        """One record for each time, since times to end-point side by side are a specimen each."""
        layout = self._layout
        if not layout.more_times:
            if layout.bounds:
                keys.labels = verdict(layout, row, layout.roles["hours"], keys.labels)
            return [keys]
        records = []
        for column in self._layout.times:
            if not self._is_empty(row, column):
                hours = {"hours": self._numbers.read(row, column, "hours")}
                numbers = keys.numbers | dict(column.numbers) | hours
                labels = verdict(layout, row, column, keys.labels)
                records.append(replace(keys, numbers=numbers, labels=labels))
        return records

    def _weighted(self, records: list[Record]) -> list[Record]:
        """Each record as many times as its count says."""
        column = self._layout.roles["count"]
        weighted: list[Record] = []
        for record in records:
            count = record.numbers.pop("count", -1.0)
            if count < 0 or not count.is_integer():
                raise Doubt(
                    f"row {record.row}: {column} should hold a whole number of specimens",
                    [naming("ignore", column)],
                )
            if len(weighted) + count > MOST_ROWS:
                raise InputError(f"{column} adds up to over the limit of {MOST_ROWS} specimens")
            if count == 0:
                self._layout.skipped["with a count of 0"].append(record.row)
            if count > 1:  # One name cannot be that of several specimens.
                record.labels.pop("specimen", None)
            weighted += [replace(record, values=[*record.values]) for _ in range(int(count))]
        if not weighted:
            raise InputError(f"{column} counts no specimens")
        self._layout.remarks.append(
            f"Each row stands for as many specimens as {column} says: {len(weighted)} in all."
        )
        return weighted

    def _fill_down(self, records: list[Record], role: str, headings: set[int]) -> None:
        """Repeats a role's cell in the empty ones below, if it is written once for each block.

        In a column that does not have this habit, an empty cell is a slip.
        """

        def takes_part(record: Record) -> bool:
            is_unaged = role != "hours" and record.numbers.get("hours") == 0
            heads_another_role = record.row in headings and record.entry(role) is None
            return not is_unaged and not heads_another_role

        column = [record for record in records if takes_part(record)]
        if not _is_written_once([record.entry(role) for record in column]):
            return
        self._filled_roles.append(role)
        for above, record in pairwise(column):
            if record.entry(role) is not None:
                continue
            if role in above.numbers:
                record.numbers[role] = above.numbers[role]
            elif role in above.labels:
                record.labels[role] = above.labels[role]

    def _refuse_uneven_rows(self, records: list[Record]) -> None:
        """Refuses cells beyond the header, unless they are plainly values side by side."""
        layout = self._layout
        untitled = [column for column in layout.values if not column.title]
        if not layout.header or not untitled or self._options.names("value"):
            return
        wide = [record for record in records if len(record.values) > 1]
        groups = {frozenset([*r.numbers.items(), *r.labels.items()]) for r in records}
        # Values that really stand side by side do so in most rows, and a group has one row.
        is_side_by_side = len(groups) == len(records) and 2 * len(wide) >= len(records)
        if wide and not is_side_by_side:
            raise InputError(
                f"row {wide[0].row} has more cells than the header. If that is a decimal comma, "
                "save the file with semicolons; if the values stand side by side, give each "
                "column a header"
            )


def _is_written_once(entries: list[float | str | None]) -> bool:
    """Whether no entry repeats the one above, and at least half have an empty cell below."""
    given = sum(entry is not None for entry in entries)
    pairs = [(entry, below) for entry, below in pairwise(entries) if entry is not None]
    blocks = sum(below is None for _, below in pairs)
    has_repeats = any(entry == below for entry, below in pairs)
    return blocks > 0 and 2 * blocks >= given and not has_repeats
