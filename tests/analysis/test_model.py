"""The fit to all the data, against published data and materials whose true TI is known."""

import random
from dataclasses import replace
from math import hypot
from statistics import NormalDist, fmean

import pytest
from pytest import approx

from analysis import DataError, Index, Model, fit_model
from analysis.model import sampling
from analysis.model.notes import beside
from benchmarks.model import ANNEX_D, MATERIALS, Material, first_order, gentle, plateau, score
from benchmarks.model import snapping as snaps
from tests.support.data import ANNEX_G, life, numbers, public, simulated, strength


def figures(model):
    return model.ti, model.lower, model.upper, model.hic


def says(model, words):
    return any(words in note for note in model.notes)


def scored(material, tests):
    found = []
    for seed in range(tests):
        truth, rows = material.test(seed)
        model = fit_model(rows, 50)
        found.append((truth, model.ti, model.lower))
    return score(found)


def of_public(name, share):
    rows = numbers(public(f"{name}.csv"))
    if name != "adhesive-bond-b":
        rows = [(hours, celsius, value) for celsius, hours, value in rows]
    return fit_model(rows, share * fmean(value for hours, _, value in rows if not hours))


# The expected figures are from a separate implementation of the same model.
def test_annex_g_drifts_and_has_wide_limits():
    model = fit_model(ANNEX_G, 10080)
    assert (model.ti, model.lower, model.upper) == approx((192, 184, 201), abs=1.5)
    assert says(model, "drifts")
    assert says(model, "4.0 times the longest time")


@pytest.mark.parametrize(
    ("name", "share", "expected", "within"),
    [
        ("polymer-y", 0.8, (31.9, 28.6, 34.8), 0.6),
        ("adhesive-bond-b", 0.7, (35.7, 30.5, 40.2), 0.6),
        ("seal-strength", 0.7, (129, 90, 176), 8),
    ],
)
def test_published_data(name, share, expected, within):
    model = of_public(name, share)
    assert (model.ti, model.lower, model.upper) == approx(expected, abs=within)
    assert says(model, "groups scatter") == (name == "seal-strength")


def test_a_few_tests_of_each_material():
    scores = [scored(material, 2) for material in MATERIALS if material.reference]
    assert {one.answered for one in scores} == {1}
    assert fmean(one.rms**2 for one in scores) ** 0.5 < 1.5
    assert fmean(one.holds for one in scores) > 0.85
    assert fmean(one.margin for one in scores) < 2.3


@pytest.mark.parametrize("sd", [0, 1])
def test_precise_data_give_the_truth(sd):
    truth, rows = Material("precise", plateau, sd=lambda _: sd).test(4)
    model = fit_model(rows, 50)
    assert (model.ti, model.hic) == approx((truth, 10), abs=0.7)
    assert len(model.notes) == 1


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-9, 0), (145.04, 3000), (-1, 0)])
def test_order_unit_and_initial_rows_change_nothing(scale, offset):
    rows = [(hours, celsius, scale * value + offset) for hours, celsius, value in ANNEX_G]
    rows.append((0, 23, scale * 20160 + offset))
    random.Random(1).shuffle(rows)
    model = fit_model(iter(rows), scale * 10080 + offset)
    plain = fit_model(ANNEX_G, 10080)
    assert (figures(model), model.notes) == (approx(figures(plain), abs=1e-5), plain.notes)


def test_another_index_time_and_no_class():
    model = fit_model(simulated(ti=130, hic=10), 50, index_hours=10_000)
    assert (model.ti, model.class_chance) == (approx(140, abs=0.7), None)


def test_extrapolation_counts_from_the_coolest_oven():
    """The life at 150 °C is 5167 h, although that oven's last group stayed in for twice as long."""
    places = [(share * life(c, 130, 10), c) for c in (150, 165, 180) for share in (0.3, 0.6, 1, 2)]
    model = fit_model([(h, c, strength(h, c, 130, 10)) for h, c in places] * 2, 50)
    assert says(model, "by 20 K, to 3.9 times")


def test_the_limits_narrow_as_results_come_in():
    rows = simulated(scatter=4)
    models = [fit_model([row for row in rows if row[0] <= last], 50) for last in (1008, 2016, 5040)]
    widths = [model.upper - model.lower for model in models]
    assert widths == sorted(widths, reverse=True)
    assert all(model.lower < 130 < model.upper for model in models)


def test_thermometers_widen_the_limits_and_lower_the_chance():
    rows = simulated(ti=132)
    plain = fit_model(rows, 50)
    wide = fit_model(rows, 50, thermometer_uncertainty=2)
    sd = hypot((plain.upper - plain.lower) / 2 / 1.645, 2)
    assert (wide.ti, wide.lower) == (plain.ti, approx(plain.ti - 1.645 * sd, abs=0.05))
    assert (plain.class_celsius, plain.class_chance > 0.98) == (130, True)
    assert wide.class_chance == approx(1 - NormalDist(plain.ti, sd).cdf(130), abs=0.01)


