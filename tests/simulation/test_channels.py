"""Channels that fail, are fussy, come and go."""

import pytest

from tests.support.webhook import Webhook


@pytest.fixture
def other(stack):
    return stack.enter_context(Webhook())


def heat(box, name, seconds=100, by=5):
    box.ovens[name] += by
    box.run(seconds)


def test_an_alert_that_is_too_long_is_cut_with_the_urgent_facts_first(box, webhook):
    webhook.refuses = lambda text: len(text) > 160 or not text.isascii()
    heat(box, "a")
    [alert] = webhook.alerts
    assert alert["message"].startswith("a too hot (185.0 C). Go to the oven now")


def test_a_refused_alert_holds_up_no_other_and_is_reported(box, webhook, other):
    box.settings([webhook.url, other.url])
    webhook.refuses = lambda text: "185" in text
    heat(box, "a", 100)
    heat(box, "b", 80)
    assert "b too hot (205.0 °C)" in webhook.titles()
    box.run(900)
    assert len(other.titled("a too hot")) == len(other.titled("b too hot")) == 1
    assert "HTTP 413 not for this gateway" in other.titled("channel 1 (json)")[0]["message"]


def test_a_channel_that_returns_gets_its_alerts_in_order_and_once(box, webhook):
    webhook.up = False
    heat(box, "a")
    heat(box, "a", 900, -5)
    webhook.up = True
    box.run(400)
    titles = [title for title in webhook.titles() if "channel" not in title]
    assert titles == ["a too hot (185.0 °C)", "a back in band"]


def test_a_new_channel_gets_only_what_is_open(box, webhook, other):
    webhook.up = False
    heat(box, "a")
    heat(box, "a", 400, -5)
    heat(box, "b")
    box.settings([other.url])
    box.run(600)
    assert other.titles() == ["b too hot (205.0 °C) - still open"]
    heat(box, "b", 400, -5)
    assert other.titles() == ["b back in band"]


@pytest.mark.parametrize("is_running", [True, False])
def test_a_channel_that_is_removed_is_told_so(box, webhook, other, is_running):
    if not is_running:
        box.stop()
    box.settings([other.url])
    if not is_running:
        box.start()
    heat(box, "a", 200)
    assert webhook.titles() == ["No more oven alerts will come to this address"]


def test_the_second_list_is_told_at_once_while_the_first_is_dead(box, webhook, other):
    box.settings(more=f"escalation_urls = {[other.url]}")
    webhook.up = False
    heat(box, "a", 150)
    assert other.titled("a too hot")


def test_the_heartbeat_means_that_alerts_can_leave(box, webhook):
    def beats_in_five_minutes():
        before = webhook.beats
        box.run(300)
        return webhook.beats - before

    assert beats_in_five_minutes() == 5
    webhook.up = False
    heat(box, "a")
    assert beats_in_five_minutes() == 0
    webhook.up = True
    box.run(300)
    assert beats_in_five_minutes() == 5


def test_a_channel_that_is_down_for_days_is_owed_a_dozen_alerts_and_what_is_open(cli, box, webhook):
    webhook.up = False
    heat(box, "b")
    for _ in range(7):
        heat(box, "a", 80)
        box.settings(chambers={"b": ""})
        box.run(30)
        box.settings()
    box.run(600)
    stored = cli.sql("SELECT count(*) FROM alerts")
    box.run(400)
    assert cli.sql("SELECT count(*) FROM alerts") == stored
    webhook.up = True
    box.run(320)
    titles = webhook.titles()
    assert (len(titles) <= 15, "b too hot (205.0 °C) - still open" in titles) == (True, True)


def test_word_of_an_outage_reaches_the_second_list_while_the_first_is_dead(box, webhook, other):
    box.settings(more=f"escalation_urls = {[other.url]}")
    box.run(30)
    webhook.up = False
    box.kill()
    box.start()
    box.run(60)
    assert other.titled("Gap in the log")


@pytest.mark.sqlite
def test_a_restored_backup_brings_back_no_old_alert(cli, box, webhook, other):
    webhook.up = False
    heat(box, "a")
    heat(box, "a", 400, -5)
    cli("backup", "copy.db")
    box.settings([other.url])
    heat(box, "a")
    box.stop()
    cli("restore", "copy.db")
    box.start()
    box.run(50)
    assert other.titles() == ["a too hot (185.0 °C)"]
