"""Blocks as text for a terminal or a text file."""

import sys
from collections.abc import Iterable
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text as RichText

from ovenroom.reports.blocks import Block, Heading, Table, Text

_STYLES = {"plain": "", "result": "bold", "warning": "yellow", "note": "dim", "end": "bold"}


def show(blocks: Iterable[Block], file: TextIO | None = None, width: int = 120) -> None:
    """Prints blocks, less their figures. `width` applies where there is no terminal to ask."""
    file = file or sys.stdout
    console = Console(file=file, width=None if file.isatty() else width, highlight=False)
    for place, block in enumerate(blocks):
        if isinstance(block, Heading):
            if place > 0:
                console.print()
            console.print(_text(block.text, "bold underline"))
        elif isinstance(block, Text):
            console.print(_text(block.text, _STYLES[block.style]), soft_wrap=not file.isatty())
        elif isinstance(block, Table) and block.rows:
            with console.capture() as table:
                console.print(_table(block))
            file.writelines(f"{line.rstrip()}\n" for line in table.get().splitlines())


def _table(block: Table) -> RichTable:
    table = RichTable(
        box=box.SIMPLE_HEAD if block.titles else None,
        show_header=bool(block.titles),
        show_edge=False,
        pad_edge=False,
        collapse_padding=bool(block.titles),
    )
    for title, right in block.columns:
        table.add_column(_text(title), justify="right" if right else "left", overflow="fold")
    for row in block.rows:
        table.add_row(*map(_text, row))
    return table


def _text(text: str, style: str = "") -> RichText:
    """Text for rich that is never taken for markup, and has no control character."""
    return RichText("".join(c if c.isprintable() or c == "\n" else " " for c in text), style)