def test_an_oven_is_one_although_its_groups_temperatures_differ():
    _, rows = Material("off", gentle, sd=lambda _: 1, oven_sd=3).test(1)
    received = [(hours, celsius + hours % 5 / 10, value) for hours, celsius, value in rows]
    model = fit_model(received, 50)
    assert len(model.by_oven) == 10
    assert (says(model, "ovens scatter"), says(model, "groups scatter")) == (True, False)


def test_a_bent_line_is_noted():
    """The lives at both ends of the line are about halved."""
    _, rows = Material("bent", first_order, sd=lambda _: 2).test(0)
    sooner = {552: 300, 1008: 1008, 2016: 1500, 5040: 2520}
    rows = [(sooner[hours], celsius, value) for hours, celsius, value in rows]
    assert says(fit_model(rows, 50), "may be too high")


def test_brittle_specimens_do_not_raise_the_estimate():
    material = Material("brittle", first_order, sd=lambda _: 3, brittle_below=40)
    found = scored(material, 6)
    assert (found.answered, abs(found.bias) < 0.8) == (1, True)
    assert says(fit_model(material.test(0)[1], 50), "too brittle")


def test_the_survivors_of_a_group_do_not_stand_for_it():
    """Every group loses its weakest two of five, which raises its mean by 0.55 sd."""
    spread = [8 * z for z in (-1.16, -0.5, 0, 0.5, 1.16)]
    means = [(h, c, 30 + 70 * (2 / 7) ** (h / life(c, 180, 10))) for h, c in ANNEX_D]
    rows = [(h, c, mean + off if off >= 0 else 0) for h, c, mean in means for off in spread]
    survivors = [row for row in rows if row[2]]
    assert fit_model(rows, 50).ti < fit_model(survivors, 50).ti - 1


def test_an_end_point_that_is_passed_only_by_breaking():
    truth, rows = Material("snaps", snaps, sd=lambda _: 1, brittle_below=30).test(0)
    model = fit_model(rows, 50)
    assert says(model, "only by groups that broke")
    assert model.lower < truth < model.upper


def test_an_end_point_that_was_nearly_reached():
    rows = simulated(ti=163)
    short = [row for row in rows if row[0] < life(row[1], 163, 10) * 0.8]
    model = fit_model(short, 50)
    assert (says(model, "not reached"), model.ti) == (True, approx(163, abs=2))


NOISE = random.Random(2)


@pytest.mark.parametrize(
    ("rows", "end_point", "why"),
    [
        ([], 50, "at least 5"),
        ([row for row in simulated() if row[0] == 552], 50, "second ageing time"),
        ([(48, 130, 100)] + [row for row in simulated() if row[0] == 552], 50, "second ageing"),
        ([(100 * n, 200, 90 - 9 * n) for n in range(1, 9)], 50, "second temperature"),
        ([(h, c, 50) for h, c in ANNEX_D], 50, "no clear trend"),
        ([(h, c, NOISE.gauss(50, 5)) for h, c in ANNEX_D * 5], 50, "no clear trend"),
        (simulated(), -40, "not reached"),
        (simulated(), 120, "well past"),
        ([(h, c, 270 - c) for h, c in ANNEX_D], 50, "do not trade off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_no_number_without_support(rows, end_point, why):
    model = fit_model(rows, end_point)
    assert (figures(model), says(model, why)) == ((None,) * 4, True)


def test_no_number_without_convergence(monkeypatch):
    monkeypatch.setattr(sampling, "_LARGE", 8)
    model = fit_model(ANNEX_G, 10080)
    assert (figures(model), says(model, "did not converge")) == ((None,) * 4, True)


def test_impossible_input():
    with pytest.raises(DataError, match="an ageing time is -1"):
        fit_model([(-1, 200, 5)], 50)
    with pytest.raises(DataError, match="uncertainty is nan"):
        fit_model(ANNEX_G, 10080, thermometer_uncertainty=float("nan"))


def test_disagreement_with_the_standard_is_noted():
    model = Model(ti=180, lower=177, upper=183, hic=10)
    index = Index("fixed-time", 20_000, verdict="TI", ti=184.5)
    assert says(beside(model, index), "184.5 °C, is 4.5 K higher")
    assert beside(model, replace(index, ti=182.5)) == model


@pytest.mark.parametrize("hic", [6, 15, 20])
def test_times_that_suit_an_unusual_slope_give_an_estimate(hic):
    """Every oven is sampled at the same shares of its life, so all have the same three means."""
    rows = [
        (share * life(celsius, 135, hic), celsius, 100 / (1 + share) + error)
        for celsius in (135 + step * hic for step in (2, 3, 4, 5))
        for share in (0.8, 1, 1.25)
        for error in (-1, 0, 1)
    ]
    assert fit_model(rows, 50).ti == approx(135, abs=1)
