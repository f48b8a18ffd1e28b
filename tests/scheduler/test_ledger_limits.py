"""The limits in docs/ledger.md, each from both sides, against sums done by hand."""

from math import log2

import pytest
from pytest import approx

from scheduler import ledger
from scheduler.due import visit, visits, window
from scheduler.ledger import Aim, Exposure, Ruling, Tally, Unknown
from scheduler.summary import summarise
from scheduler.units import HOUR

AIM = Aim(200, tolerance=2, hic=8)


def held(*spells):
    """Each spell is its first second, its last, and the temperature."""
    return [(1000 * start, 1000 * end, round(1000 * celsius)) for start, end, celsius in spells]


def an_hour_at(celsius):
    return ledger.weigh(summarise(held((0, 3600, celsius)), 0, 3600), AIM)


def gap(chamber, start, end, *, ruled=False):
    return Unknown(chamber, start, end, held=True, ruled=ruled, finished=True)


@pytest.mark.parametrize(
    ("celsius", "expected"),
    [
        (192, Tally(below=1, lost=0.5, aged=0.5)),
        (197.99, Tally(below=1, lost=1 - 2 ** (-2.01 / 8), aged=2 ** (-2.01 / 8))),
        (198, Tally(in_band=1, aged=2**-0.25)),
        (202, Tally(in_band=1, aged=2**0.25)),
        (202.01, Tally(above=1, aged=2 ** (2.01 / 8))),
        (210, Tally(above=1, aged=2**1.25)),
        (210.01, Tally(above=1, aged=2**1.25, capped=1)),
    ],
)
def test_what_an_hour_counts_for(celsius, expected):
    assert an_hour_at(celsius) == approx(expected._replace(heat=celsius), abs=1e-9)


def test_the_four_kinds_of_time_add_up():
    tally = Tally(in_band=1, above=2, below=4, unknown=8)
    assert (tally.known, tally.elapsed) == (7, 15)


@pytest.mark.parametrize(("hours", "planned"), [(None, 90), (80, 80)])
def test_elapsed_less_lost_time_stands_for_the_planned_time_while_a_group_ages(hours, planned):
    exposure = Exposure(AIM, Tally(in_band=90, below=10, lost=10, aged=100), hours=hours)
    assert exposure.equivalent_celsius == approx(200 + 8 * log2(100 / planned))


def test_only_a_group_that_has_aged_has_an_equivalent_temperature():
    assert Exposure(AIM, Tally(in_band=0.01, aged=0.01)).equivalent_celsius == 200
    assert Exposure(AIM, Tally()).equivalent_celsius is None
    assert Exposure(AIM, Tally(unknown=5, lost=5), hours=552).equivalent_celsius is None


@pytest.mark.parametrize(
    ("first", "second", "since"), [(10, None, 10), (None, 20, 20), (10, 20, 10)]
)
def test_a_move_keeps_the_gaps_and_the_overheating_of_both_ovens(first, second, since):
    gaps = [gap("a", 0, 5), gap("b", 30, 35)]
    both = Exposure(AIM, Tally(), gaps[:1], overheated=first) + Exposure(
        AIM, Tally(), gaps[1:], overheated=second
    )
    assert (both.gaps, both.overheated) == (gaps, since)


@pytest.mark.parametrize(
    ("spells", "since"),
    [
        ([(100, 400, 210.001)], None),
        ([(100, 401, 210.001)], 100),
        ([(100, 9000, 210)], None),
        ([(100, 300, 215), (300, 401, 230)], 100),
        ([(100, 300, 215), (300, 301, 200), (301, 600, 215)], None),
        ([(100, 300, 215), (350, 651, 215)], 350),
    ],
)
def test_overheating_is_over_10_kelvin_for_longer_than_the_delay_unbroken(spells, since):
    assert ledger.first_overheat(held(*spells), AIM, 300) == since


@pytest.mark.parametrize(
    ("seconds", "ruled", "is_asked"),
    [(3600, False, False), (3601, False, True), (3601, True, False)],
)
def test_a_gap_of_over_an_hour_needs_a_ruling(seconds, ruled, is_asked):
    assert gap("a", 5000, 5000 + seconds, ruled=ruled).needs_ruling == is_asked


@pytest.mark.parametrize(
    ("then", "is_held", "is_finished"),
    [(None, True, False), (180, True, True), (179.9, False, True)],
)
def test_a_gap_that_outlasts_the_period_is_judged_by_the_next_reading(then, is_held, is_finished):
    summary = summarise(held((0, 100, 200)), 0, 7300)
    [found] = ledger.unknowns("a", [summary], AIM, [], then)
    assert found == Unknown("a", 100, 7300, is_held, ruled=False, finished=is_finished)
    assert ledger.weigh_unknown(found) == (
        Tally(unknown=2, aged=2) if is_held else Tally(unknown=2, lost=2)
    )


@pytest.mark.parametrize(
    ("rulings", "parts"),
    [
        ([(100, 900, False)], [(100, 900, False, True)]),
        ([(0, 100, False), (900, 950, False)], [(100, 900, True, False)]),
        (
            [(200, 600, False), (400, 950, True)],
            [
                (100, 200, True, False),
                (200, 400, False, True),
                (400, 600, True, True),
                (600, 900, True, True),
            ],
        ),
        ([(0, 500, False)], [(100, 500, False, True), (500, 900, True, False)]),
    ],
)
def test_a_ruling_covers_its_own_time_and_the_later_of_two_holds(rulings, parts):
    summary = summarise(held((0, 100, 200), (900, 1000, 200)), 0, 1000)
    found = ledger.unknowns("a", [summary], AIM, [Ruling(*one) for one in rulings], None)
    assert [(part.start, part.end, part.held, part.ruled) for part in found] == parts


def test_a_gap_that_several_groups_share_is_listed_once():
    seen = [gap("b", 0, 9), gap("a", 7, 9), gap("a", 2, 7), gap("a", 0, 5), gap("a", 3, 4)]
    assert ledger.joined(seen) == [gap("a", 0, 7), gap("a", 7, 9), gap("b", 0, 9)]


@pytest.mark.parametrize(("hours", "outside"), [(97, -1), (98, 0), (102, 0), (102.5, 0.5)])
def test_hours_outside_the_window(hours, outside):
    assert window("ageing", 0, 100, percent=2).hours_outside(hours * HOUR) == outside


def test_a_group_joins_a_visit_from_the_moment_that_its_window_opens():
    waiting = {late: window("ageing", late, 100, percent=1) for late in (3601, 3600, 0)}
    assert visit(waiting, 100 * HOUR - 1) == []
    assert list(visits(waiting)) == [[0, 3600], [3601]]
