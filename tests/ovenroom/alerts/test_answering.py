"""Repeats, escalation and shelving, by "Answering" in docs/alerts.md."""

import time

import pytest

from tests.ovenroom.alerts.timeline import Timeline
from tests.support.webhook import Webhook

HOUR = 3600
DAY = 24 * HOUR
TOLD = 300
DUE = 552 * HOUR  # At 15:06:40.
CLOSES = DUE + 19_872  # 1 % later, at 20:37:52.
REPEAT = 4 * HOUR


@pytest.fixture(scope="module")
def two_lists():
    with Webhook() as hook:
        yield f"urls = ['{hook.url}/first']\nescalation_urls = ['{hook.url}/second']"


def overheated(room):
    room.at(0, north=190)
    assert room.at(TOLD, north=190) == ["north"]
    return room


def called(room):
    room.load(552)
    assert room.at(DUE - 1) == []
    assert room.at(DUE) == ["pa66"]
    return room


def test_an_alert_is_escalated_once_half_an_hour_after_it_was_sent(cli, stack, two_lists):
    room = overheated(Timeline(cli, stack, two_lists))
    assert room.at(TOLD + 1799, north=190) == []
    assert room.at(TOLD + 1800, north=190) == ["north escalated"]
    assert room.at(TOLD + 3600, north=190) == []


def test_an_unacknowledged_alert_is_repeated_daily(cli, stack):
    room = overheated(Timeline(cli, stack))
    for day in (1, 2):
        assert room.at(TOLD + day * DAY - 1, north=190) == []
        assert room.at(TOLD + day * DAY, north=190) == ["north"]


def test_an_acknowledged_alert_is_neither_escalated_nor_repeated(cli, stack, two_lists):
    room = overheated(Timeline(cli, stack, two_lists))
    room.answer("ack")
    assert room.at(TOLD + 8 * DAY, north=190) == []


def test_a_shelved_alert_is_silent_until_its_time_is_up(cli, stack):
    # The command counts its hours from the real time.
    room = overheated(Timeline(cli, stack, start=round(time.time())))
    room.answer("shelve", "--hours", 36, "--why", "a new heater is on its way")
    assert room.at(35 * HOUR, north=190) == []
    assert room.at(37 * HOUR, north=190) == ["north"]


def test_an_acknowledged_alert_comes_back_once_from_the_shelf(cli, stack):
    room = overheated(Timeline(cli, stack, start=round(time.time())))
    room.answer("ack")
    room.answer("shelve", "--hours", 2, "--why", "repair")
    assert [room.at(hours * HOUR, north=190) for hours in (1, 3, 4)] == [[], ["north"], []]


def test_a_return_that_comes_and_goes_on_the_shelf_is_never_told(cli, stack):
    room = overheated(Timeline(cli, stack, start=round(time.time())))
    room.answer("shelve", "--hours", 8, "--why", "repair")
    room.at(600, north=180)
    assert room.at(1500, north=180) == ["north over"]
    for second, celsius in ((1800, 190), (2100, 190), (2400, 180), (9 * HOUR, 180)):
        assert room.at(second, north=celsius) == []


def test_an_unacknowledged_withdrawal_is_repeated_before_and_after_its_window_closes(cli, stack):
    room = called(Timeline(cli, stack))
    for second in (DUE + REPEAT, CLOSES, CLOSES + REPEAT):
        assert room.at(second - 1) == []
        assert room.at(second) == ["pa66"]


def test_an_acknowledged_withdrawal_is_repeated_once_it_is_overdue(cli, stack):
    room = called(Timeline(cli, stack))
    room.answer("ack")
    for second in (CLOSES, CLOSES + REPEAT, CLOSES + 2 * REPEAT):
        assert room.at(second - 1) == []
        assert room.at(second) == ["pa66"]


def test_a_withdrawal_made_in_time_needs_no_all_clear(cli, stack):
    room = called(Timeline(cli, stack))
    room.at(DUE + 60)
    room.withdraw()
    assert room.at(DUE + 120) + room.at(DUE + DAY) == []


def test_a_withdrawal_that_was_escalated_gets_an_all_clear(cli, stack, two_lists):
    room = called(Timeline(cli, stack, two_lists))
    assert room.at(DUE + 1800) == ["pa66 escalated"]
    room.withdraw()
    assert room.at(DUE + 1800) == ["pa66 over escalated"]


def test_quiet_hours_hold_the_repeats_and_the_all_clear_of_a_withdrawal(cli, stack):
    room = called(Timeline(cli, stack, "quiet_hours = '22:00-06:00'"))
    assert room.at(CLOSES + 60) == ["pa66"]
    assert room.at(CLOSES + REPEAT + 60) == []
    room.withdraw()
    morning = DUE + 14 * HOUR + 53 * 60 + 20
    assert room.at(morning - 1) == []
    assert room.at(morning) == ["pa66 over"]


def test_a_withdrawal_that_falls_due_and_is_made_in_quiet_hours_is_never_told(cli, stack):
    room = Timeline(cli, stack, "quiet_hours = '15:00-19:00'")
    room.load(552)
    assert room.at(DUE) == []
    room.withdraw()
    assert room.at(DUE + 60) + room.at(DUE + 5 * HOUR) == []


def test_a_to_do_is_repeated_weekly_and_never_escalated(cli, stack, two_lists):
    room = called(Timeline(cli, stack, two_lists))
    room.withdraw()
    told = DUE + 8 * DAY
    assert room.at(told) == ["pa66"]
    assert room.at(told + 7 * DAY - 1) == []
    assert room.at(told + 7 * DAY) == ["pa66"]


def shelved_and_over(cli, stack):
    room = overheated(Timeline(cli, stack, start=round(time.time()) - 2 * HOUR))
    room.answer("shelve", "--hours", 24, "--why", "repair")
    room.at(600, north=180)
    assert room.at(1500, north=180) == ["north over"]
    return room


def end_the_silence(cli):
    said = cli("alerts", "shelve", 1, "--hours", 0, "--why", "repaired").stdout
    assert "Ended the silence of alert 1: north too hot" in said


def test_a_shelved_return_answers_to_its_old_number(cli, stack):
    room = shelved_and_over(cli, stack)
    assert room.at(1800, north=190) + room.at(2100, north=190) == []
    assert [alarm["id"] for alarm in cli.json("alerts", "list")] == [1]
    cli("alerts", "ack", 1, "--by", "Bea")
    assert room.at(2400, north=190) == []
    end_the_silence(cli)
    assert room.at(3 * HOUR, north=190) == ["north"]
    assert [(a["id"], a["acknowledged_by"]) for a in cli.json("alerts", "list")] == [(2, "Bea")]


@pytest.mark.parametrize("has_come_and_gone", [False, True])
def test_the_silence_of_an_alert_that_is_over_can_be_ended(cli, stack, has_come_and_gone):
    room = shelved_and_over(cli, stack)
    if has_come_and_gone:
        for second, celsius in ((1800, 190), (2100, 190), (2400, 180), (2700, 180), (3000, 180)):
            assert room.at(second, north=celsius) == []
    assert "is over, but is shelved" in cli("alerts", "list").stdout
    end_the_silence(cli)
    assert room.at(4 * HOUR, north=190) + room.at(4 * HOUR + TOLD, north=190) == ["north"]
