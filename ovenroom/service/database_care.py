"""The job that looks after the database: damage, a second box, space and seals."""

import shutil
import sqlite3
from contextlib import suppress
from math import inf
from pathlib import Path

from ovenroom.alerts.engine import Engine
from ovenroom.alerts.kinds import Concern, Kind
from ovenroom.alerts.rules import storage
from ovenroom.errors import InputError, listing
from ovenroom.lab import SERVICE, Lab
from ovenroom.maintenance import losses, seals
from ovenroom.maintenance.block_repair import repair_blocks
from ovenroom.maintenance.salvage import Salvaged, salvage
from ovenroom.recording import outages
from ovenroom.recording.recorder import Recorder
from ovenroom.store.location import beside_database
from ovenroom.store.sqlite_files import connect, damage_in, scheduled_backups
from scheduler.units import DAY

LEAST_FREE_BYTES, LARGEST_WAL_BYTES = 500_000_000, 64_000_000


class DatabaseCare:
    def __init__(self, engine: Engine, recorder: Recorder) -> None:
        self._engine = engine
        self._recorder = recorder
        self._checked_at = -inf
        self._blocks_checked_at = -inf

    def run(self, lab: Lab) -> None:
        self._engine.report([Kind.DISK, Kind.WAL], _lack_of_space(lab))
        if file := lab.store.location.file:
            self._check(lab, file)
        # Of two boxes, both go on: neither can know which of them has the ovens.
        rivals = [] if lab.store.claim.keep() else [storage.rival(str(lab.store.location))]
        outages.note_alive(lab)
        if rivals or self._recorder.failure is None:  # An absent server cannot say.
            self._engine.report([Kind.RIVAL], rivals)
        # A seal would miss spooled polls that are stored while it is being worked out.
        if self._recorder.failure is None and not self._recorder.backlog.spool.has_polls:
            seals.seal_days(lab)
        seals.seal_imports(lab)
        if lab.clock.monotonic() - self._blocks_checked_at >= DAY:
            if mended := repair_blocks(lab):
                self._engine.tell(storage.repaired(mended))
            self._blocks_checked_at = lab.clock.monotonic()

    def _check(self, lab: Lab, file: Path) -> None:
        """Once a day, and on any sign of damage."""
        is_recent = lab.clock.monotonic() - self._checked_at < DAY
        if (is_recent and not lab.store.has_met_damage) or not file.exists():
            return
        lab.store.has_met_damage = False
        try:
            damage = damage_in(file)
        except sqlite3.Error as error:
            if self._recorder.failure is None:  # Otherwise staff know already.
                self._engine.report([Kind.DAMAGE], [storage.unchecked(file, str(error))])
            return
        if damage is not None:
            self._repair(lab, file, damage)
        self._checked_at = lab.clock.monotonic()
        self._engine.report([Kind.DAMAGE], [])

    def _repair(self, lab: Lab, file: Path, damage: str) -> None:
        backup = next(reversed(scheduled_backups(lab.room.backup_folder)), None)
        try:
            with lab.store.paused():
                found = salvage(file, backup)
        except InputError as error:
            self._checked_at = lab.clock.monotonic()
            self._engine.report([Kind.DAMAGE], [storage.beyond_repair(file, damage, str(error))])
            raise
        broken = listing(found.broken_tables, 5) or "nothing"
        text = (
            f"The database was damaged ({damage}). It is kept as {found.damaged_file}, and logging "
            f"goes on in a new one. Not read in full: {broken}."
        )
        if backup and found.broken_tables:
            text += f" What {backup.name} had of those was put back."
        self._engine.tell(storage.repaired(text))
        with lab.store.write() as session:
            lab.audit(session, SERVICE, "salvage", text)
            if loss := _loss_in_words(lab, found):
                losses.record(lab, session, loss)


def _loss_in_words(lab: Lab, found: Salvaged) -> str | None:
    parts = []
    if found.lost_readings:
        spans = (
            f"from {lab.spoken(after) or 'the beginning'} to {lab.spoken(before) or 'then'}"
            for after, before in found.lost_readings
        )
        parts.append(f"readings {listing(spans)}")
    if found.lost_tables:
        parts.append(f"entries in the tables {listing(found.lost_tables, 5)}")
    if not parts:
        return None
    return f"Damage found on {lab.spoken(lab.clock.now())} destroyed {' and '.join(parts)}."


def _lack_of_space(lab: Lab) -> list[Concern]:
    found = []
    folder = beside_database(lab.room, "spool").parent
    if shutil.disk_usage(folder).free < LEAST_FREE_BYTES:
        found.append(storage.disk_full(folder, LEAST_FREE_BYTES))
    file = lab.store.location.file
    if file and _wal_bytes(file) > LARGEST_WAL_BYTES:
        with suppress(sqlite3.Error), connect(file) as connection:
            connection.execute("PRAGMA busy_timeout = 500")  # It holds writers up while it waits.
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        if _wal_bytes(file) > LARGEST_WAL_BYTES:
            found.append(storage.held_open(file))
    return found


def _wal_bytes(file: Path) -> int:
    try:
        return Path(f"{file}-wal").stat().st_size
    except FileNotFoundError:
        return 0
