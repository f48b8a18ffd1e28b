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
