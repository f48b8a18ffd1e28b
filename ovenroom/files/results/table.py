"""The one reader for tables of results. No row is dropped without a note or an error."""

from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

from ovenroom.errors import InputError, listing, quoted
from ovenroom.files.disk import read_bytes
from ovenroom.files.results.across import with_usual_titles
from ovenroom.files.results.blocks import has_blocks, with_headings_as_columns
from ovenroom.files.results.commas import is_one_column
from ovenroom.files.results.conditions import Statement, statements
from ovenroom.files.results.durations import with_hours
from ovenroom.files.results.guesses import guesses
from ovenroom.files.results.layout import lay_out
from ovenroom.files.results.model import Column, line_of, naming, title_of
from ovenroom.files.results.notes import ROLE_NOUNS
from ovenroom.files.results.options import Choice, Doubt, ReadOptions, Wanted, typed
from ovenroom.files.results.records import Record, RecordReader
from ovenroom.files.results.remarks import warn_of_remarks
from ovenroom.files.results.search import Place, Rank, find_table
from ovenroom.files.sheets.grid import MOST_BYTES, Cell, Grid, grids
from ovenroom.files.sheets.numbers import is_number

__all__ = ["ReadOptions", "Record", "Table", "parse_table", "read_table"]

_ON_BLOCKS = (
    ". Blocks are joined only if their headers are the same, and their headings differ in nothing "
    "but the time or the temperature"
)
_MOST_TRIALS = 24
_MOST_TRIAL_ROWS = 100_000  # in all trials together


@dataclass(frozen=True)
class Table:
    """A table that has been read."""

    path: Path
    roles: frozenset[str]  # those that a column or a title gives
    records: list[Record]
    notes: list[str]  # how the file was read
    label: str = ""  # the title of the values, if they are in one column
    preamble: list[str] = field(default_factory=list)  # the lines above the header
    columns: dict[str, list[Column]] = field(default_factory=dict)  # by role
    asides: dict[Column, dict[int, Cell]] = field(default_factory=dict)  # unused cells, by row
    warnings: list[str] = field(default_factory=list)
    ageing: list[Statement] = field(default_factory=list)  # what it says of that in words
    overruled: list[str] = field(default_factory=list)  # what only an option gets past

    def ignoring(self, role: str) -> Choice:
        """The options that set a role's columns aside."""
        return naming("ignore", *self.columns.get(role, []))

    def error(self, record: Record, text: str) -> InputError:
        return InputError(f"{self.path}: row {record.row}: {text}")

    def number(self, record: Record, role: str) -> float:
        """A number that the record must have."""
        if role not in record.numbers:
            raise self.error(record, f"the {ROLE_NOUNS.get(role, role)} is missing")
        return record.numbers[role]


def read_table(path: Path, wanted: Wanted, options: ReadOptions) -> Table:
    return parse_table(read_bytes(path, MOST_BYTES), path, wanted, options)


