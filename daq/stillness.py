"""Notices a sensor that has stopped moving, as when a gateway serves its last value. No I/O.

Many sound sensors stand still for long, so each is judged by its own past day. Time is added up
from poll to poll, so that neither a step of the clock nor an outage counts as standing still.
"""

from dataclasses import dataclass, field

STUCK_DELAYS = 12
STUCK_FACTOR = 10  # times its longest run
_FEWEST_MOVES = 4  # More than a whole-degree controller makes on its way into the band.
_HOUR, _HOURS = 3600, 24


@dataclass
class Hour:
    """An hour of watching: the sensor's moves in band, and the longest run that ended."""

    seconds: float = 0.0
    moves: int = 0
    longest: float = 0.0


@dataclass
class Stillness:
    """One sensor. `run` is how long it has given `celsius`, and `hours` the day before that."""

    celsius: float
    at: float
    was_in_band: bool = False
    run: float = 0.0
    hours: list[Hour] = field(default_factory=lambda: [Hour()])

    def feed(self, at: float, celsius: float, is_in_band: bool, longest_step: float) -> None:
        """`longest_step` is the most that may count between two polls."""
        step = at - self.at
        self.at = at
        if not 0 < step <= longest_step:
            step = 0.0
        if celsius == self.celsius:
            self.run += step
        else:
            self._end_run(step, is_in_band and self.was_in_band)
            self.celsius = celsius
        self.was_in_band = is_in_band

    def is_stuck(self, delay: float) -> bool:
        if self.run < STUCK_DELAYS * delay:
            return False
        has_been_moving = sum(hour.moves for hour in self.hours) >= _FEWEST_MOVES
        longest = max(hour.longest for hour in self.hours)
        return has_been_moving and self.run >= STUCK_FACTOR * longest

    def _end_run(self, step: float, counts_as_move: bool) -> None:
        """The step to another value is no part of the run: a few missed polls may lie in it."""
        hour = self.hours[-1]
        hour.seconds += self.run + step
        if counts_as_move:
            hour.moves += 1
        if self.run > hour.longest:
            hour.longest = self.run
        self.run = 0.0
        if hour.seconds >= _HOUR:
            self.hours.append(Hour())
            while sum(later.seconds for later in self.hours[1:]) >= _HOURS * _HOUR:
                del self.hours[0]
