import pytest
from pytest import approx

from analysis import advice, ti_fixed_time
from tests.support.data import life, simulated

LAYOUT = {h: range(130 + 10 * n, 200 + 10 * n, 10) for n, h in enumerate((5040, 2016, 1008, 552))}


def after(hours, **material):
    return ti_fixed_time([row for row in simulated(**material) if row[0] <= hours], 50)


def test_the_prediction_finds_the_true_end_points():
    for hours, celsius in advice.predict(after(552, ti=135), LAYOUT, 10).items():
        assert life(celsius, 135, 10) == approx(hours, rel=0.15)


@pytest.mark.parametrize(
    ("ti", "actions"), [(130, set()), (160, {"add-hotter"}), (108, {"add-cooler"})]
)
def test_ovens_are_asked_for_only_when_the_guess_was_wrong(ti, actions):
    found = advice.ovens_to_add(after(552, ti=ti), LAYOUT, 10)
    assert {one.action for one in found} == actions
    assert all(one.celsius not in LAYOUT[hours] for one in found for hours in one.hours)


def test_a_bent_group_is_flagged_and_sound_data_are_not():
    assert list(advice.doubts(after(5040))) == []
    rows = [(h, c, v + 9 * (c % 20 == 0) * (h == 552)) for h, c, v in simulated(scatter=0.5)]
    assert [(a.action, a.hours) for a in advice.doubts(ti_fixed_time(rows, 50))] == [
        ("check-linearity", (552,))
    ]


def test_an_rte_heading_for_the_extrapolation_limit():
    control = after(2016, ti=140)
    assert advice.extrapolation(control, 145, 5040, 10) == []
    [found] = advice.extrapolation(control, 135, 5040, 10)
    assert 3 < life(135, 140, 10) / found.hours[0] < 4
