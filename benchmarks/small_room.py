"""Runs simulated tests on the schedules that are proposed to a room with few ovens."""

import argparse
import random
from math import sqrt
from statistics import fmean

from analysis import ti_fixed_time
from analysis.fixed_temperature import ti_destructive
from ovenroom.demo.material import Material
from scheduler import plan, small_room
from scheduler.matching import Slot

GUESS = [plan.Material("", 130)]
TRUTHS = [(130, 10), (125, 10), (135, 10), (130, 8), (130, 12), (120, 10), (140, 10)]


def measure(schedule, calculate, ti, hic, trials):
    """The share of tests that give a result, and the error of those."""
    material = Material(ti, hic, scatter=0.05)
    errors = []
    for seed in range(trials):
        dice = random.Random(seed)
        rows = [
            (hours, celsius, material.strength(hours, celsius, dice))
            for hours, ovens in schedule.items()
            for celsius in ovens
            for _ in range(5)
        ]
        index = calculate(rows, material.initial / 2)
        if index.reported is not None:
            errors.append((index.ti - ti) ** 2)
    rms = f"{sqrt(fmean(errors)):.1f}" if errors else "–"
    return f"{100 * len(errors) / trials:.0f} %, {rms} K"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=500)
    trials = parser.parse_args().trials
    layouts = {"Annex D, 10 ovens": (plan.annex_d(GUESS, 20_000), ti_fixed_time)}
    for count in (6, 5, 4):
        slots = [Slot(str(number)) for number in range(count)]
        found = small_room.narrowed(GUESS, 20_000, slots)
        layouts[f"Fixed times, {count} ovens"] = (found.schedule, ti_fixed_time)
    fixed = small_room.fixed_temperatures(GUESS, 20_000, [Slot("one")])
    layouts["Fixed temperatures"] = (fixed, ti_destructive)
    usual = small_room.uncertainty(plan.annex_d(GUESS, 20_000), GUESS[0], 20_000)
    print("Schedule", "Stated", *(f"{ti}, {hic}" for ti, hic in TRUTHS), sep=" | ")
    for name, (schedule, calculate) in layouts.items():
        stated = "–"
        if calculate is ti_fixed_time:
            stated = f"{small_room.uncertainty(schedule, GUESS[0], 20_000) / usual:.1f}"
        cells = (measure(schedule, calculate, *truth, trials) for truth in TRUTHS)
        print(name, stated, *cells, sep=" | ")


if __name__ == "__main__":
    main()
