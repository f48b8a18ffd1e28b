"""Each limit of Part 6, Table B.1, from both sides, with data built to lie just there."""

from math import exp, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis import ti_fixed_time, ti_from_times
from analysis.fixed_time import ti_from_line
from tests.support.data import ANNEX_G, life, strength

OVENS = (160, 175, 190)
F_LIMIT = stats.f.ppf(0.95, 1, 6)  # Three groups of three.


def times(ratio, f=0.0, ti=150, hic=10, ovens=OVENS):
    """Times to end-point with exactly this TI, HIC, (TI − TC)/HIC and F.

    Each group lies at −1, 0 and +1 units about its mean, and the means leave the line in the one
    pattern that does not tilt it. The unit makes the lower limit 20 000 h at the TC that is wanted.
    """
    x = 1 / (np.array(ovens) + 273.15)
    bend = np.cross(x, np.ones(3))
    bend *= sqrt(f / 3) / np.linalg.norm(bend)
    variance = (6 * max(1, f / F_LIMIT) + f) / 7
    tc = ti - ratio * hic
    leverage = (1 + (1 / (tc + 273.15) - x.mean()) ** 2 / x.var()) / 9
    unit = log(life(tc, ti, hic) / 20_000) / (stats.t.ppf(0.95, 7) * sqrt(variance * leverage))
    return [
        (celsius, life(celsius, ti, hic) * exp(unit * (off + step)))
        for celsius, off in zip(ovens, bend, strict=True)
        for step in (-1, 0, 1)
    ]


def failed(index):
    return {check.name for check in index.checks if not check.passed}


def check(index, name):
    [found] = [check for check in index.checks if check.name == name]
    return found


@pytest.mark.parametrize(
    ("ratio", "verdict", "reported"),
    [(0.599, "TI", 150), (0.601, "TIa", 149.99), (1.599, "TIa", 140.01), (1.601, "TIg", 150)],
)
def test_ti_holds_to_0_6_hic_and_tia_to_1_6(ratio, verdict, reported):
    index = ti_from_times(times(ratio))
    assert (index.ti, index.hic, index.tc) == approx((150, 10, 150 - 10 * ratio))
    assert (index.verdict, index.reported) == (verdict, approx(reported))
    confidence = check(index, "confidence")
    assert (confidence.value, confidence.limit) == (approx(ratio), 0.6)
    assert confidence.passed == (verdict == "TI")


@pytest.mark.parametrize(
    ("ratio", "share", "verdict"),
    [(0.601, 0.99, "TIa"), (0.601, 1.01, "TIg"), (0.599, 1.01, "TI")],
)
def test_a_bent_line_bars_tia_but_not_ti(ratio, share, verdict):
    index = ti_from_times(times(ratio, f=share * F_LIMIT))
    linearity = check(index, "linearity")
    assert (linearity.value, linearity.limit) == approx((share * F_LIMIT, F_LIMIT))
    assert (linearity.passed, index.verdict) == (share < 1, verdict)


@pytest.mark.parametrize(("reach", "verdict"), [(24.9, "TI"), (25.1, "TIg")])
def test_ti_may_lie_25_kelvin_below_the_coolest_oven(reach, verdict):
    index = ti_from_times(times(0.1, ti=160 - reach, hic=20))
    extrapolation = check(index, "extrapolation")
    assert (extrapolation.value, extrapolation.limit) == (approx(reach), 25)
    assert index.verdict == verdict
    assert ("would mend it" in extrapolation.text) == (reach > 25)


def test_a_ti_among_the_ovens_is_not_extrapolated():
    assert check(ti_from_times(times(0.1, ti=165)), "extrapolation").value == 0


def test_an_oven_in_which_nothing_failed_does_not_shorten_the_extrapolation():
    index = ti_from_times(times(0.1, ti=134, hic=20) + [(140, 100, False)] * 3)
    assert check(index, "extrapolation").value == approx(26, abs=0.01)
    assert index.verdict == "TIg"


