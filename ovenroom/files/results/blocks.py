"""Tables in blocks, each under a heading such as "Oven 130 °C" or "552 h at 180 °C"."""

import re
from dataclasses import dataclass, field, replace

from ovenroom.files.results import words
from ovenroom.files.results.body import has_results
from ovenroom.files.results.conditions import amounts_in
from ovenroom.files.results.model import line_of, title_of
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.grid import Cell, Grid, Row
from ovenroom.files.sheets.numbers import is_number

_TITLES = {"hours": "Time in the heading (h)", "celsius": "Temperature in the heading (°C)"}
_MAY_HEAD = re.compile(r"^[^\d]|^[\d.,]+ ?([^\W\d]|[°℃℉])")
_MOST_BLOCKS = 3600


@dataclass
class _Block:
    heading: Row
    amounts: dict[str, float]
    header: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def with_headings_as_columns(grid: Grid) -> Grid:
    """Makes one table of the blocks, if their headings and headers differ in nothing else."""
    blocks = _blocks(grid.rows)
    while blocks and not blocks[0].rows:  # A title may name a temperature too.
        blocks.pop(0)
    if len(blocks) < 2 or not _are_alike(blocks):
        return grid
    above = [row for row in grid.rows if row.number < blocks[0].heading.number]
    header = blocks[0].header
    if not header:
        above, header = above[:-1], above[-1:]
    if not header or any(map(has_results, header)):
        return grid
    header = header[next((n for n, row in enumerate(header) if len(row.cells) > 1), 0) :]
    roles = [role for role in _TITLES if any(role in block.amounts for block in blocks)]
    titled = {headers.meaning(title_of(cell)[:200]).role for cell in header[0].cells}
    width = len(header[0].cells)
    rows = [row for block in blocks for row in block.rows]
    if titled & set(roles) or any(is_number(cell) for row in rows for cell in row.cells[width:]):
        return grid
    if width == 1 and grid.sheet is None and re.search("[,;|]", line_of(header[0])):
        return grid  # Split at the wrong mark, "1,96" would pass for one number.
    above += [row for row in blocks[0].header if row not in header]
    table = [_with(header[0], width, [_TITLES[role] for role in roles]), *header[1:]]
    for block in blocks:
        cells: list[Cell] = [block.amounts.get(role, "") for role in roles]
        table += [_with(row, width, cells) if has_results(row) else row for row in block.rows]
    return replace(grid, rows=[*above, *table])


def has_blocks(grid: Grid) -> bool:
    return sum(bool(block.rows) for block in _blocks(grid.rows)) > 1


def _blocks(rows: list[Row]) -> list[_Block]:
    blocks: list[_Block] = []
    for row in rows:
        if amounts := _heading(row):
            blocks.append(_Block(row, amounts))
        elif blocks and (blocks[-1].rows or has_results(row)):
            blocks[-1].rows.append(row)
        elif blocks:
            blocks[-1].header.append(row)
        if len(blocks) > _MOST_BLOCKS:
            return []
    return blocks


def _heading(row: Row) -> dict[str, float]:
    """The one time, the one temperature or both that a row gives, if it gives no more."""
    cells = [cell for cell in row.cells if cell != ""]
    if not 0 < len(cells) <= 3 or (len(cells) > 1 and is_number(cells[0])):
        return {}
    line = line_of(row)
    if not _MAY_HEAD.search(line):  # For speed.
        return {}
    if words.plain(line) in words.UNAGED:
        return {"hours": 0.0}
    amounts = amounts_in(line)
    is_alone = sum(bool(re.search(r"\d", title_of(cell))) for cell in cells) <= len(amounts)
    if not is_alone or any(len(found) > 1 for found in amounts.values()):
        return {}
    return {role: found[0] for role, found in amounts.items()}


def _are_alike(blocks: list[_Block]) -> bool:
    """Whether nothing but the time or the temperature sets one block apart from another."""
    aged = [block for block in blocks if block.amounts.get("hours") != 0]
    own_headers = {_header_lines(block) for block in blocks[1:]} - {()}
    first_header = _header_lines(blocks[0])
    # A line of text between results may be a heading that was not understood.
    rows = [row for block in blocks for row in block.rows]
    end = max((row.number for row in rows if has_results(row)), default=0)
    texts = [row for row in rows if row.number < end and not has_results(row)]
    return (
        all(block.rows for block in blocks)
        and len({tuple(block.amounts.items()) for block in blocks}) == len(blocks)
        and len({(*block.amounts, *_wording(block.heading)) for block in aged}) == 1
        and all(first_header[-len(one) :] == one for one in own_headers)
        and all(any(words.plain(cell) in words.LOST for cell in row.cells) for row in texts)
    )


def _header_lines(block: _Block) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(title_of(cell).casefold() for cell in row.cells) for row in block.header)


def _wording(heading: Row) -> list[str]:
    """A heading's words, but for its amounts and the oven's own number or letter."""
    line = re.sub(r"(?i)\b(oven|ofen|chamber) ?\w\b", r"\1", line_of(heading))
    found = re.findall(r"\b[^\W\d]\w*", line.lower())
    return [w for w in found if w not in headers.TIME_UNITS and w not in headers.TEMPERATURE_UNITS]


def _with(row: Row, width: int, cells: list[str] | list[Cell]) -> Row:
    """The row with more cells, behind those that have a title."""
    return Row(row.number, (*map(row.cell, range(width)), *cells, *row.cells[width:]))
