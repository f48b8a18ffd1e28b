"""The word that stands in a value's cell for a specimen too brittle to test."""

from ovenroom.files.sheets.grid import Cell

NEEDS_A_FALL = (
    '"broken" stands for 0, so it suits only a property that falls to an end-point above 0; '
    "give a value past the end-point, or leave the cell empty"
)
NOT_INITIAL = (
    "an initial value cannot be 0 or broken, since it would lower the end-point; "
    "leave that specimen out"
)


def is_broken(cell: Cell) -> bool:
    return str(cell).casefold() in ("broken", "brittle")
