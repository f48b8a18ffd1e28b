"""Moves the backlog into the database, and knows whether that works."""

import threading
from typing import NamedTuple

from daq.measurement import Poll
from ovenroom.lab import Lab
from ovenroom.recording import outages
from ovenroom.recording.backlog import Backlog
from ovenroom.recording.spool import Spool
from ovenroom.recording.writer import Writer
from ovenroom.store.engines import ANSWER_SECONDS
from ovenroom.store.location import beside_database

_LONGEST_WAIT_SECONDS = 2
_LONGEST_REPLAY_SECONDS = 10  # A flush that went through a large spool would seem to hang.


class Failure(NamedTuple):
    since: float  # by the box's uptime
    why: str


class _Batch(NamedTuple):
    """The polls that are being stored."""

    since: float
    polls: list[Poll]


class Recorder:
    def __init__(self, lab: Lab) -> None:
        self._uptime = lab.clock.uptime
        self.backlog = Backlog(Spool(beside_database(lab.room, "spool")), self._uptime)
        self.writer = Writer(lab)
        self._storing = threading.Lock()
        self._spooling = threading.RLock()
        self._batch: _Batch | None = None
        self._kept: list[Poll] | None = None
        self._failure: Failure | None = None
        self._is_finished = False

    @property
    def failure(self) -> Failure | None:
        """Why storing does not work. A write that hangs has failed, though it has not said so."""
        batch = self._batch
        if self._failure is None and batch and self._uptime() - batch.since > ANSWER_SECONDS:
            return Failure(batch.since, f"{self.writer.lab.store.location} does not answer")
        return self._failure

    @property
    def is_up_to_date(self) -> bool:
        """Whether all that waited for the database is stored, but for the newest polls."""
        return not self.backlog.spool.has_polls and not self.writer.has_news

    @property
    def is_held_up(self) -> bool:
        """Whether a flush is under way, and takes long."""
        batch = self._batch
        return batch is not None and self._uptime() - batch.since > _LONGEST_WAIT_SECONDS

    def spool_if_held_up(self) -> None:
        """So that a kill does not lose what waits in memory for a locked or silent database."""
        if self.is_held_up:
            self._spool_all()

    def flush_if_due(self) -> None:
        """Buses that finish a moment apart share one write, which spares an SD card."""
        backlog = self.backlog
        polled = sum(bool(one.sensors) for one in self.writer.lab.room.chambers.values())
        is_whole = len(backlog) >= polled > 0
        is_old = backlog.seconds_waited >= _LONGEST_WAIT_SECONDS
        if is_whole or is_old or not self.is_up_to_date:
            self.flush()

    def flush(self) -> bool:
        """False if another flush is under way, and takes long."""
        if not self._storing.acquire(timeout=0 if self.is_held_up else _LONGEST_WAIT_SECONDS):
            return False
        try:
            self._store(self.backlog.take_all())
        finally:
            self._batch = None
            self._storing.release()
        return True

    def finish(self, *, cleanly: bool) -> None:
        """What the database does not take at once is left in the spool, for the next start."""
        if self.failure is None and self.flush():
            if cleanly:
                outages.note_stop(self.writer.lab)
            return
        self._is_finished = True
        self._spool_all()

    def _spool_all(self) -> None:
        with self._spooling:
            if batch := self._batch:
                self._keep(batch.polls)
            self.backlog.keep(self.backlog.take_all())

    def _keep(self, polls: list[Poll]) -> None:
        """Once for each batch, since its polls must not follow newer ones in the spool."""
        with self._spooling:
            if polls is not self._kept:
                self._kept = polls
                self.backlog.keep(polls)

    def _store(self, polls: list[Poll]) -> None:
        spool = self.backlog.spool
        try:
            until = self._uptime() + _LONGEST_REPLAY_SECONDS
            while spool.has_polls and self._uptime() < until:
                self._batch = _Batch(self._uptime(), polls)
                older, damaged, position = spool.oldest()
                self.backlog.dropped += self.writer.write(older, is_spooled=True) + damaged
                spool.stored(position)
            self._batch = _Batch(self._uptime(), polls)
            # They go in their turn. If `finish` has spooled them, they may be stored already.
            if spool.has_polls or self._is_finished:
                self._keep(polls)
            else:
                self.writer.write(polls)
        except Exception as error:
            began = self._batch.since if self._batch else self._uptime()
            self._failure = Failure(self._failure.since if self._failure else began, str(error))
            self._keep(polls)
            raise
        self._failure = None
