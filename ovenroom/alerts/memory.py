"""All that the alert engine knows, and the file in which it outlasts a restart."""

import logging
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from daq.excursions import Spell
from daq.stillness import Stillness
from ovenroom.alerts.alarms import Alarms
from ovenroom.alerts.knowledge import Knowledge
from ovenroom.alerts.outbox import Outbox
from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole

log = logging.getLogger(__name__)


@dataclass
class Counts:
    """How far each delay had got, so that a restart does not begin it again.

    `spells` is by chamber, `findings` by the stored key of an instrument's alarm, and
    `stillness` by sensor.
    """

    spells: dict[str, list[Spell]] = field(default_factory=dict)
    findings: dict[str, float] = field(default_factory=dict)
    stillness: dict[str, Stillness] = field(default_factory=dict)


@dataclass
class Memory:
    """`knowledge` is None until the database has been read once. `saved_at` is by the box's clock.

    `clock_was` is the time that the clock had reached, if it has since started from far earlier.
    """

    alarms: Alarms = field(default_factory=Alarms)
    outbox: Outbox = field(default_factory=Outbox)
    knowledge: Knowledge | None = None
    counts: Counts = field(default_factory=Counts)
    saved_at: float = 0.0
    clock_was: float | None = None


_FORMAT = TypeAdapter(Memory)


class MemoryFile:
    """A failure to read or write it is logged and borne: the database holds a copy of most."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._is_failing = False

    def load(self) -> Memory:
        try:
            return _FORMAT.validate_json(self._path.read_bytes())
        except FileNotFoundError:
            return Memory()
        except (OSError, ValidationError):
            log.error("%s cannot be read; alarms are taken from the database", self._path)
            return Memory()

    def save(self, memory: Memory) -> None:
        try:
            write_whole(self._path, _FORMAT.dump_json(memory))
        except InputError as error:
            if not self._is_failing:
                log.error("%s; a restart may repeat alerts", error)
            self._is_failing = True
        else:
            self._is_failing = False
