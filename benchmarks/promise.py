"""Drives the service through simulated days of mishaps, and checks that it is never silent."""

import argparse
import logging
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.simulation.world import simulate

DAYS_A_SEED = 4


def run(seed):
    """Every tenth room is calm."""
    for package in ("ovenroom", "scheduler"):
        logging.getLogger(package).setLevel(logging.CRITICAL)
    in_memory = "/dev/shm" if Path("/dev/shm").is_dir() else None
    with tempfile.TemporaryDirectory(dir=in_memory) as folder:
        try:
            world = simulate(Path(folder, "room"), seed, DAYS_A_SEED, calm=seed % 10 == 0)
        except AssertionError as error:
            print(f"BROKEN with seed {seed}: {error}\n", flush=True)
            return Counter({"broken promises": 1})
    totals = {
        "days": DAYS_A_SEED,
        "checks": world.oracle.checks,
        "messages, on the busiest channel": max(len(hook.alerts) for hook in world.hooks),
    }
    print(f"seed {seed}: kept", file=sys.stderr, flush=True)
    return world.incidents + Counter(totals)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=1)
    given = parser.parse_args()
    seeds = range(given.first_seed, given.first_seed - (-given.days // DAYS_A_SEED))
    with ProcessPoolExecutor() as pool:
        totals = sum(pool.map(run, seeds), Counter())
    for name in sorted({*totals, "broken promises"}):
        print(f"{name:34}{totals[name]:8}")
    raise SystemExit(totals["broken promises"] > 0)


if __name__ == "__main__":
    main()
