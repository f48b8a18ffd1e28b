"""Seven months of ten chambers, every 10 s: size on disk, and the time that commands take."""

import time
from functools import partial

import numpy as np

from benchmarks import aged_room, costs, victoria
from benchmarks.aged_room import CHAMBERS, SEVEN_MONTHS
from benchmarks.common import ten_chambers
from daq.clock import SteppedClock
from ovenroom.lab import open_lab
from ovenroom.maintenance.compaction import compact
from ovenroom.settings.room import load_room
from ovenroom.store import scans
from ovenroom.store.blocks import DAY_MS
from ovenroom.store.readings import Log, insert_new
from ovenroom.web.app import create_app
from scheduler.units import DAY

_FINE_DAYS = 10


def report_size(what, size, series):
    """`series` has each chamber's readings, a day at a time."""
    count = sum(len(millis) for _, millis, _ in series)
    peer = "not installed"
    if victoria.PROGRAM:
        peer = f"{victoria.bytes_on_disk(series) / count:.2f}"
    print(
        f"{what}: {count} readings in {size / 1e6:.1f} MB, {size / count:.2f} bytes each "
        f"(victoria-metrics: {peer})"
    )


def size_of_room(lab):
    with lab.store.read() as session:
        first = scans.next_time(session, 0)
        last = scans.newest_time(session)
    series = []
    for day in range(first // DAY_MS, last // DAY_MS + 1):
        for chamber in CHAMBERS:
            millis, millicelsius = aged_room.readings(day, chamber)
            series.append((chamber, millis[millis <= last], millicelsius[millis <= last]))
    count = aged_room.count_of_readings(lab)
    assert count == sum(len(millis) for _, millis, _ in series)
    report_size("to 0.1 K", sum(lab.store.bytes_used_and_free()), series)
    [blocks] = lab.store.one_row("SELECT sum(length(data)) FROM blocks")
    [packed] = lab.store.one_row("SELECT sum(count_of_readings) FROM blocks")
    print(f"  the blocks alone: {blocks / packed:.2f} bytes each")


def size_of_fine_readings(folder):
    """What some days add to a room whose controllers send floats, with noise in every digit."""
    dice = np.random.default_rng(1)
    today = int(time.time() // DAY)
    series = []
    for day in range(today - _FINE_DAYS, today):
        for chamber in CHAMBERS:
            millis, coarse = aged_room.readings(day, chamber)
            series.append((chamber, millis, coarse + dice.integers(-50, 50, len(coarse))))
    (folder / "ovenroom.toml").write_text(ten_chambers())
    clock = SteppedClock(today * DAY + 3600, threads=0)
    with open_lab(load_room(folder / "ovenroom.toml"), clock) as lab:
        empty = sum(lab.store.bytes_used_and_free())
        with lab.store.write() as session:
            Log(session, lab.room, (today - _FINE_DAYS) * DAY)
            for chamber, millis, millicelsius in series:
                pairs = np.column_stack([millis, millicelsius]).tolist()
                insert_new(session, [(at, chamber + 1, milli, None) for at, milli in pairs])
        aged_room.note_latest(lab)
        compact(lab, lambda _: None)
        report_size("to 0.001 K", sum(lab.store.bytes_used_and_free()) - empty, series)


def main():
    with aged_room.workplace() as place:
        folder = aged_room.ready(place, SEVEN_MONTHS)
        with open_lab(load_room(folder / "ovenroom.toml")) as lab:
            size_of_room(lab)
            page = partial(costs.of_page, create_app(lab).test_client())
            [cost] = costs.least(5, page, "/chamber?name=o3&span=7+months")
            print(f"a chamber's page for seven months: {cost}")
        with aged_room.scratch(place) as empty:
            size_of_fine_readings(empty)
        commands = (["verify"], ["groups", "p1"], ["report", "p1", "--out", "r.pdf"])
        found = costs.least(5, lambda command: costs.of_command(folder, *command), *commands)
        for command, cost in zip(commands, found, strict=True):
            print(f"{command[0]}: {cost}")
        print(f"backup: {costs.least(5, costs.of_backup, folder)[0]}")


if __name__ == "__main__":
    main()
