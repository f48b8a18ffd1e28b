from math import log, sqrt

import pytest
from pytest import approx
from scipy import stats

from analysis import rte, ti_fixed_time
from tests.support.data import ANNEX_G, simulated


def test_annex_g_against_itself():
    index = ti_fixed_time(ANNEX_G, 10080)
    result = rte(index, index, 170)
    assert (result.rte, result.lower, result.hic) == approx((170, 165.733, 8.012), abs=5e-4)
    assert result.correlation_hours == approx(113_392, abs=0.5)
    assert result.failed == ("extrapolation",)
    assert result.reported == result.lower
    assert result.statement == "RTE lower 95 % confidence limit = 165.7"


def test_all_criteria_met():
    control, candidate = (ti_fixed_time(simulated(ti, seed=ti), 50) for ti in (130, 140))
    result = rte(control, candidate, 135)
    assert result.failed == ()
    assert result.rte == approx(145, abs=1)
    assert result.statement == f"RTE according to IEC 60216-6 = {result.rte:.1f}"


def test_two_failed_criteria_give_no_valid_result():
    short = ti_fixed_time([row for row in ANNEX_G if row[0] < 5040], 10080)
    result = rte(ti_fixed_time(ANNEX_G, 10080), short, 185)
    assert result.failed[:2] == ("linearity", "extrapolation")
    assert (result.reported, result.validated) == (result.rte, False)
    assert result.statement.endswith("(Result not validated by the statistical analysis)")
    assert result.checks[1].value == approx(result.correlation_hours / 2016)


@pytest.mark.parametrize("scatter", [1.15, 6])
def test_the_lower_limit_with_equal_and_unequal_variances(scatter):
    """Against scipy's t test. Its samples lose one degree of freedom, and lines lose two."""
    control = ti_fixed_time(simulated(seed=1), 50)
    candidate = ti_fixed_time(simulated(seed=2, scatter=scatter, specimens=4), 50)
    result = rte(control, candidate, 135)
    y = log(result.correlation_hours)
    lines = [index.endurance.line for index in (control, candidate)]
    spreads = [line.s2 * (1 + (y - line.u_mean) ** 2 / line.mu2) for line in lines]
    a, b = (
        (sqrt(s * (line.n - 1) / line.n), line.n - 1)
        for s, line in zip(spreads, lines, strict=True)
    )
    assert (max(spreads) / min(spreads) < 1.3) == (scatter < 2)  # The F limit is near 1.35.
    t, p = stats.ttest_ind_from_stats(1e-5, *a, 0, *b, equal_var=scatter < 2)
    freedom = min(range(10, 300), key=lambda f: abs(2 * stats.t.sf(t, f) - p))
    lower = 1 / (1 / (result.rte + 273.15) + stats.t.ppf(0.95, freedom) * 1e-5 / t) - 273.15
    assert result.lower == approx(lower, abs=0.003)


def test_no_line_gives_no_rte():
    nothing = ti_fixed_time(ANNEX_G, 1)
    result = rte(ti_fixed_time(ANNEX_G, 10080), nothing, 170)
    assert (result.rte, result.reported, result.validated) == (None, None, False)
