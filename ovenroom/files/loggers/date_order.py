"""Whether a file's dates begin with the day, the month or the year.

An order is proven when the others give dates that do not exist, or when it alone makes the step
over midnight a matter of hours and not of months.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple

from ovenroom.errors import InputError, quoted
from ovenroom.files.loggers import stamp_forms
from ovenroom.files.loggers.stamp_forms import Parts

_ORDERS = ("dmy", "mdy", "ymd")
_DAY = 86_400
_ENOUGH_NIGHTS = 2
_RECENT = 3 * 365 * _DAY
_PATTERN = re.compile(r"(?<![^\W\d_])(\w)\1{0,3}[-./](\w)\2{0,3}[-./](\w)\3{0,3}(?![^\W\d_])")
# The letters for day, month and year, as in TT.MM.JJJJ, JJ/MM/AAAA, ДД.ММ.ГГГГ and pp.kk.vvvv.
_LETTERS = "dmy tmj jma dma gma dmj dmr dmå дмг дмр pkv zla nhé gay ημε 日月年"
_EAST_ASIAN = re.compile("[\u3040-\u9fff\uac00-\ud7a3℃]")


class Order(NamedTuple):
    """dmy, mdy or ymd. `doubt` is a warning, if the order is only the customary one."""

    name: str
    doubt: str | None = None


def date_order(stamps: Iterable[str], heading: str, is_continental: bool, latest: float) -> Order:
    """The order of these stamps. `heading` is the text above them, which may give a pattern.

    `is_continental` if the file is otherwise written as where the day always comes first.
    """
    stated = _stated(heading)
    # Hardly anyone writes the year, the day and then the month, so that takes a pattern.
    evidence = _Evidence([*_ORDERS, "ydm"] if stated == "ydm" else [*_ORDERS])
    evidence.gather(stamps)
    orders = evidence.orders
    example = evidence.first
    if example is None or len(orders) < 2:
        return Order(orders[0] if orders else "dmy")
    if proven := evidence.by_nights():
        return Order(proven)
    if stated in orders:
        return Order(stated)
    day, _, _, _, half, _ = example
    meanings = {order: _seconds(example, order) or 0 for order in orders}
    is_dotted = is_continental and "." in day and not half
    doubt = None
    is_unusual = "-" not in day and not _EAST_ASIAN.search(heading) and not evidence.favours("ymd")
    if "ymd" in orders and is_unusual and not _is_later(meanings, latest, is_dotted):
        orders.remove("ymd")
        other = meanings.pop("ymd")
        if latest - _RECENT < other <= latest and other not in meanings.values():
            doubt = (
                f"No row proves where the year stands in {quoted(day)}. If it means "
                f"{_spoken(other)}, use --dates ymd."
            )
    if len(orders) == 1 or (len(set(meanings.values())) == 1 and not evidence.distance):
        return Order(orders[0], doubt)
    if is_dotted and orders == ["dmy", "mdy"]:
        return Order(
            "dmy",
            f"No row proves the order of day and month. {quoted(day)} was read as "
            f"{_spoken(meanings['dmy'])}; if that is wrong, use --dates mdy.",
        )
    past = {order: at for order, at in meanings.items() if at <= latest + _DAY} or meanings
    choices = ", or ".join(f"--dates {order} for {_spoken(at)}" for order, at in past.items())
    ways = "two" if len(orders) == 2 else "three"
    raise InputError(f"{quoted(day)} can be read in {ways} ways; add {choices}")


def _is_later(meanings: dict[str, float], latest: float, is_dotted: bool) -> bool:
    """Whether the year first gives the most recent date that has passed, as in 26/07/14.

    Dotted dates seldom have the year first, so there the usual order must be years older.
    """
    past = {order: at for order, at in meanings.items() if at <= latest + _DAY}
    if "ymd" not in past or latest == math.inf:
        return False
    lead = past.pop("ymd") - max(past.values(), default=0)
    return lead > (_RECENT if is_dotted else 0)


class _Evidence:
    """What the changes of date say. `orders` are those in which every date so far exists."""

    def __init__(self, orders: list[str]) -> None:
        self.orders = orders
        self.first: Parts | None = None
        self.nights: Counter[str] = Counter()  # For each order, the changes of under a day.
        self.distance: dict[str, float] = {}  # For each order, the sum of the changes.

    def gather(self, stamps: Iterable[str]) -> None:
        """Reads until the order is proven."""
        day = None
        above = ""
        for text in stamps:
            if day and text.startswith(day):  # For speed.
                above = text
                continue
            parts = stamp_forms.parts_of(text)
            if parts is None:
                if self.first is None and stamp_forms.serial(text):
                    return
                continue
            if f"{parts[0]} " != day:
                self._take(parts, stamp_forms.parts_of(above))
                best = self.by_nights()
                if len(self.orders) < 2 or (best and self.nights[best] >= _ENOUGH_NIGHTS):
                    return
                day = f"{parts[0]} "
            above = text

    def _take(self, parts: Parts, above: Parts | None) -> None:
        own = stamp_forms.own_order(parts[0])
        if own == "ymd" and "ydm" in self.orders:
            self.orders = [order for order in self.orders if order[0] == "y"]
        elif own:
            self.orders = [own]
            return
        possible = [order for order in self.orders if stamp_forms.date_of(parts[0], order)]
        if not possible:
            return  # A slip, which is named when its row is read.
        self.orders = possible
        self.first = self.first or parts
        for order in possible:
            start = _seconds(above, order) if above else None
            end = _seconds(parts, order)
            if start is not None and end is not None:
                self.distance[order] = self.distance.get(order, 0) + abs(end - start)
                if abs(end - start) < _DAY:
                    self.nights[order] += 1

    def by_nights(self) -> str | None:
        fitting = [order for order in self.orders if self.nights[order]]
        return fitting[0] if len(fitting) == 1 else None

    def favours(self, order: str) -> bool:
        """Whether the dates lie closer together in this order than in any other."""
        others = [self.distance.get(other, 0) for other in self.orders if other != order]
        return order in self.orders and self.distance.get(order, 0) < min(others)


def _seconds(parts: Parts, order: str) -> float | None:
    day, hour, minute, _, half, _ = parts
    when = stamp_forms.date_of(day, order)
    if when is None:
        return None
    midnight = datetime(when.year, when.month, when.day, tzinfo=UTC).timestamp()
    return midnight + 3600 * (stamp_forms.hour_of(hour, half) or 0) + 60 * int(minute)


def _stated(heading: str) -> str | None:
    """The order of a pattern such as MM/DD/YYYY."""
    for found in _PATTERN.findall(heading.lower()):
        for letters in _LETTERS.split():
            if set(found) == set(letters):
                return "".join("dmy"[letters.index(letter)] for letter in found)
    return None


def _spoken(at: float) -> str:
    moment = datetime.fromtimestamp(at, UTC)
    return f"{moment.day} {moment:%B %Y}"
