"""Injects a mix of faults into a million exchanges, and counts false and missed readings."""

import argparse
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from typing import NamedTuple

from daq.clock import SystemClock
from daq.poller import Poller
from tests.support.gateway import Gateway
from tests.support.ovens import TELL_UNITS, Ovens
from tests.support.wire import HANG_UP, LINKS, NATIVE, FarEnd, link_id

TIMEOUT, FAULT_SHARE = 0.04, 0.05
SWITCH_SHARE = 0.005  # of the requests, before which a unit is changed between °C and °F
ROUNDING = 0.04  # K, of a value sent in tenths of °F. Values move by 0.1 K a sweep.


class Case(NamedTuple):
    """`share` weighs its part of the exchanges. Those behind a gateway take long."""

    name: str
    link: tuple[str, bool]
    share: float = 1.0
    gateway: dict | None = None


TCP, RTU = ("modbus-tcp", False), ("modbus-rtu-over-tcp", False)
CASES = [
    *(Case(link_id(link), link) for link in (*LINKS, *NATIVE)),
    Case("retrying gateway, TCP", TCP, 0.4, {}),
    Case("  that hoards late replies", TCP, 0.4, {"hoards": True}),
    Case("  that reports no absence", TCP, 0.4, {"is_mute": True}),
    Case("retrying gateway, RTU", RTU, 0.4, {}),
]


def spoil(dice, link, request, reply):
    """One fault, as steps for the far end."""
    at = dice.randrange(len(reply))
    faults = [
        [],
        [TIMEOUT * dice.uniform(1, 2), reply],
        [TIMEOUT * dice.uniform(2, 5), reply],
        [reply[:at]],
        [reply[:at], TIMEOUT * dice.uniform(0, 3), reply[at:]],
        [dice.randbytes(3) + reply + dice.randbytes(3)],
        [dice.randbytes(len(reply))],
        [reply + reply],
        [reply, TIMEOUT * dice.uniform(0, 1), reply],
        [request, reply],
    ]
    # TCP has a checksum, so only a serial line damages bytes. A gateway may spoil its header.
    if link not in NATIVE:
        at = dice.randrange(9) if link == TCP else at
        faults.append([reply[:at] + reply[at + 1 :]])
        faults.append([reply[:at] + bytes([reply[at] ^ 1 << dice.randrange(8)]) + reply[at + 1 :]])
    if not link[1]:
        faults += [[reply[:at], HANG_UP], [reply, HANG_UP]]
    return dice.choice(faults)


class Trial:
    """Three units on one bus. Behind a gateway, the first is off for a quarter of the time."""

    def __init__(self, case, seed):
        self.case, self.counts = case, Counter()
        self.wire_dice, self.oven_dice = random.Random(f"{case.name}{seed}"), random.Random(seed)
        self.ovens = Ovens(case.link[0], units=(1, 2, 3), full=True, max_gap=8)
        self.bases = dict(self.ovens.celsius)
        self.may_switch = set()
        self.answer = self.ovens
        if case.gateway is not None:
            self.answer = Gateway(case.link[0], self.ovens.modbus, TIMEOUT / 2, **case.gateway)
            self.answer.delay = self.delay

    def delay(self, _unit):
        if self.wire_dice.random() >= FAULT_SHARE:
            return 0.0
        self.counts["faults"] += 1
        return TIMEOUT * self.wire_dice.uniform(0.5, 2.5)

    def fault(self, request, reply):
        if self.may_switch and self.wire_dice.random() < SWITCH_SHARE:
            self.ovens.switched ^= {self.may_switch.pop()}
            self.counts["switches"] += 1
        if self.case.gateway is not None or not reply or self.wire_dice.random() >= FAULT_SHARE:
            return [reply]
        self.counts["faults"] += 1
        return spoil(self.wire_dice, self.case.link, request, reply)

    def run(self, exchanges):
        with FarEnd(*self.case.link, self.answer) as end:
            end.fault = self.fault
            bus = end.bus(timeout_seconds=TIMEOUT, pause_ms=0)
            with closing(Poller(bus, self.ovens.sensors(), 60, SystemClock())) as poller:
                while len(end.requests) < exchanges:
                    self.sweep(poller)
            self.counts["exchanges"] = len(end.requests)
        return self.counts

    def sweep(self, poller):
        ovens, counts, dice = self.ovens, self.counts, self.oven_dice
        # Every value moves at every sweep, so that a stale one counts as false.
        counts["sweeps"] += 1
        ovens.celsius = {key: c + counts["sweeps"] % 50 / 10 for key, c in self.bases.items()}
        ovens.broken = {key for key in self.bases if dice.random() < 0.02}
        if self.case.gateway is not None:
            ovens.off = {1} if counts["sweeps"] % 40 < 10 else set()
        before = ovens.truth()
        readings = poller.sweep()
        after = ovens.truth()
        for reading in readings:
            true = before[reading.sensor] or after[reading.sensor]
            counts["readings"] += 1
            if reading.celsius is None:
                counts["missed"] += None not in (before[reading.sensor], after[reading.sensor])
            elif true is None or abs(reading.celsius - true) > ROUNDING:
                counts["false"] += 1
                print(f"FALSE on {self.case.name}: {reading}, in place of {true}")
        if self.case.link[0].startswith(TELL_UNITS):
            # A change that is undone before the unit is next asked cannot be seen by any means.
            self.may_switch = self.units_heard(readings) if not self.has_switched() else set()

    def units_heard(self, readings):
        heard = [r for r in readings if r.state != "no-answer"]
        return {int(reading.sensor[0]) for reading in heard}

    def has_switched(self):
        """Since the last call."""
        seen, self.counts["seen"] = self.counts["seen"], self.counts["switches"]
        return seen != self.counts["switches"]


def run(case, exchanges, seed):
    return Trial(case, seed).run(exchanges)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--exchanges", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    each = given.exchanges / sum(case.share for case in CASES)
    with ProcessPoolExecutor(len(CASES)) as pool:
        runs = {c.name: pool.submit(run, c, each * c.share, given.seed) for c in CASES}
        rows = {name: running.result() for name, running in runs.items()}
    rows["all"] = sum(rows.values(), Counter())
    columns = ("exchanges", "faults", "switches", "readings", "missed", "false")
    print(f"{'':28}", *(f"{column:>10}" for column in columns))
    for name, counts in rows.items():
        print(f"{name:28}", *(f"{counts[column]:10}" for column in columns))
    raise SystemExit(rows["all"]["false"] > 0)


if __name__ == "__main__":
    main()
