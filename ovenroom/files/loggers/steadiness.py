"""Tells a probe from a setpoint or a limit by its numbers, whatever its title."""

from collections.abc import Collection
from itertools import pairwise
from statistics import median

from ovenroom.files.loggers import words
from ovenroom.files.loggers.layout import LogLayout
from ovenroom.files.loggers.temperatures import number_in

_FEWEST = 5  # readings, to judge by
_ROUND = 5  # Setpoints are usually multiples of this.


def numbers_in(layout: LogLayout, column: int) -> list[float]:
    found = (number_in(text) for text in layout.texts(column))
    values = (one.as_decimal() for one in found if one)
    return [value for value in values if value is not None]


def are_set(values: Collection[float]) -> bool:
    """Whether these are one figure, or round ones."""
    return len(set(values)) == 1 or all(value % _ROUND == 0 for value in values)


def is_steady(layout: LogLayout, column: int) -> bool:
    """Whether a column's first numbers never vary, or only step between figures that they hold."""
    values = numbers_in(layout, column)
    changes = sum(before != after for before, after in pairwise(values))
    return len(values) >= _FEWEST and are_set(values) and 3 * changes <= len(values)


def is_setpoint(layout: LogLayout, column: int) -> bool:
    """Whether both its title and its numbers say so."""
    return words.SETPOINT.any_in(layout.titles[column]) and is_steady(layout, column)


def may_follow(layout: LogLayout, column: int, steady: int) -> bool:
    """Whether a column varies as would the probe of an oven that is set to the `steady` one."""
    values = numbers_in(layout, column)
    if len(values) < _FEWEST or are_set(values):
        return False
    level = max(numbers_in(layout, steady))
    is_near = 0.6 * level <= max(values) and median(values) <= 1.5 * level
    return is_near or words.SENSOR.any_in(layout.titles[column])


def likeliest(layout: LogLayout, candidates: Collection[int]) -> int:
    """The column to give as an example: no setpoint, and not at the temperature of the room."""

    def unlikeness(column: int) -> tuple[bool, bool, bool]:
        title = layout.titles[column]
        is_other = words.NOT_THE_OVEN.any_in(title) or words.OF_THE_LOGGER.any_in(title)
        is_cool = max(numbers_in(layout, column), default=0) < 0.5 * hottest
        return is_other, is_steady(layout, column), is_cool

    hottest = max(max(numbers_in(layout, column), default=0) for column in candidates)
    return min(candidates, key=unlikeness)
