"""The job that looks after the database: damage, a second box, space, seals and backups."""

import logging
import shutil
import sqlite3
import time
from contextlib import suppress
from math import inf
from pathlib import Path

from ovenroom.alerts import alarms
from ovenroom.alerts.alarms import ADVICE, Concern
from ovenroom.alerts.emergency import Emergency
from ovenroom.errors import InputError, listing
from ovenroom.lab import SERVICE, Lab
from ovenroom.maintenance import backups, seals
from ovenroom.maintenance.salvage import salvage
from ovenroom.recording import outages
from ovenroom.recording.recorder import Recorder
from ovenroom.service import memory
from ovenroom.store.location import beside_database
from ovenroom.store.notes import note, set_note
from ovenroom.store.sqlite_files import connect, damage_in
from scheduler.units import DAY, HOUR

log = logging.getLogger(__name__)

LEAST_FREE_BYTES, LARGEST_WAL_BYTES = 500_000_000, 64_000_000


class Housekeeper:
    def __init__(self, recorder: Recorder, emergency: Emergency) -> None:
        self.suspects_damage = self._has_rival = False
        self._recorder, self._emergency = recorder, emergency
        self._checked_at = -inf
        self._failed_backup: tuple[Path | None, float] = None, -inf

    def keep(self, lab: Lab) -> None:
        if file := lab.store.location.file:
            self._check(lab, file)
        self._keep_claim(lab)
        concerns, now = dict(self._space(lab)), lab.clock.now()
        with lab.store.read() as session:
            changed = alarms.differ(session, ("disk", "wal"), concerns)
        if changed:
            with lab.store.write() as session:
                alarms.keep_only(session, ("disk", "wal"), concerns, now)
        outages.note_alive(lab)
        if not self._recorder.is_failing:
            seals.seal_days(lab)
        seals.seal_imports(lab)
        self._back_up(lab)
        memory.give_back()

    def _check(self, lab: Lab, file: Path) -> None:
        is_suspect = self.suspects_damage or self._recorder.met_damage
        if lab.clock.monotonic() - self._checked_at < DAY and not is_suspect:
            return
        self.suspects_damage = self._recorder.met_damage = False
        try:
            damage = damage_in(file)
        except sqlite3.Error as error:
            raise InputError(f"{file}: cannot check it ({error})") from None
        self._checked_at = lab.clock.monotonic()
        if damage is None:
            return
        backup = next(reversed(backups.scheduled_backups(lab.room)), None)
        title = "ovenroom needs attention: the database is damaged"
        try:
            with lab.store.paused():
                aside, broken = salvage(file, backup)
                self._recorder.forget()
        except InputError as error:
            self._emergency.tell(
                title, f"{file} is damaged ({damage}), and could not be replaced: {error}"
            )
            raise
        mended = f" What {backup.name} had of those was put back." if backup and broken else ""
        text = (
            f"The database was damaged ({damage}). It is kept as {aside}, and logging goes on in a "
            f"new one. Not read in full: {listing(broken, 30) or 'nothing'}.{mended}"
        )
        self._emergency.tell(
            title,
            f"{text}\nRun `ovenroom verify` to see what is missing, and check `ovenroom due`.",
        )
        with lab.store.write() as session:
            lab.audit(session, SERVICE, "salvage", text)

    def _keep_claim(self, lab: Lab) -> None:
        """Of two boxes, both go on: neither can know which of them has the ovens."""
        had_rival, self._has_rival = self._has_rival, not lab.store.claim.keep()
        if self._has_rival and not had_rival:
            self._emergency.tell(
                "ovenroom needs attention: two boxes run this room",
                f"Another box writes to this room's record on {lab.store.location}. Stop one of "
                "them, or give each its own `room`.",
            )

    def _space(self, lab: Lab) -> list[tuple[str, Concern]]:
        found, folder, now = [], beside_database(lab.room, "spool").parent, lab.clock.now()
        if shutil.disk_usage(folder).free < LEAST_FREE_BYTES:
            text = (
                f"Less than {LEAST_FREE_BYTES // 10**6} MB is free in {folder}.{ADVICE}free some "
                "space."
            )
            found.append(("disk", Concern("disk", "the disk", text, now)))
        if (file := lab.store.location.file) and _wal_bytes(file) > LARGEST_WAL_BYTES:
            with suppress(sqlite3.Error), connect(file) as connection:
                # It holds writers up while it waits.
                connection.execute("PRAGMA busy_timeout = 500")
                connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            if _wal_bytes(file) > LARGEST_WAL_BYTES:
                text = (
                    f"Another program holds {file} open, so its log keeps growing.{ADVICE}close "
                    "that program."
                )
                found.append(("wal", Concern("wal", "the database", text, now)))
        return found

    def _back_up(self, lab: Lab) -> None:
        hours, now = lab.room.file.backups.every_hours, lab.clock.now()
        with lab.store.read() as session:
            last, backed_up_to = note(session, "backed-up", [0, ""])
        # A new folder gets one at once, so that a slip shows while somebody is still there.
        folder = backups.backup_folder(lab.room)
        is_recent = 0 <= now - last < hours * HOUR and backed_up_to == str(folder)
        failed_in, failed_at = self._failed_backup
        if not hours or is_recent or (failed_in == folder and time.monotonic() - failed_at < HOUR):
            return
        text = None
        try:
            if problems := backups.back_up_and_rotate(lab):
                text = (
                    f"The backup's record does not verify. {problems[0]}{ADVICE}run `ovenroom "
                    "verify`."
                )
        except (InputError, OSError) as error:
            text = f"No backup could be made: {error}"
            self._failed_backup, backed_up_to = (folder, time.monotonic()), ""
        else:
            warning = backups.same_disk_warning(lab.room, folder)
            if warning and backed_up_to != str(folder):
                log.warning("%s", warning)
            last, backed_up_to = now, str(folder)
        with lab.store.write() as session:
            set_note(session, "backed-up", [last, backed_up_to])
            concerns = {"backup": Concern("backup", "the backup", text, now)} if text else {}
            alarms.keep_only(session, ["backup"], concerns, now)


def _wal_bytes(file: Path) -> int:
    try:
        return Path(f"{file}-wal").stat().st_size
    except FileNotFoundError:
        return 0
