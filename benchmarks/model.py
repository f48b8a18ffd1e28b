"""Measures the fit to all the data on simulated tests, beside the standard's route."""

import argparse
import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from math import exp, log, sqrt
from statistics import fmean

import analysis

END_POINT = 50
ANNEX_D = [
    (hours, 180 + 10 * (row + column))
    for row, hours in enumerate((5040, 2016, 1008, 552))
    for column in range(7)
]
FIRST_TWO = [(hours, celsius) for hours, celsius in ANNEX_D if hours < 2000]
FIXED_TEMPERATURES = [
    (round(life * share), celsius)
    for celsius, life in ((200, 5400), (215, 2200), (230, 900), (245, 400))
    for share in (0.25, 0.5, 0.75, 1, 1.5)
]


# Each curve gives the property from the age over the life, and is 50 where that is 1.
def gentle(a):
    return 100 / (1 + a)


def first_order(a):
    return 100 * 2**-a


def sudden(a):
    return 5 + 95 * (45 / 95) ** (a**3)


def plateau(a):
    return 35 + 65 * (15 / 65) ** a


def post_cure(a):
    return (125 - 25 * exp(-a / 0.08)) * 0.4 ** (a**1.5)


def rising(a):
    return 10 + 40 * sqrt(a)


def snapping(a):
    """It is still at 65 when it becomes too brittle to test, which is then the end of its life."""
    return 100 - 35 * a if a < 1 else 0


@dataclass(frozen=True)
class Material:
    """`reference` is the RMS error and the TI less limit, in K, that the targets start from."""

    name: str
    curve: Callable[[float], float]
    reference: tuple[float, float] | None = None
    sd: Callable[[float], float] = lambda mean: 5
    group_sd: float = 0
    oven_sd: float = 0
    ti: float = 180
    hic: float = 10
    brittle_below: float | None = None
    bend: float = 0
    layout: tuple[tuple[float, float], ...] = tuple(ANNEX_D)
    method: Callable[..., analysis.Index] = analysis.ti_fixed_time

    def test(self, seed):
        """The true TI, and the rows of one test with five specimens a group."""
        dice = random.Random(f"{self.name} {seed}")
        ti = self.ti + dice.uniform(-5, 5)
        slope = log(2) / (1 / (ti + 273.15) - 1 / (ti + self.hic + 273.15))
        errors = {c: dice.gauss(0, self.oven_sd) for c in sorted({c for _, c in self.layout})}
        rows = []
        for hours, celsius in self.layout:
            shortening = slope * (1 / (ti + 273.15) - 1 / (celsius + errors[celsius] + 273.15))
            life = 20_000 * exp(-shortening - self.bend * shortening**2)
            mean = self.curve(hours / life) + dice.gauss(0, self.group_sd)
            values = [dice.gauss(mean, self.sd(mean)) for _ in range(5)]
            if self.brittle_below is not None:
                values = [0 if value < self.brittle_below else value for value in values]
            rows += [(hours, celsius, value) for value in values]
        return ti, rows


MATERIALS = [
    Material("Gentle", gentle, (0.96, 1.9)),
    Material("First order", first_order, (0.78, 1.6)),
    Material("Sudden", sudden, (0.50, 1.1)),
    Material("Plateau", plateau, (1.28, 2.5)),
    Material("Post-cure", post_cure, (0.52, 1.1)),
    Material("Scatter grows with the mean", first_order, (0.47, 1.0), lambda m: 1 + 0.053 * m),
    Material("Groups differ", gentle, (1.37, 2.3), group_sd=2),
    Material("Ovens off", gentle, (1.34, 2.3), oven_sd=1.5),
    Material("TI 20 K higher", gentle, (1.58, 3.0), ti=200, hic=14),
    Material("Rising", rising),
    Material("Brittle below 35", first_order, brittle_below=35),
    Material(
        "Fixed temperatures",
        first_order,
        layout=tuple(FIXED_TEMPERATURES),
        method=analysis.ti_destructive,
    ),
    Material("First two times", gentle, layout=tuple(FIRST_TWO)),
]
# These break the model's assumptions, and are shown without a target.
BEYOND_THE_MODEL = [
    Material("Snaps at 65", snapping, brittle_below=30),
    Material("Bent line", first_order, bend=0.03),
]


@dataclass(frozen=True)
class Score:
    """Over the tests that gave a number. `holds` is how often the lower limit was below truth."""

    answered: float
    bias: float
    rms: float
    holds: float
    margin: float

    def __str__(self):
        return (
            f"none {1 - self.answered:6.1%}  bias {self.bias:+5.2f}  RMS {self.rms:5.2f}  "
            f"holds {self.holds:6.1%}  TI less limit {self.margin:5.2f}"
        )


def score(found):
    """`found` holds the truth, the estimate and its lower limit for each test."""
    given = [one for one in found if None not in one]
    if not given:
        return Score(0, *[float("nan")] * 4)
    return Score(
        answered=len(given) / len(found),
        bias=fmean(ti - truth for truth, ti, _ in given),
        rms=sqrt(fmean((ti - truth) ** 2 for truth, ti, _ in given)),
        holds=fmean(lower < truth for truth, _, lower in given),
        margin=fmean(ti - lower for _, ti, lower in given),
    )


def misses(material, fit, slowest):
    if fit.answered < 1:
        yield "an estimate every time"
    if fit.holds < 0.92:
        yield "a limit that holds 92 % of the time"
    if slowest > 0.3:
        yield "0.3 s"
    if material.reference:
        rms, margin = material.reference
        if fit.rms > 1.15 * rms:
            yield f"an RMS error of {1.15 * rms:.2f}"
        if fit.margin > 1.2 * margin:
            yield f"a limit within {1.2 * margin:.2f}"


def measure(material, tests):
    """Prints one material's figures, and returns the fit's score and the targets missed."""
    fits = []
    standard = []
    seconds = []
    notes = []
    for seed in range(tests):
        truth, rows = material.test(seed)
        began = time.process_time()
        model = analysis.fit_model(rows, END_POINT)
        seconds.append(time.process_time() - began)
        fits.append((truth, model.ti, model.lower))
        notes.append(" ".join(model.notes))
        index = material.method(rows, END_POINT)
        standard.append((truth, None if index.reported is None else index.ti, index.tc))
    fit = score(fits)
    noted = (
        f"{words} {fmean(words in text for text in notes):.0%}"
        for words in ("drifts", "groups scatter", "ovens scatter", "bends")
    )
    print(f"{material.name}\n  standard  {score(standard)}\n  fit       {fit}")
    print(f"  CPU {fmean(seconds):.3f} s, at most {max(seconds):.3f} s; {', '.join(noted)}")
    return fit, list(misses(material, fit, max(seconds)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=500, help="for each material")
    parser.add_argument("names", nargs="*", help="the materials to run; by default all")
    asked = parser.parse_args()
    holds = []
    missed = []
    for material in MATERIALS + BEYOND_THE_MODEL:
        if asked.names and material.name not in asked.names:
            continue
        fit, own = measure(material, asked.tests)
        if material in MATERIALS:
            holds.append(fit.holds)
            missed += [f"{material.name}: {target}" for target in own]
    if holds:
        print(f"Overall the limit holds {fmean(holds):.1%} of the time.")
        if fmean(holds) < 0.95:
            missed.append("a limit that holds 95 % of the time overall")
    for target in missed:
        print(f"MISSED {target}")


if __name__ == "__main__":
    main()
