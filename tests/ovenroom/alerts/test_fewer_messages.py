"""The limits under "Fewer messages" in docs/alerts.md, each from both sides."""

import pytest

from daq.reading import Value
from tests.ovenroom.alerts.timeline import Timeline

DELAY = 300
DOOR = 30 * 60


@pytest.fixture
def room(cli, stack):
    return Timeline(cli, stack)


def cut_the_power(room):
    room.at(0, north=None, south=None)
    assert room.at(DELAY, north=None, south=None) == ["north south"]


@pytest.mark.parametrize("south", [{"south": None}, {"south": 150}, {}])
def test_a_hot_oven_waits_for_no_other_that_is_silent_cold_or_unread(room, south):
    room.at(0, north=180, south=200)
    room.at(10, north=190)
    assert room.at(10 + DELAY, north=190, **south) == ["north"]


def test_a_hot_oven_does_not_wait_because_a_cold_one_would(room):
    room.at(0, north=190, south=150, west=220)
    assert any("north" in told for told in room.at(DELAY, north=190, south=150, west=None))


@pytest.mark.parametrize(("north", "south"), [(170, None), (None, 150)])
def test_a_cold_or_silent_oven_waits_two_minutes_for_another_that_is_failing(room, north, south):
    room.at(0, north=north, south=200)
    assert room.at(DELAY, north=north, south=south) == []
    assert room.at(DELAY + 119) == []
    assert room.at(DELAY + 120) == ["north"]


@pytest.mark.parametrize("south", [200, 210])
def test_a_cold_oven_waits_only_until_the_others_are_read(room, south):
    room.at(0, north=180, south=200)
    room.at(10, north=170)
    assert room.at(10 + DELAY, north=170) == []
    assert room.at(20 + DELAY, south=south) == ["north"]


def test_a_cold_oven_does_not_wait_for_one_that_is_already_reported(room):
    room.at(0, north=180, south=150)
    assert room.at(DELAY, north=180, south=150) == ["south"]
    room.at(2 * DELAY, north=170, south=150)
    assert room.at(3 * DELAY, north=170, south=150) == ["north"]


def test_a_cold_oven_waits_for_one_that_has_recovered_and_fails_again(room):
    room.at(0, north=180, south=150)
    assert room.at(DELAY, north=180, south=150) == ["south"]
    room.at(2 * DELAY, north=170, south=200)
    assert room.at(3 * DELAY, north=170, south=None) == []
    assert room.at(3 * DELAY + 120) == ["north"]


def test_a_cold_oven_waits_for_one_whose_only_alert_is_about_its_instruments(room):
    wrong = Value(200, setpoint=150)
    room.at(0, north=180, south=wrong)
    assert room.at(DELAY, north=170, south=wrong) == ["south"]
    assert room.at(2 * DELAY, north=170, south=None) == []
    assert room.at(2 * DELAY + 120) == ["north"]


def test_an_oven_that_recovers_while_it_waits_is_still_reported(room):
    room.at(0, north=None, south=200)
    assert room.at(DELAY, north=None, south=None) == []
    assert room.at(DELAY + 60, north=180, south=200) == ["north"]


def test_ovens_that_fail_together_share_one_all_clear(room):
    cut_the_power(room)
    room.at(2 * DELAY, north=180, south=None)
    assert room.at(5 * DELAY, north=180, south=200) == []
    assert room.at(8 * DELAY, north=180, south=200) == ["north south over"]


def test_an_all_clear_does_not_wait_for_an_oven_with_an_alert_of_its_own(room):
    room.at(0, north=190, south=200)
    assert room.at(DELAY, north=190, south=210) == ["north"]
    assert room.at(2 * DELAY, north=180, south=210) == ["south"]
    assert room.at(5 * DELAY, north=180, south=210) == ["north over"]


def test_an_oven_that_stays_silent_does_not_keep_the_all_clear_from_the_others_for_good(room):
    cut_the_power(room)
    room.at(2 * DELAY, north=180, south=None)
    assert room.at(26 * DELAY, north=180, south=None) == ["north over"]


