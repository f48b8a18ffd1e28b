"""Test data, and rooms and programmes that many tests use."""

import csv
import random
from math import log

import pytest

from tests.support.command import ROOT, ago

EXAMPLES = ROOT / "examples"
ANNEX_G_SELECTION = {
    552: (210, 219, 229, 241),
    1008: (221, 228, 240),
    2016: (186, 199, 210, 229),
    5040: (185, 200, 210),
}


def numbers(path):
    with path.open() as file:
        return [tuple(map(float, row)) for row in list(csv.reader(file))[1:]]


ANNEX_G = numbers(EXAMPLES / "annex-g.csv")


def public(name):
    """Published data that the project may not ship."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not on this machine")
    return path


def life(celsius, ti, hic):
    """Hours to end-point by the Arrhenius law, through 20 000 h at ti and 10 000 h at ti + hic."""
    slope = log(2) / (1 / (ti + 273.15) - 1 / (ti + hic + 273.15))
    return 20_000 * 2.718281828459045 ** (slope * (1 / (celsius + 273.15) - 1 / (ti + 273.15)))


def strength(hours, celsius, ti, hic):
    """50 at the end-point, and linear in ln(time) and in 1/T."""
    return 50 - 12 * log(hours / life(celsius, ti, hic))


def simulated(ti=130, hic=10, scatter=1.5, seed=0, lowest=130, specimens=5):
    """An Annex D test, as (hours, °C, value) rows."""
    dice = random.Random(seed)
    return [
        (hours, celsius, strength(hours, celsius, ti, hic) + dice.gauss(0, scatter))
        for row, hours in enumerate((5040, 2016, 1008, 552))
        for celsius in range(lowest + 10 * row, lowest + 10 * row + 70, 10)
        for _ in range(specimens)
    ]


def as_csv(rows, header="hours,celsius,value"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def programme(name="pa66", end_point='"50%"', more="", top=""):
    return (
        f'name = "{name}"\n{top}\n[property]\nname = "Strength"\nunit = "MPa"\n'
        f'end_point = {end_point}\n[[materials]]\nname = "PA66"\nexpected_ti = 130\n{more}'
    )


def offline_room(count=10, site=""):
    ovens = "".join(f'[[ovens]]\nname = "o{n}"\n' for n in range(count))
    return f'[site]\ntimezone = "Europe/Berlin"\n{site}\n{ovens}'


def age_for_552_hours(cli, text):
    """Starts the programme "job" in a room of one oven, and withdraws it after 552 h."""
    cli.write("ovenroom.toml", offline_room(1))
    cli("start", cli.write("p.toml", text))
    cli("load", "job", "--at", ago(552))
    cli("withdraw", "job", "--hours", 552)


def age_everything(cli, name="pa66"):
    """Load a started Annex D programme long ago, and withdraw each time on the hour."""
    cli("load", name, "--at", ago(6000))
    for hours in sorted({g["hours"] for g in cli.json("groups", name) if g["hours"]}):
        cli("withdraw", name, "--hours", hours, "--at", ago(6000 - hours))
