"""Awkward data that must not give more than the standards allow."""

import random
from dataclasses import replace
from math import exp, log

import pytest
from pytest import approx

from analysis import (
    advice,
    rte,
    sudden,
    ti_destructive,
    ti_fixed_time,
    ti_from_times,
    ti_non_destructive,
    verdict,
)
from tests.support.data import ANNEX_G, life, simulated, strength

LAYOUT = {h: range(130 + 10 * n, 200 + 10 * n, 10) for n, h in enumerate((5040, 2016, 1008, 552))}
BY_TIME = [(hours, celsius) for hours, ovens in LAYOUT.items() for celsius in ovens]
BY_OVEN = [(round(life(c, 130, 10) * 2**n), c) for c in (145, 155, 165) for n in range(-4, 4)]


def exact(cells, value):
    """Three specimens a cell, whose mean is exactly the true value."""
    return [(h, c, value(h, c) + error) for h, c in cells for error in (-2, 0, 2)]


def check(index, name):
    return next(check for check in index.checks if check.name == name)


@pytest.mark.parametrize(
    ("calculate", "cells"), [(ti_fixed_time, BY_TIME), (ti_destructive, BY_OVEN)]
)
def test_one_broken_specimen_keeps_its_level_out_of_the_line(calculate, cells):
    rows = exact(cells, lambda h, c: strength(h, c, 130, 10))
    rows += [(h, c, 0) for h, c in cells if strength(h, c, 130, 10) < 36]
    index = calculate(rows, 50)
    assert index.ti == approx(130, abs=1e-6)
    for group in index.groups:
        assert group.broken
        assert min(group.broken) > max(group.selected)
    assert "were broken" in index.notes[0]


def test_a_person_may_select_broken_specimens():
    rows = [(h, c, v * (v > 30)) for h, c, v in simulated()]
    index = ti_fixed_time(rows, 50, selections={5040: (130, 190)})
    assert index.groups[-1].selected == tuple(LAYOUT[5040])
    assert "A person selected them" in " ".join(index.notes)


def test_zero_is_a_measurement_where_the_property_rises():
    rows = [(552, c, v + e) for c, v in ((160, 1), (170, 11), (180, 21)) for e in (-1, 0, 1)]
    [group] = ti_fixed_time(rows, 11).groups
    assert (group.selected, group.broken) == ((160, 170, 180), ())


def test_no_crossing_or_extrapolation_rests_on_broken_specimens():
    """The line of the whole specimens reaches 50 near 196 °C, but all broke at 192 °C."""
    cells = [(552, celsius) for celsius in (160, 170, 180, 190)]
    rows = exact(cells, lambda _, celsius: 56 + 190 - celsius)
    assert ti_fixed_time(rows, 50).groups[0].end == approx(196.5, abs=1)
    [group] = ti_fixed_time(rows + [(552, 192, 0)] * 3, 50).groups
    assert (group.end, group.crossing) == (None, None)
    assert "broken at 192 °C" in group.problem


@pytest.mark.parametrize(("before", "hours"), [(100, 150), (12.5, 120)])
def test_a_specimen_that_broke_between_measurements(before, hours):
    rows = [(200, "a", 0, 100), (200, "a", 100, before), (200, "a", 200, 0)]
    assert ti_non_destructive(rows, 10).groups[0].ends == approx((hours,))


HOT = [(c, h * share) for c, h in ((200, 900), (220, 300), (240, 110)) for share in (0.7, 1, 1.4)]


@pytest.mark.parametrize("failures", [[], [1612], [1400, 1612], [1200, 1400, 1612]])
def test_specimens_that_never_failed_do_not_make_5000_hours(failures):
    unfinished = [(180, 9000, False) for _ in range(6 - len(failures))]
    cool = [(180, hours) for hours in failures] + unfinished
    index = ti_from_times(HOT + cool)
    assert (index.verdict, index.reported) == ("provisional", None)
    at_200 = (630 * 900 * 1260) ** (1 / 3)
    assert check(index, "duration").value == approx(1612 if len(failures) == 3 else at_200)
    assert check(index, "groups").value == (4 if len(failures) == 3 else 3)


def test_a_group_with_few_failures_is_no_third_temperature_for_an_rte():
    index = ti_from_times([*HOT[:6], (180, 3000), (180, 4000, False), (180, 4000, False)])
    assert (index.verdict, rte(index, index, 185).rte) == ("provisional", None)


def test_no_group_is_half_failed():
    rows = [(c, h) for c, h in HOT] + [(c, 2 * h, False) for c, h in HOT * 2]
    index = ti_from_times(rows, index_hours=100)
    assert (index.verdict, check(index, "duration").passed) == ("provisional", False)


@pytest.mark.parametrize("longest", [(1008, 1008), (5040, 1008), (1008, 5040)])
def test_an_rte_from_two_groups_is_provisional(longest):
    rows = exact(BY_TIME, lambda h, c: strength(h, c, 130, 10))
    control, candidate = (ti_fixed_time([r for r in rows if r[0] <= h], 50) for h in longest)
    result = rte(control, candidate, 165)
    assert result.failed == ("linearity",)
    assert (result.reported, result.thermal_class, result.validated) == (None, None, False)
    assert result.statement == "Provisional estimate, not a result: RTE 165.0"


