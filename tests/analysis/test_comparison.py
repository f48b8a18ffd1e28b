from math import exp, log, sqrt

import pytest
from pytest import approx
from scipy import stats

from analysis import (
    DataError,
    compare,
    hic_from_tep,
    project,
    repeatability,
    rte,
    ti_fixed_time,
    ti_from_times,
)
from analysis.relative import thermal_class
from tests.analysis.test_fixed_temperature import least_squares, lifetimes
from tests.support.data import simulated

A = [50.1, 48.7, 51.3, 49.2, 50.6]


@pytest.mark.parametrize(
    ("b", "pooled"), [([48.9, 47.2, 49.9, 48.1], True), ([40, 55, 31, 47], False)]
)
def test_compare_against_scipy(b, pooled):
    test, expected = compare(A, b), stats.ttest_ind(b, A, equal_var=pooled)
    assert (test.error.pooled, test.error.freedom) == (pooled, round(expected.df))
    assert test.t == approx(expected.statistic)
    assert test.p == approx(2 * stats.t.sf(abs(test.t), round(expected.df)))


def test_significance_is_the_absolute_t_against_the_one_sided_point():
    lower = [value - 1.35 for value in A]
    for test in (compare(A, lower), compare(lower, A)):
        assert test.t_limit == approx(1.86, abs=0.005)
        assert (test.significant, 0.05 < test.p < 0.1) == (True, True)


@pytest.mark.parametrize(("a", "b"), [([1], A), ([1, 1], [2, 2])])
def test_sets_that_cannot_be_compared(a, b):
    with pytest.raises(DataError):
        compare(a, b)


def test_annex_f():
    first, again, changed = (
        ti_fixed_time(simulated(ti, seed=n), 50) for n, ti in enumerate((130, 130, 127))
    )
    assert not repeatability(first, again).comparison.significant
    test, relative = repeatability(first, changed, 135).comparison, rte(first, changed, 135)
    x_a, x_b, x_limit = (1 / (c + 273.15) for c in (135, relative.rte, relative.lower))
    assert test.t == approx((x_b - x_a) / (x_limit - x_b) * test.t_limit)  # eq. 62 has the same s_D
    assert test.significant


def test_annex_a_merges_correlation_times_that_agree():
    tests = lifetimes(seed=1), lifetimes(seed=5, each=8)
    found = repeatability(*map(ti_from_times, tests), 150)
    (y1, s1), (y2, s2) = (
        (line(1 / 423.15), error(1 / 423.15)) for line, error in map(least_squares, tests)
    )
    expected = stats.ttest_ind_from_stats(y2, s2 * sqrt(32), 32, y1, s1 * sqrt(40), 40)
    assert (found.comparison.t, found.comparison.p) == approx(tuple(expected))
    assert found.merged_hours == approx(exp((40 * y1 + 32 * y2) / 72))
    assert found.merged_variance == approx((40 * s1**2 * 39 + 32 * s2**2 * 31) / 70)
    other = repeatability(ti_from_times(tests[0]), ti_from_times(lifetimes(ti=155)), 150)
    assert (other.comparison.significant, other.merged_hours) == (True, None)


@pytest.mark.parametrize(
    ("celsius", "name"),
    [
        (89.9, None),
        (90, "90 (Y)"),
        (154.9, "130 (B)"),
        (155, "155 (F)"),
        (249, "220 (R)"),
        (299, "275"),
    ],
)
def test_thermal_classes(celsius, name):
    assert thermal_class(celsius) == name


@pytest.mark.parametrize(
    ("hours", "margin", "ptn"),
    [
        (20_000, 0, 150),
        (20_000, 0.5, 145),
        (5000, 0, 170),
        (80_000, 0, 130),
        (80_000, 0.5, 423.15**2 / 448.15 - 273.15),
        (2500, 0, 423.15**2 / 393.15 - 273.15),
    ],
)
def test_projection(hours, margin, ptn):
    assert project(150, 10, hours, margin=margin).ptn == approx(ptn)


def test_projection_figures_of_annex_a3():
    assert [project(150, 10, hours).p1 for hours in (100, 2000)] == approx(
        [-7.644, -3.322], abs=5e-4
    )
    assert project(150, 10, 3000).notes == ()
    assert "safety margin" in project(150, 10, 3000, relative=True).notes[0]
    assert "Under 100 h" in project(150, 10, 50).notes[0]


def test_hic_from_a_profile_is_close_to_that_of_its_line():
    step = (1 / 423.15 - 1 / 445.15) / log(4) * log(2)
    assert hic_from_tep(150, 172) == approx(1 / (1 / 423.15 - step) - 423.15, rel=0.03)
    assert hic_from_tep(150, 172) == approx(423.15 / 445.15 * 11)
