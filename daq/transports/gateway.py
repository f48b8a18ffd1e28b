"""How long a Modbus gateway may stay busy with a request that we have given up on. No I/O.

A gateway repeats a request to a switched-off unit for longer than we wait, and meanwhile holds
the next one back. That request must not be timed from when it was sent, or a healthy unit would
be taken for a silent one at every sweep.
"""

_USUAL_TIMEOUTS = 4  # mbusd tries four times, for half of our default time-out each.
_MOST_TIMEOUTS = 16
_DOUBTFUL_WAITS = 2


class Gateway:
    def __init__(self, timeout: float) -> None:
        self.busy_until = 0.0
        self._allowance = _USUAL_TIMEOUTS * timeout
        self._longest = _MOST_TIMEOUTS * timeout
        self._unanswered = 0  # in a row
        self._answers_late = False

    @property
    def is_behind(self) -> bool:
        return self._unanswered > 0

    def answered(self) -> None:
        self._unanswered = 0
        self.busy_until = 0.0

    def gave_up(self, sent: float) -> None:
        """A dead bus would be slow to sweep, so a long silence ends the extra waits, unless this
        gateway has shown that it needs them."""
        self._unanswered += 1
        if self._answers_late or self._unanswered <= _DOUBTFUL_WAITS:
            self.busy_until = max(sent, self.busy_until) + self._allowance

    def heard_late(self) -> None:
        """Bytes came that answer a request which was given up on."""
        if self._answers_late and self._unanswered > 1:  # Even the extra wait was too short.
            self._allowance = min(2 * self._allowance, self._longest)
        self._answers_late = True


MOST_WAIT_TIMEOUTS = 1 + _MOST_TIMEOUTS
