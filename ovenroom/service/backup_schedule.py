"""Makes the scheduled backups, and tells staff when they fail or go astray."""

import logging
from math import inf
from pathlib import Path

from ovenroom.alerts.engine import Engine
from ovenroom.alerts.kinds import Kind
from ovenroom.alerts.rules import storage
from ovenroom.errors import InputError
from ovenroom.lab import Lab
from ovenroom.maintenance import backup_disk, backups
from ovenroom.store.notes import note, set_note
from scheduler.units import HOUR

log = logging.getLogger(__name__)

_KEY = "backed-up"


class BackupSchedule:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._failed_in: Path | None = None
        self._failed_at = -inf
        self._was_astray = False

    def run(self, lab: Lab) -> None:
        folder = lab.room.backup_folder
        hours = lab.room.file.backups.every_hours
        with lab.store.read() as session:
            last, last_folder = note(session, _KEY, [0, ""])
            gone = backup_disk.gone(lab.room, session)
        self._engine.report([Kind.BACKUP_DISK], [storage.backup_disk_gone(gone)] if gone else [])
        # A new or returning disk gets one at once, so that a slip shows while somebody is there.
        is_new_place = last_folder != str(folder) or (self._was_astray and not gone)
        self._was_astray = bool(gone)
        is_due = is_new_place or not 0 <= lab.clock.now() - last < hours * HOUR
        has_just_failed = self._failed_in == folder and lab.clock.uptime() - self._failed_at < HOUR
        if hours and is_due and not has_just_failed:
            self._back_up(lab, is_astray=bool(gone))
            if is_new_place and (warning := backups.same_disk_warning(lab.room, folder)):
                log.warning("%s", warning)

    def _back_up(self, lab: Lab, *, is_astray: bool) -> None:
        """A backup on the wrong disk is better than none, but does not make it the right disk."""
        folder = lab.room.backup_folder
        now = lab.clock.now()
        try:
            target, problems = backups.back_up_and_rotate(lab)
        except (InputError, OSError) as error:
            lab.store.one_row("SELECT 1")  # If the database has failed, it has its own alarm.
            self._failed_in = folder
            self._failed_at = lab.clock.uptime()
            failure = storage.backup_failed(f"No backup could be made: {error}")
            self._engine.report([Kind.BACKUP], [failure])
            with lab.store.write() as session:
                set_note(session, _KEY, [0, ""])
            return
        words = [f"The backup's record does not verify. {problem}" for problem in problems[:1]]
        self._engine.report([Kind.BACKUP], map(storage.backup_failed, words))
        with lab.store.write() as session:
            set_note(session, _KEY, [now, str(folder)])
            if not is_astray:
                backup_disk.remember(lab.room, session, target)