@pytest.mark.parametrize(("index_hours", "verdict"), [(39_990, "TI"), (40_010, "provisional")])
def test_the_longest_mean_time_must_be_a_quarter_of_the_index_time(index_hours, verdict):
    index = ti_from_times(times(0.1), index_hours=index_hours)
    duration = check(index, "duration")
    assert (duration.value, duration.limit) == approx((10_000, index_hours / 4))
    assert index.verdict == verdict
    assert ("would mend it" in duration.text) == (verdict == "provisional")


def test_three_groups_make_a_result_and_two_do_not():
    three, two = ti_from_times(times(0.1)), ti_from_times(times(0.1)[:6])
    assert (three.verdict, failed(three)) == ("TI", set())
    assert (two.verdict, failed(two)) == ("provisional", {"groups"})
    assert (check(two, "groups").value, check(two, "groups").limit) == (2, 3)


def test_one_time_an_oven_is_at_best_tig_however_straight_the_line():
    index = ti_from_times(times(0.1, f=0.01)[1::3])
    assert (index.verdict, failed(index)) == ("TIg", {"testable"})


def test_a_slope_that_scatter_could_explain_gives_no_limit_and_tig():
    index = ti_from_times((c, life(c, 150, 10) * exp(3 * s)) for c in OVENS for s in (-1, 0, 1))
    assert (index.ti, index.tc) == (approx(150), None)
    assert (index.verdict, failed(index)) == ("TIg", {"confidence"})


@pytest.mark.parametrize(("wider", "is_alike"), [(5, True), (6, False)])
def test_unequal_scatter_is_reported_and_decides_nothing(wider, is_alike):
    logs = {
        celsius: [log(life(celsius, 150, 10)) + 0.01 * scale * step for step in (-1, 0, 1)]
        for celsius, scale in zip(OVENS, (1, 1, wider), strict=True)
    }
    index = ti_from_times((celsius, exp(y)) for celsius, some in logs.items() for y in some)
    variances, expected = check(index, "variances"), stats.bartlett(*logs.values())
    assert (expected.pvalue > 0.05) == is_alike
    assert (variances.value, variances.limit) == approx((expected.statistic, 5.991), abs=5e-4)
    assert (variances.passed, "alike" in variances.text) == (is_alike, is_alike)
    assert index.verdict == "TI"


@pytest.mark.parametrize(("level", "verdict"), [(0.94, "TIa"), (0.96, "TIg")])
def test_a_region_that_passes_f_only_at_0_005_bars_tia(level, verdict):
    """Step 12. The three means at 2016 h are bent until F is at this level of its distribution."""
    rows, spread = [], 9
    for hours, middle in {552: 190, 1008: 180, 2016: 165, 5040: 150}.items():
        ovens = np.array([middle - 25, middle, middle + 25])
        bend = np.cross(1 / (ovens + 273.15), np.ones(3))
        f = stats.f.ppf(level, 1, 6) if hours == 2016 else 0
        bend *= spread * sqrt(f / 3) / np.linalg.norm(bend)
        rows += [
            (hours, celsius, strength(hours, celsius, 130, 10) + off + step * spread)
            for celsius, off in zip(ovens, bend, strict=True)
            for step in (-1, 0, 1)
        ]
    index = ti_fixed_time(rows, 50)
    assert 0.6 < (index.ti - index.tc) / index.hic < 1.6
    assert (index.verdict, check(index, "regions").passed) == (verdict, verdict == "TIa")
    assert ("2016 h" in check(index, "regions").text) == (verdict == "TIg")


def test_a_line_without_its_data_is_judged_by_its_confidence_limit_and_its_longest_time():
    """Annex G's longest time, 5040 h, is a quarter of 20 160 h."""
    line = ti_fixed_time(ANNEX_G, 10080).endurance
    assert ti_from_line(line, index_hours=20_100).verdict == "TI"
    index = ti_from_line(line, index_hours=21_000)
    assert (index.verdict, failed(index)) == ("provisional", {"duration"})
    assert "(TI − TC)/HIC alone" in index.notes[0]
