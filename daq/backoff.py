"""Asking ever less often for what keeps failing, but never giving up."""


class Backoff:
    """After each failure it lets `factor` times as many turns pass, up to `longest`."""

    def __init__(self, first: int = 1, factor: int = 2, longest: int = 32) -> None:
        self._wait = first
        self._factor = factor
        self._longest = longest
        self._left = 0

    def take_turn(self) -> bool:
        """True if it is time to try again."""
        if self._left:
            self._left -= 1
            return False
        return True

    def failed(self) -> None:
        self._left = self._wait
        self._wait = min(self._wait * self._factor, self._longest)
