"""The period that a chamber's chart shows. It is all in the address, so a refresh keeps it."""

from dataclasses import dataclass

from flask import abort, request

from ovenroom.errors import InputError
from ovenroom.web import periods
from scheduler.units import DAY, HOUR

SPANS = {"hour": HOUR, "day": DAY, "week": 7 * DAY, "month": 30 * DAY, "7 months": 214 * DAY}
MOVES = ("in", "out", "earlier", "later")
_SHORTEST = 10
_LONGEST = 7300 * DAY
_ZOOM = 3


@dataclass(frozen=True)
class Window:
    """One that `is_live` ends now, and moves on with the time."""

    start: float
    end: float
    is_live: bool

    @classmethod
    def around(cls, middle: float, seconds: float, now: float) -> "Window":
        """It is shifted back so as not to reach into the future."""
        seconds = min(max(seconds, _SHORTEST), _LONGEST)
        end = min(now, max(middle + seconds / 2, now - _LONGEST + seconds))
        return cls(end - seconds, end, is_live=end == now)

    @property
    def address(self) -> dict[str, str | None]:
        return periods.address(self.start, None if self.is_live else self.end)

    def moved(self, move: str, at: float | None, now: float) -> "Window":
        """After one of MOVES. A zoom goes towards `at`, or else the middle."""
        seconds = self.end - self.start
        middle = self.start + seconds / 2
        if move == "in":
            is_inside = at is not None and self.start <= at <= self.end
            return self.around(at if at and is_inside else middle, seconds / _ZOOM, now)
        if move == "out":
            return self.around(middle, seconds * _ZOOM, now)
        return self.around(middle + (seconds if move == "later" else -seconds), seconds, now)


def span_window(now: float) -> Window:
    """A `span` that ended `back` such spans ago."""
    seconds = _span_seconds()
    back = request.args.get("back", 0, int)
    if not 0 <= back < _LONGEST / seconds:
        abort(404)
    end = now - back * seconds
    return Window(end - seconds, end, is_live=back == 0)


def asked_window(now: float) -> Window:
    """By `from` and `to`, or else by `span` and `back`."""
    asked = periods.asked_period()
    if asked.start is None and asked.end is None:
        return span_window(now)
    start = asked.start or min(asked.end or now, now) - _span_seconds()
    end = periods.until_now(start, asked.end, now)
    if end - start > _LONGEST + DAY:
        raise InputError("“From” and “To” may be at most 20 years apart.")
    return Window(min(start, end - _SHORTEST), end, is_live=end == now)


def _span_seconds() -> float:
    span = request.args.get("span", "day")
    if span not in SPANS:
        abort(404)
    return SPANS[span]