@pytest.mark.parametrize(
    ("value", "printed", "name"),
    [(199.96, "200.0", "200 (N)"), (199.94, "199.9", "180 (H)"), (274.99, "275.0", "275")],
)
def test_the_class_is_that_of_the_printed_value(value, printed, name):
    index = ti_fixed_time(ANNEX_G, 10080)
    met, one_failed = rte(index, index, 195), rte(index, index, 170)
    for result in (replace(met, rte=value), replace(one_failed, rte=300, lower=value)):
        assert (result.statement.split()[-1], result.thermal_class) == (printed, name)


@pytest.mark.parametrize("hours", [10, 99, 101])
def test_the_hottest_group_should_last_over_100_hours(hours):
    found = check(ti_from_times([*HOT[:6], (260, hours / 2), (260, hours * 2)]), "shortest")
    assert (found.value, found.passed) == (approx(hours), hours > 100)


@pytest.mark.parametrize("size", [5, 10, 11])
def test_a_proof_test_wants_eleven_specimens(size):
    rows = [*HOT[:6] * 4, (240, 150, False), *((240, 100 + n) for n in range(size - 1))]
    found = check(ti_from_times(rows, proof_test=True), "specimens")
    assert (found.value, found.passed) == (size, size == 11)


@pytest.mark.parametrize("first", [0, 10])
@pytest.mark.parametrize("sign", [1, -1])
def test_post_cure_does_not_turn_repeated_measurements_round(first, sign):
    ovens = {150: (100, 140, 150), 160: (100, 145, 140), 200: (100, 70, 30)}
    rows = [
        (celsius, "a", hours, sign * value)
        for celsius, values in ovens.items()
        for hours, value in zip((first, 100, 200), values, strict=True)
    ]
    groups = ti_non_destructive(rows, sign * 50).groups
    assert [(g.ends, g.unfinished) for g in groups] == [((), (200,)), ((), (200,)), ((150,), ())]


def test_scatter_across_the_end_point_does_not_turn_the_direction_round():
    rows = [(200, "a", 50, 49), (200, "a", 100, 51), (200, "b", 50, 80), (200, "b", 100, 70)]
    [group] = ti_non_destructive(rows, 50).groups
    assert (group.early, group.unfinished) == ((50,), (100,))


def test_post_cure_does_not_turn_a_destructive_test_round():
    means = dict(enumerate((100, 110, 120, 130, 140, 150, 130, 110, 90)))
    cells = [(100 * 2**n, 200) for n in means]
    [group] = ti_destructive(exact(cells, lambda h, _: means[round(log(h / 100, 2))]), 95).groups
    assert group.end == approx(100 * 2**7.75)


def test_post_cure_alone_calls_for_hotter_ovens():
    rows = exact([(552, c) for c in LAYOUT[552]], lambda _, celsius: 100 + (celsius - 160) / 2)
    index = ti_fixed_time(rows, 95, rising=False)
    assert index.ti is None
    assert {one.action for one in advice.ovens_to_add(index, LAYOUT, 10)} == {"add-hotter"}


def test_each_lifetime_has_its_own_verdict():
    """Annex G's line gives about 9600 h at 200 °C, 113 392 h at 170 °C and 20 h at 290 °C."""
    index = ti_fixed_time(ANNEX_G, 10080)
    found = [verdict.of_lifetime(index, celsius) for celsius in (200, 170, 290)]
    assert found == ["TI", "provisional", "provisional"]
    assert verdict.of_lifetime(replace(index, verdict="TIg"), 200) == "TIg"


def first_results(shape, ti=130, ovens=LAYOUT[552]):
    dice = random.Random(1)
    rows = [(552, c, shape(552 / life(c, ti, 10)) + dice.gauss(0, 3)) for c in [*ovens] * 5]
    return ti_fixed_time(rows, 50)


def steep(power):
    return lambda age: 5 + 95 * (45 / 95) ** (age**power)


@pytest.mark.parametrize("ti", [126, 129, 132, 135])
def test_a_sudden_fall_is_seen_at_552_hours(ti):
    found = sudden.closer_ovens(first_results(steep(3), ti), LAYOUT, 10)
    assert {one.action for one in found} == {"add-between"}
    for hours in (1008, 2016, 5040):
        added = [one.celsius for one in found if hours in one.hours]
        assert [celsius % 10 for celsius in added] == [5, 5]
        assert life(added[0] - 2, ti, 10) > hours > life(added[1] + 2, ti, 10)
    followed = {h: [*LAYOUT[h], *(one.celsius for one in found if h in one.hours)] for h in LAYOUT}
    assert sudden.closer_ovens(first_results(steep(3), ti), followed, 10) == []


@pytest.mark.parametrize("shape", [lambda a: 100 / (1 + a), lambda a: 100 * exp(-0.7 * a)])
def test_a_gradual_fall_is_not_called_sudden(shape):
    assert sudden.closer_ovens(first_results(shape), LAYOUT, 10) == []


@pytest.mark.parametrize("shape", [steep(12), lambda age: 100 * (age < 1)])
def test_a_cliff_calls_for_the_other_method(shape):
    found = sudden.closer_ovens(first_results(shape, 128), LAYOUT, 10)
    assert (found[-1].action, found[-1].hours) == ("change-method", (552,))
