"""Injects a mix of faults into 100 000 exchanges, and counts false and missed readings."""

import argparse
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing

from daq.clock import SystemClock
from daq.poller import Poller
from tests.support.wire import HANG_UP, LINKS, FarEnd, Ovens, link_id

TIMEOUT, FAULT_SHARE = 0.04, 0.05


def spoil(dice, link, request, reply):
    """One fault, as steps for the far end."""
    # TCP has a checksum of its own, so Modbus TCP has none: only its header can be spoiled.
    at = dice.randrange(9 if link[0] == "modbus-tcp" else len(reply))
    faults = [
        [],
        [TIMEOUT * dice.uniform(1, 2), reply],
        [TIMEOUT * dice.uniform(2, 5), reply],
        [reply[:at]],
        [reply[:at], TIMEOUT * dice.uniform(0, 3), reply[at:]],
        [reply[:at] + reply[at + 1 :]],
        [reply[:at] + bytes([reply[at] ^ 1 << dice.randrange(8)]) + reply[at + 1 :]],
        [dice.randbytes(3) + reply + dice.randbytes(3)],
        [dice.randbytes(len(reply))],
        [reply + reply],
        [reply, TIMEOUT * dice.uniform(0, 1), reply],
        [request, reply],
    ]
    return dice.choice(faults if link[1] else [*faults, [reply[:at], HANG_UP]])


def run(link, exchanges, seed):
    wire_dice, oven_dice = random.Random(f"{link}{seed}"), random.Random(seed)
    ovens, counts = Ovens(link[0], units=(1, 2, 3)), Counter()
    bases = dict(ovens.celsius)

    def fault(request, reply):
        if wire_dice.random() >= FAULT_SHARE:
            return [reply]
        counts["faults"] += 1
        return spoil(wire_dice, link, request, reply)

    with FarEnd(*link, ovens) as end:
        end.fault = fault
        bus = end.bus(timeout_seconds=TIMEOUT, pause_ms=0)
        with closing(Poller(bus, ovens.sensors(), 60, SystemClock())) as poller:
            while len(end.requests) < exchanges:
                # Every value moves at every sweep, so that a stale one counts as false.
                counts["sweeps"] += 1
                ovens.celsius = {key: c + counts["sweeps"] % 50 / 10 for key, c in bases.items()}
                ovens.broken = {key for key in bases if oven_dice.random() < 0.02}
                truth = ovens.truth()
                for reading in poller.sweep():
                    true = truth[reading.sensor]
                    counts["readings"] += 1
                    if reading.celsius is None:
                        counts["missed"] += true is not None
                    elif true is None or abs(reading.celsius - true) > 1e-6:
                        counts["false"] += 1
                        print(f"FALSE on {link_id(link)}: {reading}, in place of {true}")
        counts["exchanges"] = len(end.requests)
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--exchanges", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    each = -(-given.exchanges // len(LINKS))
    with ProcessPoolExecutor(len(LINKS)) as pool:
        runs = {link_id(link): pool.submit(run, link, each, given.seed) for link in LINKS}
        rows = {name: running.result() for name, running in runs.items()}
    rows["all"] = sum(rows.values(), Counter())
    columns = ("exchanges", "faults", "readings", "missed", "false")
    print(f"{'':28}", *(f"{column:>10}" for column in columns))
    for name, counts in rows.items():
        print(f"{name:28}", *(f"{counts[column]:10}" for column in columns))
    raise SystemExit(rows["all"]["false"] > 0)


if __name__ == "__main__":
    main()
