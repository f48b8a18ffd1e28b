"""Takes the pollers' sweeps, joins them into polls, and hands those on."""

import logging
import threading
from collections.abc import Callable, Sequence

from daq.measurement import Gatherer, Poll
from daq.reading import Fault, Reading
from ovenroom.settings.room import Room

log = logging.getLogger(__name__)


class Intake:
    """`takers` get each poll. They run on the pollers' threads, so they must wait for nothing."""

    def __init__(self, room: Room, *takers: Callable[[list[Poll]], None]) -> None:
        self._takers = takers
        self._lock = threading.Lock()
        self._gatherer = Gatherer({})
        self._reasons: dict[str, str | None] = {}
        self.use(room)

    def use(self, room: Room) -> None:
        """New settings."""
        self.drain()
        with self._lock:
            self._room = room
            self._gatherer = Gatherer({name: one.sensors for name, one in room.chambers.items()})

    @property
    def has_heard_from_all(self) -> bool:
        return self._reasons.keys() >= self._room.owners.keys()

    def take(self, sweep: Sequence[Reading]) -> None:
        with self._lock:
            self._hand_on(self._gatherer.take(sweep))
        self._log_changes(sweep)

    def drain(self) -> None:
        """Hands on the polls that still wait for a reading from another bus."""
        with self._lock:
            self._hand_on(self._gatherer.drain())

    def _hand_on(self, polls: list[Poll]) -> None:
        for take in self._takers:
            take(polls)

    def _log_changes(self, sweep: Sequence[Reading]) -> None:
        reasons = self._reasons
        for sensor, _, outcome, _ in sweep:
            reason = outcome.reason if isinstance(outcome, Fault) else None
            if reason == reasons.setdefault(sensor):
                continue
            reasons[sensor] = reason
            if reason:
                log.warning("%s: %s", sensor, reason)
            else:
                log.info("%s: reads again", sensor)
