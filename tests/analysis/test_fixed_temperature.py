import random
from math import exp, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from analysis import DataError, rte, ti_destructive, ti_from_times, ti_non_destructive
from tests.support.data import life, numbers, public, strength


def lifetimes(ti=150, hic=10, sigma=0.15, seed=0, ovens=(165, 180, 195, 210), each=10):
    dice = random.Random(seed)
    return [(c, life(c, ti, hic) * exp(dice.gauss(0, sigma))) for c in ovens for _ in range(each)]


def least_squares(rows):
    """The line, and its standard error at 1/T, from numpy."""
    x, y = np.array([(1 / (celsius + 273.15), log(hours)) for celsius, hours in rows]).T
    (b, a), covariance = np.polyfit(x, y, 1, cov=True)
    return (lambda u: a + b * u), (lambda u: sqrt(np.array([u, 1]) @ covariance @ np.array([u, 1])))


def celsius_where(curve, hours):
    return optimize.brentq(lambda c: curve(1 / (c + 273.15)) - log(hours), 50, 300, xtol=1e-9)


def test_class_h_motorettes():
    index = ti_from_times(numbers(public("class-h-motorettes.csv")))
    assert (index.ti, index.hic, index.tc, index.f) == approx(
        (165.306, 18.426, 160.019, 3.124), abs=5e-4
    )
    assert index.verdict == "TI"


def test_class_b_motorettes():
    index = ti_from_times(numbers(public("class-b-motorettes.csv")))
    assert (index.ti, index.n) == (approx(144.55, abs=5e-3), 40)
    assert "log10(hours) = -6.02 + 4310/T, σ = 0.2592" in index.notes[-1]
    assert "not the estimator" in index.notes[-1]


def test_limits_and_profile_against_least_squares():
    rows = lifetimes()
    index, (line, error), t = ti_from_times(rows), least_squares(rows), stats.t.ppf(0.95, 38)

    def lower(u):
        return line(u) - t * error(u)

    assert (index.ti, index.tc) == approx(
        (celsius_where(line, 20_000), celsius_where(lower, 20_000))
    )
    assert index.endurance.lower_hours_at(170) == approx(exp(lower(1 / 443.15)))
    by_oven = [[log(h) for c, h in rows if c == oven] for oven in (165, 180, 195, 210)]
    assert index.chi2 == approx(stats.bartlett(*by_oven).statistic)
    tep = index.tep
    assert (tep.at_5000, tep.lower_at_5000) == approx(
        (celsius_where(line, 5000), celsius_where(lower, 5000))
    )
    assert tep.variation == approx(error(1 / (tep.at_5000 + 273.15)) / log(5000))


def test_the_profile_is_withheld_where_the_scatter_is_large():
    index = ti_from_times(lifetimes(ti=155, sigma=0.6, each=4))
    assert index.tep is None
    assert "coefficient of variation" in index.notes[-1]


def test_a_censored_specimen_that_says_nothing_changes_nothing():
    rows = lifetimes()
    complete, censored = ti_from_times(rows), ti_from_times([*rows, (165, 0.01, False)])
    assert (censored.ti, censored.hic, censored.tc) == approx(
        (complete.ti, complete.hic, complete.tc)
    )


def test_a_group_with_no_failure_is_kept():
    rows = [(c, min(h, 5500), h < 5500) for c, h in lifetimes(sigma=0.3, ovens=(170, 180, 195))]
    assert ti_from_times(rows + [(165, 9000, False)] * 10).ti > ti_from_times(rows).ti + 1


def test_verdicts_of_fixed_temperatures():
    assert ti_from_times(lifetimes(ovens=(175, 190, 205))).verdict == "provisional"  # 3700 h
    far = ti_from_times(lifetimes(hic=20, ovens=(180, 200, 220)))
    assert (far.verdict, [c.name for c in far.checks if not c.passed][-1]) == (
        "TIg",
        "extrapolation",
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_each_specimen_is_interpolated(sign):
    curves = {"a": (10, 8, 4), "b": (10, 5, 1), "c": (10, 9, 7), "d": (None, 3, 1)}
    rows = [
        (200, name, hours, sign * value)
        for name, values in curves.items()
        for hours, value in zip((0, 100, 300), values, strict=True)
        if value
    ]
    [group] = ti_non_destructive(rows, sign * 5).groups
    assert (group.ends, group.unfinished, group.early) == ((100, 250), (300,), (100,))
    with pytest.raises(DataError, match="two values at 100 h"):
        ti_non_destructive([*rows, rows[1]], sign * 5)


def test_the_profile_of_a_destructive_test_has_one_time_a_temperature():
    dice = random.Random(0)
    rows = [
        (hours, celsius, strength(hours, celsius, 150, 10) + dice.gauss(0, 0.5))
        for celsius in (165, 175, 185, 195)
        for hours in (500, 1500, 4000, 9000)
        for _ in range(5)
    ]
    index = ti_destructive(rows, 50)
    assert (index.verdict, index.ti, index.hic) == ("TI", approx(150, abs=0.5), approx(10, abs=0.3))
    line, error = least_squares([(group.at, group.end) for group in index.groups])
    lower = celsius_where(lambda u: line(u) - stats.t.ppf(0.95, 2) * error(u), 5000)
    assert index.tep.lower_at_5000 == approx(lower)


def test_rte_by_part_5_uses_the_common_temperatures():
    control, candidate = lifetimes(seed=1), lifetimes(ti=155, seed=2, ovens=(165, 180, 195, 225))
    result = rte(ti_from_times(control), ti_from_times(candidate), 152)
    (a, a_error), (b, b_error) = (least_squares(rows[:30]) for rows in (control, candidate))
    hours, t = exp(a(1 / 425.15)), stats.t.ppf(0.95, 28)
    value = celsius_where(b, hours)
    below_a = 152 - celsius_where(lambda u: a(u) - t * a_error(u), hours)
    below_b = value - celsius_where(lambda u: b(u) - t * b_error(u), hours)
    assert (result.correlation_hours, result.rte) == approx((hours, value))
    assert result.lower == approx(value - sqrt(below_a**2 + below_b**2))
    assert result.hic == approx(celsius_where(b, hours / 2) - value)
    assert result.statement == f"RTE according to IEC 60216-5 = {value:.1f}"
    assert "165 °C, 180 °C, 195 °C." in result.notes[0]


def test_rte_by_part_5_needs_three_common_temperatures():
    result = rte(ti_from_times(lifetimes()), ti_from_times(lifetimes(ovens=(165, 180, 200))), 150)
    assert result.rte is None
    assert "needs three temperatures" in result.notes[0]
