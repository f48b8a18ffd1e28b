"""Options to suggest for a table whose titles are missing or not understood."""

from ovenroom.files.results.model import title_of
from ovenroom.files.results.options import TEMPERATURE_OPTIONS, Choice, time_options_for
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Grid, Row
from ovenroom.files.sheets.numbers import is_number, written


def guesses(grid: Grid) -> list[Choice]:
    """Options that take the first two columns as times and temperatures, if they can be."""
    rows = [row for row in grid.rows if sum(map(is_number, row.cells)) > 1]
    if not rows:
        return []
    above = [row for row in grid.rows if row.number < rows[0].number and len(row.cells) > 1]
    titles = [title_of(cell)[:200] for cell in above[-1].cells] if above else ["", ""]
    choices: list[Choice] = []
    for hours, celsius in ((0, 1), (1, 0)):
        roles = [headers.meaning(titles[index]).role for index in (hours, celsius)]
        are_open = roles[0] in (None, "hours") and roles[1] in (None, "celsius")
        if not are_open or not _are_ovens(rows, celsius):
            continue
        odd_time = headers.quantity("hours", titles[hours]).odd_unit
        odd_scale = headers.quantity("celsius", titles[celsius]).odd_unit
        times = time_options_for(odd_time)[:3] if odd_time else ("hours",)
        scales = ("celsius", *TEMPERATURE_OPTIONS) if odd_scale else ("celsius",)
        values = _values(rows, has_titles=bool(above))
        choices += [
            ("--column", f"{time}={'AB'[hours]}", "--column", f"{scale}={'AB'[celsius]}", *values)
            for time in times
            for scale in scales
        ]
    return choices


def _are_ovens(rows: list[Row], index: int) -> bool:
    cells = [title_of(row.cell(index)) for row in rows]
    numbers = [(one.value(".") or 0) if (one := written(cell)) else 0 for cell in cells]
    return 2 * len(set(cells)) <= len(cells) and all(20 <= number <= 600 for number in numbers)


def _values(rows: list[Row], *, has_titles: bool) -> Choice:
    """Under titles, the reader's own rules tell the values from the other columns."""
    last = max(len(row.cells) for row in rows)
    if last == 2 or (has_titles and last > 3):
        return ()
    return ("--column", "value=C" if last == 3 else f"value=3-{last}")
