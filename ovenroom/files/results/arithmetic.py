"""Recognises means, deviations and the like that have no label, by their arithmetic.

A true specimen often equals the mean of the others, to the digits shown. So a mean alone is
passed over only if something sets it apart, or if nearly every group of the file ends in one.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from math import comb, fsum, log, sqrt
from statistics import median
from typing import NamedTuple

MOST_STATISTICS = 8
_FEWEST_SPECIMENS = 3
_HABIT = 0.8  # the share of groups that must end alike
_BEYOND_CHANCE = 1e-4
_UNLIKELY = 0.01
_SPREADS = ("deviation", "population deviation", "variation", "variation in %")


class Entry(NamedTuple):
    """A row of a group, with a number or None for each value column. Or a column of one row."""

    place: int
    numbers: Sequence[float | None]
    is_named: bool = False  # It has a specimen's name.
    is_apart: bool = False  # It follows an empty line.


@dataclass(frozen=True)
class Finding:
    """The places of those entries that are statistics, and of those that may be."""

    certain: list[int]
    doubtful: list[int]


class _Tail(NamedTuple):
    places: list[int]
    is_certain: bool
    specimens: int
    chance: float = _BEYOND_CHANCE  # that true specimens would end like this


def find_statistics(groups: Sequence[Sequence[Entry]], sizes: Collection[int] = ()) -> Finding:
    """`sizes` are the numbers of specimens that a group is known to have."""
    groups = [group for group in groups if len(group) > 2]
    tails = [tail for group in groups if (tail := _tail(group, sizes))]
    certain = [place for tail in tails if tail.is_certain for place in tail.places]
    unsure = [tail for tail in tails if not tail.is_certain]
    large = sum(len(group) > _FEWEST_SPECIMENS for group in groups)
    log_chance = log(comb(max(large, len(tails)), len(tails))) + sum(log(t.chance) for t in tails)
    are_alike = len({len(tail.places) for tail in unsure}) == 1
    is_habit = len(tails) >= max(3, _HABIT * large) and log_chance < log(_BEYOND_CHANCE)
    if is_habit and are_alike:
        return Finding([place for tail in tails for place in tail.places], [])
    is_common = 2 * len(tails) > large and log_chance < log(_UNLIKELY)
    if not is_common and len(tails) < large:
        # Mere chance, unless the group is longer than all the rest by just these entries.
        lengths = Counter(map(len, groups))
        unsure = [tail for tail in unsure if lengths[tail.specimens] == len(groups) - 1]
    return Finding(certain, [place for tail in unsure for place in tail.places])


def _tail(group: Sequence[Entry], sizes: Collection[int]) -> _Tail | None:
    """The shortest run of entries at a group's end that are statistics of the others."""
    for length in range(1, min(MOST_STATISTICS, len(group) - 2) + 1):
        specimens = group[:-length]
        tail = group[-length:]
        places = [entry.place for entry in tail]
        if _has_mean_and_spread(specimens, tail):
            return _Tail(places, not any(entry.is_named for entry in tail), len(specimens))
        if len(specimens) < _FEWEST_SPECIMENS or any(entry.is_named for entry in tail):
            continue
        columns = _columns(specimens, tail)
        found = [_matches(values, figures, 0) for values, figures in columns]
        if not found:
            continue
        if any(
            names.get("mean") != figures[0]
            for names, (_, figures) in zip(found, columns, strict=True)
        ):
            continue
        is_certain = (
            all(entry.is_named for entry in specimens)
            or (tail[0].is_apart and not any(entry.is_apart for entry in specimens[1:]))
            or all(_decimals(figures) > max(1, _decimals(values)) for values, figures in columns)
        )
        if is_certain or len(group) not in sizes:
            chance = min(_chance(values) for values, _ in columns)
            return _Tail(places, is_certain, len(specimens), chance)
    for length in range(2, min(MOST_STATISTICS, len(group) - 3) + 1):  # They may stand on top.
        top = group[:length]
        if not any(entry.is_named for entry in top) and _has_mean_and_spread(group[length:], top):
            return _Tail([entry.place for entry in top], True, len(group) - length)
    return _mean_on_top(group)


