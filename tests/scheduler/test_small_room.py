"""Schedules for a room with few ovens."""

from math import inf, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from scheduler import small_room
from scheduler.matching import Slot, match
from scheduler.plan import Material
from tests.support.data import life

GUESS = Material("m", 130)


def free(count, max_celsius=None):
    return [Slot(str(number), max_celsius=max_celsius) for number in range(count)]


def ovens_of(schedule):
    return {celsius for row in schedule.values() for celsius in row}


@given(st.integers(80, 250), st.integers(7, 12), st.integers(5, 9))
def test_narrowed_ovens_lie_around_every_expected_end_point(ti, hic, count):
    schedule, margin = small_room.narrowed([Material("m", ti, hic)], 20_000, free(count))
    assert len(ovens_of(schedule)) <= count
    assert (len(schedule) >= 3, max(schedule), margin >= 5) == (True, 5040, True)
    for hours, row in schedule.items():
        assert len(row) >= 3
        assert life(min(row) + margin - 0.01, ti, hic) > hours
        assert life(max(row) - margin + 0.01, ti, hic) < hours


def test_chambers_that_are_held_at_a_temperature_are_used_as_they_are():
    held = [Slot(str(celsius), celsius) for celsius in (140, 152, 164, 176, 188, 200)]
    schedule, _ = small_room.narrowed([GUESS], 20_000, held)
    assert None not in match(ovens_of(schedule), held).values()


@pytest.mark.parametrize("slots", [[], free(2), free(6, max_celsius=150)])
def test_nothing_is_narrowed_to_a_room_that_cannot_give_a_result(slots):
    assert small_room.narrowed([GUESS], 20_000, slots) is None


def test_uncertainty_is_that_of_two_lines():
    """Each end-point is a mean of three. TI lies 3 doublings past the middle of three times."""
    ends = {h: small_room.end_point_celsius(GUESS, h, 20_000) for h in (1250, 2500, 5000)}
    schedule = {hours: [end - 10, end, end + 10, end + 50] for hours, end in ends.items()}
    assert small_room.uncertainty(schedule, GUESS, 20_000) == approx(sqrt((1 / 3 + 9 / 2) / 3))
    del schedule[1250]
    assert small_room.uncertainty(schedule, GUESS, 20_000) == inf


def test_leeway_at_fixed_temperatures():
    """The lives are 10 000 h and 5000 h. The coolest may halve once, and the other double once."""
    assert small_room.leeway({40_000: [140], 10_000: [150]}, [GUESS], 20_000) == approx((10, 10))


def test_sets_wait_whole_weeks_for_the_first_oven_that_is_free():
    schedule = {1000: [150], 300: [160], 100: [170, 180]}
    assert small_room.waits(schedule, free(2)) == {150: 0, 160: 0, 170: 336, 180: 504}
    assert small_room.waits(schedule, free(2, max_celsius=175)) is None
