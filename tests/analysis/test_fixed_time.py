import pytest
from pytest import approx

from analysis import DataError, ti_fixed_time
from analysis.results import Tier
from tests.support.data import ANNEX_G, ANNEX_G_SELECTION, simulated, strength


@pytest.fixture(scope="module")
def annex_g():
    return ti_fixed_time(ANNEX_G, 10080)


def test_annex_g_gives_the_published_result(annex_g):
    assert annex_g.statement == "TI (HIC): 190.6 (8.8)"
    assert (annex_g.verdict, annex_g.n) == ("TI", 115)
    assert (annex_g.ti, annex_g.hic, annex_g.tc) == approx((190.617, 8.783, 188.539), abs=5e-4)
    assert annex_g.chi2 == approx(8.3164, abs=5e-5)
    assert annex_g.f == approx(6.095, abs=5e-4)


def test_annex_g_selection_is_the_standards_own(annex_g):
    assert {group.at: group.selected for group in annex_g.groups} == ANNEX_G_SELECTION
    assert [g.f for g in annex_g.groups] == approx([1.852, 1.962, 5.294, 0.003], abs=5e-4)
    assert annex_g.groups[2].tier == Tier.NEARLY_LINEAR


def test_annex_g_coefficients_are_those_of_clause_g6(annex_g):
    line = annex_g.endurance.line
    published = (7.2272680519088, 0.646666369249988, 2.00152633394296e-3, 5.78159898962069e-5)
    assert (line.u_mean, line.mu2, line.v_mean, line.b) == approx(published, rel=1e-10)
    assert line.a == approx(1.58367467727663e-3, rel=1e-10)
    assert line.s2 == approx(3.263e-10, abs=5e-14)


def test_one_time_group_gives_an_estimate_from_the_expected_hic():
    rows = [row for row in ANNEX_G if row[0] == 5040]
    index = ti_fixed_time(rows, 10080, index_hours=20160, expected_hic=9)
    assert (index.verdict, index.reported, index.hic) == ("provisional", None, None)
    assert index.ti == approx(index.groups[0].end - 2 * 9)  # 20160 h is two doublings
    assert 200 < index.groups[0].end < 210


def test_two_time_groups_give_a_provisional_line():
    index = ti_fixed_time([row for row in simulated() if row[0] >= 2016], 50)
    assert (index.verdict, index.reported, index.f) == ("provisional", None, None)
    assert (index.ti, index.hic) == approx((130, 10), abs=1.5)


def test_the_longest_time_must_be_a_quarter_of_the_index_time():
    assert ti_fixed_time(ANNEX_G, 10080, index_hours=20160).verdict == "TI"
    assert ti_fixed_time(ANNEX_G, 10080, index_hours=20161).verdict == "provisional"


def patterned(spread, bend=0.0, ovens=range(-30, 31, 10)):
    """Means exactly on the line of a material with TI 130; `bend` shifts those at 2016 h."""
    centres = {552: 190, 1008: 180, 2016: 160, 5040: 150}
    return [
        (hours, centre + oven, mean + (hours == 2016) * bend + step * spread)
        for hours, centre in centres.items()
        for oven in ovens
        for mean in [strength(hours, centre + oven, 130, 10)]
        for step in (-1, 0, 1)
    ]


@pytest.mark.parametrize(
    ("spread", "bend", "verdict"),
    [(2, 0, "TI"), (2, 1.5, "TI"), (14, 0, "TIa"), (2, 14, "TIg")],
)
def test_annex_b_verdicts(spread, bend, verdict):
    index = ti_fixed_time(patterned(spread, bend), 50)
    assert index.verdict == verdict
    ratio = (index.ti - index.tc) / index.hic
    assert (ratio <= 0.6) == (verdict == "TI")
    expected = index.tc + 0.6 * index.hic if verdict == "TIa" else index.ti
    assert index.reported == approx(expected)
    assert index.statement.startswith("TIg = " if verdict == "TIg" else f"TI (HIC): {expected:.1f}")


def test_a_short_extrapolation_is_used_and_a_long_one_is_not():
    def shortest(hottest):
        rows = [r for r in simulated(scatter=0.3, ti=135) if r[0] != 552 or r[1] <= hottest]
        return ti_fixed_time(rows, 50).groups[0]

    assert shortest(190).tier == Tier.EXTRAPOLATED  # the end-point is near 193 °C
    assert shortest(180).selected == ()
    assert "Add a hotter oven" in shortest(180).problem


def test_extrapolation_bars_tia():
    rows = [row for row in patterned(14) if row[0] != 2016]
    rows += [row for row in patterned(14, ovens=range(-60, 1, 10)) if row[0] == 2016]
    index = ti_fixed_time(rows, 50)
    assert index.groups[2].tier == Tier.EXTRAPOLATED
    assert 0.6 < (index.ti - index.tc) / index.hic <= 1.6
    assert index.verdict == "TIg"


@pytest.mark.parametrize("row", [(0, 200, 1), (552, -300, 1), (552, 200, float("nan"))])
def test_impossible_numbers_are_refused(row):
    with pytest.raises(DataError, match="must lie between"):
        ti_fixed_time([*ANNEX_G, row], 10080)


def test_the_time_to_end_point_and_its_limit_invert_ti_and_tc(annex_g):
    assert annex_g.endurance.hours_at(190.617) == approx(20_000, rel=1e-4)
    assert annex_g.endurance.lower_hours_at(188.539) == approx(20_000, rel=1e-4)


def test_an_override_is_used_and_marked():
    index = ti_fixed_time(ANNEX_G, 10080, selections={552: (219, 241), 2016: ()})
    assert [(g.selected, g.overridden) for g in index.groups] == [
        ((219, 229, 241), True),
        ((221, 228, 240), False),
        ((), True),
        ((185, 200, 210), False),
    ]
    assert index.n == 30 + 15 + 20


def test_an_override_that_fails_the_tests_cannot_give_ti():
    index = ti_fixed_time(ANNEX_G, 10080, selections={552: (199, 250)})
    assert (index.groups[0].tier, index.verdict) == (Tier.FAILED, "TIg")


@pytest.mark.parametrize(
    ("selections", "message"),
    [
        ({550: (210, 241)}, "the groups are 552, 1008"),
        ({552: (210, 240)}, "that group has 199, 210"),
        ({552: (210, 219)}, "at least three"),
        ({552: (210, 219, 241)}, "skips a temperature"),
    ],
)
def test_an_impossible_override_is_refused(selections, message):
    with pytest.raises(DataError, match=message):
        ti_fixed_time(ANNEX_G, 10080, selections=selections)
