"""Runs simulated Annex D tests with and without following the advice."""

import argparse
import random
from collections import Counter
from dataclasses import dataclass
from math import exp, sqrt
from statistics import fmean

from analysis import advice, sudden, ti_fixed_time
from analysis.data import reciprocal
from ovenroom.demo.material import Material
from scheduler import plan

GUESS, SPARES, SCATTER = 130, 8, 0.05
CASES = [(130, 10), (140, 10), (150, 10), (150, 14), (115, 10), (110, 8)]
# Strength in per cent, by age over life.
SHAPES = {
    "gentle": lambda a: 100 / (1 + a),
    "first order": lambda a: 100 * 2**-a,
    "plateau": lambda a: 35 + 65 * (15 / 65) ** a,
    "post-cure": lambda a: (125 - 25 * exp(-a / 0.08)) * 0.4 ** (a**1.5),
    "sudden": lambda a: 5 + 95 * (45 / 95) ** (a**3),
    "cliff": lambda a: 5 + 95 * (45 / 95) ** (a**6),
}
SHAPED_CASES = [*((shape, 10) for shape in SHAPES), ("sudden", 8), ("sudden", 13)]


@dataclass(frozen=True)
class Shaped:
    shape: str
    ti: float
    hic: float
    initial: float = 100.0

    def strength(self, hours, celsius, dice):
        halving = reciprocal(self.ti) - reciprocal(self.ti + self.hic)
        life = 20_000 * 2 ** ((reciprocal(celsius) - reciprocal(self.ti)) / halving)
        return SHAPES[self.shape](hours / life) + dice.gauss(0, 100 * SCATTER)


def trial(material, seed):
    """The result without and with advice, the groups added, whether a value was doubted, and
    whether the fall was called sudden at 552 h."""
    dice, level = random.Random(seed), material.initial / 2
    planned = plan.annex_d([plan.Material("", GUESS)], 20_000)
    layout = {hours: list(row) for hours, row in planned.items()}

    def tested(hours, celsius):
        return [(hours, celsius, material.strength(hours, celsius, dice)) for _ in range(5)]

    own = [row for hours in planned for celsius in planned[hours] for row in tested(hours, celsius)]
    pending, extra, added = [], [], 0
    called_sudden = False
    for now in sorted(planned):
        extra += [row for ready, rows in pending if ready <= now for row in rows]
        pending = [(ready, rows) for ready, rows in pending if ready > now]
        index = ti_fixed_time([row for row in own if row[0] <= now] + extra, level)
        closer = sudden.closer_ovens(index, layout, 10)
        if closer and now == min(planned):
            called_sudden = True
        for one in advice.ovens_to_add(index, layout, 10) + closer:
            if one.celsius is None:
                continue
            for hours in one.hours[: SPARES - added]:
                layout[hours].append(one.celsius)
                pending.append((now + hours, tested(hours, one.celsius)))
                added += 1
    extra += [row for _, rows in pending for row in rows]
    plain = ti_fixed_time(own, level)
    doubted = any(one.action == "check-value" for one in advice.doubts(plain))
    return plain, ti_fixed_time(own + extra, level), added, doubted, called_sudden


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    trials = parser.parse_args().trials
    print(
        "material | no result, %: alone, advised | rescued, needless, doubted, sudden, % | groups "
        "| RMS K: alone, advised"
    )
    for ti, hic in CASES:
        measure(f"{ti}, {hic}", [Material(ti, hic, scatter=SCATTER)] * trials)
    for shape, hic in SHAPED_CASES:
        # Whether a sudden fall gives a linear region depends on where it lies between two ovens.
        tis = [GUESS - 5 + 10 * (n + 0.5) / trials for n in range(trials)]
        measure(f"{shape}, {hic}", [Shaped(shape, ti, hic) for ti in tis])


def measure(name, materials):
    counts, errors = Counter(), ([], [])
    for seed, material in enumerate(materials):
        *both, added, doubted, called_sudden = trial(material, seed)
        failed = [index.reported is None for index in both]
        complete = not any(group.problem for group in both[0].groups)
        counts.update(
            alone=failed[0],
            advised=failed[1],
            rescued=failed[0] > failed[1],
            needless=bool(added) and complete,
            doubted=doubted,
            sudden=called_sudden,
            groups=added,
        )
        for some, index in zip(errors, both, strict=True):
            some += [(index.ti - material.ti) ** 2] if index.reported else []
    shares = [
        f"{100 * counts[key] / len(materials):6.1f}"
        for key in ("alone", "advised", "rescued", "needless", "doubted", "sudden")
    ]
    rms = [f"{sqrt(fmean(some)):5.2f}" if some else "    –" for some in errors]
    print(f"{name:16}", *shares, f"{counts['groups'] / len(materials):5.1f}", *rms)


if __name__ == "__main__":
    main()
