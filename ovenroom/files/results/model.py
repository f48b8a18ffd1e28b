"""A results table's columns, and where its rows lie."""

from collections import defaultdict
from dataclasses import dataclass, field

from ovenroom.errors import quoted
from ovenroom.files.results.options import Choice
from ovenroom.files.sheets.grid import Cell, Row, column_letter
from ovenroom.files.sheets.headers import Unit


@dataclass(frozen=True)
class Column:
    """`numbers` and `group` are what its title says of all its values, as "180 °C" does."""

    index: int
    title: str
    reference: str  # how an option names it
    unit: Unit | None = None
    numbers: tuple[tuple[str, float], ...] = ()
    group: str = ""

    @property
    def is_placed(self) -> bool:
        return bool(self.numbers or self.group)

    def __str__(self) -> str:
        place = f"column {column_letter(self.index)}"
        return f"{place} {quoted(self.title)}" if self.title else place


@dataclass
class Layout:
    """A table's rows, and what its columns are for."""

    preamble: list[Row]
    header: list[Row]
    rows: list[Row]
    needs: set[str] = field(default_factory=set)  # the roles that the command cannot do without
    roles: dict[str, Column] = field(default_factory=dict)
    values: list[Column] = field(default_factory=list)
    more_times: list[Column] = field(default_factory=list)  # beside the one in `roles`
    unit_columns: dict[str, Column] = field(default_factory=dict)  # by the role that they serve
    names: Column | None = None  # the specimens' names, whether or not they are wanted
    unused: list[Column] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # by reason
    bounds: set[tuple[int, int]] = field(default_factory=set)  # the row and column of each ">9900"
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    overruled: list[str] = field(default_factory=list)  # what only an option gets past
    footer: list[Row] = field(default_factory=list)  # the notes below the table, and within it
    ignored: set[int] = field(default_factory=set)  # the columns that an option sets aside

    @property
    def asides(self) -> list[Column]:
        """The unused columns, which may still say something of the values."""
        return [column for column in self.unused if column.index not in self.ignored]

    @property
    def lines(self) -> list[Row]:
        """All that is written around the table."""
        return [*self.preamble, *self.footer]

    def texts(self, column: Column) -> dict[str, Row]:
        """A column's different cells, each with the first row that has it."""
        found: dict[str, Row] = {}
        for row in self.rows:
            found.setdefault(title_of(row.cell(column.index)), row)
        found.pop("", None)
        return found

    def pass_over(self, rows: list[Row], why: str) -> None:
        if numbers := {row.number for row in rows}:
            self.skipped[why] = sorted({*self.skipped[why], *numbers})
            self.rows = [row for row in self.rows if row.number not in numbers]

    @property
    def times(self) -> list[Column]:
        """The columns of times to end-point, where several stand side by side."""
        return [self.roles["hours"], *self.more_times] if self.more_times else []


def title_of(cell: Cell) -> str:
    """A cell as text."""
    return f"{cell:.12g}" if isinstance(cell, float) else cell


def line_of(row: Row) -> str:
    return " ".join(title_of(cell) for cell in row.cells if cell != "")


def columns_of(titles: list[str], rows: list[Row]) -> list[Column]:
    width = max([len(titles), *(len(row.cells) for row in rows)])
    taken = {title.casefold() for title in titles}
    columns = []
    for index in range(width):
        letter = column_letter(index)
        # An option takes a title before a letter, and "E" or "A" may be a title.
        reference = letter if len(letter) == 1 else str(index + 1)
        if reference.casefold() in taken:
            reference = f"{reference}-{reference}"
        columns.append(Column(index, titles[index] if index < len(titles) else "", reference))
    return columns


def naming(role: str, *columns: Column) -> Choice:
    """The options that give a role to some columns."""
    if len(columns) > 2 and columns[-1].index - columns[0].index == len(columns) - 1:
        first, last = (column.reference.partition("-")[0] for column in (columns[0], columns[-1]))
        return ("--column", f"{role}={first}-{last}")
    return tuple(word for one in columns for word in ("--column", f"{role}={one.reference}"))
