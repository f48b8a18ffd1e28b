"""Whether the files of an RTE show one test of two materials."""

from collections.abc import Sequence
from pathlib import Path

import analysis
from ovenroom.errors import InputError, listing
from ovenroom.programmes.calculation import AS_GIVEN, SAME_OVEN, Calculation, Request, calculate

_SAME_TIME = 0.05
_MOST_EARLIER = 30


def earlier_determinations(
    paths: Sequence[Path], control: Calculation, request: Request
) -> list[Calculation]:
    """The control's earlier tests, which must have its end-point: Part 5, 5.3.2."""
    if len(paths) > _MOST_EARLIER:
        raise InputError(f"--earlier takes at most {_MOST_EARLIER} files")
    found = [calculate(path, request) for path in paths]
    present = control.index.end_point
    for done in found:
        own = done.index.end_point
        if request.end_point is None and present and own and own != present:
            raise InputError(
                f"{done.path}: its end-point is {own:g}, and the control's is {present:g}. "
                "Tests are pooled only at one end-point; give it with --end-point"
            )
    return found


def unlike(control: Calculation, candidate: Calculation, request: Request) -> list[str]:
    """Signs that two materials were not aged and judged alike: Part 6, 11.2 and 11.3."""
    first, second = control.index, candidate.index
    found = []
    if request.end_point is None and first.end_point and second.end_point:
        if first.end_point != second.end_point:
            found.append(
                f"The files' end-points differ: {first.end_point:g} and {second.end_point:g}. "
                "RTE needs one end-point for both, or one share of each material's initial value."
            )
    elif all(any(AS_GIVEN in note for note in done.notes) for done in (control, candidate)):
        found.append(
            "Neither file has initial values, so --initial was used for both. If the materials' "
            "initial values differ, add each one's to its file as rows of 0 hours."
        )
    ours, theirs = _cells(first), _cells(second)
    apart = sorted(_unmatched(ours, theirs) + _unmatched(theirs, ours))
    if request.method == "fixed-time" and ours and theirs and apart:
        places = listing([f"{hours:g} h at {celsius:g} °C" for hours, celsius in apart], 6)
        found.append(
            f"Only one of the materials was aged for {places}. The standard has both aged "
            "together, in the same ovens."
        )
    return found


def _cells(index: analysis.Index) -> list[tuple[float, float]]:
    return [(group.at, level) for group in index.groups for level in group.values]


def _unmatched(
    cells: list[tuple[float, float]], others: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    return [
        (hours, celsius)
        for hours, celsius in cells
        if not any(
            abs(h - hours) <= _SAME_TIME * hours and abs(c - celsius) <= SAME_OVEN
            for h, c in others
        )
    ]