def parse_table(data: bytes, path: Path, wanted: Wanted, options: ReadOptions) -> Table:
    """Reads a table from a file's content. `path` only names it in messages."""
    options.names("value")  # A faulty option is refused before the file is.
    views = [with_hours(grid) for grid in grids(data, path, options.sheet, options.encoding)]
    views = [with_headings_as_columns(grid) for grid in views]
    try:
        return _read(views, path, wanted, options)
    except Doubt as doubt:
        raise InputError(f"{path}: {doubt}{_advice(doubt, views, wanted, options)}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(views: list[Grid], path: Path, wanted: Wanted, options: ReadOptions) -> Table:
    views = [grid for grid in views if options.sheet is None or grid.sheet in (None, options.sheet)]
    if not wanted.needs_keys:
        views = [with_usual_titles(v) for v in views if not is_one_column(v, options.decimal)]
    place = _choose(views, wanted, options)
    layout = lay_out(place, wanted, options)
    reader = RecordReader(place.grid, layout, wanted, options)
    records = reader.records()
    warn_of_remarks(layout)
    roles = set(layout.roles) - {"count"}
    roles.update(role for record in records for role in (*record.numbers, *record.labels))
    if layout.values:
        roles.add("value")
    label = layout.values[0].title if len(layout.values) == 1 else ""
    lines = layout.preamble + [row for row in layout.header if len(row.cells) == 1]
    preamble = [line_of(row) for row in lines]
    columns = {role: [column] for role, column in layout.roles.items()} | {"value": layout.values}
    asides = {c: {row.number: row.cell(c.index) for row in layout.rows} for c in layout.asides}
    return Table(
        path,
        frozenset(roles),
        records,
        reader.notes(),
        label,
        preamble,
        columns,
        asides=asides,
        warnings=layout.warnings,
        ageing=statements(layout),
        overruled=layout.overruled,
    )


def _advice(doubt: Doubt, views: list[Grid], wanted: Wanted, options: ReadOptions) -> str:
    """The end of a refusal. It names only options with which the file has just been read."""
    rows = max((len(grid.rows) for grid in views), default=1)
    waiting = deque(doubt.choices)
    working: list[Choice] = []
    obstacle = ""
    for _ in range(min(_MOST_TRIALS, _MOST_TRIAL_ROWS // max(rows, 1))):
        if not waiting:
            break
        choice = waiting.popleft()
        try:
            table = _read(views, Path(), wanted, options.with_choice(choice))
        except Doubt as further:
            more = [one for one in further.choices if one[1] not in choice]
            waiting.extend(choice + one for one in more)
        except InputError as error:
            obstacle = obstacle or f". Besides, {error}"
        else:
            # An option can overrule a unit, but is suggested only with a word on that.
            unsaid = [fault for fault in table.overruled if fault not in str(doubt)]
            if unsaid:
                obstacle = obstacle or f". Besides, {unsaid[0]}"
            else:
                working.append(choice)
    if not working:
        return obstacle
    return f"; choose with {' or '.join(map(typed, working))}"


def _choose(views: list[Grid], wanted: Wanted, options: ReadOptions) -> Place:
    """The first delimiter that gives the likeliest table, or the only sheet that holds one."""
    found = []
    # A delimiter that splits nothing is tried last: it suits only a single column.
    for grid in sorted(views, key=_is_unsplit):
        if place := find_table(grid, wanted, options.namings):
            found.append(place)
            if grid.sheet is None and place.rank == Rank.RESULTS:
                break
    if not found:
        raise _no_table(views, wanted, options)
    best = max(place.rank for place in found)
    if best == Rank.NUMBERS and found[0].grid.sheet is None:
        best = found[0].rank  # A curve, split at the wrong mark, still looks like numbers.
    found = [place for place in found if place.rank == best]
    if len(found) > 1 and found[0].grid.sheet is not None and best > Rank.CURVE:
        found = [place for place in found if _has_specimens(place, wanted, options)] or found[:1]
        if len(found) > 1:
            names = [str(place.grid.sheet) for place in found]
            raise Doubt(
                f"the sheets {listing(map(quoted, names))} each hold a table",
                [("--sheet", name) for name in names],
            )
    if damage := found[0].grid.damage:
        raise InputError(damage)
    return found[0]


def _has_specimens(place: Place, wanted: Wanted, options: ReadOptions) -> bool:
    """Whether a sheet holds more than statistics."""
    try:
        lay_out(place, wanted, options)
    except InputError as error:
        return not str(error).startswith("there are no values")
    return True


def _is_unsplit(grid: Grid) -> bool:
    """Whether no row of numbers has several cells. A title's words do not count."""
    return not any(len(row.cells) > 1 and any(map(is_number, row.cells)) for row in grid.rows)


def _no_table(views: list[Grid], wanted: Wanted, options: ReadOptions) -> InputError:
    if views and views[0].damage:
        return InputError(views[0].damage)
    filled = [grid for grid in views if grid.rows]
    if not filled:
        return InputError("the file is empty")
    grid = max(filled, key=lambda grid: sum(map(is_number, grid.rows[-1].cells)))
    needed = " and ".join(wanted.keys[0]) if wanted.needs_keys else "value"
    for named in options.namings:
        if not named.find([]):  # It is a title, not a letter or a number.
            needed += f", and {quoted(named.column)}"
    first = grid.rows[0]
    hint = _ON_BLOCKS if has_blocks(grid) else ""
    return Doubt(
        f"no header row names the {needed}, as hours,celsius,value would; row {first.number} "
        f"reads {quoted(' | '.join(map(title_of, first.cells)))}{hint}",
        [] if options.columns or not wanted.needs_keys else guesses(grid),
    )
