"""The rows of a logger's file that hold readings, each with its chamber and its time."""

import shlex
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice

from ovenroom.errors import InputError, counted, quoted, suggest
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.remarks import Remarks
from ovenroom.files.loggers.rows import Rows
from ovenroom.files.loggers.stacks import Stack, cells_in
from ovenroom.files.loggers.stamps import Clock
from ovenroom.files.loggers.timing import Timing

# The chamber that it names, the time in ms, and its cells. A plain tuple, for speed.
TimedRow = tuple[str, int, list[str]]


@dataclass
class TimedRows:
    """Reads the rows once. `only` is --chamber, and `number` is the row in hand, for errors."""

    rows: Rows
    layout: LogLayout
    timing: Timing
    stack: Stack
    remarks: Remarks
    chambers: Collection[str]
    chamber_column: int | None
    only: str | None
    number: int = 0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def until(self, latest: float) -> Iterator[TimedRow]:
        """A time after `latest` is refused. This is one loop over local names, for speed."""
        only = self.only
        chamber_column = self.chamber_column
        first_column = self.layout.time[0]
        width = len(self.layout.titles)
        stamp = self.timing.cells.stamp
        is_in_one_cell = self.timing.cells.is_in_one_cell
        remarks = self.remarks
        stack = self.stack
        labels_of = cells_in(stack.columns) if stack.columns else None
        needs_times = stack.columns != stack.named
        checked = None
        clocks: dict[str, Clock] = defaultdict(self.timing.new_clock)
        chamber = ""
        time_above = ""
        others = 0
        has_carried = False
        for number, cells in islice(self.rows, self.layout.skip, None):
            self.number = number
            if len(cells) != width:
                if "".join(cells[width:]).strip():
                    self._refuse_unless_text(cells)
                    continue
                cells = (cells + [""] * width)[:width]
            if chamber_column is not None:
                chamber = cells[chamber_column]
                if chamber not in self.chambers:
                    if remarks.passes_over(number, cells):
                        continue
                    chamber = self._chamber(chamber)
            if labels_of:
                labels = labels_of(cells)
                owner = stack.owners[labels] if labels in stack.owners else stack.owner(labels)
                if owner is None:
                    time_above = cells[first_column].strip() or time_above
                    others += 1
                    continue
                if chamber_column is None:
                    chamber = owner
            if only and chamber and chamber != only:
                time_above = cells[first_column].strip() or time_above
                others += 1
                continue
            try:
                text = cells[first_column].strip() if is_in_one_cell else stamp(cells)
                at = clocks[chamber].seconds(text)
                time_above = cells[first_column]
            except InputError:
                if remarks.passes_over(number, cells):
                    continue
                if cells[first_column].strip():
                    raise
                filled = [*cells[:first_column], time_above, *cells[first_column + 1 :]]
                if labels_of:  # Several sensors may share a time that is written once.
                    stack.check(chamber, labels, clocks[chamber].last or 0)
                try:
                    at = clocks[chamber].carried(stamp(filled))
                except InputError:
                    if time_above and remarks.closes(number, cells):
                        continue
                    raise
                cells = filled
                has_carried = True
            if remarks.objection:
                raise remarks.objection
            if labels_of and (needs_times or checked != (chamber, labels)):
                stack.check(chamber, labels, at)
                checked = (chamber, labels)
            if at > latest:
                raise InputError(
                    f"{quoted(stamp(cells))} is in the future; check the logger's clock, its time "
                    "zone, and the order of day and month"
                )
            yield chamber, round(at * 1000), cells
        stack.check_all_found()
        remarks.footnotes.ask()
        self.warnings += {clock.doubt for clock in clocks.values() if clock.doubt}
        if others:
            whose = "chambers" if chamber_column is not None else "sensors"
            self.notes.append(f"Passed over {counted(others, 'row')} of other {whose}.")
        if has_carried:
            column = self.layout.describe(first_column)
            self.notes.append(f"An empty cell in {column} repeats the one above it.")

    def _refuse_unless_text(self, cells: list[str]) -> None:
        remarks = self.remarks
        if not remarks.passes_over(self.number, cells) and not remarks.closes(self.number, cells):
            raise InputError("it has more cells than the header; is a decimal comma not quoted?")

    def _chamber(self, text: str) -> str:
        """The chamber that a cell names. With --chamber, the log may hold unknown ones too."""
        name = text.strip().removeprefix("'")
        for known in self.chambers:
            if known.casefold() == name.casefold():
                return known
        if self.only:
            return name or "?"
        fault = f"the room has no chamber {quoted(name)}; {suggest(name, self.chambers)}"
        if name and name.isprintable() and self.chambers:
            option = shlex.quote(f"{next(iter(self.chambers))}={name[:80]}")
            fault += f" (or say which it is, as in --sensor {option})"
        raise InputError(fault)
