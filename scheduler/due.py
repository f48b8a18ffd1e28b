"""When groups come out, and which can come out in one visit. Times are seconds since 1970."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from scheduler.plan import Kind
from scheduler.units import HOUR

INITIAL_WINDOW_HOURS = 6.0  # Part 6, 5.6

K = TypeVar("K")


@dataclass(frozen=True)
class Window:
    opens: float
    due: float
    closes: float

    def hours_outside(self, moment: float) -> float:
        """Negative before the window, positive after it, and 0 within it."""
        return (min(0.0, moment - self.opens) + max(0.0, moment - self.closes)) / HOUR


def window(kind: Kind, loaded: float, hours: float, percent: float, least: float = 0) -> Window:
    """It does not open before the group has been aged for `least` hours."""
    due = loaded + hours * HOUR
    slack = HOUR * (INITIAL_WINDOW_HOURS if kind == "initial" else hours * percent / 100)
    return Window(max(due - slack, loaded + least * HOUR), due, due + slack)


def visit(waiting: Mapping[K, Window], now: float) -> list[K]:
    """Nothing until a group is due; then that one and all others that may come out with it."""
    if not any(w.due <= now for w in waiting.values()):
        return []
    return [key for key, w in waiting.items() if w.opens <= now]


def visits(windows: Mapping[K, Window]) -> Iterator[list[K]]:
    """All the visits to come, if each is made when its first group is due."""
    waiting = dict(sorted(windows.items(), key=lambda pair: pair[1].due))
    while waiting:
        yield (together := visit(waiting, next(iter(waiting.values())).due))
        waiting = {key: window for key, window in waiting.items() if key not in together}
