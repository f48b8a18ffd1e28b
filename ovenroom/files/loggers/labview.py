"""LabVIEW's measurement files that leave the time out, and give only its start and its step."""

import re
from collections.abc import Iterable, Iterator

from ovenroom.errors import InputError
from ovenroom.files.sheets.numbers import written
from ovenroom.files.sheets.splitter import SplitRow

_ADVICE = "save it again with a column of times (X Value Columns: one column only)"


def lacks_times(head: str) -> bool:
    """Whether a file that begins so is one of these."""
    is_labview = head.startswith("LabVIEW Measurement")
    return is_labview and bool(re.search(r"(?m)^X_Columns[\t,;]No\b", head))


def with_times(rows: Iterable[SplitRow]) -> Iterator[SplitRow]:
    """Fills in the empty first column. A header's X0 and Delta_X hold for its number of Samples."""
    header: dict[str, set[float]] = {}
    count = 0
    last = None
    above = 0
    for number, cells in rows:
        key = cells[0].strip()
        if key in ("X0", "Delta_X", "Samples"):
            found = filter(None, (written(text.strip()) for text in cells[1:]))
            header[key] = {one.as_decimal() or 0 for one in found}
            count = 0
        elif key == "X_Dimension" and {text.strip() for text in cells[1:]} - {"Time", ""}:
            raise InputError(f"row {number}: its readings do not run over time; {_ADVICE}")
        elif not key and "Delta_X" in header:
            if count:  # A row without values never comes here, but it took its turn.
                count += number - above - 1
            above = number
            at = _time(header, count)
            if at is None or (last is not None and at <= last):
                raise InputError(
                    f"row {number}: its header does not give this row's time; {_ADVICE}"
                )
            cells[0] = f"{at:.6f}"
            last = at
            count += 1
        yield number, cells


def _time(header: dict[str, set[float]], count: int) -> float | None:
    """None if the channels differ, or beyond the samples that the header speaks of.

    A program that writes one sample at a time leaves Delta_X at 1, whatever its pace.
    """
    starts = header.get("X0", set())
    steps = header.get("Delta_X", set())
    if len(starts) != 1 or len(steps) != 1 or count >= max(header.get("Samples") or [0]):
        return None
    return min(starts) + count * min(steps)
