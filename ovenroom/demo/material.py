"""Simulated materials, whose properties fall by the Arrhenius law."""

import random
from dataclasses import dataclass
from math import log

from analysis.data import INDEX_HOURS, reciprocal


@dataclass(frozen=True)
class Material:
    """One property of a material. It halves in 20 000 h at `ti`."""

    ti: float
    hic: float
    initial: float = 180.0
    scatter: float = 0.03

    def strength(self, hours: float, celsius: float, dice: random.Random) -> float:
        halving = reciprocal(self.ti) - reciprocal(self.ti + self.hic)
        life = INDEX_HOURS * 2 ** ((reciprocal(celsius) - reciprocal(self.ti)) / halving)
        left = min(1.0, max(0.1, 0.5 - 0.2 * log(hours / life)))
        return round(self.initial * (left + dice.gauss(0, self.scatter)), 1)


# The truth behind the demo's programme, by material and property.
TRUTH = {
    "Simulated candidate": {
        "Tensile strength": Material(ti=156, hic=11),
        "Elongation at break": Material(ti=151, hic=11, initial=60),
    },
    "Simulated control": {
        "Tensile strength": Material(ti=145, hic=11),
        "Elongation at break": Material(ti=143, hic=11, initial=75),
    },
}
