"""The three criteria of Part 5, 6.1, each from both sides, and the classes of its Table B.1."""

from math import hypot, log

import pytest
from pytest import approx

from analysis import DataError, rte, ti_fixed_time, ti_from_times
from analysis.relative import thermal_class
from tests.analysis.test_verdict_limits import check, times
from tests.support.data import life, simulated


def material(ratio=0.1, **more):
    return ti_from_times(times(ratio, **more))


def celsius_for(hours):
    """Where a material with TI 150 and HIC 10 lasts so long."""
    per_halving = 1 / 423.15 - 1 / 433.15
    return 1 / (1 / 423.15 + per_halving * log(hours / 20_000, 2)) - 273.15


@pytest.mark.parametrize(("ratio", "failed"), [(3.99, ()), (4.01, ("extrapolation",))])
def test_the_correlation_time_must_be_under_four_times_the_shorter_test(ratio, failed):
    """The control was followed to 10 000 h, and the candidate for longer."""
    result = rte(material(), material(ti=155), celsius_for(ratio * 10_000))
    extrapolation = check(result, "extrapolation")
    assert (extrapolation.value, extrapolation.limit) == (approx(ratio), 4)
    assert result.failed == failed
    assert ("would mend it" in extrapolation.text) == bool(failed)


@pytest.mark.parametrize(("ratio", "failed"), [(0.799, ()), (0.801, ("confidence",))])
def test_the_lower_limit_must_lie_within_the_candidates_hic(ratio, failed):
    """At the control's own TI the two materials' TI − TC add in quadrature: 6, 8 and 10 K."""
    result = rte(material(0.6), material(ratio, ti=156), 150)
    interval = hypot(6, 10 * ratio)
    confidence = check(result, "confidence")
    assert (confidence.value, confidence.limit) == approx((interval, 10))
    assert (result.failed, result.validated) == (failed, True)
    assert result.reported == approx(156 - interval if failed else 156)
    assert result.thermal_class == ("130 (B)" if failed else "155 (F)")


@pytest.mark.parametrize("is_control", [True, False])
@pytest.mark.parametrize(("ratio", "is_met"), [(1.59, True), (1.61, False)])
def test_tia_meets_the_criterion_of_linearity_and_tig_does_not(ratio, is_met, is_control):
    pair = (material(ratio), material()) if is_control else (material(), material(ratio))
    assert check(rte(*pair, 150), "linearity").passed == is_met


def test_two_failed_criteria_give_no_class():
    result = rte(material(), material(1.7), 150)
    assert result.failed == ("linearity", "confidence")
    assert (result.rte, result.validated, result.thermal_class) == (approx(150), False, None)


@pytest.mark.parametrize("is_control", [True, False])
def test_a_material_with_no_confidence_limit_gives_rte_none(is_control):
    vague = ti_from_times(
        (c, life(c, 150, 10) * share) for c in (160, 175, 190) for share in (0.05, 1, 20)
    )
    result = rte(vague, material(), 150) if is_control else rte(material(), vague, 150)
    assert (result.rte, result.lower, result.validated) == (approx(150), None, False)
    assert "confidence" in result.failed


@pytest.mark.parametrize("is_control", [True, False])
def test_an_oven_that_only_one_material_was_in_is_left_out(is_control):
    more = ti_from_times([*times(0.1), (205, 10), (205, 11), (205, 12)])
    result = rte(more, material(), 150) if is_control else rte(material(), more, 150)
    assert (result.rte, result.correlation_hours) == approx((150, 20_000))
    assert "160 °C, 175 °C, 190 °C." in result.notes[0]


def test_materials_aged_in_the_same_ovens_need_no_note():
    assert rte(material(), material(), 150).notes == ()


def test_an_ate_that_the_control_would_outlast_by_aeons_gives_no_rte():
    result = rte(material(hic=5), material(), -100)
    assert (result.rte, result.correlation_hours, result.validated) == (None, None, False)


def test_materials_tested_by_different_methods_are_refused():
    with pytest.raises(DataError, match="same method"):
        rte(material(), ti_fixed_time(simulated(), 50), 150)


def test_each_thermal_class_begins_at_its_own_temperature():
    below = None
    for name in (
        *("90 (Y)", "105 (A)", "120 (E)", "130 (B)", "155 (F)", "180 (H)", "200 (N)", "220 (R)"),
        *("250", "275", "300"),
    ):
        celsius = int(name.split()[0])
        assert (thermal_class(celsius - 0.1), thermal_class(celsius)) == (below, name)
        below = name
