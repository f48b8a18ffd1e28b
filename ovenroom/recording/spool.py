"""Polls that wait in a file for the database, so that they outlast a restart."""

import json
import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from daq.measurement import Poll
from daq.reading import Cause, Fault, Reading, Value

MOST_BYTES = 500_000_000
_CHUNK_BYTES = 1_000_000


class Spool:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._done = 0
        self._lock = threading.Lock()  # A stop may add polls just as a flush deletes the file.
        self.has_polls = path.exists()

    def add(self, polls: Sequence[Poll]) -> bool:
        """False if the disk has no room for them."""
        # Each batch begins a line, in case a power cut left half of one.
        records = ([poll.chamber, poll.at, [*map(_fields, poll.readings)]] for poll in polls)
        data = "".join(f"\n{json.dumps(record)}" for record in records)
        try:
            with self._lock, self._path.open("ab", buffering=0) as file:
                self.has_polls = True
                size = file.tell()
                if size > MOST_BYTES or file.write(data.encode()) < len(data):
                    file.truncate(size)
                    return False
                os.fsync(file.fileno())
        except OSError:
            return False
        return True

    def oldest(self) -> tuple[list[Poll], int, int]:
        """Some polls, how many lines were damaged, and what to pass to `stored` once they are."""
        polls = []
        damaged = 0
        with self._path.open("a+b") as file:
            file.seek(self._done)
            for line in file.readlines(_CHUNK_BYTES):
                try:
                    chamber, at, readings = json.loads(line)
                    polls.append(Poll(chamber, [_reading(at, *fields) for fields in readings]))
                except (ValueError, TypeError):
                    if line.strip():
                        damaged += 1
            return polls, damaged, file.tell()

    def stored(self, position: int) -> None:
        self._done = position
        with self._lock:
            if position >= self._path.stat().st_size:
                self._path.unlink()
                self._done = 0
                self.has_polls = False


def _fields(reading: Reading) -> list[Any]:
    outcome = reading.outcome
    if isinstance(outcome, Fault):
        return [reading.sensor, outcome.cause, outcome.reason]
    return [reading.sensor, outcome.celsius, outcome.setpoint]


def _reading(at: float, sensor: str, first: Any, second: Any) -> Reading:
    if isinstance(first, str):
        return Reading(sensor, at, Fault(Cause(first), second))
    return Reading(sensor, at, Value(first, second))
