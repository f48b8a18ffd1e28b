"""Bytes sent to the disk in a day of ten chambers on two buses, polled every 10 s."""

import os
import sqlite3
import struct
import tempfile
import threading
import time
from contextlib import ExitStack, closing
from pathlib import Path

from benchmarks.common import PROGRAMME, proc_number, ten_chambers
from daq.clock import SteppedClock
from ovenroom.lab import open_lab
from ovenroom.programmes import planning, visits
from ovenroom.service.main import serve
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from tests.support.wire import FarEnd, modbus_frame

POLLS = 8640


def written_mb():
    return proc_number(os.getpid(), "io", "write_bytes") / 1e6


def controller(_unit, pdu):
    first, count = struct.unpack(">HH", pdu[1:])
    words = [1300 + 100 * n + time.monotonic_ns() % 7 for n in range(first, first + count)]
    return struct.pack(f">BB{count}H", 3, 2 * count, *words)


def main():
    clock, stop = SteppedClock(1.75e9, threads=1), threading.Event()
    with ExitStack() as stack:
        # Not the usual temporary folder, which may be in memory.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=".")))
        ends = [
            stack.enter_context(
                FarEnd("modbus-tcp", False, lambda r: modbus_frame("modbus-tcp", r, controller))
            )
            for _ in range(2)
        ]
        (folder / "ovenroom.toml").write_text(ten_chambers([end.keys["port"] for end in ends]))
        (folder / "p.toml").write_text(PROGRAMME)
        lab = stack.enter_context(open_lab(load_room(folder / "ovenroom.toml"), clock))
        planning.start(lab, load_programme(folder / "p.toml"), "bench")
        visits.load(lab, "p", visits.Filter(), None, "bench")
        before = written_mb()
        (
            service := threading.Thread(
                target=serve, args=(lab, stop, 0.005), kwargs={"page": False}
            )
        ).start()
        for _ in range(POLLS):  # Each is stored before the next, as in real time.
            clock.advance_to(clock.monotonic() + 10)
            while (lab.store.one_row("SELECT min(at) FROM latest")[0] or 0) < 1000 * clock.now():
                time.sleep(0.002)
        stop.set()
        service.join()
        print(f"ovenroom: {written_mb() - before:.0f} MB a day")
        before = written_mb()
        with closing(sqlite3.connect(folder / "bare.db")) as bare:
            bare.executescript(
                "PRAGMA journal_mode = WAL; CREATE TABLE r (at, c, v); CREATE INDEX i ON r (c, at)"
            )
            for poll in range(POLLS):
                with bare:
                    bare.executemany(
                        "INSERT INTO r VALUES (?, ?, 180.1)", [(poll, n) for n in range(10)]
                    )
        print(f"a plain indexed table, one commit a poll: {written_mb() - before:.0f} MB a day")


if __name__ == "__main__":
    main()
