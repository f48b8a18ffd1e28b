"""Runs simulated Annex D tests with and without following the advice."""

import argparse
import random
from collections import Counter
from math import sqrt
from statistics import fmean

from analysis import advice, ti_fixed_time
from ovenroom.demo.material import Material
from scheduler import plan

GUESS, SPARES, SCATTER = 130, 8, 0.05
CASES = [(130, 10), (140, 10), (150, 10), (150, 14), (115, 10), (110, 8)]


def trial(material, seed):
    """The result without and with advice, the groups added, and whether a value was doubted."""
    dice, level = random.Random(seed), material.initial / 2
    planned = plan.annex_d([plan.Material("", GUESS)], 20_000)
    layout = {hours: list(row) for hours, row in planned.items()}

    def tested(hours, celsius):
        return [(hours, celsius, material.strength(hours, celsius, dice)) for _ in range(5)]

    own = [row for hours in planned for celsius in planned[hours] for row in tested(hours, celsius)]
    pending, extra, added = [], [], 0
    for now in sorted(planned):
        extra += [row for ready, rows in pending if ready <= now for row in rows]
        pending = [(ready, rows) for ready, rows in pending if ready > now]
        index = ti_fixed_time([row for row in own if row[0] <= now] + extra, level)
        for one in advice.ovens_to_add(index, layout, 10):
            for hours in one.hours[: SPARES - added]:
                layout[hours].append(one.celsius)
                pending.append((now + hours, tested(hours, one.celsius)))
                added += 1
    extra += [row for _, rows in pending for row in rows]
    plain = ti_fixed_time(own, level)
    doubted = any(one.action == "check-value" for one in advice.doubts(plain))
    return plain, ti_fixed_time(own + extra, level), added, doubted


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=300)
    trials = parser.parse_args().trials
    print(
        "TI  HIC | no result, %: alone, advised | rescued, needless, doubted, % | groups | RMS K: "
        "alone, advised"
    )
    for ti, hic in CASES:
        counts, errors = Counter(), ([], [])
        for seed in range(trials):
            *both, added, doubted = trial(Material(ti, hic, scatter=SCATTER), seed)
            failed = [index.reported is None for index in both]
            complete = not any(group.problem for group in both[0].groups)
            counts.update(
                alone=failed[0],
                advised=failed[1],
                rescued=failed[0] > failed[1],
                needless=bool(added) and complete,
                doubted=doubted,
                groups=added,
            )
            for some, index in zip(errors, both, strict=True):
                some += [(index.ti - ti) ** 2] if index.reported else []
        shares = [
            f"{100 * counts[key] / trials:6.1f}"
            for key in ("alone", "advised", "rescued", "needless", "doubted")
        ]
        rms = [f"{sqrt(fmean(some)):5.2f}" if some else "    –" for some in errors]
        print(ti, f"{hic:3}", *shares, f"{counts['groups'] / trials:5.1f}", *rms)


if __name__ == "__main__":
    main()
