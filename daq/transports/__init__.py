"""Ways to reach a device: a `line` of bytes over a serial port or a socket, or `http`."""

from daq.bus import Bus
from daq.transports.link import Link


class Transport:
    """Timed by the real monotonic clock, since its waits belong to the wire.

    `timeout` is how long a reply may take, which `probe` lengthens for a trial.
    `response_seconds` is what the last request took, and `slowest` is the longest that an
    answered one has taken since it was last reset.
    """

    def __init__(self, bus: Bus) -> None:
        self.bus = bus
        self.timeout = bus.timeout_seconds
        self.response_seconds = 0.0
        self.slowest = 0.0
        self._link = Link(bus)

    def rest(self, seconds: float) -> None:
        """Send nothing for this long, so that late replies pass. HTTP has none."""

    def close(self) -> None:
        """The next request opens it again."""
        self._link.close()
