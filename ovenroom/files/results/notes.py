"""Says how a table's columns were read."""

from ovenroom.errors import listing, quoted
from ovenroom.files.results.model import Column, Layout, title_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Grid
from ovenroom.files.sheets.numbers import written
from ovenroom.files.sheets.splitter import DELIMITERS

# What messages call a role, where that is not its own name.
ROLE_NOUNS = {"hours": "time", "celsius": "temperature"}


def layout_notes(grid: Grid, layout: Layout, has_decimal_commas: bool) -> list[str]:
    form = f"sheet {quoted(grid.sheet)}" if grid.sheet else "text"
    if grid.delimiter:
        form += f" split at {DELIMITERS.get(grid.delimiter, grid.delimiter)}"
    if has_decimal_commas:
        form += ", with decimal commas"
    notes = [f"Read {form}: {'; '.join(_sources(layout))}."]
    if placed := [column for column in layout.values or layout.times if column.is_placed]:
        notes.append(f"By their titles, {listing(map(_placing, placed), 20)}.")
    if layout.unused:
        notes.append(f"Not used: {listing(layout.unused, 20)}.")
    if grid.hides_formats:
        notes.append(
            "The number formats of this kind of workbook are not read. If its cells show % or "
            "a unit, save it as .xlsx."
        )
    return notes + layout.remarks


def _placing(column: Column) -> str:
    units = {"hours": "h", "celsius": "°C"}
    amounts = " and ".join(f"{number:g} {units[role]}" for role, number in column.numbers)
    return f"{column} is at {amounts}" if amounts else f"{column} is a group"


def _sources(layout: Layout) -> list[str]:
    """Says which column each quantity was read from."""
    parts = []
    for role, column in layout.roles.items():
        noun = ROLE_NOUNS.get(role, role.replace("_", " "))
        parts.append(f"{noun} from {column}{_unit_remark(role, column, layout)}")
    if layout.more_times:
        parts.append(f"more times from {listing(layout.more_times, 5)}")
    if layout.values:
        parts.append(f"values from {listing(layout.values, 5)}")
    for role, column in layout.unit_columns.items():
        parts.append(f"the {ROLE_NOUNS.get(role, role)}'s unit from {column}")
    return parts


def _unit_remark(role: str, column: Column, layout: Layout) -> str:
    if role not in headers.UNITS:
        return ""
    if role in layout.unit_columns:
        return ""
    if column.unit:
        return f" (in {column.unit.name})"
    numbers = (written(title_of(row.cell(column.index))) for row in layout.rows)
    if any(number and number.unit for number in numbers):
        return " (in the units of its cells)"
    return " (taken as °C)" if role == "celsius" else " (taken as hours)"
