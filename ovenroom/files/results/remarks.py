"""What a remark beside a value says of it: its unit, or something to look at."""

import re

from ovenroom.errors import counted, listing, quoted
from ovenroom.files.results import words
from ovenroom.files.results.model import Column, Layout, title_of
from ovenroom.files.results.preamble import is_on_values, states_units
from ovenroom.files.results.topics import Topic, topic_of
from ovenroom.files.sheets.grid import Row
from ovenroom.files.sheets.numbers import is_number

_HARMLESS = words.YES | words.phrases(
    "ok, okay, pass, passed, good, fine, valid, normal, none, i.O., gut, gültig, bon, n/a, -"
)
_SUSPECT = re.compile(
    r"slip|grip|\bjaw|clamp|outlier|suspect|invalid|rutsch|einspann|klemm|ausreiss|mors\b|gliss"
    r"|\b(no|non|not) (break|broken)|^nb?$"
)


def take_notes_on_units(layout: Layout) -> None:
    """A remark such as "All values in ksi" is a note on the whole table."""
    for column in _text_columns(layout):
        texts = layout.texts(column)
        notes = [Row(row.number, (text,)) for text, row in texts.items() if is_on_values(text)]
        layout.footer += [note for note in notes if states_units(note)]


def warn_of_remarks(layout: Layout) -> None:
    """Quotes the remarks on values that were kept, as nothing here understands them."""
    if not layout.values:
        return
    on_table = {row.cells[0] for row in layout.footer}
    measured = [row for row in layout.rows if any(row.cell(c.index) != "" for c in layout.values)]
    for column in _text_columns(layout):
        topic = topic_of(column.title)
        texts = {text for text in layout.texts(column) if text not in on_table}
        rows = [row for row in measured if _text(row, column) in texts]
        rows = [row for row in rows if not _is_harmless(_text(row, column))]
        is_rare = 2 * len(rows) <= len(measured)
        # Other columns may give a name just once, at the head of each block.
        is_remark = topic is Topic.REMARK or (
            topic is Topic.UNKNOWN and layout.rows[0].cell(column.index) == ""
        )
        if not (is_rare and is_remark):
            rows = [row for row in rows if _is_suspect(_text(row, column), topic)]
        if rows:
            layout.warnings.append(
                f"Kept {counted(len(rows), 'row')} with a remark in {column}: "
                f"{_described(rows, column)}. To leave one out, write invalid for its value."
            )


def _text_columns(layout: Layout) -> list[Column]:
    topics = (Topic.REMARK, Topic.OUTCOME, Topic.UNKNOWN)
    columns = [column for column in layout.asides if topic_of(column.title) in topics]
    return [column for column in columns if not all(map(is_number, layout.texts(column)))]


def _text(row: Row, column: Column) -> str:
    return title_of(row.cell(column.index))


def _is_harmless(text: str) -> bool:
    is_sign = not words.plain(text) and text not in words.NO_VALUE  # such as "<" or "*"
    return words.plain(text) in _HARMLESS and not is_sign


def _is_suspect(text: str, topic: Topic) -> bool:
    """N is a specimen that did not break only where the column tells how they broke."""
    is_code = len(text) < 3 and topic is not Topic.OUTCOME
    return words.rejects(text) or (not is_code and bool(_SUSPECT.search(words.plain(text))))


def _described(rows: list[Row], column: Column) -> str:
    return listing([f"row {row.number} {quoted(_text(row, column))}" for row in rows], 5)
