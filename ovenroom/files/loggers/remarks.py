"""Rows among the readings that are none: remarks, repeated headers, and closing statistics."""

import re
from collections.abc import Mapping

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import stamp_forms, units, words
from ovenroom.files.loggers.footnotes import Footnotes
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.timing import Timing
from ovenroom.files.loggers.titles import cell, is_zone_line
from ovenroom.files.sheets import headers
from ovenroom.files.sheets.headers import Unit
from ovenroom.files.sheets.numbers import is_number

_MOST_NOTES = 20


class Remarks:
    """Judges the rows whose time cannot be read. `units_read` is the unit of each column in use.

    `objection` is set by a row that may stand after the last reading, but not before another.
    """

    def __init__(
        self,
        layout: LogLayout,
        timing: Timing,
        units_read: Mapping[int, Unit],
        footnotes: Footnotes,
        notes: list[str],
    ) -> None:
        self.objection: InputError | None = None
        self._layout = layout
        self._timing = timing
        self._units = units_read
        self.footnotes = footnotes
        self._notes = notes

    def passes_over(self, number: int, cells: list[str]) -> bool:
        """Whether a row is no reading. If so, it gets a note."""
        texts = [text.strip() for text in cells]
        line = " ".join(filter(None, texts))
        times = [cell(texts, column) for column in self._layout.time]
        has_value = any(is_number(cell(texts, column)) for column in self._units)
        has_clock = any(re.search(r"\d:\d\d", text) for text in times)
        label = next(filter(None, texts), "")
        is_labelled = bool(re.match(r"\W*[^\W\d]", label)) and not stamp_forms.is_stamp(label)
        objection = None
        if not has_value and (not has_clock or _is_remark(texts)):
            objection = self._change(texts, line)
        elif not any(times) and any(map(words.STATISTIC.are_all_of, self._own_texts(texts))):
            pass  # Its label stands behind its number.
        elif not is_labelled:
            return False
        elif not words.STATISTIC.any_in(label) or self._is_a_name(texts, label):
            is_key = words.START.any_in(label) or words.NOT_THE_START.any_in(label)
            is_dated = any(re.search(r"\d[-:./]\w+[-:./]\d|\d:\d\d", text) for text in times)
            if (is_dated and not is_key) or self._is_a_name(texts, label):
                return False
            objection = f"{quoted(' '.join(times))} is not a date and time such as 2027-03-01 14:30"
        doubt = self.footnotes.heed(number, texts, line)
        objection = objection or doubt
        self._note(number, objection, f"Passed over a row of text: {quoted(line)}.")
        return True

    def closes(self, number: int, cells: list[str]) -> bool:
        """Whether a row has no time at all. It is passed over, as long as no reading follows."""
        if any(cell(cells, column).strip() for column in self._layout.time):
            return False
        line = " ".join(filter(None, map(str.strip, cells)))
        self.footnotes.heed(number, [text.strip() for text in cells], line)
        note = f"Passed over row {number}, which has no time: {quoted(line)}."
        self._note(number, "its date or time is missing, and readings follow it", note)
        return True

    def _note(self, number: int, objection: str | None, note: str) -> None:
        if objection and not self.objection:
            self.objection = InputError(f"row {number}: {objection}")
        if len(self._notes) < _MOST_NOTES:
            self._notes.append(note)

    def _own_texts(self, texts: list[str]) -> list[str]:
        return [text for text in texts if text and not self._is_a_name(texts, text)]

    def _is_a_name(self, texts: list[str], label: str) -> bool:
        """Whether the readings have this text too, as they have a sensor's name."""
        column = texts.index(label)
        return column not in self._layout.time and (
            column == self._layout.chamber_column or label in self._layout.texts(column)
        )

    def _change(self, texts: list[str], line: str) -> str | None:
        """The objection to a row of text that gives the rows below it another meaning."""
        layout = self._layout
        above = [" ".join(filter(None, row)) for row in layout.preamble]
        if line in above:
            return None
        time = cell(texts, layout.time[0])
        is_header = time in layout.parts[layout.time[0]] or words.TIME.are_all_of(time)
        is_changed = (is_header or is_zone_line(line)) and self._timing.contradicts(line)
        is_changed |= words.TIME.any_in(time) and self._timing.contradicts(time)
        for column, unit in self._units.items():
            title = cell(texts, column)
            stated = units.spelled_out(line) if words.UNIT.any_in(line) else []
            is_changed |= any(one != unit for one in [*stated, units.unit_alone(title) or unit])
            is_changed |= (
                is_header
                and bool(title)
                and layout.parts[column] != []
                and (title not in layout.parts[column])
            )
        key = headers.split(line)[:1]
        if key and (words.SENSOR.any_in(key[0]) or key[0] in ("oven", "chamber", "name")):
            is_changed |= any(headers.split(other)[:1] == key for other in above)
        if not is_changed:
            return None
        return (
            f"{quoted(line)} begins a table with another sensor, unit or zone; save each table "
            "in a file of its own"
        )


def _is_remark(texts: list[str]) -> bool:
    """Whether a row is one phrase that begins with a word, such as "Printed 10:30"."""
    first, *others = texts
    is_phrase = not any(others) and bool(re.match(r"[^\W\d]+:? ", first))
    return is_phrase and not stamp_forms.is_stamp(first)
