import json
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis import (
    DataError,
    rte,
    ti_destructive,
    ti_fixed_time,
    ti_from_times,
    ti_non_destructive,
)
from ovenroom.reports.summaries import index_json, rte_json
from tests.analysis.test_fixed_temperature import lifetimes
from tests.support.data import ANNEX_G, simulated

seeds = st.integers(0, 10_000)
methods = st.sampled_from([ti_fixed_time, ti_destructive])


@given(methods, seeds, st.randoms(use_true_random=True))
def test_the_order_of_rows_does_not_matter(method, seed, dice):
    rows = simulated(seed=seed)
    assert method(dice.sample(rows, len(rows)), 50) == method(rows, 50)


@given(seeds, st.randoms(use_true_random=True))
def test_the_order_of_censored_times_does_not_matter(seed, dice):
    rows = [(c, min(hours, 7000), hours < 7000) for c, hours in lifetimes(seed=seed)]
    assert ti_from_times(dice.sample(rows, len(rows))) == ti_from_times(rows)


@given(
    methods, seeds, st.integers(-12, 12), st.sampled_from([1, -1, 145.038]), st.integers(-500, 500)
)
def test_the_unit_of_the_property_does_not_matter(method, seed, power, factor, zero):
    """A negative factor makes a falling property a rising one."""
    rows = simulated(seed=seed)

    def converted(value):
        return (value + zero) * factor * 10.0**power

    plain, other = (
        method(rows, 50),
        method([(h, c, converted(v)) for h, c, v in rows], converted(50)),
    )
    assert [g.selected for g in other.groups] == [g.selected for g in plain.groups]
    assert (other.verdict, other.ti, other.tc) == (
        plain.verdict,
        approx(plain.ti),
        approx(plain.tc),
    )


@given(st.floats(122, 138), st.floats(8, 12), seeds)
def test_simulated_materials_give_back_their_ti(ti, hic, seed):
    for index in (
        ti_fixed_time(simulated(ti, hic, scatter=0.5, seed=seed), 50),
        ti_from_times(lifetimes(ti, hic, 0.05, seed, ovens=(135, 150, 165, 180))),
    ):
        assert (index.ti, index.hic) == (approx(ti, abs=1), approx(hic, abs=0.5))


@pytest.mark.parametrize(
    "test",
    [
        lambda seed: ti_fixed_time(simulated(seed=seed), 50),
        lambda seed: ti_from_times(lifetimes(130, seed=seed, ovens=(145, 160, 175))),
        lambda seed: ti_from_times(
            (c, min(h, 7000), h < 7000) for c, h in lifetimes(130, seed=seed, ovens=(145, 160, 175))
        ),
    ],
)
def test_the_confidence_limit_holds_about_19_times_in_20(test):
    assert 0.9 < fmean(test(seed).tc < 130 for seed in range(200)) < 0.99


few = st.sampled_from([0, 1, 1, 2, 3.5, 50, 1e-9, 1e12, -7])
times, ovens = (
    st.sampled_from([1, 552, 1008, 5040, 1e6]),
    st.sampled_from([-50, 150, 160, 170, 900]),
)


@given(st.lists(st.tuples(times, ovens, few), max_size=40), few)
def test_any_data_give_numbers_or_a_sentence(rows, end_point):
    calls = [
        lambda: ti_fixed_time(rows, end_point),
        lambda: ti_destructive(rows, end_point),
        lambda: ti_from_times((c, h) for h, c, _ in rows),
        lambda: ti_from_times((c, h, v > 1) for h, c, v in rows),
        lambda: ti_non_destructive(
            [(c, n % 5, h + n, v) for n, (h, c, v) in enumerate(rows)], end_point
        ),
    ]
    for call in calls:
        try:
            index = call()
        except DataError:
            continue
        json.dumps([index_json(index), rte_json(rte(index, index, 150))], allow_nan=False)
        assert index.ti is not None or index.notes or not all(c.passed for c in index.checks)


def means_only():
    groups = {}
    for hours, celsius, value in ANNEX_G:
        groups.setdefault((hours, celsius), []).append(value)
    return [(*key, fmean(values)) for key, values in groups.items()]


@pytest.mark.parametrize(
    ("rows", "sentence"),
    [
        (means_only(), "one value at each temperature"),
        (means_only() * 3, "exactly equal values"),
        ([(h, c, 10080 + n % 5 - 2) for n, (h, c, _) in enumerate(simulated())], "does not change"),
        ([(h, c, v + 20_000) for h, c, v in ANNEX_G], "No mean has reached the end-point"),
        ([(h, c, v - 20_000) for h, c, v in ANNEX_G], "Add a cooler oven"),
        ([(5e6 / h, c, v) for h, c, v in ANNEX_G], "slopes the wrong way"),
        ([row for row in ANNEX_G if row[1] > 225], "of the three temperatures"),
    ],
)
def test_degenerate_data_get_a_sentence(rows, sentence):
    index = ti_fixed_time(rows, 10080)
    assert (index.verdict, index.reported) == ("provisional", None)
    assert sentence in " ".join([*index.notes, *(group.problem or "" for group in index.groups)])


def test_means_alone_still_give_a_graphical_estimate():
    assert ti_fixed_time(means_only(), 10080).graphical.ti == approx(190.6, abs=4)
