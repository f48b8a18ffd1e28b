"""A sign of life for a monitor elsewhere, which notices when it stops."""

from collections.abc import Callable
from math import inf

from daq.clock import Clock
from ovenroom.commissioning.heartbeat_state import Beat
from ovenroom.errors import InputError

_BEAT_SECONDS = 60
_WITHHELD_AFTER_SECONDS = 3 * _BEAT_SECONDS


class Heartbeat:
    """It beats only while `is_well`: while ovens are watched and alerts can leave.

    `on_change` is told how it fares, whenever that changes.
    """

    def __init__(
        self, url: str, clock: Clock, is_well: Callable[[], bool], on_change: Callable[[Beat], None]
    ) -> None:
        self._url = url
        self._clock = clock
        self._is_well = is_well
        self._on_change = on_change
        self._began = clock.uptime()
        self._tried_at = -inf
        self._told: Beat | None = None
        self._failure: str | None = None

    def beat(self) -> None:
        """Between beats, it goes on failing if the last one did."""
        uptime = self._clock.uptime()
        if uptime - self._tried_at >= _BEAT_SECONDS and self._is_well():
            self._tried_at = uptime
            self._failure = self._fetch()
            self._tell(Beat.FAILED if self._failure else Beat.TAKEN)
        elif uptime - max(self._tried_at, self._began) >= _WITHHELD_AFTER_SECONDS:
            self._tell(Beat.WITHHELD)
        if self._failure:
            raise InputError(self._failure)

    def _tell(self, beat: Beat) -> None:
        if beat != self._told:
            self._told = beat
            self._on_change(beat)

    def _fetch(self) -> str | None:
        import requests  # Slow to load.

        try:
            with requests.get(self._url, timeout=10, stream=True) as reply:
                reply.raise_for_status()
        except requests.RequestException as error:
            return type(error).__name__  # Its text holds the URL, which is a secret.
        return None
