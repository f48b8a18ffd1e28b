"""Notes among or below the readings that tell of their unit or their time zone.

They are met only after the readings have been given out, so they are asked about and not used.
"""

from collections.abc import Sequence
from dataclasses import replace

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import preamble
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.series_reader import SeriesReader
from ovenroom.files.loggers.timing import Timing
from ovenroom.files.sheets.headers import TEMPERATURE_UNITS

_OPTIONS = {TEMPERATURE_UNITS[letter]: f"--units {letter.upper()}" for letter in "cfk"}
_MOST_REMEMBERED = 5000


class Footnotes:
    """Reads a note as if it stood above the header. `readers` are those without --units."""

    def __init__(self, layout: LogLayout, timing: Timing, readers: Sequence[SeriesReader]) -> None:
        self._layout = layout
        self._timing = timing
        self._readers = [(reader, reader.is_assumed) for reader in readers]
        self._harmless = {" ".join(filter(None, row)) for row in layout.preamble}
        self._questions: dict[str, tuple[str, str]] = {}  # For "unit" and "zone": where, and what.

    def heed(self, number: int, texts: list[str], line: str) -> str | None:
        """Keeps the question that a note raises. Returns the objection to readings below it."""
        parts = zip(texts, self._layout.parts, strict=False)
        if line in self._harmless or any(text in titles for text, titles in parts):
            return None
        asked = {"unit": self._about_unit(texts), "zone": self._timing.question_about(texts)}
        for subject, advice in asked.items():
            if advice:
                self._questions.setdefault(subject, (f"row {number} says {quoted(line)}", advice))
        if not any(asked.values()):
            if len(self._harmless) < _MOST_REMEMBERED:
                self._harmless.add(line)
            return None
        return (
            f"{quoted(line)} may begin a table with another sensor, unit or zone. If so, save each "
            "table in a file of its own. If it holds for all the readings, "
            + ", and ".join(filter(None, asked.values()))
        )

    def ask(self) -> None:
        """Once all rows are read, refuses the file if a note has raised a question."""
        if self._questions:
            places, advice = zip(*self._questions.values(), strict=True)
            raise InputError(f"{' and '.join(dict.fromkeys(places))}; {', and '.join(advice)}")

    def _about_unit(self, texts: list[str]) -> str | None:
        below = replace(self._layout, preamble=[texts])
        for reader, is_assumed in self._readers:
            if not is_assumed and reader.series.unit is None:
                continue  # Each row has its own.
            try:
                unit = preamble.stated_unit(below, reader.series.column, reader.series.unit)
            except InputError:
                return "add --units C or --units F"
            if unit is None or unit == reader.unit:
                continue
            if is_assumed and unit in _OPTIONS:
                return f"add {_OPTIONS[unit]}"
            if is_assumed or reader.unit not in _OPTIONS:
                return "write the unit in the column's title, and take the note out"
            return f"correct the header, or add {_OPTIONS[reader.unit]} if that is right"
        return None
