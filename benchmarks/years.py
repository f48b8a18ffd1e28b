"""A room with ten times seven months of history, beside one with seven months."""

import sqlite3
import subprocess
import time
from contextlib import ExitStack, closing, contextmanager
from functools import partial

from benchmarks import aged_room, costs
from benchmarks.aged_room import SEVEN_MONTHS
from benchmarks.common import OVENROOM, cpu_seconds, proc_number, resident_mb
from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
from ovenroom.store.sqlite_files import scheduled_backups
from ovenroom.web.app import create_app

_IDLE_SECONDS = 120


def compare(what, rounds, measure, rooms):
    young, old = costs.least(rounds, measure, *rooms)
    print(f"{what}: {young}, then {old}: {old.against(young)}", flush=True)


@contextmanager
def running(folder):
    with subprocess.Popen([*OVENROOM, "run"], cwd=folder, stderr=subprocess.DEVNULL) as service:
        try:
            yield service
        finally:
            service.terminate()


def first_poll(folder):
    """From the start of the process until every chamber's new reading is stored."""
    with closing(sqlite3.connect(folder / "ovenroom.db")) as database:
        began = time.time()
        with running(folder) as service:
            while database.execute("SELECT min(at) FROM latest").fetchall()[0][0] < 1000 * began:
                assert service.poll() is None
                time.sleep(0.01)
            return costs.Cost(time.time() - began, cpu_seconds(service.pid))


def settled_service(folder):
    """Its first checks, its first review of the ledgers and a backup; then plain polling."""
    with running(folder) as service:
        while not scheduled_backups(folder / "backups"):
            assert service.poll() is None
            time.sleep(1)
        time.sleep(60)
        start_up = cpu_seconds(service.pid)
        time.sleep(_IDLE_SECONDS)
        percent = 100 * (cpu_seconds(service.pid) - start_up) / _IDLE_SECONDS
        peak = proc_number(service.pid, "status", "VmHWM") * 1024 / 1e6
        return (
            f"{resident_mb(service.pid):.1f} MB (at most {peak:.1f}); {start_up:.1f} s of CPU to "
            f"start, check and back up, then {percent:.2f} % of a core"
        )


def main():
    with aged_room.workplace() as place:
        old = aged_room.ready(place, 10 * SEVEN_MONTHS)
        rooms = [aged_room.ready(place, SEVEN_MONTHS), old]
        with ExitStack() as stack:
            clients = []
            for folder in rooms:
                lab = stack.enter_context(open_lab(load_room(folder / "ovenroom.toml")))
                aged_room.run_until_now(lab)
                size = sum(lab.store.bytes_used_and_free())
                print(f"{aged_room.count_of_readings(lab)} readings in {size / 1e6:.0f} MB")
                clients.append(create_app(lab).test_client())
            compare("the room page", 30, partial(costs.of_page, address="/"), clients)
        compare("status", 9, lambda folder: costs.of_command(folder, "status"), rooms)
        compare("due", 9, lambda folder: costs.of_command(folder, "due"), rooms)
        compare("verify", 3, lambda folder: costs.of_command(folder, "verify"), rooms)
        compare("backup", 3, costs.of_backup, rooms)
        with ExitStack() as stack:
            copies = [stack.enter_context(aged_room.wired_copy(one, 0)) for one in rooms]
            compare("the first poll", 9, first_poll, copies)
        for folder in rooms:
            with aged_room.wired_copy(folder, 24) as copy:
                print(f"the service, {folder.name}: {settled_service(copy)}", flush=True)


if __name__ == "__main__":
    main()