def test_after_a_power_cut_an_oven_has_24_delays_to_warm_up(room):
    cut_the_power(room)
    back = 2 * DELAY
    for second in (back, back + DELAY, back + 24 * DELAY - 1):
        assert room.at(second, north=90, south=90) == []
    assert "north south" in room.at(back + 24 * DELAY, north=90, south=90)


def test_an_oven_that_overshoots_after_a_power_cut_is_reported(room):
    cut_the_power(room)
    room.at(2 * DELAY, north=190, south=200)
    assert room.at(3 * DELAY, north=190, south=200) == ["north"]


def test_one_silent_oven_is_no_power_cut(room):
    room.at(0, north=None, south=200)
    assert room.at(DELAY, north=None, south=200) == ["north"]
    room.at(2 * DELAY, north=90, south=200)
    assert room.at(3 * DELAY, north=90, south=200) == ["north"]


def test_two_hot_ovens_are_no_power_cut(room):
    room.at(0, north=190, south=210)
    assert room.at(DELAY, north=190, south=210) == ["north south"]
    room.at(2 * DELAY, north=90, south=210)
    assert room.at(3 * DELAY, north=90, south=210) == ["north"]


@pytest.mark.parametrize(("returns", "delays"), [(0, 3), (1, 6), (2, 12), (3, 12)])
def test_the_all_clear_waits_longer_for_an_oven_that_has_come_back(room, returns, delays):
    told = [
        message
        for n, celsius in enumerate([190, 190, 180] * (returns + 1))
        for message in room.at(n * DELAY, north=celsius)
    ]
    assert told == ["north"]
    calm = (3 * returns + 2 + delays) * DELAY
    assert room.at(calm - 1, north=180) == []
    assert room.at(calm, north=180) == ["north over"]


@pytest.mark.parametrize("poll", [60, 600])
def test_the_delay_is_the_poll_period_if_that_is_longer(cli, stack, poll):
    room = Timeline(cli, stack, site=f"poll_seconds = {poll}")
    room.at(0, north=190)
    assert room.at(600, north=190) == ["north"]
    room.at(1200, north=180)
    calm = 1200 + 3 * max(DELAY, poll)
    assert room.at(calm - 1, north=180) == []
    assert room.at(calm, north=180) == ["north over"]


def test_no_all_clear_is_given_while_the_oven_reads_hot_again(room):
    room.at(0, north=190)
    assert room.at(DELAY, north=190) == ["north"]
    room.at(2 * DELAY, north=180)
    assert room.at(5 * DELAY, north=190) == []


@pytest.mark.parametrize(("begins", "lasts"), [(DOOR, DOOR), (DOOR + 1, DELAY)])
def test_a_dip_is_put_down_to_the_door_for_half_an_hour_after_a_visit(room, begins, lasts):
    room.load(552)
    room.at(begins, north=170)
    assert room.at(begins + lasts - 1, north=170) == []
    assert room.at(begins + lasts, north=170) == ["north"]


@pytest.mark.parametrize("reading", [190, None])
def test_the_door_excuses_neither_heat_nor_silence(room, reading):
    room.load(552)
    room.at(0, north=reading)
    assert room.at(DELAY, north=reading) == ["north"]


@pytest.mark.parametrize(
    ("wrong", "right"), [(None, 180), (Value(180, setpoint=170), Value(180, setpoint=180))]
)
def test_quiet_hours_hold_no_excursion_or_instrument_and_no_all_clear(cli, stack, wrong, right):
    room = Timeline(cli, stack, "quiet_hours = '15:00-19:00'")  # It starts at 15:06.
    room.at(0, north=wrong)
    assert room.at(DELAY, north=wrong) == ["north"]
    room.at(2 * DELAY, north=right)
    assert room.at(5 * DELAY, north=right) == ["north over"]
