"""Which chamber serves which temperature."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf


@dataclass(frozen=True)
class Slot:
    """A chamber. `celsius` is set if the settings, or groups of another test, tie it to one."""

    name: str
    celsius: float | None = None
    max_celsius: float | None = None
    polled: bool = True


def same_celsius(a: float, b: float) -> bool:
    return abs(a - b) < 0.05


def match(temperatures: Iterable[float], slots: Sequence[Slot]) -> dict[float, str | None]:
    """A chamber for each temperature, or None where the room has none left."""
    free = [slot for slot in slots if slot.celsius is None]
    chosen: dict[float, str | None] = {}
    # Hottest first, into the least capable chamber that will do, never strands a temperature.
    for celsius in sorted(set(temperatures), reverse=True):
        fitting = [s for s in slots if s.celsius is not None and same_celsius(s.celsius, celsius)]
        fitting = fitting or [s for s in reversed(free) if celsius <= (s.max_celsius or inf)]
        slot = min(fitting, key=lambda s: (not s.polled, s.max_celsius or inf), default=None)
        if slot in free:
            free.remove(slot)
        chosen[celsius] = slot.name if slot else None
    return dict(sorted(chosen.items()))