def _mean_on_top(group: Sequence[Entry]) -> _Tail | None:
    """A first entry that equals the mean of the rest, if an empty line sets it apart."""
    first, *specimens = group
    is_apart = specimens[0].is_apart and not any(entry.is_apart for entry in specimens[1:])
    if first.is_named or not is_apart or len(specimens) < _FEWEST_SPECIMENS:
        return None
    columns = _columns(specimens, [first])
    if columns and all("mean" in _matches(values, figures, 0) for values, figures in columns):
        return _Tail([first.place], True, len(specimens))
    return None


def _chance(values: list[float]) -> float:
    """Roughly how often one more specimen would equal the mean, to the digits shown."""
    step = 10.0 ** -_decimals(values)
    return min(1.0, max(1e-6, 2 * step / (max(values) - min(values))))


def _columns(
    specimens: Sequence[Entry], others: Sequence[Entry]
) -> list[tuple[list[float], list[float]]]:
    """For each column that has both: the specimens' values, and the figures that follow them."""
    columns = []
    for column in range(len(others[0].numbers)):
        values = [x for entry in specimens if (x := entry.numbers[column]) is not None]
        figures = [x for entry in others if (x := entry.numbers[column]) is not None]
        if figures:
            columns.append((values, figures))
    return columns


def _has_mean_and_spread(specimens: Sequence[Entry], others: Sequence[Entry]) -> bool:
    """Whether `others` are statistics, with a mean, and a spread that is unlike any specimen."""
    columns = _columns(specimens, others) if len(others) > 1 else []
    is_unlike = False
    for values, figures in columns:
        # A machine works from more digits than it prints.
        found = _matches(values, figures, 0.5 * 10.0 ** -_decimals(values))
        if "mean" not in found:
            return False
        least = min(map(abs, values))
        for spread in (found[name] for name in _SPREADS if name in found):
            is_small = spread < least / (2 if len(values) > 2 else 5)
            is_unlike |= is_small or _decimals([spread]) > max(1, _decimals(values))
    return is_unlike


def _matches(values: list[float], figures: list[float], slack: float) -> dict[str, float]:
    """Each figure under the name of a statistic that it equals. Empty unless all have one."""
    if len(values) < 2 or min(values) == max(values) or max(map(abs, values)) > 1e100:
        return {}
    # For speed: most figures fail here.
    mean = fsum(values) / len(values)
    near = 0.51 * 10.0 ** -_decimals(values[:1]) + slack + 1e-9 * abs(mean)
    if all(abs(figure - mean) > near for figure in figures):
        return {}
    left = _statistics(values)
    found = {}
    for figure in figures:
        for name, exact in left.items():
            is_level = name in ("mean", "median", "minimum", "maximum")
            digits = _decimals([figure, *values[:20]] if is_level else [figure])
            margin = 0.5001 * 10.0**-digits + 1e-9 * abs(exact)
            if name in ("mean", "deviation"):
                margin += slack
            if name == "variation in %" and left.get("sum"):
                margin += slack * 100 * len(values) / abs(left["sum"])
            if figure and abs(figure - exact) <= (0 if name == "count" else margin):
                found[name] = figure
                del left[name]
                break
        else:
            return {}
    return found


def _statistics(values: list[float]) -> dict[str, float]:
    n = len(values)
    mean = fsum(values) / n
    squares = fsum((value - mean) ** 2 for value in values)
    deviation = sqrt(squares / (n - 1))
    variation = deviation / abs(mean) if mean else 0.0
    return {
        "count": n,
        "mean": mean,
        "deviation": deviation,
        "population deviation": sqrt(squares / n),
        "variation in %": 100 * variation,
        "variation": variation,
        "minimum": min(values),
        "maximum": max(values),
        "median": median(values),
        "range": max(values) - min(values),
        "variance": deviation**2,
        "standard error": deviation / sqrt(n),
        "sum": n * mean,
    }


def _decimals(numbers: Sequence[float]) -> int:
    """The most decimal places that the first of these numbers need."""
    return max(map(_places, numbers[:21]), default=0)


@lru_cache(maxsize=4096)
def _places(number: float) -> int:
    return max(0, -int(Decimal(f"{number:.12g}").as_tuple().exponent))
