"""The page of a finished programme of three materials and three properties, on seven months of log.

Give it a folder to keep the room in, and a second run need not build it again.
"""

import cProfile
import os
import pstats
import random
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks import aged_room
from benchmarks.common import ten_chambers
from ovenroom.files.results.table import ReadOptions
from ovenroom.lab import open_lab
from ovenroom.maintenance.seals import seal_days
from ovenroom.maintenance.summaries import catch_up
from ovenroom.programmes import planning, visits
from ovenroom.programmes.filters import Scope
from ovenroom.programmes.placing import GivenFile, Stated
from ovenroom.programmes.results import add_results
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from ovenroom.store.readings import Log, insert_new
from ovenroom.web.app import create_app
from tests.support.data import as_csv, simulated

HOURS = 5100
MATERIALS = {"PA66 GF30": 134, "PA66 GF30 FR": 130, "PA66 reference": 132}  # each one's true TI
PROPERTIES = {"Tensile strength": "MPa", "Impact strength": "kJ/m²", "Electric strength": "kV/mm"}
PATHS = (
    "/programmes/1",
    "/programmes/1/graphs/0/endurance.svg",
    "/groups/1",
    "/api/programmes/1",
)
CALCULATIONS = ("ti_fixed_time", "fit_model")


def programme_file():
    properties = "".join(
        f"[[properties]]\nname = '{name}'\nunit = '{unit}'\nend_point = 50\n"
        for name, unit in PROPERTIES.items()
    )
    materials = "".join(
        f"[[materials]]\nname = '{name}'\nexpected_ti = 130\n" for name in MATERIALS
    )
    return f"name = 'housings'\n{properties}{materials}ate = 130\n"


def build(folder):
    start = time.time() - HOURS * 3600
    (folder / "ovenroom.toml").write_text(ten_chambers())
    (folder / "p.toml").write_text(programme_file())
    with open_lab(load_room(folder / "ovenroom.toml")) as lab:
        planning.start(lab, load_programme(folder / "p.toml"), "bench")
        visits.load(lab, "housings", visits.Filter(), start + 3600, "bench")
        for hours in (552, 1008, 2016, 5040):
            visits.withdraw(lab, "housings", visits.Filter(hours), start + (hours + 1) * 3600, "b")
        for material, ti in MATERIALS.items():
            for n, name in enumerate(PROPERTIES):
                rows = as_csv(simulated(ti + n, seed=10 * ti + n))
                file = GivenFile(Path(f"{material}, {name}.csv"), rows.encode())
                stated = Stated(scope=Scope(material, None, name))
                add_results(lab, "housings", [file], stated, ReadOptions(), "bench")
        fill(lab, start)


def fill(lab, start):
    """In the order and form in which the service stores them, from controllers that send floats."""
    dice = random.Random(1)
    noise = [round(dice.gauss(0, 300)) for _ in range(100_003)]
    with lab.store.write() as session:
        Log(session, lab.room, start)
    for hour in range(HOURS):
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
    aged_room.note_latest(lab)
    catch_up(lab)
    seal_days(lab)


def timed_get(client, path):
    """Seconds by the clock, and of CPU."""
    began = time.perf_counter()
    cpu = time.process_time()
    assert client.get(path).status_code == 200, path
    return time.perf_counter() - began, time.process_time() - cpu


def calculations(client, paths):
    """How many lines and fits these requests work out, as a profiler counts them."""
    with cProfile.Profile() as profile:
        for path in paths:
            timed_get(client, path)
    calls = pstats.Stats(profile).stats
    return sum(counts[1] for (_, _, name), counts in calls.items() if name in CALCULATIONS)


def measure(folder):
    with open_lab(load_room(folder / "ovenroom.toml")) as lab:
        client = create_app(lab).test_client()
        assert client.get("/api/programmes").json[0]["name"] == "housings"
        for path in PATHS:
            first, first_cpu = timed_get(client, path)
            clock, cpu = zip(*(timed_get(client, path) for _ in range(11)), strict=True)
            print(
                f"{path}: first {first:.2f} s ({first_cpu:.2f} s of CPU); then a median of "
                f"{median(clock):.3f} s ({median(cpu):.3f} s of CPU), at worst {max(clock):.3f} s"
            )
        assert client.get("/api/programmes/1").json["final"]
        after_actions = []
        for _ in range(7):
            with lab.store.write() as session:
                lab.audit(session, "bench", "account", "An action that changes no result.")
            after_actions.append(timed_get(client, PATHS[0])[0])
        print(f"{PATHS[0]}, straight after an action: a median of {median(after_actions):.3f} s")
        again = calculations(client, [*PATHS, "/programmes/1/report.html"])
        print(f"calculations made again for these and the draft report: {again}")
        print(f"load average: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(sys.argv[1] if sys.argv[1:] else name)
        if not (folder / "ovenroom.toml").exists():
            folder.mkdir(exist_ok=True)
            build(folder)
        measure(folder)


if __name__ == "__main__":
    main()
