"""Seven months of ten chambers, every 10 s: size on disk, and the time that commands take."""

import random
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.common import OVENROOM, PROGRAMME, resident_mb, ten_chambers, timed
from daq.reading import Reading, Value
from ovenroom.lab import open_lab
from ovenroom.maintenance.seals import seal_days
from ovenroom.maintenance.summaries import catch_up
from ovenroom.programmes import planning, visits
from ovenroom.recording.intake import Intake
from ovenroom.recording.recorder import Recorder
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from ovenroom.store.readings import Log, insert_new
from ovenroom.web.app import create_app
from tests.support.data import as_csv, simulated

HOURS = 5030
ALERTS = "[alerts]\nurls = ['json://127.0.0.1:1']\n"


def prepare(folder, start):
    (folder / "ovenroom.toml").write_text(ten_chambers() + ALERTS)
    (folder / "p.toml").write_text(PROGRAMME)
    (folder / "r.csv").write_text(as_csv(simulated()[35:]))
    with open_lab(room := load_room(folder / "ovenroom.toml")) as lab:
        planning.start(lab, load_programme(folder / "p.toml"), "bench")
        visits.load(lab, "p", visits.Filter(), start, "bench")
        for hours in (552, 1008, 2016):
            visits.withdraw(lab, "p", visits.Filter(hours), start + hours * 3600, "bench")
    timed(folder, "results", "add", "p", "r.csv")
    return room


def fill(lab, start, peer=None, hours=HOURS):
    """In the order and form in which the service stores them, from controllers that send floats."""
    dice = random.Random(1)
    noise = [round(dice.gauss(0, 300)) for _ in range(100_003)]
    with lab.store.write() as session:
        Log(session, lab.room, start)
    for hour in range(hours):
        first = round(start * 1000) + hour * 3_600_000
        rows = [
            (
                first + 10_000 * poll + 20 * n,
                n + 1,
                130_000 + 10_000 * n + noise[(hour * 3600 + poll * 10 + n) % 100_003],
                None,
            )
            for poll in range(360)
            for n in range(10)
        ]
        with lab.store.write() as session:
            insert_new(session, rows)
        if peer and hour < 240:
            peer.executemany(
                "INSERT INTO readings VALUES (?, ?, ?)",
                [(a / 1000, s, m / 1000) for a, s, m, _ in rows],
            )
    recorder = Recorder(lab)
    Intake(lab.room, recorder.backlog.add).take(
        [Reading(f"o{n}", time.time(), Value(130 + 10 * n)) for n in range(10)]
    )
    recorder.finish(cleanly=True)
    catch_up(lab)
    seal_days(lab)


def main():
    start, count = time.time() - HOURS * 3600, HOURS * 3600
    with tempfile.TemporaryDirectory() as name:
        empty, full = Path(name, "empty"), Path(name, "full")
        for folder in (empty, full):
            folder.mkdir()
            room = prepare(folder, start)
        with open_lab(room) as lab, closing(sqlite3.connect(Path(name, "peer.db"))) as peer:
            peer.executescript(
                "CREATE TABLE readings (at, chamber, celsius); CREATE INDEX i ON readings "
                "(chamber, at)"
            )
            fill(lab, start, peer)
            peer.commit()
            client, draws = create_app(lab).test_client(), {}
            for span in ("7 months", "month", "day") * 3:
                began = time.perf_counter()
                assert (
                    client.get("/chamber", query_string={"name": "o3", "span": span}).status_code
                    == 200
                )
                draws.setdefault(span, []).append(time.perf_counter() - began)
        size, plain = (
            (full / "ovenroom.db").stat().st_size / count,
            Path(name, "peer.db").stat().st_size / 864_000,
        )
        print(f"{count} readings: {size:.1f} bytes each (a plain indexed table: {plain:.1f})")
        for span, times in draws.items():
            print(f"a chamber's page, {span}: {max(times):.2f} s at worst")
        for command in (["status"], ["groups", "p"], ["due"]):
            pairs = [[timed(folder, *command)[0] for folder in (empty, full)] for _ in range(7)]
            without, with_ = map(min, zip(*pairs, strict=True))
            print(
                f"{command[0]}: {with_:.2f} s, {with_ / without:.2f} times the {without:.2f} s "
                "without readings"
            )
        with subprocess.Popen([*OVENROOM, "run"], cwd=full, stderr=subprocess.DEVNULL) as service:
            time.sleep(70)
            print(
                f"the service, after its checks and two reviews: {resident_mb(service.pid):.0f} MB"
            )
            service.terminate()
        for command in (["report", "p", "--out", "r.pdf"], ["backup", "copy.db"], ["verify"]):
            print(f"{command[0]}: {timed(full, *command)[0]:.1f} s")


if __name__ == "__main__":
    main()
