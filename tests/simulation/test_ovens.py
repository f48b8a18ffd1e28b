"""Ovens in trouble, on the real service and a simulated clock."""

from itertools import cycle

import pytest

from daq.reading import Value
from ovenroom.alerts import answers


def play(box, readings, seconds, name="a"):
    values = cycle(readings)
    for _ in range(seconds // 10):
        box.ovens[name] = next(values)
        box.run(10)


@pytest.mark.parametrize("answer", ["ack", "shelve"])
def test_a_hot_oven_is_raised_afresh_at_10_k_and_at_each_doubling(cli, box, webhook, answer):
    told = []
    for celsius in (182.5, 190, 190.1, 200, 200.1, 219, 330, 339):
        play(box, [celsius], 100)
        told.append(webhook.titles())
        [alarm] = [a for a in cli.json("alerts", "list") if a["kind"] == "above"]
        assert bool(alarm["acknowledged_by"] or alarm["shelved_until"]) != bool(told[-1])
        with box.lab() as lab:
            if answer == "ack":
                answers.acknowledge(lab, [alarm["id"]], "t")
            else:
                answers.shelve(lab, alarm["id"], 24, "why", "t")
    worse = "a too hot ({:.1f} °C) - getting worse".format
    assert told == [
        ["a too hot (182.5 °C)"],
        [],
        [worse(190.1)],
        [],
        [worse(200.1)],
        [],
        [worse(330)],
        [],
    ]


def test_a_shelf_does_not_cover_a_return_that_is_far_worse(box, webhook):
    play(box, [183], 100)
    with box.lab() as lab:
        answers.shelve(lab, 1, 24, "why", "t")
    play(box, [180], 300)
    assert webhook.titles() == ["a too hot (183.0 °C)", "a back in band"]
    play(box, [183], 100)
    assert webhook.titles() == []
    play(box, [230], 20)
    assert webhook.titles() == ["a too hot (230.0 °C)"]


@pytest.mark.parametrize(
    ("readings", "is_excursion"),
    [([210] * 3 + [180], True), ([210, 180], True), ([210, 180, 180, 180], False)],
)
def test_time_out_of_band_adds_up_within_three_delays(cli, box, webhook, readings, is_excursion):
    play(box, readings, 900)
    assert webhook.titles() == ["a too hot (210.0 °C)"][:is_excursion]
    assert bool(cli.json("excursions")) == is_excursion


def test_an_overshoot_after_a_cold_spell_has_a_delay_of_its_own(box, webhook):
    play(box, [150], 200)
    play(box, [183], 30)
    play(box, [180], 300)
    assert webhook.titles() == ["a too cold (150.0 °C)", "a back in band"]


def test_a_sensor_that_has_been_moving_and_stops(box, webhook):
    play(box, [180.1, 180.2, 179.9], 300)
    play(box, [180.3], 720)
    assert webhook.titles() == []  # Nor is b accused, which has never moved.
    play(box, [180.3], 20)
    assert webhook.titles() == ["a reading is stuck"]
    box.kill()
    box.start()
    play(box, [180.3], 600)
    assert webhook.titles() == ["Gap in the log: ovenroom was not running"]
    play(box, [180.1, 180.2], 300)
    assert webhook.titles() == ["Over: a reading is stuck"]


def test_a_frozen_value_gives_no_all_clear(box, webhook):
    play(box, [180.1, 180.2, 179.9], 300)
    play(box, [180.3], 740)
    play(box, [None], 100)
    play(box, [180.3], 600)
    assert webhook.titles() == ["a reading is stuck", "a no temperature"]
    play(box, [180.1, 180.2], 300)
    assert "a back in band" in webhook.titles()


def test_a_sensor_that_often_rests_is_given_ten_times_as_long(box, webhook):
    play(box, [180.2] * 20 + [180.1] * 20, 2000)
    play(box, [180.3], 1900)  # Twenty readings span 190 s.
    assert webhook.titles() == []
    play(box, [180.3], 20)
    assert webhook.titles() == ["a reading is stuck"]


def test_polls_that_stop_coming_are_no_temperature(box, webhook):
    box.is_polling = False
    box.run(200)
    assert webhook.titles() == ["a, b no temperature"]


def test_no_all_clear_for_what_was_not_seen_to_end(box, webhook):
    play(box, [Value(190, 200)], 100)
    play(box, [None], 900)
    assert not [alert for alert in webhook.alerts if alert["type"] == "success"]
    webhook.titles()
    box.settings(chambers={"b": ""})
    box.run(50)
    assert webhook.titles() == [
        "a: no fixed target is watched",
        "Not watched any more: a too hot; a no temperature",
        "Not watched any more: a wrong setpoint",
    ]


def test_a_message_is_for_a_phone(box, webhook):
    box.settings(more="[web]\npublic_url = 'https://ovens.example'")
    play(box, [195], 150)
    first, what_to_do, *_, link = webhook.alerts[0]["message"].splitlines()
    assert first.startswith("a has reached 195.0 °C. It should be at 180 ± 2 °C")
    assert (what_to_do[:30], link) == ("What to do: Go to the oven now", "https://ovens.example")


def test_an_alarm_that_comes_and_goes_is_listed_and_escalated(cli, box, webhook):
    box.settings(more=f"escalation_urls = ['{webhook.url}2']\nescalate_after_minutes = 5")
    play(box, [185] * 7 + [180] * 17, 440)
    assert webhook.titled("not acknowledged")
    assert [alarm["id"] for alarm in cli.json("alerts", "list")] == [1]
