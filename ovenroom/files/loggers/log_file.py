"""A logger's file, read as a stream."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from functools import partial
from itertools import islice
from pathlib import Path

from daq.reading import State, is_plausible
from ovenroom.errors import InputError, counted, quoted, suggest
from ovenroom.files.disk import MEGABYTE, encoding_of, read_bytes
from ovenroom.files.loggers import stamps
from ovenroom.files.loggers.layout import LogLayout, Series, find_series, find_times
from ovenroom.files.loggers.rows import Rows, text_rows
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import DELIMITERS, MOST_BYTES, grids
from ovenroom.files.sheets.headers import CELSIUS
from ovenroom.files.sheets.numbers import written

LARGEST_LOG = 4000 * MEGABYTE
_HEAD_ROWS, _MOST_KNOWN = 200, 5000
_FAILED = frozenset((State.SENSOR_FAULT.value, State.NO_ANSWER.value))
_NOTHING = {"", "-", "–", "n/a", "na", "#n/a", "null", "none"}
_BROKEN = re.compile(
    r"[-+*#]{2,}|[-+]?(nan|inf|open|over\w*|under\w*|err\w*.*|fault|burn ?out|s\.br|o\.?l\.?)"
)

Outcome = int | tuple[str, str]  # the temperature in mK, or else the state and the reason
Entry = tuple[str, int, Outcome]  # with the chamber, and the time in ms


@dataclass(frozen=True)
class LogOptions:
    chamber: str | None = None
    columns: Sequence[str] = ()
    units: str | None = None
    dates: str | None = None
    zone: tzinfo | None = None
    sheet: str | None = None
    encoding: str | None = None


class LogFile:
    """`done` is the share that has been read, and `notes` says how."""

    def __init__(
        self, path: Path, chambers: Collection[str], zone: tzinfo, options: LogOptions
    ) -> None:
        self.path, self.done, self.notes = path, 0.0, list[str]()
        self._chambers, self._options = chambers, options
        self._sheet: list[tuple[int, list[str]]] | None = None
        self._usual_unit = headers.TEMPERATURE_UNITS[(options.units or "c").lower()]
        self._encoding, self._delimiter, self._number = "", ",", 0
        try:
            self._layout = layout = self._open()
            self._series = find_series(layout, chambers, options.chamber, options.columns)
            self._zone, self._order = (
                options.zone or layout.zone or zone,
                options.dates or self._date_order(),
            )
        except InputError as error:
            raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None
        # Only ovenroom's own export has this column, and its temperatures are already corrected.
        self.is_corrected = None not in (layout.column_named("raw"), layout.column_named("state"))
        if options.units and any(s.unit not in (None, self._usual_unit) for s in self._series):
            raise InputError(f"{path}: --units {options.units} contradicts the unit in its header")
        self._describe()

    def entries(self, latest: float) -> Iterator[Entry]:
        layout = self._layout
        state_column, reason_column = layout.column_named("state"), layout.column_named("reason")
        columns: list[tuple[Series, dict[str, Outcome | None]]] = [(s, {}) for s in self._series]
        found: Outcome | None
        empty = 0
        try:
            for name, millis, cells in self._timed_rows(latest):
                state = "" if state_column is None else cells[state_column].strip()
                for series, known in columns:
                    text = cells[series.column]
                    if state in _FAILED:
                        reason = "" if reason_column is None else cells[reason_column][:200]
                        found = (state, reason.replace("\0", "") or "as imported")
                    elif (found := known.get(text)) is None:
                        found = self._temperature(text, series)
                        if len(known) < _MOST_KNOWN:
                            known[text] = found
                    if found is None:
                        empty += 1
                    else:
                        yield series.chamber or name or "", millis, found
        except InputError as error:
            place = "" if str(error).startswith("line ") else f"row {self._number}: "
            raise InputError(f"{self.path}: {place}{error}") from None
        self.notes += [f"{counted(empty, 'cell')} held no temperature."] * bool(empty)

    def _timed_rows(self, latest: float) -> Iterator[tuple[str | None, int, list[str]]]:
        """Each with the chamber that it names, if it does, and its time in ms."""
        layout, only = self._layout, self._options.chamber
        by_row, width, first = layout.chamber_column, len(layout.titles), layout.time[0]
        clocks: dict[str | None, stamps.Stamps] = defaultdict(
            partial(stamps.Stamps, self._zone, self._order)
        )
        name, above, others, carried = None, "", 0, 0
        for number, cells in islice(self._rows(), layout.skip, None):
            self._number = number
            if len(cells) != width:
                cells = _fitted(cells, width)
            if by_row is not None:
                if cells[by_row] not in self._chambers and self._is_aside(cells):
                    continue
                name = self._chamber(cells[by_row])
                if only and name != only:
                    above, others = cells[first].strip() or above, others + 1
                    continue
            try:
                at, above = clocks[name].seconds(self._stamp(cells)), cells[first]
            except InputError:
                if self._is_aside(cells):
                    continue
                if cells[first].strip():
                    raise
                cells[first], carried = above, carried + 1
                at = clocks[name].carried(self._stamp(cells))
            if at > latest:
                stamp = quoted(self._stamp(cells))
                raise InputError(f"{stamp} is in the future; check --dates and --timezone")
            yield name, round(at * 1000), cells
        self.notes += [f"Passed over {counted(others, 'row')} of other chambers."] * bool(others)
        if carried:
            self.notes.append(
                f"An empty cell in {layout.describe(first)} repeats the one above it."
            )

    def _open(self) -> LogLayout:
        path, options = self.path, self._options
        if path.exists() and (not path.is_file() or path.stat().st_size > LARGEST_LOG):
            raise InputError(f"not a plain file of at most {LARGEST_LOG // MEGABYTE} MB")
        try:
            with path.open("rb") as file:
                head = file.read(64_000)
        except OSError as error:
            raise InputError(f"cannot read it ({error.strerror})") from None
        if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return self._open_workbook()
        self._encoding = options.encoding or encoding_of(head)
        try:
            "".encode(self._encoding)
        except (LookupError, UnicodeError):
            raise InputError(
                f"--encoding {quoted(self._encoding)} is unknown; try utf-8 or cp1250"
            ) from None
        found = []
        for delimiter in DELIMITERS:
            self._delimiter = delimiter
            try:
                rows = [
                    [cell.strip() for cell in cells]
                    for _, cells in islice(self._rows(), _HEAD_ROWS)
                ]
            except InputError as error:
                found.append(error)
                continue
            if layout := find_times(rows):
                return layout
        raise found[0] if found else _no_times(bool(head.strip()))

    def _open_workbook(self) -> LogLayout:
        found = {}
        for grid in grids(read_bytes(self.path, MOST_BYTES), self.path, self._options.sheet, None):
            rows = [(row.number, [_as_text(cell) for cell in row.cells]) for row in grid.rows]
            if layout := find_times([cells for _, cells in rows[:_HEAD_ROWS]]):
                found[grid.sheet], self._sheet = layout, rows
        if len(found) > 1:
            raise InputError(f"{counted(len(found), 'sheet')} hold readings; choose with --sheet")
        if not found:
            raise _no_times(True)
        return found.popitem()[1]

    def _rows(self) -> Rows:
        if self._sheet is not None:
            return iter(self._sheet)
        return text_rows(self.path, self._encoding, self._delimiter, partial(setattr, self, "done"))

    def _stamp(self, cells: list[str]) -> str:
        time = self._layout.time
        if len(time) == 1:
            text = cells[time[0]].strip()
            return text if self._sheet is None or not stamps.is_date(text) else f"{text[:10]} 00:00"
        return f"{cells[time[0]].strip().removesuffix(' 00:00:00')} {cells[time[1]].strip()}"

    def _date_order(self) -> str:
        doubtful = None
        for _, cells in islice(self._rows(), self._layout.skip, None):
            text = self._stamp([*cells, *[""] * len(self._layout.titles)])
            if order := stamps.proven_order(text):
                return order
            doubtful = doubtful or (text if order is None else None)
        if doubtful:
            raise InputError(
                f"{quoted(doubtful)} can be read in two ways; add --dates dmy, mdy or ymd"
            )
        return "dmy"

    def _chamber(self, text: str) -> str:
        if text in self._chambers:
            return text
        name = text.strip().removeprefix("'")
        if same := [known for known in self._chambers if known.casefold() == name.casefold()]:
            return same[0]
        if self._options.chamber:
            return name
        raise InputError(f"the room has no chamber {quoted(name)}; {suggest(name, self._chambers)}")

    def _is_aside(self, cells: list[str]) -> bool:
        """A repeated header, or a line of text such as a logger's closing words."""
        texts = [cell.strip() for cell in cells]
        has_value = any(written(texts[series.column]) for series in self._series)
        if has_value or re.search(r"\d:\d\d", " ".join(texts[n] for n in self._layout.time)):
            return False
        if len(self.notes) < 20:
            self.notes.append(
                f"Passed over a row of text: {quoted(' '.join(filter(None, texts)))}."
            )
        return True

    def _temperature(self, text: str, series: Series) -> Outcome | None:
        unit = series.unit or self._usual_unit
        try:
            number = float(text)
        except ValueError:
            text = " ".join(text.split())
            if text.lower() in _NOTHING:
                return None
            if _BROKEN.fullmatch(text.lower()):
                return State.SENSOR_FAULT, "the logger shows a fault"
            found = written(text)
            # No oven is at thousands of degrees, so a lone mark is the decimal mark.
            value = found and found.value("," if "," in found.digits else ".")
            own = headers.unit_named(found.unit, "celsius") if found else None
            if found is None or value is None or (found.unit.strip("°") and not own):
                raise InputError(
                    f"{quoted(text)} in {self._layout.describe(series.column)} is not a temperature"
                ) from None
            number, unit = value, own or unit
        celsius = number if unit is CELSIUS else unit.convert(number)
        return (
            round(celsius * 1000)
            if is_plausible(celsius)
            else (State.SENSOR_FAULT, "an implausible value")
        )

    def _describe(self) -> None:
        layout = self._layout
        time = " and ".join(map(layout.describe, layout.time))
        self.notes.append(f"Times are in {time}; those without an offset are in {self._zone}.")
        for series in self._series:
            unit = (series.unit or self._usual_unit).name
            self.notes.append(
                f"{series.chamber or 'Temperatures'}: {layout.describe(series.column)}, in {unit}."
            )
        used = {
            *layout.time,
            *(s.column for s in self._series),
            layout.chamber_column,
            layout.column_named("state"),
        }
        if rest := [
            layout.describe(n) for n, title in enumerate(layout.titles) if title and n not in used
        ]:
            self.notes.append(f"Passed over: {', '.join(rest)}.")


def _fitted(cells: list[str], width: int) -> list[str]:
    if any(cell.strip() for cell in cells[width:]):
        raise InputError("it has more cells than the header; is a decimal comma not quoted?")
    return [*cells, *[""] * width][:width]


def _as_text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _no_times(has_content: bool) -> InputError:
    if not has_content:
        return InputError("the file is empty")
    return InputError(
        f"none of its first {_HEAD_ROWS} rows has a date and time, such as 2027-03-01 14:30, "
        "beside a temperature"
    )
