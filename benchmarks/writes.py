"""Bytes sent to the disk in a day of ten chambers, polled every 10 s, after seven months of that.

The day runs on the real service, from one scheduled backup until the next is done. So it has the
summaries, the seal and the packing of one day too.
"""

import os
import sqlite3
import threading
import time
from contextlib import closing

from benchmarks import aged_room
from benchmarks.common import proc_number
from daq.clock import SteppedClock
from ovenroom.lab import open_lab
from ovenroom.service.main import serve
from ovenroom.settings.room import load_room
from ovenroom.store.sqlite_files import scheduled_backups

POLLS = 8640


def written_mb():
    return proc_number(os.getpid(), "io", "write_bytes") / 1e6


def wait_for_backups(lab, count):
    """Returns the newest."""
    while len(found := scheduled_backups(lab.room.backup_folder)) < count:
        time.sleep(0.1)
    return found[-1]


def run_a_day(lab):
    clock = lab.clock
    packed = "SELECT count(*) FROM blocks WHERE vouched"
    wait_for_backups(lab, 1)
    [blocks] = lab.store.one_row(packed)
    before = written_mb()
    for _ in range(POLLS):  # Each is stored before the next, as in real time.
        clock.advance_to(clock.monotonic() + 10)
        while lab.store.one_row("SELECT min(at) FROM latest")[0] < int(1000 * clock.now()):
            time.sleep(0.002)
    backup = wait_for_backups(lab, 2).stat().st_size / 1e6
    while lab.store.one_row(packed)[0] == blocks:
        time.sleep(0.1)
    print(f"ovenroom: {written_mb() - before:.0f} MB a day, with a backup of {backup:.0f} MB")
    each = sum(lab.store.bytes_used_and_free()) / aged_room.count_of_readings(lab)
    print(f"the database then takes {each:.2f} bytes a reading")


def run_the_peer(folder):
    before = written_mb()
    with closing(sqlite3.connect(folder / "bare.db")) as bare:
        bare.executescript(
            "PRAGMA journal_mode = WAL; CREATE TABLE r (at, c, v); CREATE INDEX i ON r (c, at)"
        )
        for poll in range(POLLS):
            with bare:
                rows = [(poll, chamber) for chamber in aged_room.CHAMBERS]
                bare.executemany("INSERT INTO r VALUES (?, ?, 180.1)", rows)
    print(f"a plain indexed table, one commit a poll: {written_mb() - before:.0f} MB a day")


def main():
    with aged_room.workplace() as place:
        original = aged_room.ready(place, aged_room.SEVEN_MONTHS)
        with aged_room.wired_copy(original, 24) as folder:
            clock = SteppedClock(int(time.time()), threads=1)
            stop = threading.Event()
            with open_lab(load_room(folder / "ovenroom.toml"), clock) as lab:
                service = threading.Thread(target=lambda: serve(lab, stop, 0.005, page=False))
                service.start()
                try:
                    run_a_day(lab)
                finally:
                    stop.set()
                    service.join()
            run_the_peer(folder)


if __name__ == "__main__":
    main()
